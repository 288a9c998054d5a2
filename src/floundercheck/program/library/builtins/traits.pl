% Facts about built-ins other than what they compute. A predicate may have several.

% The built-ins that no program may redefine, besides the control constructs.
:- protected (<)/2, (=..)/2, (=:=)/2, (=<)/2, (==)/2, (=\=)/2, (>)/2, (>=)/2, (@<)/2, (@=<)/2, (@>)/2,
    (@>=)/2, (\=)/2, (\==)/2, abolish/1, acyclic_term/1, arg/3, asserta/1, assertz/1, at_end_of_stream/0,
    at_end_of_stream/1, atom/1, atom_chars/2, atom_codes/2, atom_concat/3, atom_length/2, atomic/1, bagof/3,
    call/2-8, callable/1, catch/3, char_code/2, char_conversion/2, clause/2, close/1, close/2, compare/3,
    compound/1, copy_term/2, current_char_conversion/2, current_input/1, current_op/3, current_output/1,
    current_predicate/1, current_prolog_flag/2, (discontiguous)/1, (dynamic)/1, findall/3, float/1,
    flush_output/0, flush_output/1, functor/3, get_byte/1, get_byte/2, get_char/1, get_char/2, get_code/1,
    get_code/2, ground/1, halt/0, halt/1, (initialization)/1, integer/1, (is)/2, keysort/2, length/2,
    message_queue_create/2, message_queue_destroy/1, message_queue_property/2, (multifile)/1, mutex_create/2,
    mutex_destroy/1, mutex_lock/1, mutex_property/2, mutex_trylock/1, mutex_unlock/1, nl/0, nl/1, nonvar/1,
    number/1, number_chars/2, number_codes/2, numbervars/3, once/1, op/3, open/3, open/4, peek_byte/1,
    peek_byte/2, peek_char/1, peek_char/2, peek_code/1, peek_code/2, phrase/2, phrase/3, predicate_property/2,
    put_byte/1, put_byte/2, put_char/1, put_char/2, put_code/1, put_code/2, read/1, read/2, read_term/2,
    read_term/3, repeat/0, retract/1, retractall/1, set_input/1, set_output/1, set_prolog_flag/2,
    set_stream_position/2, setof/3, sort/2, stream_property/2, sub_atom/5, subsumes_term/2, term_variables/2,
    thread_create/3, thread_detach/1, thread_get_message/1, thread_get_message/2, thread_get_message/3,
    thread_peek_message/1, thread_peek_message/2, thread_property/2, thread_self/1, thread_send_message/2,
    thread_signal/2, throw/1, unify_with_occurs_check/2, var/1, with_mutex/2, write/1, write/2,
    write_canonical/1, write_canonical/2, write_term/2, write_term/3, writeq/1, writeq/2.

% More names that SWI-Prolog has or autoloads, and that programs often choose for predicates of their own.
:- supplied between/3, plus/3, succ/2, concat/3, merge/3, merge_set/3, sublist/3, proper_list/1, abs/2, pow/3,
    sign/2, sqrt/2, simple/1.

% ECLiPSe's arithmetic functions. It evaluates any other compound term by calling a predicate of that name.
:- evaluable (+)/1-2, (-)/1-2, (*)/2, (/)/2, (//)/2, (^)/2, (**)/2, (>>)/2, (<<)/2, (/\)/2, (\/)/2, (\)/1,
    (mod)/2, (rem)/2, (div)/2, (xor)/2, gcd/2, lcm/2, min/1-2, max/1-2, sum/1, abs/1, sgn/1, sign/1, eval/1,
    floor/1, ceiling/1, round/1, truncate/1, fix/1, integer/1, float/1, rational/1, rationalize/1, breal/1,
    numerator/1, denominator/1, sqrt/1, exp/1, ln/1, log/1, sin/1, cos/1, tan/1, asin/1, acos/1, atan/1-2,
    getbit/2, setbit/2, clrbit/2, random/1.

% Their errors never hold a part of their arguments. Those that throw say what they copy.
:- culprit_free var/1, nonvar/1, ground/1, atom/1, atomic/1, number/1, integer/1, float/1, compound/1,
    callable/1, is_list/1, string/1, (==)/2, (\==)/2, (\=)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, (?=)/2,
    throw/1, copy_term/2-3, nl/0-1.

% They bind nothing, and keep nothing of their arguments.
:- observer var/1, nonvar/1, ground/1, atom/1, atomic/1, number/1, integer/1, float/1, compound/1, callable/1,
    string/1, is_list/1, (==)/2, (\==)/2, (\=)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, (?=)/2, write/1-2, writeln/1-2,
    writeq/1-2, print/1-2, format/1-2, fd_var/1.

% They succeed on just the terms that their rows allow.
:- exact_test nonvar/1, ground/1, integer/1, number/1, atomic/1, is_list/1.

% They evaluate their arguments.
:- arithmetic (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2.

% They mean the same whenever they are called, unless they raise an instantiation error.
:- relation (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, succ/2, length/2, (=..)/2, atom_length/2,
    char_code/2, plus/3, between/3, functor/3, arg/3.

% The constants in their arguments are worth trying as inputs.
:- guard (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, (==)/2, (\==)/2, (\=)/2, between/3, memberchk/2.

% They make their first argument from the others.
:- builder (is)/2, (=..)/2, functor/3.

% They write their arguments out.
:- printing write/1-2, writeln/1-2, print/1-2, writeq/1-2, format/2-3.

% They bind constrained variables.
:- labelling label/1, labeling/1-2, indomain/1-2, search/6.

% Terms that pass a type test, other than one for numbers.
'$passes'(float(0.5)).
'$passes'(atom(a)).
'$passes'(atomic(a)).
'$passes'(atomic(0)).
'$passes'(callable(true)).
'$passes'(compound(f(0))).
'$passes'(string("a")).
'$passes'(is_list([])).

% '$closures'(Names, Positions): where goal expansion looks for lambdas, in what the index of libraries lacks.
'$closures'([',', ;, '|', ->, *->, forall, call_cleanup], [1, 2]).
'$closures'([\+, call, once, ignore, not, phrase, call_dcg, call_residue_vars, initialization,
    call_with_depth_limit, call_with_inference_limit, apply, notrace], [1]).
'$closures'([findall, bagof, setof, ^, freeze, with_output_to, with_mutex], [2]).
'$closures'([catch, catch_with_backtrace], [1, 3]).
'$closures'([setup_call_cleanup], [1, 2, 3]).
'$closures'([findnsols], [3]).
'$closures'([if_, tfilter, tpartition, tmember, tmember_t, cond_t], [1]).

% What they do depends on whether their argument is bound, or on which variables their arguments hold.
:- tests_variable var/1, nonvar/1, integer/1, number/1, atomic/1, rational/1, attvar/1, fd_var/1.
:- tests_variables ground/1, nonground/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, compare/3, (?=)/2,
    (=@=)/2, (\=@=)/2, unifiable/3, subsumes_term/2, term_attvars/2, copy_term_nat/2,
    copy_term/3, frozen/2, sort/2, sort/4, msort/2, keysort/2, assert/1, asserta/1, assertz/1, numbervars/1-3,
    term_to_atom/2, term_string/2, term_hash/2.
:- tests_identity (==)/2, (\==)/2.
:- collects_variables term_variables/2-3.

% Constraints that are defined by others, and that answers show as the user wrote them.
:- defined_constraint (#=)/3, (#<)/3, zcompare/3, clpz_t/2, '$chain'/3.

% For each goal in a file, writes its answers and how its search ended to another file.

:- include('../../../execution/interpreter/swi_answers').
:- include(closures).
% Autoloading would use up the inferences, and leave variables of its own behind.
:- forall(member(Name, [aggregate, apply, assoc, backcomp, codesio, crypto, dcg/basics, dcg/high_order, debug, dicts, dif, error, filesex, gensym, lazy_lists,
                        listing, lists, nb_set, occurs, option, ordsets, pairs, prolog_stack, random, readutil, solution_sequences,
                        sort, statistics, strings, terms, time, varnumbers, when, yall]),
          use_module(library(Name))).
:- order_by([desc(X)], member(X, [1])).

judge(Goals, Results) :-
    read_file_to_terms(Goals, Texts, []),
    open(Results, write, Out, [encoding(utf8)]),
    forall(member(Text, Texts), judge_text(Out, Text)).

judge_text(Out, Text) :-
    term_string(Goal, Text),
    set_flag(key, 0),
    snapshot(( with_output_to(string(_), \+ \+ call_with_inference_limit(outcomes(Goal), 4000, _)),
               forall(outcome(Outcome), format(Out, "~k~n", [Outcome])) )),
    format(Out, "end~n", []),
    flush_output(Out).

% Control, coroutining and errors.

:: call(+goal), exact, iso.
:: call(+closure(1), _), exact, iso.
:: call(+closure(2), _, _), exact, iso.
:: call(+closure(3), _, _, _), exact, iso.
:: call(+closure(4), _, _, _, _), exact, iso.
:: call(+closure(5), _, _, _, _, _), exact, iso.
:: call(+closure(6), _, _, _, _, _, _), exact, iso.
:: call(+closure(7), _, _, _, _, _, _, _), exact, iso.
:: \+(+Goal:goal), exact, tries(Goal).
:: =(?X, ?Y), exact, gives(X = Y).
:: catch(Goal:goal, ?any, Recovery:goal), exact, iso, may_call(Goal), may_call(Recovery).
:: findall(?Template, +Goal:goal, -list), exact, iso, collects(Template^Goal).
:: findall(?Template, +Goal:goal, -any, ?any), exact, collects(Template^Goal).
:: bagof(?Template, +Goal:goal, -list), exact, iso, collects((Template-Goal)^Goal).
:: setof(?Template, +Goal:goal, -list), exact, iso, collects((Template-Goal)^Goal).
:- primitive '$in'/2, '$not_in'/2, '$pending'/1, '$hazard'/2, '$wait'/4, '$equation'/1, '$evaluate'/2,
    '$negation'/2, '$if'/3, '$some'/2, '$once_closed'/3, true/0, fail/0, false/0, '$constrains'/1, '$boolean'/1,
    '$not_boolean'/1, '$recall'/2, '$memorise'/2, '$begin_capture'/1, '$end_capture'/1, '$dict_term'/3.

otherwise ==> true.
:: once(+Goal:goal), exact, iso, calls(Goal).
once(G) ==> (G -> true).
:: ignore(+Goal:goal), exact, may_call(Goal).
ignore(G) ==> (G -> true ; true).
:: not(+Goal:goal), exact, tries(Goal).
not(G) ==> \+ G.
:: forall(+Test:goal, Action:goal), exact, tries((Test, Action)).
forall(Test, Action) ==> \+ (call(Test), \+ Action).
:: ^(?any, +Goal:goal), exact, calls(Goal).
^(V, G) ==> '$unspecified'(V), call(G).
% Failure or a choice point is an error here. Whether Prolog leaves a choice point depends on its indexing.
$ ==> !, '$deterministic'.
$(G) ==> ( G -> '$deterministic' ; '$raise_roughly'(determinism_error(G, det, fail, guard)) ).
'$deterministic' :- '$one_outcome'('what must be deterministic is taken to be so').
:: @(+Goal:goal, +Module:atom), unmodelled(Goal-Module), calls(Goal).
:: time(+Goal:goal), exact, calls(Goal).
time(G) ==> call(G).
:: notrace(+Goal:goal), exact, calls(Goal).
notrace(G) ==> once(G).
:: sig_atomic(+Goal:goal), exact, calls(Goal).
sig_atomic(G) ==> once(G).
:: with_mutex(+nonvar, +Goal:goal), exact, iso, calls(Goal).
with_mutex(Mutex, G) ==> '$mutex'(Mutex), once(G).
:: '$mutex'(_).
'$mutex'(Mutex) :- ( atomic(Mutex), \+ number(Mutex), \+ string(Mutex) -> true ; '$unspecified'(Mutex) ).
:: call_with_time_limit(+expression, +Goal:goal), exact, calls(Goal).
call_with_time_limit(Seconds, G) ==> '$time_limit'(Seconds), once(G).
:: '$time_limit'(_).
'$time_limit'(Seconds) :-
    ( Seconds > 0 -> '$one_outcome'('the time limit is taken not to be reached') ; throw(time_limit_exceeded) ).
:: catch_with_backtrace(Goal:goal, ?any, Recovery:goal), exact, may_call(Goal), may_call(Recovery).
catch_with_backtrace(G, Ball, Recovery) ==> catch(G, Ball, Recovery).
:: assertion(Goal:goal), exact, tries(Goal).
assertion(G) ==> '$assertion'(G).
:: '$assertion'(Goal:goal), tries(Goal).
'$assertion'(Goal) :-
    ( \+ \+ catch(Goal, _, fail) -> true ; '$raise_roughly'(assertion_error(fail, Goal)) ).
:: repeat, exact, iso.
repeat.
repeat :- repeat.
:: halt, iso, never_returns.
:: halt(+nonvar), iso, never_returns.
:: abort, never_returns.

% library(main). The closure is looked up in the caller's module.
main ==> '$arguments'(Argv), call(main, Argv).
:: '$arguments'(Words:list(atom)), stand_in('$made_up'(list(atom), Words)).

:: apply(+Goal:goal, +Extra:list),
    (   Extra = [] -> calls(Goal)
    ;   Extra = [A] -> calls(call(Goal, A))
    ;   Extra = [A, B] -> calls(call(Goal, A, B))
    ;   Extra = [A, B, C] -> calls(call(Goal, A, B, C))
    ;   unmodelled(Goal-Extra)
    ).
apply(Goal, Extra) :- '$complete'(Extra), Call =.. [call, Goal|Extra], call(Call).

:: phrase(+Body:grammar, ?List), exact, iso, calls(phrase(Body, List)).
phrase(Body, List) ==> '$list_start'(List), call('$dcg'(Body), List, []).
:: phrase(+Body:grammar, ?List, ?Rest), exact, iso, calls(phrase(Body, List, Rest)).
phrase(Body, List, Rest) ==> '$list_start'(List), '$list_start'(Rest), call('$dcg'(Body), List, Rest).
:: call_dcg(+Body:grammar, ?S0, ?S), exact, calls(call_dcg(Body, S0, S)).
call_dcg(Body, State0, State) ==> call('$dcg'(Body), State0, State).
% What is no list raises an error, unless library(apply_macros) has compiled the check away.
:: '$list_start'(?open_list).
'$list_start'(L) :- ( var(L) -> true ; L = [] -> true ; L = [_|_] -> true ; '$unspecified'(L) ).

% These run a goal and keep its bindings and its waiting goals. A cleanup's are kept only if it runs at once.
% It also runs if the goal fails or raises, without the goal's bindings, and then only what it stores is kept.
:: setup_call_cleanup(+Setup:goal, +Goal:goal, +Cleanup:goal),
    calls(Setup), may_call((Cleanup, fail)), calls(Goal), may_call(Cleanup).
:: setup_call_catcher_cleanup(+Setup:goal, +Goal:goal, ?any, +Cleanup:goal),
    calls(Setup), may_call((Cleanup, fail)), calls(Goal), may_call(Cleanup).
:: call_cleanup(+Goal:goal, +Cleanup:goal), may_call((Cleanup, fail)), calls(Goal), may_call(Cleanup).
:: call_residue_vars(+Goal:goal, -list), inspector, calls(Goal).
:: with_output_to(+sink, +Goal:goal), calls(Goal).
with_output_to(Sink, Goal) :- '$begin_capture'(Sink), ( call(Goal) -> '$end_capture'(Sink) ).
:: call_with_depth_limit(Goal:goal, +int, -atomic), may_call(Goal).
:: call_with_inference_limit(+Goal:goal, +int, -atomic), may_call(Goal).
:: call_time(+Goal:goal, -any), calls(Goal).
:: snapshot(+Goal:goal), calls(Goal).
:: transaction(+Goal:goal), calls(Goal).
:: limit(_, Goal:goal), calls(Goal).
:: offset(_, Goal:goal), calls(Goal).
offset(Skipped, Goal) :- '$count'(Skipped), call_nth(Goal, N), N > Skipped.
:: call_nth(+Goal:goal, ?int), calls(Goal).
call_nth(Goal, N) :-
    ( var(N) -> Wanted = all ; integer(N), N > 0 -> Wanted = N ; '$unspecified'(N) ),
    '$memorise'(Counter, 0), call(Goal), '$recall'(Counter, Before), This is Before + 1, '$memorise'(Counter, This),
    ( Wanted == all -> N = This ; Wanted =:= This, ! ).
'$count'(N) :- ( integer(N), N >= 0 -> true ; '$unspecified'(N) ).

% These run a copy of a goal, or copy its answers. findnsols/4 returns while that copy's goals still wait.
:: findnsols(_, ?any, goal, -any), exact.
findnsols(N, Template, Goal, List) :- findnsols(N, Template, Goal, List, []).
:: findnsols(_, ?Template, Goal:goal, -List, ?Tail),
    copies(Template-Goal), collects((Template-Goal)^Goal), may_call(Goal), gives('$any_elements'(List, Tail)).
findnsols(N, Template, Goal, List, Tail) :-
    ( integer(N), N > 0 -> true ; '$unspecified'(N) ), copy_term(Template-Goal, Copy-Copied),
    findall(Copy, limit(N, Copied), First), ( append(First, Tail, List) ; length(First, N), '$unspecified'(N) ).
'$any_elements'(Tail, Tail).
'$any_elements'([_|List], Tail) :- '$any_elements'(List, Tail).
distinct(Goal) :- distinct(Goal, Goal).
:: distinct(?Witness, +Goal:goal), calls(Goal), copies(Witness).
distinct(Witness, Goal) :-
    '$memorise'(Key, []), call(Goal),
    '$recall'(Key, Seen), \+ ( member(Old, Seen), Old =@= Witness ), '$memorise'(Key, [Witness|Seen]).
:: order_by(Order, +Goal:goal), copies(Order-Goal), collects(Goal^Goal).
:: thread_create(+Goal:goal, _), stores(Goal), tries(Goal).
:: thread_create(+Goal:goal, _, +options), iso, stores(Goal), tries(Goal).
:: engine_create(?Template, Goal:goal, _), stores(Template-Goal), tries((Goal, nb_setval(engine, Template))).
:: thread_signal(Thread, Goal:goal), iso, unmodelled(Thread-Goal).
:: initialization(Goal:goal), iso, unmodelled(Goal).
:: at_halt(Goal:goal), unmodelled(Goal).
:: consult(+Files), may_need(Files), unmodelled(Files).
:: ensure_loaded(+Files), may_need(Files), unmodelled(Files).
:: load_files(+Files), may_need(Files), unmodelled(Files).
:: load_files(+Files, Options), may_need(Files), unmodelled(Files-Options).
:- unmodelled concurrent/3, concurrent_maplist/2-4, concurrent_forall/2-3, first_solution/3, reset/3, shift/1,
    tnot/1, undo/1, (>>)/2-9, (/)/2-9, alarm/3-4, group_by/4, make/0, (initialization)/2, prolog/0, break/0.

:: freeze(?any, Goal:goal), exact, may_call(Goal).
freeze(X, G) ==> when(nonvar(X), G).
dif(X, Y) ==> '$wait'(constraint, _, ?=(X, Y), X \== Y).

% Reached only if the condition was not known, or not legal, when the call was compiled.
:: when(+Condition, Goal:goal), may_need(Condition), calls('$wait'(at_most, when(Condition, Goal), nonvar(_), Goal)).
when(Condition, Goal) :- '$checked_condition'(Condition, Checked), Known = when(Checked, Goal), call(Known).
'$checked_condition'(C, Checked) :-
    (   var(C) -> '$raise'(instantiation_error)
    ;   C = (A, B) -> '$checked_condition'(A, A1), '$checked_condition'(B, B1), Checked = (A1, B1)
    ;   C = (A ; B)
    ->  '$checked_condition'(A, A1),
        ( '$ends_the_check'(A1) -> Checked = A1 ; '$checked_condition'(B, B1), Checked = (A1 ; B1) )
    ;   (C = nonvar(_) ; C = ground(_) ; C = ?=(_, _)) -> Checked = C
    ;   '$raise'(domain_error(when_condition, C))
    ).
% SWI-Prolog does not look at the right of a disjunction whose left holds already, unless that is by ?=/2.
'$ends_the_check'(nonvar(X)) :- nonvar(X).
'$ends_the_check'(ground(X)) :- ground(X).
'$ends_the_check'((A, B)) :- '$ends_the_check'(A), '$ends_the_check'(B).
'$ends_the_check'((A ; B)) :- ( '$ends_the_check'(A) -> true ; '$ends_the_check'(B) ).

:: put_attr(--X, +atom, ?Value), attributes(X-Value).
:: del_attr(?X, +atom), attributes(X).
:: '$suspend'(X, +atom, Goal), attributes(X-Goal).
:: thread_idle(+Goal:goal, +atom), calls(Goal).
:: prolog_listen(Channel, Goal), unmodelled(Channel-Goal).
:- attribute put_attrs/2, del_attrs/1.
:: attvar(?any), inspector, tests_variable.
:: get_attr(?any, +atom, -any), inspector.
:: get_attrs(?any, -any), inspector.
:: frozen(?any, -any), inspector, tests_variables.
:: term_attvars(?any, -list), inspector, tests_variables.

:: throw(+Ball), iso, culprit_free, copies(Ball), never_returns.
type_error(Type, X) :- throw(error(type_error(Type, X), _)).
domain_error(Type, X) :- throw(error(domain_error(Type, X), _)).
existence_error(Type, X) :- throw(error(existence_error(Type, X), _)).
existence_error(Type, X, Set) :- throw(error(existence_error(Type, X, Set), _)).
permission_error(Action, Type, X) :- throw(error(permission_error(Action, Type, X), _)).
uninstantiation_error(X) :- throw(error(uninstantiation_error(X), _)).
instantiation_error(_) :- '$raise'(instantiation_error).
representation_error(What) :- '$raise'(representation_error(What)).
resource_error(What) :- '$raise'(resource_error(What)).
syntax_error(What) :- '$raise'(syntax_error(What)).

% The error of a built-in: like those of the built-ins that have only a row, it is no hazard of the call.
:: '$raise'(_), never_returns.
'$raise'(Error) :- throw(error(Error, _)).
% An error that need not be the real one. A run gives up if the program looks at it.
:: '$raise_roughly'(_), never_returns.

:: must_be(+Type, ?X), may_need(Type), gives(is_of_type(Type, X)),
    (   (   Type = integer ; Type = nonneg ; Type = positive_integer ; Type = number ; Type = atom ; Type = atomic
        ;   Type = boolean ; Type = callable ; Type = compound ; Type = nonvar ; Type = pair
        )
    ->  may_need(X:nonvar)
    ;   Type = list -> may_need(X:list)
    ;   ( Type = var ; Type = list_or_partial_list ) -> true
    ;   may_need(X)
    ).
must_be(Type, X) :- ( is_of_type(Type, X) -> true ; '$type_fault'(Type, X, Error), '$raise'(Error) ).
'$type_fault'(var, X, uninstantiation_error(X)) :- !.
'$type_fault'(chars, X, Error) :- !, '$type_fault'(list(char), X, Error).
'$type_fault'(codes, X, Error) :- !, '$type_fault'(list(code), X, Error).
'$type_fault'(list_or_partial_list, X, type_error(list, X)) :- !.
'$type_fault'(list(Type), Xs, Error) :-
    is_list(Xs), member(X, Xs), \+ is_of_type(Type, X), !, '$type_fault'(Type, X, Error).
'$type_fault'(Type, X, Error) :-
    (   (   memberchk(Type, [list, list(_)]) -> is_of_type(list_or_partial_list, X)
        ;   memberchk(Type, [ground, oneof(_), text, string, rational]) -> \+ ground(X)
        ;   var(X)
        )
    ->  Error = instantiation_error
    ;   Error = type_error(Type, X)
    ).

:: is_of_type(+Type, ?X), may_need(Type),
    (   ( Type = integer ; Type = nonneg ; Type = positive_integer ; Type = negative_integer ; Type = code ) -> gives(X:int)
    ;   ( Type = number ; Type = rational ; Type = between(_, _) ) -> gives(X:number)
    ;   Type = float -> gives(X:float)
    ;   ( Type = atom ; Type = boolean ; Type = char ; Type = symbol ) -> gives(X:atom)
    ;   ( Type = atomic ; Type = constant ) -> gives(X:atomic)
    ;   Type = string -> gives(X:string)
    ;   ( Type = ground ; Type = text ; Type = oneof(_) ) -> gives(X:ground)
    ;   Type = nonvar -> gives(X:nonvar)
    ;   Type = dict -> gives(X:dict)
    ;   Type = pair -> gives(X = _-_)
    ;   Type = callable -> gives(X:callable)
    ;   Type = compound -> gives(X:compound)
    ;   ( Type = list(integer) ; Type = list(nonneg) ; Type = list(positive_integer) ; Type = codes ) -> gives(X:list(int))
    ;   ( Type = list(atom) ; Type = chars ) -> gives(X:list(atom))
    ;   ( Type = list(number) ; Type = list(string) ; Type = list(atomic) ; Type = list(ground) ) -> gives(X:list(ground))
    ;   ( Type = list ; Type = proper_list ; Type = list(_) ) -> gives(X:list)
    ).
is_of_type(Type, X) :- ( var(Type) -> '$raise'(instantiation_error) ; '$type_test'(Type, X) -> true ).
:- inert '$own_type'/2.
'$type_test'(any, _) :- !.
'$type_test'(integer, X) :- !, integer(X).
'$type_test'(nonneg, X) :- !, integer(X), X >= 0.
'$type_test'(positive_integer, X) :- !, integer(X), X > 0.
'$type_test'(number, X) :- !, number(X).
'$type_test'(atom, X) :- !, atom(X).
'$type_test'(boolean, X) :- !, (X == true ; X == false).
'$type_test'(atomic, X) :- !, atomic(X).
'$type_test'(string, X) :- !, string(X).
'$type_test'(ground, X) :- !, ground(X).
'$type_test'(var, X) :- !, var(X).
'$type_test'(nonvar, X) :- !, nonvar(X).
'$type_test'(callable, X) :- !, callable(X).
'$type_test'(compound, X) :- !, compound(X).
'$type_test'(list, X) :- !, is_list(X).
'$type_test'(list(Type), X) :- !, is_list(X), '$known'(Type), maplist(is_of_type(Type), X).
'$type_test'(proper_list, X) :- !, is_list(X).
'$type_test'(list_or_partial_list, X) :- !, '$skip_list'(_, X, Tail), (var(Tail) ; Tail == []).
'$type_test'(negative_integer, X) :- !, integer(X), X < 0.
'$type_test'(float, X) :- !, float(X).
'$type_test'(rational, X) :- !, rational(X).
'$type_test'(pair, X) :- !, nonvar(X), X = _-_.
'$type_test'(oneof(Xs), X) :- !, ground(X), \+ \+ memberchk(X, Xs).
'$type_test'(between(Low, High), X) :- !,
    ( integer(Low) -> integer(X), between(Low, High, X) ; number(X), X >= Low, X =< High ).
'$type_test'(dict, X) :- !, is_dict(X).
'$type_test'(symbol, X) :- !, atom(X).
'$type_test'(constant, X) :- !, atomic(X).
'$type_test'(acyclic, X) :- !, acyclic_term(X).
'$type_test'(char, X) :- !, atom(X), atom_length(X, 1).
'$type_test'(code, X) :- !, integer(X), between(0, 0x10ffff, X).
'$type_test'(chars, X) :- !, is_of_type(list(char), X).
'$type_test'(codes, X) :- !, is_of_type(list(code), X), ( memberchk(0, X) -> '$unspecified'(X) ; true ).
'$type_test'(text, X) :- !, (atom(X) ; string(X) ; is_of_type(chars, X) ; is_of_type(codes, X)).
'$type_test'(Type, X) :- '$own_type'(Type, X).
% The error of library(record) for a field that is to hold another record.
:: '$not_a_record'(_, _), never_returns.
'$not_a_record'(Type, X) :- '$raise_roughly'(type_error(Type, X)).
:: '$journal'(_).
'$journal'(_) :- '$may_be_attached', '$one_outcome'('a persistent database is taken to be attached').
:- inert '$may_be_attached'/0.
'$known'(Type) :- ( var(Type) -> '$raise'(instantiation_error) ; true ).

% A run gives up here, where a definition does not say what the real predicate does. The analysis goes on.
:- inert '$unspecified'/1.
% A run goes on here in one of the ways that Prolog might, so it is no longer a search of the whole tree.
:- inert '$one_outcome'/1.
:: '$bound'(?X), may_need(X:nonvar).
'$bound'(X) :- ( var(X) -> '$unspecified'(X) ; true ).
:: '$complete'(?List), may_need(List:list).
'$complete'(List) :- ( is_list(List) -> true ; '$unspecified'(List) ).

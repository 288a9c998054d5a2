% Loads a program, and looks for the first answer of a goal that leaves something waiting.
% The job comes from one file and the result goes to another, so what the program prints cannot matter.

:- module(floundercheck_replay, []).
:- set_module(base(system)).

:- dynamic running/0, load_failed/0.
:- multifile user:message_hook/3.

user:message_hook(_, error, _) :- running, assertz(load_failed), fail.

main :-
    current_prolog_flag(argv, [JobFile]),
    set_prolog_flag(argv, [swipl]),
    set_prolog_flag(encoding, utf8),
    open(JobFile, read, In, [encoding(utf8)]),
    read_term(In, job(Files, Libraries, Goal, Variables, ResultFile), []),
    close(In),
    forall(member(Directory, Libraries), assertz(user:file_search_path(library, Directory))),
    at_halt(stay),
    assertz(running),
    forall(member(File, Files), catch(load_files(user:File, [if(not_loaded)]), _, assertz(load_failed))),
    ( load_failed -> Clean = load_failed ; Clean = clean ),
    catch(outcome(Goal, Variables, Clean, Outcome), Ball, raised(Ball, Clean, Outcome)),
    report(ResultFile, Outcome),
    retractall(running).

% A program that halts once it is loaded must still answer the goal.
stay :- ( running, \+ nb_current(floundercheck_answers, _) -> cancel_halt(loading) ; true ).

outcome(Goal, Variables, Clean, Outcome) :-
    nb_setval(floundercheck_answers, 0),
    (   call_residue_vars(user:Goal, Residue),
        nb_getval(floundercheck_answers, Earlier),
        Number is Earlier + 1,
        nb_setval(floundercheck_answers, Number),
        copy_term(Variables-Residue, Values-_, Goals),
        Goals \== []
    ->  list_to_set(Goals, Distinct),
        exclude(subsumes_term(put_attr(_, _, _)), Distinct, Waiting),
        ( length(Shown, 20), append(Shown, _, Waiting) -> true ; Shown = Waiting ),
        ( Shown == [] -> Outcome = attributes ; Outcome = floundered(Number, Values, Shown) )
    ;   Outcome = Clean
    ).

raised(Ball, Clean, Outcome) :-
    (   Clean == clean -> copy_term(Ball, Plain, _), Outcome = raised(Plain) ; Outcome = Clean ).

% A cyclic or much-shared term can be exponentially long in its depth.
report(File, Outcome) :-
    ( write_length(Outcome, _, [max_depth(60), max_length(200000)]) -> Depth = 60 ; Depth = 6 ),
    open(File, write, Out, [encoding(utf8)]),
    write_term(Out, Outcome, [quoted(true), ignore_ops(true), max_depth(Depth), module(system),
                              portray_goal(floundercheck_replay:write_blob)]),
    close(Out).

% A stream or the like has no text that reads back.
write_blob(Term, _) :- blob(Term, Type), \+ atom(Term), Term \== [], writeq(Type).

% For translated delay declarations: call Goal again once any variable of Term is bound.
retry(Term, Goal) :-
    term_variables(Term, [Variable|Variables]),
    any_bound(Variables, Variable, Condition),
    when(Condition, Goal).

any_bound([], X, nonvar(X)).
any_bound([Y|Ys], X, (nonvar(X) ; Condition)) :- any_bound(Ys, Y, Condition).

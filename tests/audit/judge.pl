% Loads one program, runs each of some goals in a process of its own, and records what happens.
% The arguments are the program, a file of jobs, and a file for the records. judge.py describes both.

:- module(audit_judge, [audit_fired/1, audit_discharged/1, audit_discharged/2, audit_discharged/3,
                        audit_discharged/4, audit_discharged/5]).
:- use_module('../support/residue', []).
:- use_module(library(unix), [fork/1, wait/2, kill/2]).
:- use_module(library(time), [call_with_time_limit/2]).
:- use_module(library(lists), [member/2, append/3, nth1/3]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- dynamic recorded_once/1.

main :-
    current_prolog_flag(argv, [Program, JobFile, Records]),
    set_prolog_flag(argv, [swipl]), set_prolog_gc_thread(false),
    set_prolog_flag(optimise_unify, false),  % with it, p(A, C) :- C = [], A = [C] succeeds for any C
    open(JobFile, read, In, [encoding(utf8)]), read(In, jobs(Libraries, Watched, Points, Jobs, Fault)), close(In),
    set_flag(audit_fault, Fault),
    forall(member(Folder, Libraries), asserta(user:file_search_path(library, Folder))),
    nb_setval(audit_outlasting, []),
    wrap_predicate(system:halt(_), audit, _, throw(audit_halt)),
    catch(call_with_time_limit(10, load_files(user:Program, [encoding(utf8)])), audit_halt, true),
    nb_setval(audit_records, Records), record([loaded]),
    forall(member(Predicate, Watched), watch(Predicate)),
    forall(nth1(Number, Jobs, Job), ( Job = job(_, _, Seconds), in_own_process(run(Number, Job, Points), Seconds) )),
    stop.

% Output has been flushed, and no hook of the program's is to run.
stop :- current_prolog_flag(pid, Self), kill(Self, kill).

% A second process ends the first if that hangs where no time limit can interrupt it.
in_own_process(Goal, Seconds) :-
    forked(Goal, Child),
    forked(( Patience is 2 * Seconds + 1, sleep(Patience), kill(Child, kill) ), Guard),
    wait(Child, _), kill(Guard, kill), wait(Guard, _).

forked(Goal, Child) :- fork(Child), ( Child == child -> ignore(catch(Goal, _, true)), stop ; true ).

record(Fields) :- recorded_once(Fields), !.
record(Fields) :-
    assertz(recorded_once(Fields)), nb_getval(audit_records, File), atomic_list_concat(Fields, '\t', Line),
    open(File, append, Out, [encoding(utf8)]), writeln(Out, Line), close(Out).

run(Number, job(Module, Text, Seconds), Points) :-
    record([job, Number]),
    term_string(Goal, Text, [module(Module)]),
    functor(Fired, fired, Points), b_setval(audit_fired, Fired),
    catch(call_with_time_limit(Seconds, outcome(Module:Goal, Fired, Outcome)), time_limit_exceeded,
          Outcome = endless),
    record([outcome, Outcome]).

outcome(Goal, Fired, Outcome) :-
    catch(call_residue_vars(Goal, Vars), Ball, true),
    (   nonvar(Ball)
    ->  (   is_sought(Ball) -> Outcome = raises
        ;   memberchk(Ball, [time_limit_exceeded, error(resource_error(_), _)]) -> Outcome = endless
        ;   Outcome = ends
        )
    ;   forall(( compound(Fired), arg(Point, Fired, Mark), nonvar(Mark) ), record([fired, Point])),
        nb_getval(audit_outlasting, Outlasting), term_attvars(Outlasting, Dead), maplist(del_attrs, Dead),
        (   get_flag(audit_fault, flounders), residue:is_waiting(Vars) -> Outcome = flounders
        ;   flag(audit_answers, Count, Count + 1), Count >= 200 -> Outcome = endless
        )
    ),
    !.
outcome(_, _, ends).

is_sought(Ball) :- get_flag(audit_fault, raises), subsumes_term(error(instantiation_error, _), Ball).

% The mark is undone wherever a goal that waited here would be.
audit_fired(Point) :- nb_current(audit_fired, Fired), compound(Fired), !, arg(Point, Fired, yes).
audit_fired(_).

% Records what is bound in the first calls of a predicate, and in their answers.
watch(watched(Number, Module, Name, Arity)) :-
    functor(Head, Name, Arity),
    (   current_predicate(Module:Name/Arity), \+ predicate_property(Module:Head, imported_from(_)),
        \+ predicate_property(Module:Head, transparent)
    ->  wrap_predicate(Module:Head, audit, Call, audit_judge:watched(Number, Head, Call))
    ;   true
    ).

watched(Number, Head, Call) :-
    flag(Number, Count, Count + 1),
    (   Count < 100, described(Head, Before)
    ->  record([call, Number, Before]), Call,
        ( described(Head, After) -> record([exit, Number, Before, After]) ; true )
    ;   Call
    ).

described(Head, Words) :-
    acyclic_term(Head), Head =.. [_|Args], term_singletons(Head, Singletons),
    maplist(shape(Singletons), Args, Shapes), atomic_list_concat(Shapes, ' ', Words).

shape(Singletons, X, Shape) :-
    (   var(X) -> ( \+ attvar(X), member(Y, Singletons), X == Y -> Shape = unbound ; Shape = var )
    ;   integer(X) -> Shape = integer
    ;   number(X) -> Shape = number
    ;   X == [] -> Shape = nil
    ;   string(X) -> Shape = string
    ;   atomic(X) -> Shape = atom
    ;   is_list(X) -> ( ground(X) -> Shape = ground_list ; Shape = list )
    ;   '$skip_list'(_, X, Tail), var(Tail) -> Shape = partial_list
    ;   X = [_|_] -> ( ground(X) -> Shape = ground_improper_list ; Shape = improper_list )
    ;   ground(X) -> Shape = ground_compound
    ;   Shape = compound
    ).

% Runs a goal in such a way that whatever a proof may assume of it is true.
:- meta_predicate audit_discharged(0), audit_discharged(1, ?), audit_discharged(2, ?, ?),
                  audit_discharged(3, ?, ?, ?), audit_discharged(4, ?, ?, ?, ?).
audit_discharged(Qualified) :- catch(discharged(Qualified), Ball, ( \+ is_sought(Ball), throw(Ball) )).
discharged(Qualified) :-
    strip_module(Qualified, _, Goal), ( callable(Goal) -> functor(Goal, Name, _) ; Name = call ),
    (   memberchk(Name, [setarg, nb_setarg, nb_linkarg, assert, asserta, assertz]) -> true
    ;   memberchk(Name, [recorda, recordz, nb_setval, nb_linkval, thread_send_message, engine_create, engine_post,
                         fast_write, fast_term_serialized, throw])
    ->  copy_term_nat(Qualified, Plain), call(Plain), Qualified = Plain
    ;   call_residue_vars(( Qualified, Ends = true ; Ends = false ), Made),
        ( Ends == true -> maplist(del_attrs, Made) ; outlast_failure(Made), fail )
    ).
audit_discharged(G, A) :- extended(G, [A]).
audit_discharged(G, A, B) :- extended(G, [A, B]).
audit_discharged(G, A, B, C) :- extended(G, [A, B, C]).
audit_discharged(G, A, B, C, D) :- extended(G, [A, B, C, D]).

% An exception can keep a variable from being undone. It is then listed as waiting, though nothing holds it.
outlast_failure([]) :- !.
outlast_failure(Made) :- nb_getval(audit_outlasting, Others), nb_linkval(audit_outlasting, Made-Others).

extended(Qualified, Extra) :-
    strip_module(Qualified, Module, Closure), Closure =.. Parts, append(Parts, Extra, All), Goal =.. All,
    audit_discharged(Module:Goal).

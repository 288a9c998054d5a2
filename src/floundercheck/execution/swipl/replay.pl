% Loads a program, and looks for the first answer of a goal that leaves something waiting.
% The job comes from one file and the result goes to another, so what the program prints cannot matter.

:- module(floundercheck_replay, []).
:- set_module(base(system)).
:- include(lazy_input).
:- include(outside).
:- include(own_variables).
:- include(probes).

:- dynamic running/0, load_failed/0, result_file/1.
:- multifile user:message_hook/3.

user:message_hook(_, error, _) :- running, assertz(load_failed), fail.

% Seeks is `residue`, or `ending` to go through all the answers.
main :-
    current_prolog_flag(argv, [JobFile]),
    set_prolog_flag(argv, []),
    set_prolog_flag(encoding, utf8),
    open(JobFile, read, In, [encoding(utf8)]),
    read_term(In, job(Files, Libraries, Goal, Variables, Seeks, Seconds, ResultFile), []),
    close(In),
    assertz(result_file(ResultFile)),
    end_in_time(Seconds),
    forall(member(Directory, Libraries), assertz(user:file_search_path(library, Directory))),
    keep_constraints_whole,
    wrap_predicate(system:halt(_), floundercheck, Halt, floundercheck_replay:halting(Halt)),
    assertz(running),
    forall(member(File, Files), catch(load_files(user:File, [if(not_loaded)]), _, assertz(load_failed))),
    ( load_failed -> Loaded = false ; Loaded = true ),
    catch(outcome(Goal, Variables, Seeks, Found), Ball, raised(Ball, Found)),
    (   Found \= ended(_, _, _) -> finish(Found)
    ;   Loaded == false -> finish(load_failed)
    ;   nb_current(floundercheck_attributes, true) -> finish(attributes)
    ;   outside_input(Input) -> finish(depends_on(Input))
    ;   sees_what_waits -> finish(Found)
    ;   finish(blind)
    ).

% Whoever started this process holds its standard input open, so that closes if they are killed.
% The program gets an empty input instead.
end_in_time(Seconds) :-
    stream_property(Pipe, alias(user_input)),
    open_string("", Empty), set_stream(Empty, alias(user_input)), set_input(Empty),
    catch(thread_create(watch(Pipe, Seconds), _, [detached(true)]), _, true).

watch(Pipe, Seconds) :-
    catch(wait_for_input([Pipe], _, Seconds), error(_, _), sleep(Seconds)),
    current_prolog_flag(pid, Pid),
    catch(process_group_kill(Pid, kill), _, true),
    retractall(running),
    halt(1).

% A program that halts once it is loaded must still answer the goal, so there halt/1 fails. Left to itself, it
% would end the process or, from release 10, raise unwind(halt(_)), which is no end of the goal's search.
halting(Halt) :-
    (   \+ running -> call(Halt)
    ;   nb_current(floundercheck_answers, _) -> finish(halted)
    ).

% That nothing was seen to wait counts only if a clause that does leave a goal waiting is seen to.
sees_what_waits :-
    catch(forall(canary(Text), is_seen(Text)), _, fail).

canary("canary :- freeze(_, true).").
canary(":- use_module(library(clpfd)). canary :- X #< Y, X = 1, var(Y).") :- nb_current(floundercheck_watching, true).

is_seen(Text) :-
    gensym(floundercheck_canary, Module), set_module(Module:base(system)),
    setup_call_cleanup(open_string(Text, In), load_files(Module:Module, [stream(In)]), close(In)),
    b_setval(floundercheck_posted, []),
    call_residue_vars(Module:canary, Residue),
    left_waiting([], Residue, _, [_|_], _).

outcome(Goal, Variables, Seeks, Outcome) :-
    keep_input_blocks,
    watch_constraints,
    watch_outside,
    nb_setval(floundercheck_answers, 0),
    nb_setval(floundercheck_leftovers, false),
    (   call_residue_vars(user:Goal, Residue),
        nb_getval(floundercheck_answers, Earlier),
        Number is Earlier + 1,
        nb_setval(floundercheck_answers, Number),
        Seeks == residue,
        left_waiting(Variables, Residue, Values, Goals, Elsewhere),
        Goals \== [],
        exclude(subsumes_term(put_attr(_, _, _)), Goals, Waiting),
        (   Waiting \== [], term_attvars(Variables-Residue, Left), member(X, Left), has_waiting_goals(X) -> true
        ;   nb_setval(floundercheck_attributes, true), fail
        )
    ->  ( length(Shown, 20), append(Shown, _, Waiting) -> true ; Shown = Waiting ),
        Outcome = floundered(Number, Values, Shown, Elsewhere)
    ;   ending([], Outcome)
    ).

raised(Ball, Outcome) :- copy_term(Ball, Plain, _), ending([Plain], Outcome).

ending(Balls, ended(Answers, Leftovers, Balls)) :-
    nb_getval(floundercheck_answers, Answers), nb_getval(floundercheck_leftovers, Leftovers).

% A cyclic or much-shared term can be exponentially long in its depth.
finish(Outcome) :-
    ( write_length(Outcome, _, [max_depth(60), max_length(200000)]) -> Depth = 60 ; Depth = 6 ),
    result_file(File),
    open(File, write, Out, [encoding(utf8)]),
    write_term(Out, Outcome, [quoted(true), ignore_ops(true), max_depth(Depth), module(system),
                              portray_goal(floundercheck_replay:write_blob)]),
    close(Out),
    retractall(running),
    halt.

% A stream or the like has no text that reads back.
write_blob(Term, _) :- blob(Term, Type), \+ atom(Term), Term \== [], writeq(Type).

% For translated delay declarations: call Goal again once any variable of Term is bound.
retry(Term, Goal) :-
    term_variables(Term, [Variable|Variables]),
    any_bound(Variables, Variable, Condition),
    when(Condition, Goal).

any_bound([], X, nonvar(X)).
any_bound([Y|Ys], X, (nonvar(X) ; Condition)) :- any_bound(Ys, Y, Condition).

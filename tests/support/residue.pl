% Runs goals, and says of each whether an answer leaves a goal waiting.
% Standard input holds load(File, Lambdas) and run(Module, Text, Inferences) terms; each run prints one line.
% After seek(errors), it says instead whether the goal's search ends in an instantiation error.

:- module(residue, [main/0]).
:- use_module(library(when)).
:- use_module(library(dif)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(error)).
:- use_module(library(ordsets)).
:- use_module(library(aggregate)).
:- use_module(library(time)).

% Under call_residue_vars/2, backtracking makes the unread end of an input a plain variable. Inputs here are
% one block long, so that end is put back as the end of the file.
:- use_module(library(pure_input), []).
:- wrap_predicate(pure_input:attr_unify_hook(State, _), residue, Call, ( residue:restore_end(State), Call )).
restore_end(lazy_input(Stream, Before, Position, Read)) :-
    (   nonvar(Read), '$skip_list'(_, Read, End), var(End), \+ attvar(End)
    ->  put_attr(End, pure_input, lazy_input(Stream, Before, Position, []))
    ;   true
    ).

main :- read(Command), ( Command == end_of_file -> true ; \+ \+ obey(Command), main ).

% Once library(yall) is loaded, it compiles the lambdas of every file that is read after it.
obey(load(File, Lambdas)) :-
    ( Lambdas == interpreted, current_module(yall) -> throw(yall_is_loaded(File)) ; true ),
    style_check(-singleton), style_check(-no_effect), style_check(-var_branches),
    % With this on, 9.0.4 drops the first goal of `p(P, I) :- I = 0, [I] = P`, and so finds false answers.
    set_prolog_flag(optimise_unify, false),
    load_files(File, []).
obey(seek(errors)) :- flag(seeks_errors, _, 1).
obey(run(Module, Text, Inferences)) :-
    use_module(library(yall), []),  % the limit on inferences must not interrupt its loading
    % Nor must it interrupt the autoloading of a delay, which would then be undefined for good.
    forall(member(Head, [when(_, _), dif(_, _)]),
           ignore(( '$c_current_predicate'(_, Module:Head), predicate_property(Module:Head, defined) ))),
    term_string(Goal, Text, [module(Module)]),
    catch(call_with_time_limit(3, warm_outcome(Module:Goal, Inferences, Outcome)), time_limit_exceeded,
          Outcome = hangs),
    writeln(Outcome), flush_output.

% A run that autoloads a library spends inferences on that, and afterwards call_residue_vars/2 may report
% variables that backtracking or an exception has done away with. So a second run decides.
warm_outcome(Goal, Inferences, Outcome) :-
    findall(First, outcome(Goal, Inferences, First), [First]),
    ( memberchk(First, [flounders, endless]) -> outcome(Goal, Inferences, Outcome) ; Outcome = First ).

% A goal may catch the exception that enforces the limit, so the inferences are counted as well.
outcome(Module:Goal, Inferences, Outcome) :-
    retractall(Module:stored(_)),
    flag(answers, _, 0),
    Answers is Inferences // 200,  % each costs a scan of the stacks, which no inference counts
    statistics(inferences, Before),
    call_with_inference_limit(search(Module:Goal, Answers, Found), Inferences, _),
    statistics(inferences, After),
    (   After - Before >= Inferences -> Outcome = endless
    ;   memberchk(Found, [fails, raises]), flag(answers, N, N), N > 0 -> Outcome = clean
    ;   Outcome = Found
    ).

search(Goal, Answers, Found) :-
    catch(call_residue_vars(Goal, Vars), Ball, true),
    (   nonvar(Ball) -> raised(Ball, Found)
    ;   flag(seeks_errors, 0, 0), is_waiting(Vars) -> Found = flounders
    ;   flag(answers, N, N + 1), N >= Answers -> Found = endless
    ),
    !.
search(_, _, fails).

% The auxiliaries of CLP(FD) do not count. See marked_clpfd.pl.
is_waiting(Vars) :- member(Var, Vars), get_attr(Var, marked_clpfd, own), !.
is_waiting(Vars) :-
    \+ \+ ( maplist(forget_domain, Vars), copy_term(Vars, _, Goals), member(Goal, Goals), \+ is_no_goal(Goal) ).
forget_domain(Var) :- del_attr(Var, clpfd).

% The rest of a file is no goal of the program's.
is_no_goal(put_attr(_, pure_input, _)).
% Reading it saves older variables from backtracking. A dif/2 that was undone then shows with nothing left in it.
is_no_goal(dif(Left, Right)) :- Left == Right.

raised(time_limit_exceeded, _) :- !, throw(time_limit_exceeded).
raised(error(resource_error(_), _), endless) :- !.
raised(error(Formal, _), instantiation) :- Formal == instantiation_error, flag(seeks_errors, 1, 1), !.
raised(_, raises).

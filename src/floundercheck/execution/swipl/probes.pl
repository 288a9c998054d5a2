% What `probes.py` puts into a program, to see a construct drop a waiting goal or commit on one.

:- meta_predicate suspending(0), suspending(1, ?), suspending(2, ?, ?), suspending(3, ?, ?, ?).
:- meta_predicate guarding(0), guarding(1, ?), guarding(2, ?, ?), guarding(3, ?, ?, ?).

% Around the goal that is said to wait. A constraint that narrows a domain to one value has not waited, but
% what it decided is lost all the same.
suspending(Goal) :-
    strip_module(Goal, _, Plain),
    constrained_variables(Plain, Before),
    call_residue_vars(Goal, Residue),
    ( member(X, Before), nonvar(X) -> Left = decided ; term_attvars(Plain, Reached), Left = Residue-Reached ),
    suspended(Earlier),
    b_setval(floundercheck_suspended, [Left|Earlier]).
suspending(Closure, A) :- suspending(call(Closure, A)).
suspending(Closure, A, B) :- suspending(call(Closure, A, B)).
suspending(Closure, A, B, C) :- suspending(call(Closure, A, B, C)).

suspended(Records) :- ( nb_current(floundercheck_suspended, Found), is_list(Found) -> Records = Found ; Records = [] ).

is_waiting(Left) :- ( Left == decided -> true ; copy_term(Left, _, [_|_]) ).

% Around a goal whose success a construct takes as final.
guarding(Goal) :-
    suspended(Earlier), b_setval(floundercheck_suspended, []),
    call(Goal),
    suspended(Inner), committing,
    append(Inner, Earlier, All), b_setval(floundercheck_suspended, All).
guarding(Closure, A) :- guarding(call(Closure, A)).
guarding(Closure, A, B) :- guarding(call(Closure, A, B)).
guarding(Closure, A, B, C) :- guarding(call(Closure, A, B, C)).

% Before a cut.
committing :- suspended(Records), ( member(Left, Records), is_waiting(Left) -> finish(seen) ; true ).

% Before a construct that copies or stores a term.
copying(Term) :-
    term_attvars(Term, Copied), suspended(Records),
    (   member(Left, Records), term_attvars(Left, Watched), member(X, Watched), member(Y, Copied), X == Y, is_waiting(X)
    ->  finish(seen)
    ;   true
    ).

% Before a built-in that writes a term.
printing(Term) :- ( ground(Term) -> true ; finish(seen) ).

% Around a goal that is said to raise one of these errors, which the program may go on to catch.
raising(Names, Goal) :-
    catch(Goal, error(Formal, Context),
          ( nonvar(Formal), functor(Formal, Name, _), memberchk(Name, Names) -> finish(seen) ; throw(error(Formal, Context)) )).

% Before a goal that is said to be given this variable unbound.
unbound(Term) :- ( var(Term) -> finish(seen) ; true ).

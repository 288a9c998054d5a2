% Control and coroutining.

:- primitive '$in'/2, '$not_in'/2, '$pending'/1, '$hazard'/2, '$wait'/4,
    true/0, fail/0, false/0, (=)/2, (\+)/1, call/1-8, catch/3, findall/3-4, bagof/3, setof/3.

otherwise ==> true.
once(G) ==> (G -> true).
ignore(G) ==> (G -> true ; true).
not(G) ==> \+ G.
forall(Test, Action) ==> \+ (Test, \+ Action).
^(_, G) ==> call(G).
phrase(Body, List) ==> phrase(Body, List, []).
phrase(Body, List, Rest) ==> call('$dcg'(Body), List, Rest).

freeze(X, G) ==> when(nonvar(X), G).
dif(X, Y) ==> '$wait'(constraint, _, ?=(X, Y), X \== Y).

% Reached only if the condition was not known, or not legal, when the call was compiled.
when(Condition, Goal) :- '$check_condition'(Condition), Known = when(Condition, Goal), call(Known).
when(Condition, Goal) ~> '$hazard'(unmodelled, when(Condition, Goal)).
'$check_condition'(C) :- var(C), !, instantiation_error(C).
'$check_condition'(C) :- (C = (A, B) ; C = (A ; B)), !, '$check_condition'(A), '$check_condition'(B).
'$check_condition'(C) :- (C = nonvar(_) ; C = ground(_) ; C = ?=(_, _)), !.
'$check_condition'(C) :- domain_error(when_condition, C).

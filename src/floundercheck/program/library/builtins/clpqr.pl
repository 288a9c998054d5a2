% CLP(Q) and CLP(R). A constraint that is not linear waits until it is. `program/compile/real_constraints.py`
% gives each call of {}/1 a row that says so. Linear constraints are solved, and do not count as waiting.

:: '{}'(+Constraints), constraint, attributes(Constraints).
'{}'(Constraints) :-
    (   var(Constraints) -> '$raise'(instantiation_error)
    ;   Constraints = (A, B) -> '{}'(A), '{}'(B)
    ;   Constraints = (A ; B) -> ( '{}'(A) ; '{}'(B) )
    ;   '$real_constraint'(Constraints)
    ).
:- primitive '$real_constraint'/1, '$infimum'/3.

:: entailed(+nonvar), inspector.
:: inf(?Expression, -Bound), attributes(Expression-Bound).
inf(Expression, Bound) :- '$infimum'(Expression, 1, Bound).
:: sup(?Expression, -Bound), attributes(Expression-Bound).
sup(Expression, Bound) :- '$infimum'(Expression, -1, Bound).
:: minimize(?Expression), attributes(Expression).
minimize(Expression) :- inf(Expression, Bound), '{}'(Expression =:= Bound).
:: maximize(?Expression), attributes(Expression).
maximize(Expression) :- sup(Expression, Bound), '{}'(Expression =:= Bound).
:- attribute bb_inf/3-5, inf/4, sup/4.
:- inert dump/3.

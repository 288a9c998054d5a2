% What SICStus Prolog's CLP(FD) adds to clpfd.pl.

:: domain(Xs, Low:ground, High:ground), bounds(Xs),
    gives('$within'(Xs, ..(Low, High)), '$on_list'(Xs, domain(Xs, Low, High))).
:: #<=>(P, Q), constraint, constrains(P-Q), gives('$posted'(#<=>(P, Q))).
#<=>(P, Q) ==> '$equation'(#<=>(P, Q)).
:: #=>(P, Q), constraint, constrains(P-Q), gives('$posted'(#=>(P, Q))).
:: #<=(P, Q), constraint, constrains(P-Q), gives('$posted'(#<=(P, Q))).
:: all_different(Xs, Options), constraint, gives('$on_list'(Xs, all_different(Xs, Options))).
:: all_distinct(Xs, Options), constraint, gives('$on_list'(Xs, all_distinct(Xs, Options))).
:: count(X, Xs, Order, Count), constraint,
    (   Order = #= -> gives(Count:flat, '$function'(X-Xs, Count, count(X, Xs, #=, Count)))
    ;   gives('$posted'(count(X, Xs, Order, Count)))
    ).
:: minimum(Min, Xs), gives([Min|Xs]:flat, '$function'(Xs, Min, minimum(Min, Xs))).
:: maximum(Max, Xs), gives([Max|Xs]:flat, '$function'(Xs, Max, maximum(Max, Xs))).
:: nvalue(N, Xs), gives([N|Xs]:flat, '$function'(Xs, N, nvalue(N, Xs))).
:: assignment(Xs, Ys), gives([Xs, Ys]:flat, '$function'(Xs, Ys, assignment(Xs, Ys)), part(Xs, Ys)).
:: scalar_product(Cs, Xs, Order, Sum, Options), constraint,
    gives('$posted'(scalar_product(Cs, Xs, Order, Sum, Options))).
:: table(Tuples, Rows), constraint, gives('$posted'(table(Tuples, Rows))).
:- inert fd_min/2, fd_max/2, fd_statistics/0.
:: fd_statistics(_, int).
fd_statistics(_, Count) :- '$one_outcome'('the solver\'s statistics are taken to be zero'), Count = 0.
:: minimize(Goal:goal, Cost), attributes(Goal-Cost).
:: maximize(Goal:goal, Cost), attributes(Goal-Cost).
:- attribute minimize/3, maximize/3, case/3-4, fd_global/3-4.

% What SICStus Prolog's CLP(FD) adds to clpfd.pl.

domain(Xs, Low, High) ~> '$within'(Xs, ..(Low, High)), '$on_list'(Xs, domain(Xs, Low, High)).
#<=>(P, Q) ==> '$equation'(#<=>(P, Q)).
#<=>(P, Q) ~> '$arithmetic'(#<=>(P, Q)).
#=>(P, Q) ~> '$arithmetic'(#=>(P, Q)).
#<=(P, Q) ~> '$arithmetic'(#<=(P, Q)).
all_different(Xs, Options) ~> '$on_list'(Xs, all_different(Xs, Options)).
all_distinct(Xs, Options) ~> '$on_list'(Xs, all_distinct(Xs, Options)).
count(X, Xs, #=, Count) ~> '$in'(flat, Count), '$function'(X-Xs, Count, count(X, Xs, #=, Count)).
count(X, Xs, Order, Count) ~> '$posted'(count(X, Xs, Order, Count)).
minimum(Min, Xs) ~> '$in'(flat, [Min|Xs]), '$function'(Xs, Min, minimum(Min, Xs)).
maximum(Max, Xs) ~> '$in'(flat, [Max|Xs]), '$function'(Xs, Max, maximum(Max, Xs)).
nvalue(N, Xs) ~> '$in'(flat, [N|Xs]), '$function'(Xs, N, nvalue(N, Xs)).
assignment(Xs, Ys) ~> '$in'(flat, [Xs, Ys]), '$function'(Xs, Ys, assignment(Xs, Ys)), '$part'(Xs, Ys).
table(Tuples, Rows) ~> '$posted'(table(Tuples, Rows)).
:- inert fd_min/2, fd_max/2, fd_statistics/0.
fd_statistics(_, Count) :- '$one_outcome'('the solver\'s statistics are taken to be zero'), Count = 0.
fd_statistics(_, Count) ~> '$in'(int, Count).
:- attribute minimize/2-3, maximize/2-3, case/3-4, fd_global/3-4.

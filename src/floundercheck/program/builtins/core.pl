:- inert var/1, (\==)/2, write/1, nl/0, writeln/1, print/1, format/1-2, (@<)/2, (@>)/2.
nonvar(X) ~> '$in'(nonvar, X).
ground(X) ~> '$in'(ground, X).
integer(X) ~> '$in'(int, X).
atom(X) ~> '$in'(atom, X).
==(X, Y) ~> X = Y.
is(X, E) ~> '$in'(ground, E), '$in'(number, X), ('$in'(int, X) ; '$not_in'(int_expression, E)).
<(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
>(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
=<(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
>=(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
length(L, N) ~> '$in'(list, L), '$in'(int, N).
copy_term(A, _) ~> '$hazard'(copy, A).
throw(B) ~> '$hazard'(copy, B), fail.
type_error(Type, X) :- throw(error(type_error(Type, X), _)).
domain_error(Type, X) :- throw(error(domain_error(Type, X), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
maplist(_, []).
maplist(Goal, [X|Xs]) :- call(Goal, X), maplist(Goal, Xs).

% What library(clpz) adds to clpfd.pl.

#=(X, Y, Truth) :- clpz_t(#=(X, Y), Truth).
#<(X, Y, Truth) :- clpz_t(#<(X, Y), Truth).
clpz_t(Constraint, Truth) ==> #<==>(Constraint, Bit), '$bit_truth'(Bit, Truth).
'$bit_truth'(0, false).
'$bit_truth'(1, true).
nvalue(N, Xs) ~> '$posted'(nvalue(N, Xs)).

% Its chain/2 takes the relation first. The last argument of the helper is what answers show.
chain(Relation, Xs) ==> '$chain'(Xs, Relation, chain(Relation, Xs)).
'$chain'(Xs, Relation, _) :- chain(Xs, Relation).

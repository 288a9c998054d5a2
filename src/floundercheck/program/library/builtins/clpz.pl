% What library(clpz) adds to clpfd.pl.

:: #=(_, _, _), exact, defined_constraint.
#=(X, Y, Truth) :- clpz_t(#=(X, Y), Truth).
:: #<(_, _, _), exact, defined_constraint.
#<(X, Y, Truth) :- clpz_t(#<(X, Y), Truth).
:: clpz_t(_, _), exact, defined_constraint.
clpz_t(Constraint, Truth) ==> #<==>(Constraint, #(Bit)), '$bit_truth'(Bit, Truth).
'$bit_truth'(0, false).
'$bit_truth'(1, true).
:: nvalue(N, Xs), gives('$posted'(nvalue(N, Xs))).

% Its chain/2 takes the relation first. The last argument of the helper is what answers show.
chain(Relation, Xs) ==> '$chain'(Xs, Relation, chain(Relation, Xs)).
:: '$chain'(_, _, _), exact, defined_constraint.
'$chain'(Xs, Relation, _) :- chain(Xs, Relation).

% What library(clpz) adds to clpfd.pl.

#=(X, Y, Truth) :- clpz_t(#=(X, Y), Truth).
#<(X, Y, Truth) :- clpz_t(#<(X, Y), Truth).
clpz_t(Constraint, Truth) ==> #<==>(Constraint, Bit), '$bit_truth'(Bit, Truth).
'$bit_truth'(0, false).
'$bit_truth'(1, true).
nvalue(N, Xs) ~> '$posted'(nvalue(N, Xs)).

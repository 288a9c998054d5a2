% Goal: p(Y)
% Is: flounders
% Why: the table calls best/3 to merge its answers, and no clause does
:- table score(lattice(best/3)).
score(1).
score(2).
best(_, B, B) :- freeze(X, true), nb_setval(kept, X).
p(Y) :- score(_), nb_getval(kept, Y).

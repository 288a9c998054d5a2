% Goal: p
% Is: flounders
% Why: the directive delays nothing itself, but stores a variable whose hook does
a:attr_unify_hook(_, _) :- freeze(_, true).
:- put_attr(X, a, 1), nb_setval(v, X).
p :- nb_getval(v, 1).

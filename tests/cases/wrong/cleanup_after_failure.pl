% Goal: p
% Is: flounders
% Why: a cleanup also runs when its goal fails, and was taken to run only after an answer
p :- freeze(X, true), \+ setup_call_cleanup(true, fail, nb_setval(v, X)), X = 1.

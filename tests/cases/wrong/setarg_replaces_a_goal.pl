% Goal: p
% Is: flounders
% Why: the goal is an atom, and is taken out of a term that setarg/3 has changed
p :- T = next(true), change(T), T = next(G), call(G).
change(T) :- setarg(1, T, stuck).
stuck :- freeze(_, true).

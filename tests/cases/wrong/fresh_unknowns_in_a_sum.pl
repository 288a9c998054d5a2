% Goal: p
% Is: flounders
% Why: the new variables of an expression were taken for constants, so that the sum seemed to solve it
:- use_module(library(clpfd)).
p(A) :- A in 0..9, scalar_product([2], [A], #=, 10*_ + _), label([A]).
p :- p(_).

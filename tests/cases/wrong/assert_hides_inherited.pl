% Goal: p
% Is: flounders
% Why: a computed clause that a module asserts hides the predicate that it inherits from user
:- module(a, [p/0]).
user:q.
p :- C = (q :- freeze(_, true)), assertz(C), q.

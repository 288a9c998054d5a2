% Goal: p
% Is: flounders
% Why: a default of type number is not evaluated, so SWI-Prolog refuses the declaration
:- use_module(library(settings)).
:- setting(s, number, 1+2, c).
p :- ( catch((setting(s,X), X == 3), _, fail) -> true ; freeze(_, true) ).

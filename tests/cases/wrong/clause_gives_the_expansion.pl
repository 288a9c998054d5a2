% Goal: p
% Is: flounders
% Why: clause/2 gives the body that goal expansion has made, and a run gave the text
:- use_module(library(clpfd)).
q(X) :- X #> 1.
p :- clause(q(_), B), ( B = (_ #> _) -> true ; freeze(_, true) ).

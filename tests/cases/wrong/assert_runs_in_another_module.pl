% Goal: p
% Is: flounders
% Why: the body of an asserted rule runs in the module that calls the assert, not where it is written
:- dynamic m:q/0.
m:r :- freeze(_, true).
r.
m:(run(G) :- call(G)).
p :- m:run(assertz((q :- r))), m:q.

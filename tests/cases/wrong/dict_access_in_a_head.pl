% Goal: p
% Is: flounders
% Why: the head's D.K is an access and no list cell, though nothing else in the file looks like one
value(D, K, D.K).
p :- freeze(Value, true), value([a-_], a, Value).

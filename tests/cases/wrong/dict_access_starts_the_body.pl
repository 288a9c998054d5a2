% Goal: p
% Is: flounders
% Why: the access is a call before the unification, so it is not moved into the head, where it would wake the goal
value(Dict, Value) :- Value = Dict.a.
p :- freeze(Value, true), value(_{a: _}, Value).

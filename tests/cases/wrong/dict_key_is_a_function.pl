% Goal: p
% Is: flounders
% Why: a key that turns out to be compound calls the predicate of that name, in the module that the tag names
value(Dict, Key, Value) :- Value = Dict.Key.
later(_, _, _) :- freeze(_, true).
p :- value(user{}, later(1), _).

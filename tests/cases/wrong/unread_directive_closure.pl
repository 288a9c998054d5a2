% Goal: p
% Is: safe
% Why: the closure of a library predicate that only the index knows was not seen to assert
:- dynamic seen/0.
note(_, _) :- assertz(seen).
:- current_input(In), stream_property(In, mode(_)), mapargs(note, f(1), _).
p :- ( seen -> true ; freeze(_, true) ).

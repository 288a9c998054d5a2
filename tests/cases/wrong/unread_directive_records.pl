% Goal: p
% Is: safe
% Why: a directive that no run can follow was taken to leave the recorded database empty
:- current_input(In), stream_property(In, mode(_)), recorda(key, 1).
p :- ( recorded(key, _) -> true ; freeze(_, true) ).

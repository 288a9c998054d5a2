% A stream transducer: each total appears as soon as its number does.
%
%   floundercheck check examples/running_total.pl --model examples/running_total.model

totals(Numbers, Totals) :-
    totals(Numbers, 0, Totals).

totals(Numbers, Sum, Totals) :-
    freeze(Numbers, next(Numbers, Sum, Totals)).

next([], _, []).
next([Number|Numbers], Sum0, [Sum|Totals]) :-
    when(ground(Sum0-Number), Sum is Sum0 + Number),
    totals(Numbers, Sum, Totals).

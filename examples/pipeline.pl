% A stream pipeline over sensor readings: producer, splitter, filters, merge and consumer, started from the far end.
%
% floundercheck: entry summary(+, -)
% ?- summary([celsius(20), fahrenheit(212), celsius(-400), fahrenheit(50)], Summary).
% To see it flounder, replace `split([], [], [])` with `split([], [], _)`.
:- use_module(library(dialect/sicstus/block)).

summary(Readings, Summary) :-
    consume(Plausible, 0, 0, Summary),
    keep(Merged, above(-273.15), Plausible),
    merge_streams(Celsius, Converted, Merged),
    transform(Fahrenheit, to_celsius, Converted),
    split(Stream, Celsius, Fahrenheit),
    produce(Readings, Stream).

produce([], []).
produce([Reading|Readings], [Reading|Stream]) :- produce(Readings, Stream).

:- block split(-, ?, ?).
split([], [], []).
split([celsius(C)|Stream], [C|Cs], Fs) :- split(Stream, Cs, Fs).
split([fahrenheit(F)|Stream], Cs, [F|Fs]) :- split(Stream, Cs, Fs).

:- block transform(-, ?, ?).
transform([], _, []).
transform([X|Xs], Step, Out) :- call(Step, X, Y), Out = [Y|Ys], transform(Xs, Step, Ys).

:- block keep(-, ?, ?).
keep([], _, []).
keep([X|Xs], Test, Out) :-
    (   call(Test, X)
    ->  Out = [X|Rest]
    ;   Out = Rest
    ),
    keep(Xs, Test, Rest).

% Takes from whichever stream is ready, and from each in turn when both are.
:- block merge_streams(-, -, ?).
merge_streams(Xs, Ys, Out) :- ( nonvar(Xs) -> forward(Xs, Ys, Out) ; forward(Ys, Xs, Out) ).

forward([], Ys, Ys).
forward([X|Xs], Ys, [X|Out]) :- merge_streams(Ys, Xs, Out).

:- block consume(-, ?, ?, ?).
consume([], Count, Total, summary(Count, Total)).
consume([X|Xs], Count0, Total0, Summary) :-
    Count is Count0 + 1,
    Total is Total0 + X,
    consume(Xs, Count, Total, Summary).

to_celsius(F, C) :- C is (F - 32) * 5 / 9.

above(Limit, X) :- X > Limit.

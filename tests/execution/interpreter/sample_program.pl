% The program behind goals.txt.
:- use_module(library(dialect/sicstus/block)).

% Adds an item to an open list, to record the order in which goals run.
log(Log, Item) :- ( var(Log) -> Log = [Item|_] ; Log = [_|Rest], log(Rest, Item) ).

:- block app(-, ?, -).
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

:- block rev(-, -).
rev([], []).
rev([X|Xs], Ys) :- app(Zs, [X], Ys), rev(Xs, Zs).

:- block both(-, ?, ?, ?), both(?, -, ?, ?).
both(_, _, Log, Item) :- log(Log, Item).

digit(1).
digit(2).
digit(3).

first(X) :- digit(X), !.
first(9).

neck(1, Log) :- !, log(Log, body).
neck(2, Log) :- log(Log, second).

nested(f(g(A), B), A, B).

branch_cut(X) :- ( digit(X), X > 1, ! ; X = 0 ).
branch_cut(8).

test_cut(X) :- ( digit(X), !, X > 1 -> true ; X = none ).
test_cut(8).

sign(X, S), X > 0 => S = plus.
sign(0, S) => S = zero.
sign(_, S) => S = minus.

same(X, X) => true.
same(_, _) => fail.

age(ann, 7).
age(bob, 9).
age(cy, 7).

:- meta_predicate received(0, -).
received(Goal, Goal).

greeting --> [hello], name.
name --> [you].
name --> [all].

:- dynamic fact/1, filled/1.
fact(a).
fact(b).

:- assertz(filled(1)), assertz(filled(2)).

only_a(X), X = a => true.

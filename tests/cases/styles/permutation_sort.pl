% Permutation sort of records by test-and-generate: the order test rejects a bad prefix as soon as it appears.
% Mode: sort_records(+, -)
% Sample: sort_records([3-c, 1-a, 2-b, 1-d], Sorted)
% Broken: not_after(Previous, Key) => not_after(Previous, _Key)
:- use_module(library(dialect/sicstus/block)).

sort_records(Records, Sorted) :-
    ordered(Sorted),
    shuffle(Records, Sorted).

:- block ordered(-).
ordered([]).
ordered([Key-_|Records]) :- ordered_from(Records, Key).

:- block ordered_from(-, ?).
ordered_from([], _).
ordered_from([Key-_|Records], Previous) :-
    not_after(Previous, Key),
    ordered_from(Records, Key).

not_after(A, B) :- when(ground(A-B), A @=< B).

% The cell is made before its record is chosen, so the comparison has to wait too.
shuffle([], []).
shuffle([Record|Records], [Chosen|Shuffled]) :-
    take(Chosen, [Record|Records], Rest),
    shuffle(Rest, Shuffled).

take(X, [X|Xs], Xs).
take(X, [Y|Ys], [Y|Zs]) :- take(X, Ys, Zs).

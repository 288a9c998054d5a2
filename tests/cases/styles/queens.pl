% N queens by test-and-generate: every test is posted first, and runs when its two queens are placed.
% Mode: queens(+, -)
% Sample: queens(6, Queens)
% Broken: select(Queen, Free, Left) => select(_Row, Free, Left)
:- use_module(library(dialect/sicstus/block)).

queens(N, Queens) :-
    length(Queens, N),
    safe(Queens),
    numlist(1, N, Rows),
    place(Queens, Rows).

safe([]).
safe([Queen|Others]) :-
    spares(Others, Queen, 1),
    safe(Others).

spares([], _, _).
spares([Other|Others], Queen, Distance) :-
    off_diagonal(Queen, Other, Distance),
    Further is Distance + 1,
    spares(Others, Queen, Further).

:- block off_diagonal(-, ?, ?), off_diagonal(?, -, ?).
off_diagonal(Row1, Row2, Distance) :- abs(Row1 - Row2) =\= Distance.

place([], []).
place([Queen|Others], Free) :-
    select(Queen, Free, Left),
    place(Others, Left).

% cipher(Plain, Secret): each number is shifted by 3, and the order is reversed.
cipher(Plain, Secret) :-
    shift(Plain, Shifted),
    flip(Shifted, Secret).

shift([], []).
shift([X|Xs], [Y|Ys]) :-
    plus(X, 3, Y),
    shift(Xs, Ys).

flip([], []).
flip([X|Xs], Ys) :-
    join(Zs, [X], Ys),
    flip(Xs, Zs).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :-
    join(Xs, Ys, Zs).

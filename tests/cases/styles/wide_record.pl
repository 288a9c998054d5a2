% Mode: flight(+, -)
% Sample: flight([up, stay, up], Height)
% Broken: v(0, 0, 1) => v(0, 0, _)
:- use_module(library(clpfd)).

% Nine places are waited on, and the notes stay unbound.
flight(Moves, Height) :-
    foldl(move, Moves, craft(v(0, 0, 0), v(1, 1, 0), v(0, 0, 1), _), craft(v(_, _, Z), _, _, _)),
    Height #= 10 * Z.

move(stay, craft(Place, Speed, Thrust, _), craft(Place, Speed, Thrust, _)).
move(up, craft(v(X, Y, Z), v(A, B, C), v(D, E, F), Notes), craft(v(X1, Y1, Z1), v(A1, B1, C1), v(D, E, F), [_|Notes])) :-
    X1 #= X + A, Y1 #= Y + B, Z1 #= Z + C,
    A1 #= A + D, B1 #= B + E, C1 #= C + F.

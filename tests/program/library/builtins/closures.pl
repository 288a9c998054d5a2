% Closures and rules for the samples.
small(X) :- member(X, [1, 2]).
pair(X, X-_).
step(X, Seen, [X|Seen]).
step(X, Y, Seen, [X-Y|Seen]).
step(X, Y, Z, Seen, [X-Y-Z|Seen]).
any(_, _, _, _, _, _).
any(_, _, _, _, _, _, _).
ab --> [a], ( [b] ; [] ).
:- dynamic fact/1.

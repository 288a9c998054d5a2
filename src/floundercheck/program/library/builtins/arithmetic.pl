% Arithmetic and random numbers.

is(X, E) ~> '$in'(ground, E), '$in'(number, X), ('$in'(int, X) ; '$not_in'(int_expression, E)).
<(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
>(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
=<(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
>=(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
=:=(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).
=\=(X, Y) ~> '$in'(ground, X), '$in'(ground, Y).

succ(X, Y) ~> '$in'(int, X), '$in'(int, Y).
plus(X, Y, Z) ~>
    '$in'(number, X), '$in'(number, Y), '$in'(number, Z),
    (   '$in'(int, X), '$in'(int, Y), '$in'(int, Z)
    ;   '$not_in'(int, X), '$not_in'(int, Y)
    ;   '$not_in'(int, X), '$not_in'(int, Z)
    ;   '$not_in'(int, Y), '$not_in'(int, Z)
    ).
between(Low, High, X) ~> '$in'(int, Low), '$in'(atomic, High), '$in'(int, X).
divmod(X, Y, Quotient, Rest) :- must_be(integer, X), must_be(integer, Y), Quotient is X div Y, Rest is X mod Y.

random(X) ~> '$in'(float, X).
random(Low, High, X) ~> '$in'(number, Low), '$in'(number, High), '$in'(number, X).
random_between(Low, High, X) ~> '$in'(int, Low), '$in'(int, High), '$in'(int, X).
random_member(X, List) ~> '$in'(list, List), member(X, List).
random_select(X, List, Rest) ~> '$in'(list, List), select(X, List, Rest).
random_permutation(List, Shuffled) ~> '$same_members'(List, Shuffled).
randseq(Count, Max, List) ~> '$in'(int, Count), '$in'(ground, Max), '$integers'(List).
randset(Count, Max, List) ~> randseq(Count, Max, List).
:- inert maybe/0-2, set_random/1, setrand/1, getrand/1.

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

random(X) :- X is random_float.
random(X) ~> '$in'(float, X).
random(Low, High, X) :-
    (   integer(Low), integer(High) -> X is Low + random(High - Low)
    ;   number(Low), number(High) -> X is Low + (High - Low) * random_float
    ;   '$unspecified'(Low-High)
    ).
random(Low, High, X) ~> '$in'(number, Low), '$in'(number, High), '$in'(number, X).
random_between(Low, High, X) :-
    ( integer(Low), integer(High) -> High >= Low, X is Low + random(High - Low + 1) ; '$unspecified'(Low-High) ).
random_between(Low, High, X) ~> '$in'(int, Low), '$in'(int, High), '$in'(int, X).
random_member(X, List) :- '$complete'(List), random_select(Chosen, List, _), X = Chosen.
random_member(X, List) ~> '$in'(list, List), member(X, List).
random_select(X, List, Rest) :-
    '$complete'(List), length(List, N), N > 0, Index is random(N), nth0(Index, List, X, Rest).
random_select(X, List, Rest) ~> '$in'(list, List), select(X, List, Rest).
random_permutation(List, Shuffled) :-
    '$complete'(List), map_list_to_pairs('$random_key', List, Keyed), keysort(Keyed, Sorted),
    pairs_values(Sorted, Values), Shuffled = Values.
'$random_key'(_, Key) :- Key is random_float.
random_permutation(List, Shuffled) ~> '$same_members'(List, Shuffled).
randseq(Count, Max, List) :-
    ( integer(Count), integer(Max), between(1, Max, Count) -> true ; '$unspecified'(Count) ),
    numlist(1, Max, All), random_permutation(All, Shuffled), length(Some, Count),
    append(Some, _, Shuffled), List = Some.
randseq(Count, Max, List) ~> '$in'(int, Count), '$in'(ground, Max), '$integers'(List).
randset(Count, Max, List) :- randseq(Count, Max, Some), sort(Some, List).
randset(Count, Max, List) ~> randseq(Count, Max, List).
maybe :- random(2) =:= 0.
maybe(P) :- ( number(P), P >= 0, P =< 1 -> random_float < P ; '$unspecified'(P) ).
maybe(_) ~> true.
:- inert maybe/2, set_random/1, setrand/1, getrand/1, random_property/1, rational/3, bounded_number/3,
    float_class/2, float_parts/4, nth_integer_root_and_remainder/4.

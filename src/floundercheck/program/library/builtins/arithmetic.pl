% Arithmetic and random numbers.

:: is(-X:number, +E:expression), iso, relation, builder, computes(X), gives((X:int ; \+ E:int_expression)).
:: <(+expression, +expression), iso, relation, guard.
:: >(+expression, +expression), iso, relation, guard.
:: =<(+expression, +expression), iso, relation, guard.
:: >=(+expression, +expression), iso, relation, guard.
:: =:=(+expression, +expression), iso, relation, guard.
:: =\=(+expression, +expression), iso, relation, guard.

:: succ(?X:int, -Y:int), relation, needs((X ; Y)).
:: plus(?X:number, ?Y:number, ?Z:number), relation, needs((X, Y ; X, Z ; Y, Z)),
    gives((X:int, Y:int, Z:int ; \+ X:int, \+ Y:int ; \+ X:int, \+ Z:int ; \+ Y:int, \+ Z:int)).
:: between(+int, +atomic, ?int), relation, guard.
divmod(X, Y, Quotient, Rest) :- must_be(integer, X), must_be(integer, Y), Quotient is X div Y, Rest is X mod Y.

:: random(-float).
random(X) :- X is random_float.
:: random(+number, +number, -number).
random(Low, High, X) :-
    (   integer(Low), integer(High) -> X is Low + random(High - Low)
    ;   number(Low), number(High) -> X is Low + (High - Low) * random_float
    ;   '$unspecified'(Low-High)
    ).
:: random_between(+int, +int, -int).
random_between(Low, High, X) :-
    ( integer(Low), integer(High) -> High >= Low, X is Low + random(High - Low + 1) ; '$unspecified'(Low-High) ).
:: random_member(-X, +List:list), gives(member(X, List)).
random_member(X, List) :- '$complete'(List), random_select(Chosen, List, _), X = Chosen.
:: random_select(?X, List:list, -Rest), gives(select(X, List, Rest)).
random_select(X, List, Rest) :-
    '$complete'(List), length(List, N), N > 0, Index is random(N), nth0(Index, List, X, Rest).
:: random_permutation(List, -Shuffled), gives(same_members(List, Shuffled)).
random_permutation(List, Shuffled) :-
    '$complete'(List), map_list_to_pairs('$random_key', List, Keyed), keysort(Keyed, Sorted),
    pairs_values(Sorted, Values), Shuffled = Values.
'$random_key'(_, Key) :- Key is random_float.
:: randseq(int, ground, -list(int)).
randseq(Count, Max, List) :-
    ( integer(Count), integer(Max), between(1, Max, Count) -> true ; '$unspecified'(Count) ),
    numlist(1, Max, All), random_permutation(All, Shuffled), length(Some, Count),
    append(Some, _, Shuffled), List = Some.
:: randset(int, ground, -list(int)).
randset(Count, Max, List) :- randseq(Count, Max, Some), sort(Some, List).
maybe :- random(2) =:= 0.
:: maybe(_).
maybe(P) :- ( number(P), P >= 0, P =< 1 -> random_float < P ; '$unspecified'(P) ).
:: set_random(+option).
:- inert maybe/2, setrand/1, getrand/1, random_property/1, rational/3, bounded_number/3, float_class/2,
    float_parts/4, nth_integer_root_and_remainder/4.

% library(dcg/high_order), with the two lists written out.

sequence(Goal, [X|Xs], S0, S) :- call(Goal, X, S0, S1), sequence(Goal, Xs, S1, S).
sequence(_, [], S, S).
sequence(Goal1, Goal2, List, S0, S) :-
    (   nonvar(List) -> '$given_items'(List, Goal1, Goal2, S0, S)
    ;   call(Goal1, X, S0, S1) *->
        ( phrase(Goal2, S1, S2) -> !, List = [X|Xs], '$more_items'(Xs, Goal1, Goal2, S2, S) ; List = [X], S = S1 )
    ;   List = [], S = S0
    ).
sequence(Goal1, Goal2, Goal3, Goal4, List, S0, S) :-
    phrase(Goal1, S0, S1), sequence(Goal2, Goal3, List, S1, S2), phrase(Goal4, S2, S3), !, S = S3.
'$given_items'([], _, _, S, S).
'$given_items'([X|Xs], Item, Separator, S0, S) :-
    call(Item, X, S0, S1), ( Xs == [] -> S = S1 ; phrase(Separator, S1, S2), sequence(Item, Separator, Xs, S2, S) ).
'$more_items'([X|Xs], Item, Separator, S0, S) :-
    call(Item, X, S0, S1),
    ( phrase(Separator, S1, S2) -> !, '$more_items'(Xs, Item, Separator, S2, S) ; Xs = [], S = S1 ).
optional(Goal1, Goal2, S0, S) :- ( ( phrase(Goal1, S0, S1) ; phrase(Goal2, S0, S1) ) -> S = S1 ).

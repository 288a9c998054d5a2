% Sets as lists, ordered sets, and AVL trees.

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).
:: list_to_set(+List:list, -Set:list), gives(same_members(List, Set)).
list_to_set(List, Set) :- must_be(list, List), '$first_occurrences'(List, [], Found), Set = Found.
'$first_occurrences'([], _, []).
'$first_occurrences'([X|Xs], Seen, Set) :-
    ( member(Y, Seen), Y == X -> Set = Rest ; Set = [X|Rest] ), '$first_occurrences'(Xs, [X|Seen], Rest).
subset(Xs, Ys) :- ( Xs == [] -> true ; '$cell'(Xs, X, Rest), memberchk(X, Ys), subset(Rest, Ys) ).
subtract(Xs, Ys, Left) :-
    (   Xs == [] -> Left = []
    ;   '$cell'(Xs, X, Rest), ( memberchk(X, Ys) -> Left = Zs ; Left = [X|Zs] ), subtract(Rest, Ys, Zs)
    ).
intersection(Xs, Ys, Both) :-
    (   Xs == [] -> Both = []
    ;   '$cell'(Xs, X, Rest), ( memberchk(X, Ys) -> Both = [X|Zs] ; Both = Zs ), intersection(Rest, Ys, Zs)
    ).
union(Xs, Ys, All) :-
    (   Xs == [] -> All = Ys
    ;   '$cell'(Xs, X, Rest), ( memberchk(X, Ys) -> All = Zs ; All = [X|Zs] ), union(Rest, Ys, Zs)
    ).

list_to_ord_set(List, Set) :- sort(List, Set).
is_ordset(List) :- is_list(List), sort(List, Set), Set == List.
ord_empty([]).
:: ord_memberchk(-X, -Set), gives(member(X, Set)).
ord_memberchk(X, Set) :- ( is_ordset(Set) -> ord_subset([X], Set) ; '$unspecified'(Set) ).
ord_add_element([], X, [X]).
ord_add_element([Y|Ys], X, Set) :-
    compare(Order, Y, X),
    (   Order = (<), Set = [Y|Zs], ord_add_element(Ys, X, Zs)
    ;   Order = (=), X = Y, Set = [Y|Ys]
    ;   Order = (>), Set = [X, Y|Ys]
    ).
ord_del_element([], _, []).
ord_del_element([Y|Ys], X, Set) :-
    ( Y == X -> Set = Ys ; Y @< X -> Set = [Y|Zs], ord_del_element(Ys, X, Zs) ; Set = [Y|Ys] ).
ord_union(Xs, Ys, All) :- ( Xs == [] -> All = Ys ; '$cell'(Xs, X, Rest), '$ord_union'(X, Rest, Ys, All) ).
'$ord_union'(X, Xs, Set, All) :-
    (   Set == [] -> All = [X|Xs]
    ;   '$cell'(Set, Y, Ys),
        (   X == Y -> All = [X|Zs], ord_union(Xs, Ys, Zs)
        ;   X @< Y -> All = [X|Zs], '$ord_union'(Y, Ys, Xs, Zs)
        ;   All = [Y|Zs], '$ord_union'(X, Xs, Ys, Zs)
        )
    ).
ord_union(Sets, All) :- ( Sets == [] -> All = [] ; '$cell'(Sets, _, _), length(Sets, N), '$unite'(N, Sets, All) ).
'$unite'(N, Sets, All) :-
    (   N =:= 1 -> Sets = [All]
    ;   Half is N // 2, Rest is N - Half, length(Front, Half), append(Front, Back, Sets),
        '$unite'(Half, Front, Xs), '$unite'(Rest, Back, Ys), ord_union(Xs, Ys, All)
    ).
ord_subtract(Xs, Ys, Left) :-
    ( Xs == [] -> Left = [] ; Ys == [] -> Left = Xs ; '$cell'(Xs, X, Rest), '$ord_subtract'(Ys, X, Rest, Left) ).
'$ord_subtract'([], X, Xs, [X|Xs]).
'$ord_subtract'([Y|Ys], X, Xs, Left) :-
    (   X == Y -> ord_subtract(Xs, Ys, Left)
    ;   X @> Y -> '$ord_subtract'(Ys, X, Xs, Left)
    ;   Left = [X|Zs], ( Xs = [], Zs = [] ; Xs = [Next|Rest], '$ord_subtract'([Y|Ys], Next, Rest, Zs) )
    ).
ord_intersection(Xs, Ys, Both) :- ( Both == [] -> ord_disjoint(Xs, Ys) ; '$ord_intersection'(Xs, Ys, Both) ).
'$ord_intersection'([], _, []).
'$ord_intersection'([_|_], [], []).
'$ord_intersection'([X|Xs], [Y|Ys], Both) :-
    (   X == Y -> Both = [X|Zs], '$ord_intersection'(Xs, Ys, Zs)
    ;   X @< Y -> '$ord_intersection'([Y|Ys], Xs, Both)
    ;   '$ord_intersection'([X|Xs], Ys, Both)
    ).
ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :- ( X == Y -> ord_subset(Xs, Ys) ; X @> Y, ord_subset([X|Xs], Ys) ).
ord_intersect([X|Xs], [Y|Ys]) :-
    ( X == Y -> true ; X @< Y -> ord_intersect([Y|Ys], Xs) ; ord_intersect([X|Xs], Ys) ).
:: ord_disjoint(-any, -any).
ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).
ord_seteq(Xs, Ys) :- Xs == Ys.
:: ord_intersection(Sets, -Common), gives(part(Common, Sets)).
:: ord_intersection(-Xs, -Ys, -Both, -OnlyYs), gives(part(Both-OnlyYs, Xs-Ys)).
:: ord_union(-Xs, -Ys, -All, -New), gives(part(All-New, Xs-Ys)).
:: ord_symdiff(-Xs, -Ys, -Either), gives(part(Either, Xs-Ys)).
ord_symdiff(Xs, Ys, Either) :-
    '$ordered'(Xs), '$ordered'(Ys), ord_subtract(Xs, Ys, As), ord_subtract(Ys, Xs, Bs), ord_union(As, Bs, Either).
ord_union(Xs, Ys, All, New) :- '$ordered'(Xs), '$ordered'(Ys), ord_union(Xs, Ys, All), ord_subtract(Ys, Xs, New).
'$ordered'(Set) :- ( is_ordset(Set) -> true ; '$unspecified'(Set) ).
:: ord_selectchk(-X, -Set, -Rest), gives(select(X, Set, Rest)).

% A tree is t, or t(Key, Value, Balance, Left, Right), where Balance is < if Left is deeper, > or -.
empty_assoc(t).
:: is_assoc(nonvar).
:: get_assoc(?any, +Assoc:assoc, -Value), exact, may_need(Assoc), gives(part(Value, Assoc)).
get_assoc(Key, Assoc, Value) :- '$tree_argument'(Assoc), '$find'(Assoc, Key, Value).
'$find'(t(K, V, _, Left, Right), Key, Value) :-
    (   Key == K -> Value = V
    ;   Key @< K -> '$tree'(Left), '$find'(Left, Key, Value)
    ;   '$tree'(Right), '$find'(Right, Key, Value)
    ).
get_assoc(Key, Assoc0, Old, Assoc, New) :- get_assoc(Key, Assoc0, Old), put_assoc(Key, Assoc0, New, Assoc).
:: put_assoc(?any, +Assoc0:assoc, ?any, _), exact, may_need(Assoc0).
put_assoc(Key, Assoc0, Value, Assoc) :- '$tree_argument'(Assoc0), '$insert'(Assoc0, Key, Value, Assoc, _).
% A run gives up unless the top of the term is a tree's; of an argument, the two levels at the top.
:: '$tree'(_).
:: '$tree_argument'(_).
'$insert'(t, K, V, t(K, V, -, t, t), grown).
'$insert'(t(K0, V0, B, L, R), K, V, Tree, Change) :-
    (   K == K0 -> Tree = t(K0, V, B, L, R), Change = same
    ;   K @< K0 -> '$tree'(L), '$insert'(L, K, V, L1, Below),
        '$balance'(Below, <, t(K0, V0, B, L1, R), Tree, Change)
    ;   '$tree'(R), '$insert'(R, K, V, R1, Below),
        '$balance'(Below, >, t(K0, V0, B, L, R1), Tree, Change)
    ).
'$balance'(same, _, Tree, Tree, same).
'$balance'(grown, Side, t(K, V, B, L, R), Tree, Change) :-
    (   B = (-) -> Tree = t(K, V, Side, L, R), Change = grown
    ;   B = Side -> '$rotate'(t(K, V, B, L, R), Tree), Change = same
    ;   (B = (<) ; B = (>)) -> Tree = t(K, V, -, L, R), Change = same
    ).
'$rotate'(t(K, V, <, t(K1, V1, <, A, B), C), t(K1, V1, -, A, t(K, V, -, B, C))).
'$rotate'(t(K, V, >, A, t(K1, V1, >, B, C)), t(K1, V1, -, t(K, V, -, A, B), C)).
'$rotate'(t(K, V, <, t(K1, V1, >, A, t(K2, V2, Old, B, C)), D),
          t(K2, V2, -, t(K1, V1, L, A, B), t(K, V, R, C, D))) :-
    '$split_balance'(Old, L, R).
'$rotate'(t(K, V, >, A, t(K1, V1, <, t(K2, V2, Old, B, C), D)),
          t(K2, V2, -, t(K, V, L, A, B), t(K1, V1, R, C, D))) :-
    '$split_balance'(Old, L, R).
'$split_balance'(<, -, >).
'$split_balance'(-, -, -).
'$split_balance'(>, <, -).

:: ord_list_to_assoc(Pairs:list, -Assoc), gives(same_variables(Pairs, Assoc)).
ord_list_to_assoc(Pairs, Assoc) :-
    '$complete'(Pairs), ( maplist(nonvar, Pairs), pairs_keys(Pairs, Keys) -> '$ordered'(Keys) ; '$unspecified'(Pairs) ),
    list_to_assoc(Pairs, Assoc).
:: list_to_assoc(+Pairs:list, -Assoc:nonvar), exact, may_need(Pairs:list(nonvar)), gives(same_variables(Pairs, Assoc)).
list_to_assoc(Pairs, Assoc) :-
    ( is_list(Pairs) -> true ; '$raise_roughly'(type_error(list, Pairs)) ), maplist('$bound', Pairs), keysort(Pairs, Sorted), pairs_keys(Sorted, Keys),
    ( is_set(Keys) -> true ; '$raise'(domain_error(unique_key_pairs, Pairs)) ),
    length(Sorted, N), '$build'(N, Sorted, [], Assoc, _).
'$build'(0, Pairs, Pairs, t, 0) :- !.
'$build'(N, Pairs, Rest, t(K, V, Balance, Left, Right), Depth) :-
    OnLeft is N // 2, OnRight is N - OnLeft - 1,
    '$build'(OnLeft, Pairs, [K-V|Later], Left, LeftDepth), '$build'(OnRight, Later, Rest, Right, RightDepth),
    ( LeftDepth =:= RightDepth -> Balance = (-) ; Balance = (<) ), Depth is LeftDepth + 1.
:: assoc_to_list(Assoc, -Pairs:list), exact, gives(part(Pairs, Assoc)).
assoc_to_list(Assoc, Pairs) :- '$in_order'(Assoc, Pairs, []).
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).
:: assoc_to_values(Assoc, -Values:list), exact, gives(part(Values, Assoc)).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).
'$in_order'(Tree, Pairs, Rest) :-
    '$tree'(Tree),
    (   Tree = t, Pairs = Rest
    ;   Tree = t(K, V, _, Left, Right), '$in_order'(Left, Pairs, [K-V|Later]), '$in_order'(Right, Later, Rest)
    ).
gen_assoc(Key, Assoc, Value) :-
    '$tree_argument'(Assoc), Assoc = t(K, V, _, Left, Right),
    (   ground(Key) -> get_assoc(Key, Assoc, Value)
    ;   gen_assoc(Key, Left, Value) ; Key = K, Value = V ; gen_assoc(Key, Right, Value)
    ).
min_assoc(Assoc, Key, Value) :-
    '$tree_argument'(Assoc), Assoc = t(K, V, _, Left, _), ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).
max_assoc(Assoc, Key, Value) :-
    '$tree_argument'(Assoc), Assoc = t(K, V, _, _, Right), ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).
map_assoc(Goal, Assoc, Mapped) :- assoc_to_list(Assoc, _), '$map_tree'(Goal, Assoc, Mapped).
'$map_tree'(_, t, t).
'$map_tree'(Goal, t(K, V, B, L, R), t(K, W, B, L1, R1)) :-
    '$map_tree'(Goal, L, L1), call(Goal, V, W), '$map_tree'(Goal, R, R1).
:: del_assoc(-Key, Assoc0:nonvar, -Value, -Assoc), gives(part(Key-Value-Assoc, Assoc0)).
del_assoc(Key, Assoc0, Value, Assoc) :- '$remove'(key(Key), Assoc0, _, Value, Assoc, _).
:: del_min_assoc(Assoc0, -Key, -Value, -Assoc), gives(del_assoc(Key, Assoc0, Value, Assoc)).
del_min_assoc(Assoc0, Key, Value, Assoc) :- '$remove'(<, Assoc0, Key, Value, Assoc, _).
:: del_max_assoc(Assoc0, -Key, -Value, -Assoc), gives(del_assoc(Key, Assoc0, Value, Assoc)).
del_max_assoc(Assoc0, Key, Value, Assoc) :- '$remove'(>, Assoc0, Key, Value, Assoc, _).
% Removes a key, or the one that is furthest to a side. A node with two subtrees is filled from the deeper.
'$remove'(Which, Tree0, Key, Value, Tree, Change) :-
    '$tree'(Tree0), Tree0 = t(K, V, B, L, R), '$tree'(L), '$tree'(R),
    (   Which = key(Wanted) -> compare(Side, Wanted, K)
    ;   ( Which = (<), L = t ; Which = (>), R = t ) -> Side = (=)
    ;   Side = Which
    ),
    (   Side = (<) -> '$remove'(Which, L, Key, Value, L1, Below), '$shrink'(Below, <, t(K, V, B, L1, R), Tree, Change)
    ;   Side = (>) -> '$remove'(Which, R, Key, Value, R1, Below), '$shrink'(Below, >, t(K, V, B, L, R1), Tree, Change)
    ;   Key = K, Value = V,
        (   L = t -> Tree = R, Change = shrunk
        ;   R = t -> Tree = L, Change = shrunk
        ;   B = (>) -> '$remove'(<, R, K1, V1, R1, Below), '$shrink'(Below, >, t(K1, V1, B, L, R1), Tree, Change)
        ;   '$remove'(>, L, K1, V1, L1, Below), '$shrink'(Below, <, t(K1, V1, B, L1, R), Tree, Change)
        )
    ).
'$shrink'(same, _, Tree, Tree, same).
'$shrink'(shrunk, Side, t(K, V, B, L, R), Tree, Change) :-
    (   B = Side -> Tree = t(K, V, -, L, R), Change = shrunk
    ;   B = (-) -> ( Side = (<) -> Tree = t(K, V, >, L, R) ; Tree = t(K, V, <, L, R) ), Change = same
    ;   B = (<), L = t(K1, V1, -, A, C) -> Tree = t(K1, V1, >, A, t(K, V, <, C, R)), Change = same
    ;   B = (>), R = t(K1, V1, -, A, C) -> Tree = t(K1, V1, <, t(K, V, >, L, A), C), Change = same
    ;   once('$rotate'(t(K, V, B, L, R), Tree)), Change = shrunk
    ).

% library(rbtrees). A tree is t(Nil, Root), and a node is red(Left, Key, Value, Right) or black(...).
% Nil is a black node whose subtrees are ''.

rb_new(t(Nil, Nil)) :- Nil = black('', _, _, '').
rb_empty(Tree) :- rb_new(Tree).
is_rbtree(Tree) :- nonvar(Tree), Tree = t(Nil, Root), nonvar(Nil), Nil = black('', _, _, ''), compound(Root).

% These fail on what is no tree, and on Nil.
'$rb_root'(Tree, Nil, Root) :- '$bound'(Tree), Tree = t(Nil, Root), '$bound'(Root).
'$rb_node'(Node, Colour, Left, Key, Value, Right) :-
    ( Node = black(Left, Key, Value, Right) -> Colour = black ; Node = red(Left, Key, Value, Right), Colour = red ),
    Left \== ''.

rb_lookup(Key, Value, Tree) :- '$rb_root'(Tree, _, Root), '$rb_find'(Root, Key, Value).
'$rb_find'(Node, Key, Value) :-
    '$rb_node'(Node, _, Left, K, V, Right),
    ( Key == K -> Value = V ; Key @< K -> '$rb_find'(Left, Key, Value) ; '$rb_find'(Right, Key, Value) ).

rb_insert(Tree0, Key, Value, Tree) :- '$rb_add'(replace, Tree0, Key, Value, Tree).
rb_insert_new(Tree0, Key, Value, Tree) :- '$rb_add'(refuse, Tree0, Key, Value, Tree).
'$rb_add'(IfThere, Tree0, Key, Value, Tree) :-
    '$rb_root'(Tree0, Nil, Root0), '$rb_insert'(Root0, red(Nil, Key, Value, Nil), IfThere, Root),
    '$rb_node'(Root, _, Left, K, V, Right), Tree = t(Nil, black(Left, K, V, Right)).
'$rb_insert'(Node0, New, IfThere, Node) :-
    (   '$rb_node'(Node0, Colour, Left, K, V, Right)
    ->  New = red(_, Key, Value, _),
        (   Key == K -> IfThere == replace, Node =.. [Colour, Left, K, Value, Right]
        ;   Key @< K -> '$rb_insert'(Left, New, IfThere, Below), '$rb_mend'(Colour, Below, K, V, Right, Node)
        ;   '$rb_insert'(Right, New, IfThere, Below), '$rb_mend'(Colour, Left, K, V, Below, Node)
        )
    ;   Node = New
    ).
% A black node mends two reds in a row below it: by new colours if both its children are red, or else by a rotation.
'$rb_mend'(red, Left, K, V, Right, red(Left, K, V, Right)).
'$rb_mend'(black, Left, K, V, Right, Node) :-
    (   Left = red(A, K1, V1, B), Right = red(C, K2, V2, D), memberchk(red(_, _, _, _), [A, B, C, D])
    ->  Node = red(black(A, K1, V1, B), K, V, black(C, K2, V2, D))
    ;   '$rb_in_a_row'(Left, K, V, Right, Rotated) -> Node = Rotated
    ;   Node = black(Left, K, V, Right)
    ).
'$rb_in_a_row'(red(red(A, K1, V1, B), K2, V2, C), K3, V3, D, black(red(A, K1, V1, B), K2, V2, red(C, K3, V3, D))).
'$rb_in_a_row'(red(A, K1, V1, red(B, K2, V2, C)), K3, V3, D, black(red(A, K1, V1, B), K2, V2, red(C, K3, V3, D))).
'$rb_in_a_row'(A, K1, V1, red(red(B, K2, V2, C), K3, V3, D), black(red(A, K1, V1, B), K2, V2, red(C, K3, V3, D))).
'$rb_in_a_row'(A, K1, V1, red(B, K2, V2, red(C, K3, V3, D)), black(red(A, K1, V1, B), K2, V2, red(C, K3, V3, D))).

rb_update(Tree0, Key, Value, Tree) :- rb_update(Tree0, Key, _, Value, Tree).
rb_update(Tree0, Key, Old, Value, Tree) :- rb_lookup(Key, Old, Tree0), rb_insert(Tree0, Key, Value, Tree).
rb_apply(Tree0, Key, Goal, Tree) :- rb_lookup(Key, Old, Tree0), call(Goal, Old, New), rb_insert(Tree0, Key, New, Tree).

rb_visit(Tree, Pairs) :- '$rb_root'(Tree, _, Root), '$rb_pairs'(Root, Found, []), Pairs = Found.
'$rb_pairs'(Node, Pairs, Rest) :-
    (   '$rb_node'(Node, _, Left, K, V, Right) -> '$rb_pairs'(Left, Pairs, [K-V|Later]), '$rb_pairs'(Right, Later, Rest)
    ;   Pairs = Rest
    ).
rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, N), Size = N.
rb_in(Key, Value, Tree) :- rb_visit(Tree, Pairs), member(Key-Value, Pairs).
rb_min(Tree, Key, Value) :- rb_visit(Tree, [Key-Value|_]).
rb_max(Tree, Key, Value) :- rb_visit(Tree, Pairs), last(Pairs, Key-Value).
rb_next(Tree, Key, Next, Value) :- rb_visit(Tree, Pairs), nextto(K-_, Found, Pairs), K == Key, !, Found = Next-Value.
rb_previous(Tree, Key, Previous, Value) :-
    rb_visit(Tree, Pairs), nextto(Found, K-_, Pairs), K == Key, !, Found = Previous-Value.
rb_fold(Goal, Tree, State0, State) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, State0, State).
rb_map(Tree, Goal) :- '$rb_root'(Tree, _, Root), '$rb_map'(Root, '$rb_test'(Goal), _).
rb_map(Tree0, Goal, t(Nil, Root)) :- '$rb_root'(Tree0, Nil, Root0), '$rb_map'(Root0, Goal, Root).
'$rb_test'(Goal, Value, _) :- call(Goal, Value).
'$rb_map'(Node0, Closure, Node) :-
    (   '$rb_node'(Node0, Colour, Left0, K, V0, Right0)
    ->  Node =.. [Colour, Left, K, V, Right], once(call(Closure, V0, V)),
        '$rb_map'(Left0, Closure, Left), '$rb_map'(Right0, Closure, Right)
    ;   Node = Node0
    ).

list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).
ord_list_to_rbtree(Pairs, Tree) :- '$complete'(Pairs), rb_new(t(Nil, _)), '$rb_build'(Pairs, Nil, Tree).
% The tree is as even as can be, and the nodes of its lowest level are red.
'$rb_build'(Pairs, Nil, t(Nil, Root)) :-
    length(Pairs, N), ( N > 1 -> Levels is msb(N) ; Levels = 1 ), '$rb_build'(N, Levels, Nil, Pairs, [], Root).
'$rb_build'(0, _, Nil, Pairs, Pairs, Nil) :- !.
'$rb_build'(N, Levels, Nil, Pairs, Rest, Node) :-
    OnLeft is (N - 1) // 2, OnRight is N - 1 - OnLeft, Below is Levels - 1,
    '$rb_build'(OnLeft, Below, Nil, Pairs, [K-V|Later], Left), '$rb_build'(OnRight, Below, Nil, Later, Rest, Right),
    ( Levels =:= 0 -> Node = red(Left, K, V, Right) ; Node = black(Left, K, V, Right) ).

rb_delete(Tree0, Key, Tree) :- rb_delete(Tree0, Key, _, Tree).
rb_delete(Tree0, Key, Value, Tree) :-
    rb_visit(Tree0, Pairs), select(K-V, Pairs, Rest), K == Key, !, Value = V, '$rb_rebuild'(Tree0, Rest, Tree).
rb_del_min(Tree0, Key, Value, Tree) :- rb_visit(Tree0, [Key-Value|Rest]), '$rb_rebuild'(Tree0, Rest, Tree).
rb_del_max(Tree0, Key, Value, Tree) :-
    rb_visit(Tree0, Pairs), once(append(Rest, [Last], Pairs)), Last = Key-Value, '$rb_rebuild'(Tree0, Rest, Tree).
'$rb_rebuild'(t(Nil, _), Pairs, Tree) :-
    '$one_outcome'('the shape of a red-black tree after a deletion is taken not to matter'),
    '$rb_build'(Pairs, Nil, Tree).

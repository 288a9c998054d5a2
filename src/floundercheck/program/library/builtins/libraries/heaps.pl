% library(heaps): pairing heaps. A heap is heap(Tree, Size), and a tree is nil or t(Key, Priority, Subtrees).

empty_heap(heap(nil, 0)).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).
is_heap(Heap) :- nonvar(Heap), Heap = heap(Tree, Size), integer(Size), nonvar(Tree).
heap_size(heap(_, Size), Size).
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest), min_of_heap(Rest, Priority2, Key2).

add_to_heap(Heap0, Priority, Key, Heap) :- singleton_heap(New, Priority, Key), merge_heaps(Heap0, New, Heap).
merge_heaps(Heap1, Heap2, heap(Tree, Size)) :-
    '$bound'(Heap1), '$bound'(Heap2), Heap1 = heap(Tree1, Size1), Heap2 = heap(Tree2, Size2),
    '$meld'(Tree1, Tree2, Tree), Size is Size1 + Size2.
get_from_heap(Heap0, Priority, Key, heap(Tree, Size)) :-
    '$bound'(Heap0), Heap0 = heap(t(Key, Priority, Subtrees), Size0), '$meld_in_pairs'(Subtrees, Tree), Size is Size0 - 1.
'$meld'(nil, Tree, Tree) :- !.
'$meld'(Tree, nil, Tree) :- !.
'$meld'(t(K1, P1, Subtrees1), t(K2, P2, Subtrees2), Tree) :-
    ( P1 @< P2 -> Tree = t(K1, P1, [t(K2, P2, Subtrees2)|Subtrees1]) ; Tree = t(K2, P2, [t(K1, P1, Subtrees1)|Subtrees2]) ).
'$meld_in_pairs'([], nil).
'$meld_in_pairs'([Tree], Tree) :- !.
'$meld_in_pairs'([First, Second|Trees], Tree) :-
    '$meld'(First, Second, Pair), '$meld_in_pairs'(Trees, Rest), '$meld'(Pair, Rest, Tree).

list_to_heap(Pairs, Heap) :- '$complete'(Pairs), foldl('$add_pair_to_heap', Pairs, heap(nil, 0), Heap).
'$add_pair_to_heap'(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).
heap_to_list(Heap, Pairs) :-
    (   Heap == heap(nil, 0) -> Pairs = []
    ;   Pairs = [Priority-Key|Later], get_from_heap(Heap, Priority, Key, Rest), heap_to_list(Rest, Later)
    ).

% The rarer predicates of library(lists), library(apply), library(ordsets), library(assoc) and library(random).

max_member(Goal, Max, List) :- List \== [], '$cell'(List, X, Xs), foldl('$later_by'(Goal), Xs, X, Max).
min_member(Goal, Min, List) :- List \== [], '$cell'(List, X, Xs), foldl('$earlier_by'(Goal), Xs, X, Min).
'$later_by'(Goal, X, Best0, Best) :- ( call(Goal, X, Best0) -> Best = Best0 ; Best = X ).
'$earlier_by'(Goal, X, Best0, Best) :- ( call(Goal, Best0, X) -> Best = Best0 ; Best = X ).
subseq(List, Part, Rest) :-
    '$one_outcome'('the release is taken to have subseq/3, which 9.0 lacks'), '$complete'(List), '$subsequence'(List, Part, Rest).
'$subsequence'([], [], []).
'$subsequence'([X|Xs], Part, [X|Rest]) :- '$subsequence'(Xs, Part, Rest).
'$subsequence'([X|Xs], [X|Part], Rest) :- '$subsequence'(Xs, Part, Rest).

scanl(Goal, As, Bs, V0, [V0|Vs]) :- foldl('$scanning'(Goal), As, Bs, Vs, V0, _).
'$scanning'(Goal, A, B, V, V0, V) :- call(Goal, A, B, V0, V).
scanl(Goal, As, Bs, Cs, V0, [V0|Vs]) :- foldl('$scanning'(Goal), As, Bs, Cs, Vs, V0, _).
'$scanning'(Goal, A, B, C, V, V0, V) :- call(Goal, A, B, C, V0, V).

ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).
ord_intersection(Sets, Common) :-
    '$given'(( is_list(Sets), Sets = [_|_], maplist(is_ordset, Sets) )), Sets = [First|Others],
    foldl('$ord_intersection', Others, First, Found), Common = Found.
ord_intersection(Xs, Ys, Both, OnlyYs) :- '$ordered'(Xs), '$ordered'(Ys), ord_intersection(Xs, Ys, Both), ord_subtract(Ys, Xs, OnlyYs).
ord_selectchk(X, Set, Rest) :- '$given'(ground(X-Set)), '$ordered'(Set), '$among'(Set, X), ord_del_element(Set, X, Rest).
locale_sort(List, Sorted) :-
    '$given'(( is_list(List), maplist(atom, List) )), '$one_outcome'('the locale is taken to be C'), msort(List, Sorted).

is_assoc(Tree) :- nonvar(Tree), ( Tree == t -> true ; Tree = t(_, _, _, _, _), assoc_to_keys(Tree, Keys), is_ordset(Keys) ).

maybe(K, N) :- '$given'(( integer(K), integer(N), 0 =< K, K =< N, N > 0 )), random(N) < K.
random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).
random_subseq(List, Part, Rest) :- '$complete'(List), partition('$by_chance', List, Part, Rest).
'$by_chance'(_) :- maybe.

rational(X, Numerator, Denominator) :- rational(X), '$given'(integer(X)), Numerator-Denominator = X-1.

% Closures over lists, and aggregation.

:: maplist(closure(1), -list), exact.
maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).
:: maplist(closure(2), -list, -list), exact.
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).
:: maplist(closure(3), -list, -list, -list), exact.
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).
:: maplist(closure(4), -list, -list, -list, -list), exact.
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).
maplist(_, [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es]) :- call(Goal, A, B, C, D, E), maplist(Goal, As, Bs, Cs, Ds, Es).
maplist(_, [], [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs]) :-
    call(Goal, A, B, C, D, E, F), maplist(Goal, As, Bs, Cs, Ds, Es, Fs).
checklist(G, List) ==> maplist(G, List).

:: foldl(closure(3), -list, _, _), exact.
foldl(_, [], V, V).
foldl(Goal, [A|As], V0, V) :- call(Goal, A, V0, V1), foldl(Goal, As, V1, V).
:: foldl(closure(4), -list, -list, _, _), exact.
foldl(_, [], [], V, V).
foldl(Goal, [A|As], [B|Bs], V0, V) :- call(Goal, A, B, V0, V1), foldl(Goal, As, Bs, V1, V).
foldl(_, [], [], [], V, V).
foldl(Goal, [A|As], [B|Bs], [C|Cs], V0, V) :- call(Goal, A, B, C, V0, V1), foldl(Goal, As, Bs, Cs, V1, V).
foldl(_, [], [], [], [], V, V).
foldl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], V0, V) :-
    call(Goal, A, B, C, D, V0, V1), foldl(Goal, As, Bs, Cs, Ds, V1, V).
scanl(Goal, List, V0, [V0|Vs]) :- '$scan'(Goal, List, V0, Vs).
'$scan'(_, [], _, []).
'$scan'(Goal, [A|As], V0, [V|Vs]) :- call(Goal, A, V0, V), '$scan'(Goal, As, V, Vs).

:: include(closure(1), -List:list, -Kept:list), exact, gives(members(Kept, List)).
include(_, [], []).
include(Goal, [X|Xs], Kept) :- ( call(Goal, X) -> Kept = [X|Rest] ; Kept = Rest ), include(Goal, Xs, Rest).
:: exclude(closure(1), -List:list, -Kept:list), exact, gives(members(Kept, List)).
exclude(_, [], []).
exclude(Goal, [X|Xs], Kept) :- ( call(Goal, X) -> Kept = Rest ; Kept = [X|Rest] ), exclude(Goal, Xs, Rest).
partition(_, [], [], []).
partition(Goal, [X|Xs], Yes, No) :-
    ( call(Goal, X) -> Yes = [X|Ys], No = Ns ; Yes = Ys, No = [X|Ns] ), partition(Goal, Xs, Ys, Ns).
partition(_, [], [], [], []).
partition(Goal, [X|Xs], Less, Equal, Greater) :-
    call(Goal, X, Order), ( \+ \+ memberchk(Order, [<, =, >]) -> true ; '$unspecified'(Order) ),
    (   Order = (<), Less = [X|Ls] -> Equal = Es, Greater = Gs
    ;   Order = (=), Equal = [X|Es] -> Less = Ls, Greater = Gs
    ;   Order = (>), Greater = [X|Gs] -> Less = Ls, Equal = Es
    ),
    partition(Goal, Xs, Ls, Es, Gs).
convlist(_, [], []).
convlist(Goal, [X|Xs], Made) :- ( call(Goal, X, Y) -> Made = [Y|Ys] ; Made = Ys ), convlist(Goal, Xs, Ys).
map_list_to_pairs(_, [], []).
map_list_to_pairs(Goal, [X|Xs], [Key-X|Pairs]) :- call(Goal, X, Key), map_list_to_pairs(Goal, Xs, Pairs).

predsort(Goal, List, Sorted) :-
    '$complete'(List), length(List, N), '$merge_sort'(Goal, N, List, Result), !, Sorted = Result.
'$merge_sort'(Goal, N, List, Sorted) :-
    (   (List = [] ; List = [_]) -> Sorted = List
    ;   Half is N // 2, Rest is N - Half, length(Front, Half), append(Front, Back, List),
        '$merge_sort'(Goal, Half, Front, Xs), '$merge_sort'(Goal, Rest, Back, Ys),
        '$merge'(Goal, Xs, Ys, Sorted)
    ).
'$merge'(_, [], Ys, Ys) :- !.
'$merge'(_, Xs, [], Xs) :- !.
'$merge'(Goal, [X|Xs], [Y|Ys], [Z|Zs]) :-
    call(Goal, Order, X, Y),
    (   Order = (<), Z = X, '$merge'(Goal, Xs, [Y|Ys], Zs)
    ;   Order = (=), '$merge'(Goal, [X|Xs], Ys, [Z|Zs])
    ;   Order = (>), Z = Y, '$merge'(Goal, [X|Xs], Ys, Zs)
    ).

% The generator's solutions are copies. The goal keeps its bindings, except of the variables that the two share.
:: foreach(+Generator:goal, Goal:goal), collects(Generator^Generator), may_call(call([]>>Goal)).
foreach(Goal1, Goal2) :-
    term_variables(Goal1, Vars1), term_variables(Goal2, Vars2), include('$among'(Vars2), Vars1, Shared),
    findall(Shared, Goal1, Solutions), maplist('$call_instance'(Shared, Goal2), Solutions).
'$among'([Y|Ys], X) :- ( X == Y -> true ; '$among'(Ys, X) ).
:- primitive '$call_instance'/3.

% Numbers are evaluated before they are collected, so no variable is copied.
:: aggregate_all(Spec, +Goal:goal, -any), collects(Spec^Goal).
aggregate_all(count, G, Count) ==> findall(x, G, List), length(List, N), Count = N.
aggregate_all(sum(E), G, Sum) ==> findall(X, (G, X is E), List), sum_list(List, Sum).
aggregate_all(max(E), G, Max) ==> findall(X, (G, X is E), List),
    ( List == [] -> Max = E, nonvar(Max) ; max_list(List, Max) ).
aggregate_all(min(E), G, Min) ==> findall(X, (G, X is E), List),
    ( List == [] -> Min = E, nonvar(Min) ; min_list(List, Min) ).
aggregate_all(max(N, W), G, Max) ==>
    findall(N-W, (G, '$number'(N)), [Pair|Pairs]), '$best'(Pairs, >, Pair, X-Y), '$bound'(Y),
    Max = max(X, Y).
aggregate_all(min(N, W), G, Min) ==>
    findall(N-W, (G, '$number'(N)), [Pair|Pairs]), '$best'(Pairs, <, Pair, X-Y), '$bound'(Y),
    Min = min(X, Y).
aggregate_all(bag(X), G, List) ==> findall(X, G, List).
aggregate_all(set(X), G, Set) ==> findall(X, G, List), sort(List, Set).
:: aggregate_all(Spec, ?Key, +Goal:goal, -any), collects((Key-Spec)^Goal).
:: aggregate(Spec, +Goal:goal, -any), collects((Spec-Goal)^Goal).
aggregate(count, G, Count) ==> bagof(x, G, List), length(List, Count).
aggregate(sum(E), G, Sum) ==> bagof(E, G, List), sum_list(List, Sum).
aggregate(max(E), G, Max) ==> '$goal'(G), bagof(E, G, List), max_list(List, Greatest), Max is Greatest.
aggregate(min(E), G, Min) ==> bagof(E, G, List), min_list(List, Least), ( var(E) -> Min = Least ; Min is Least ).
aggregate(bag(X), G, List) ==> bagof(X, G, List).
aggregate(set(X), G, Set) ==> setof(X, G, Set).
:: aggregate(Spec, ?Key, +Goal:goal, -any), collects((Key-Spec-Goal)^Goal).
:: '$number'(ground).
'$number'(X) :- ( number(X) -> true ; '$unspecified'(X) ).
'$best'([], _, Best, Best).
'$best'([X-W|Pairs], Order, X0-W0, Best) :-
    ( ( Order == (>), X > X0 ; Order == (<), X < X0 ) -> Better = X-W ; Better = X0-W0 ),
    '$best'(Pairs, Order, Better, Best).
:: '$goal'(_).
'$goal'(G) :- ( callable(G) -> true ; '$unspecified'(G) ).

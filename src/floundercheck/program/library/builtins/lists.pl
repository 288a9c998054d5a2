% Lists, pairs, sorting and option lists.

:: length(?list, ?int), iso, relation.
proper_length(List, N) :- is_list(List), length(List, Length), N = Length.
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

:: member(?X, -List:open_list), exact, gives(part(X, List)).
member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
:: memberchk(?X, -List:open_list), exact, guard, gives(part(X, List)).
memberchk(X, List) :-
    (   List = [Y|Ys] -> ( X = Y -> true ; memberchk(X, Ys) )
    ;   nonvar(List), List \== [], '$raise'(type_error(list, List))
    ).
:: append(?Xs, ?Ys, ?Zs), exact, gives(Xs:list, same_variables(Xs-Ys, Zs)).
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).
:: append(+Lists:list, ?List), exact, gives(same_variables(Lists, List)).
append(Lists, List) :- must_be(list, Lists), '$concatenation'(Lists, List).
'$concatenation'([], []).
'$concatenation'([Xs|Lists], All) :- append(Xs, Rest, All), '$concatenation'(Lists, Rest).
prefix(Part, Whole) :- append(Part, _, Whole).
:: last(?List, ?Last), exact, gives(List:list, part(Last, List)).
last([X|Xs], Last) :- '$last'(Xs, X, Last).
'$last'([], X, X).
'$last'([X|Xs], _, Last) :- '$last'(Xs, X, Last).
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).
:: reverse(-Xs:list, -Ys:list), exact, gives(same_members(Xs, Ys)).
reverse(Xs, Ys) :- '$reverse'(Xs, Ys, [], Ys).
'$reverse'([], [], Ys, Ys).
'$reverse'([X|Xs], [_|Bound], Seen, Ys) :- '$reverse'(Xs, Bound, [X|Seen], Ys).

:: select(?X, -List:open_list, ?Rest), exact, gives(same_variables(X-Rest, List)).
select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).
select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).
selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.
selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.
:: permutation(Xs:list, Ys:list), exact, gives(same_members(Xs, Ys)).
permutation(Xs, Ys) :-
    (   is_list(Xs) -> length(Xs, N), length(Ys, N)
    ;   is_list(Ys) -> length(Ys, N), length(Xs, N)
    ;   '$skip_list'(_, Ys, End), nonvar(End) -> must_be(list, Xs), fail
    ;   length(Xs, N), length(Ys, N)
    ),
    '$permutation'(Xs, Ys).
'$permutation'([], []).
'$permutation'(Xs, [Y|Ys]) :- select(Y, Xs, Rest), '$permutation'(Rest, Ys).

:: nth0(?int, -List:open_list, ?X), gives(member(X, List)).
nth0(Index, List, X) :- '$nth'(0, integer, Index, List, X, _).
:: nth1(?int, -List:open_list, ?X), gives(member(X, List)).
nth1(Index, List, X) :- '$nth'(1, integer, Index, List, X, _).
:: nth0(?int, -List:open_list, ?X, ?Rest), gives(select(X, List, Rest)).
nth0(Index, List, X, Rest) :- '$nth'(0, nonneg, Index, List, X, Rest).
:: nth1(?int, -List:open_list, ?X, ?Rest), gives(select(X, List, Rest)).
nth1(Index, List, X, Rest) :- '$nth'(1, positive_integer, Index, List, X, Rest).
'$nth'(Base, Type, Index, List, X, Rest) :-
    (   var(Index) -> '$find_nth'(List, X, Rest, Base, Index)
    ;   ( integer(Index), Index > 0 -> true ; must_be(Type, Index) ),
        Skip is Index - Base, Skip >= 0, '$take_nth'(Skip, List, X, Rest)
    ).
'$find_nth'([X|Xs], X, Xs, Index, Index).
'$find_nth'([Y|Xs], X, [Y|Ys], At, Index) :- Next is At + 1, '$find_nth'(Xs, X, Ys, Next, Index).
'$take_nth'(0, List, X, Rest) :- !, List-Rest = [X|Xs]-Xs.
'$take_nth'(N, [Y|Xs], X, [Y|Ys]) :- M is N - 1, '$take_nth'(M, Xs, X, Ys).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    ( X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Unwanted, Rest).
:: flatten(?Nested, -Flat:list), gives(same_variables(Nested, Flat)).
flatten(Nested, Flat) :- '$flatten'(Nested, Found, []), !, Flat = Found.
'$flatten'(X, Flat, Tail) :-
    (   X == [] -> Flat = Tail
    ;   nonvar(X), X = [Y|Ys] -> '$flatten'(Y, Flat, Rest), '$flatten'(Ys, Rest, Tail)
    ;   Flat = [X|Tail]
    ).
:: clumped(Items, -Counts:list), gives(same_variables(Items, Counts)).
clumped(Items, Counts) :- '$complete'(Items), '$clumps'(Items, Found), Counts = Found.
'$clumps'([], []).
'$clumps'([X|Xs], Counts) :- '$clump'(Xs, X, 1, Counts).
'$clump'(Items, X, N, Counts) :-
    ( Items = [Y|Ys], Y == X -> M is N + 1, '$clump'(Ys, X, M, Counts) ; Counts = [X-N|Rest], '$clumps'(Items, Rest) ).

:: numlist(+int, +int, -List:list(int)), computes(List), gives(List = [_|_]).
numlist(Low, High, List) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, '$range'(Low, High, List).
'$range'(Low, High, List) :-
    ( Low =:= High -> List = [Low] ; List = [Low|Rest], Next is Low + 1, '$range'(Next, High, Rest) ).
:: sum_list(+list(expression), -Sum:number), exact, computes(Sum).
sum_list(Xs, Sum) :- '$sum'(Xs, 0, Sum).
sumlist(Xs, Sum) :- sum_list(Xs, Sum).
'$sum'(Xs, Sum0, Sum) :-
    ( Xs == [] -> Sum = Sum0 ; '$cell'(Xs, X, Rest), Sum1 is Sum0 + X, '$sum'(Rest, Sum1, Sum) ).
:: max_list(+List:list, -Max), may_need(List), gives(List = [X|_], ([List, Max]:ground ; List = [X], Max = X)).
max_list(List, Max) :- List \== [], '$cell'(List, X, Xs), '$extreme'(Xs, max, X, Max).
:: min_list(+List:list, -Min), may_need(List), gives(max_list(List, Min)).
min_list(List, Min) :- List \== [], '$cell'(List, X, Xs), '$extreme'(Xs, min, X, Min).
'$extreme'(Xs, Which, Best0, Best) :-
    (   Xs == [] -> Best = Best0
    ;   '$cell'(Xs, X, Rest), Choice =.. [Which, Best0, X], Best1 is Choice,
        '$extreme'(Rest, Which, Best1, Best)
    ).
max_member(Max, List) :- List \== [], '$cell'(List, X, Xs), '$furthest'(Xs, >, X, Max).
min_member(Min, List) :- List \== [], '$cell'(List, X, Xs), '$furthest'(Xs, <, X, Min).
'$furthest'(Xs, Order, Best0, Best) :-
    (   Xs == [] -> Best = Best0
    ;   '$cell'(Xs, X, Rest), ( compare(Order, X, Best0) -> Best1 = X ; Best1 = Best0 ),
        '$furthest'(Rest, Order, Best1, Best)
    ).

% The parts of a list cell that must already be there, as in the head of a `=>` rule.
'$cell'(List, X, Xs) :-
    ( nonvar(List), List = [X|Xs] -> true ; '$raise_roughly'(existence_error(matching_rule, List)) ).

:: sort(+List:list, -Sorted:list), iso, tests_variables, gives(same_members(List, Sorted)).
:: msort(+List:list, -Sorted:list), tests_variables, gives(same_members(List, Sorted)).
:: keysort(+Pairs:list(pair), -Sorted:list), iso, tests_variables, gives(same_members(Pairs, Sorted)).
:: sort(+Key:ground, +Order:one_of([@<, @=<, @>, @>=, <, =<, >, >=]), +List:list, -Sorted:list), tests_variables,
    (   Key = 0 -> gives(same_members(List, Sorted))
    ;   ( Order = (@=<) ; Order = (@>=) ) -> may_need(List:list(nonvar)), gives(same_members(List, Sorted))
    ;   may_need(List:list(nonvar)), gives(members(Sorted, List))
    ).
:: '$same_members'(Xs, Ys), gives(members(Xs, Ys), members(Ys, Xs)).
'$members'([], _).
'$members'([X|Xs], List) :- member(X, List), '$members'(Xs, List).

:: pairs_keys_values(-Pairs:list(pair), -Keys:list, -Values:list), exact, gives(same_variables(Keys-Values, Pairs)).
pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).
:: pairs_keys(-Pairs:list(pair), -Keys:list), exact, gives(part(Keys, Pairs)).
pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).
:: pairs_values(-Pairs:list(pair), -Values:list), exact, gives(part(Values, Pairs)).
pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).
transpose_pairs(Pairs, Transposed) :- '$flipped'(Pairs, Flipped), keysort(Flipped, Transposed).
'$flipped'([], []).
'$flipped'([K-V|Pairs], [V-K|Flipped]) :- '$flipped'(Pairs, Flipped).
group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    '$run'(Pairs, K, Vs, Rest), group_pairs_by_key(Rest, Groups).
'$run'([K1-V|Pairs], K, [V|Vs], Rest) :- K1 == K, !, '$run'(Pairs, K, Vs, Rest).
'$run'(Rest, _, [], Rest).

:: option(-Option:nonvar, Options), may_need(Option:nonvar), gives(part(Option, Options)).
option(Option, Options) :-
    ( ( is_list(Options) ; is_dict(Options) ) -> true ; '$raise_roughly'(existence_error(matching_rule, Options)) ),
    '$option'(Option, Options, Found), Option = Found.
:: option(-Option:nonvar, Options, ?any), may_need(Option:nonvar).
option(Option, Options, Default) :- ( '$option'(Option, Options, Found) -> Option = Found ; arg(1, Option, Default) ).
'$option'(Like, Options, Found) :-
    functor(Like, Name, Arity), functor(Found, Name, Arity),
    (   is_dict(Options) -> ( Arity =:= 1 -> true ; '$unspecified'(Like) ), get_dict(Name, Options, Value), arg(1, Found, Value)
    ;   memberchk(Found, Options) -> true
    ;   Found =.. [_, Value], memberchk(Name = Value, Options)
    ).
% The compiler puts this after a call that gives an option its value, and '$has_type'/2 after one that reads a setting.
:: '$taken_from'(?Value, ?Source), culprit_free, gives(part(Value, Source)).
'$taken_from'(_, _).
:: '$has_type'(?Type, ?Value), culprit_free, gives(is_of_type(Type, Value)).
'$has_type'(_, _).
:: select_option(-Option:nonvar, Options, -Rest), may_need(Option:nonvar), gives(part(Option-Rest, Options)).
:: select_option(-Option:nonvar, Options, -Rest, ?any), may_need(Option:nonvar), gives(part(Rest, Options)).
:: merge_options(New, Old, Merged), gives(part(Merged, New-Old)).

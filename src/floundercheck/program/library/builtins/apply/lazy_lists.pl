% library(lazy_lists). The open tail of a lazy list is often meant to stay, as a constraint is.
% Each slice is computed once, and a copy of it is kept for when the tail is bound again after backtracking.

:: lazy_list(Goal:closure(2), List), attributes(Goal-List).
lazy_list(Goal, List) :- '$lazy'('$slice', Goal, none, List).
:: lazy_list(Goal:closure(3), ?State, List),
    copies(Goal-State), may_call(call([]>>call(Goal, _, _, _))), gives('$lazy_tail'(List)).
lazy_list(Goal, State, List) :- '$lazy'('$element', Goal, State, List).
:: lazy_findall(?Template, Goal:goal, List), copies(Template-Goal), collects(Template^Goal), gives('$lazy_tail'(List)).
:: lazy_findall(_, ?Template, Goal:goal, List),
    copies(Template-Goal), collects(Template^Goal), gives('$lazy_tail'(List)).
% Even when the list is complete, SWI-Prolog reports the tails that it made and then copied.
:: '$lazy_tail'(List), gives(( true ; pending(lazy_list(_, List)) )).

'$lazy'(Step, Goal, State, List) :-
    ( var(List) -> true ; '$raise'(uninstantiation_error(List)) ),
    '$lazy'(Step, Goal, State, _, List).
'$lazy'(Step, Goal, State, Memory, List) :-
    '$wait'(constraint, lazy_list(Goal, List), nonvar(List), '$force'(Step, Goal, State, Memory, List)).
'$force'(Step, Goal, State0, Memory, List) :-
    (   '$recall'(Memory, Slice) -> true
    ;   call(Step, Goal, State0, State, Items, Rest),
        '$one_outcome'('SWI-Prolog reports the tails that a lazy list has used up as waiting'),
        '$memorise'(Memory, slice(State, Items, Rest, _)), '$recall'(Memory, Slice)
    ),
    Slice = slice(Later, Start, Tail, More),
    ( Tail == [] -> true ; var(Tail) -> '$lazy'(Step, Goal, Later, More, Tail) ; '$unspecified'(Tail) ),
    List = Start.
'$slice'(Goal, State, State, Items, Tail) :- call(Goal, Items, Tail).
'$element'(Goal, State0, State, Items, Tail) :-
    ( call(Goal, State0, State, X) -> Items = [X|Tail] ; Items = [], Tail = [] ).

lazy_list_materialize(List) :- lazy_list_length(List, _).
lazy_list_length(List, N) :- '$lazy_length'(List, 0, N).
'$lazy_length'(List, N0, N) :-
    (   List = [_|Rest] -> N1 is N0 + 1, '$lazy_length'(Rest, N1, N)
    ;   List = [] -> N is N0
    ;   '$raise'(type_error(list, List))
    ).

% SICStus Prolog.

if(Test, Then, Else) ==> (Test *-> Then ; Else).
on_exception(Ball, G, Recovery) ==> catch(G, Ball, Recovery).
raise_exception(Ball) ==> throw(Ball).
:: call_residue(Goal:goal, list), calls(Goal).
:: time_out(Goal:goal, _, atom), may_call(Goal).
nth(Index, List, X) ==> nth1(Index, List, X).
nth(Index, List, X, Rest) ==> nth1(Index, List, X, Rest).
:: remove_duplicates(List, Set), gives(members(Set, List)).
:: remove_dups(List, Set), gives(same_members(List, Set)).
samsort(List, Sorted) :- msort(List, Sorted).
:: nonmember(_, _).
nonmember(X, List) :- \+ member(X, List).
'C'([X|S], X, S).
:: bb_put(_, Value), strips(Value).
bb_put(Key, Value) :- '$key'(Key), nb_setval(Key, Value).
:: bb_get(_, _).
bb_get(Key, Value) :- '$key'(Key), nb_current(Key, Value).
'$key'(Key) :- ( atom(Key) -> true ; '$unspecified'(Key) ).
:: update_mutable(_, Mutable), mutates(Mutable).
:- attribute put_atts/2.
:- inert get_atts/2, create_mutable/2, get_mutable/2, is_mutable/1, bb_delete/2, simple/1,
    prolog_flag/2-3, non_member/2, variant/2, ttynl/0, ttyput/1, environ/2, system/1-2,
    file_exists/1-2, file_property/2-3, datime/1-2, now/1, read_line/1-2, skip_line/0-1, fileerrors/0,
    nofileerrors/0.

% A goal like any other here. SWI-Prolog knows it only in bagof/3 and its kin.
^(_, G) ==> call(G).

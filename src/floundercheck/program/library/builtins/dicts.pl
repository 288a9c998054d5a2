% Dicts, and library(dicts). `Dict.key` is compiled to '.'(Dict, key, Value).

% A dict's tag and its Key-Value pairs in order; the dict that has these; and its own Key:Value term for a key.
'$dict_parts'(Dict, Tag, Pairs) ~> '$in'(nonvar, Dict), '$in'(list, Pairs), '$same_variables'(Dict, Tag-Pairs).
'$make_dict'(Tag, Pairs, Dict) ~> '$dict_parts'(Dict, Tag, Pairs).
'$dict_pair'(_, Dict, Pair) ~> '$part'(Pair, Dict).

'.'(Data, Key, Value) :-
    (   compound(Key) -> '$dict_tag'(Data, Tag), '$dict_function'(Key, Tag, Data, Value)
    ;   nonvar(Key), \+ atom(Key), \+ integer(Key) -> '$unspecified'(Key)
    ;   is_list(Data) -> dict_create(Dict, _, Data), '$dict_value'(Key, Dict, Value)
    ;   '$dict_value'(Key, Data, Value)
    ).
'.'(Dict, get(_), Value) ~> '$in'(nonvar, Dict), '$part'(Value, Dict).
'.'(Dict, get(_, Default), Value) ~> '$in'(nonvar, Dict), '$part'(Value, Dict-Default).
'.'(Dict, put(New), Value) ~> '$in'(nonvar, Dict), '$in'(nonvar, Value), '$part'(Value, Dict-New).
'.'(Dict, put(Key, New), Value) ~>
    '$in'(nonvar, Dict), '$in'(nonvar, Value), ( '$not_in'(atomic, Key) ; '$part'(Value, Dict-New) ).
'.'(Dict, Key, Value) ~> '$in'(nonvar, Dict), ( '$not_in'(atomic, Key) ; '$part'(Value, Dict) ).
'$dict_value'(Key, Dict, Value) :-
    (   var(Key) -> get_dict(Key, Dict, Found)
    ;   get_dict(Key, Dict, Found) -> true
    ;   '$raise'(existence_error(key, Key, Dict))
    ),
    Value = Found.
'$dict_tag'(Dict, Tag) :-
    ( is_dict(Dict, Tag) -> true ; var(Dict) -> '$raise'(instantiation_error) ; '$unspecified'(Dict) ).
'$dict_tag'(Dict, Tag) ~> '$in'(nonvar, Dict), '$part'(Tag, Dict).
'$is_user_function'(Key) :- compound(Key), \+ memberchk(Key, [get(_), get(_, _), put(_), put(_, _)]).
'$is_user_function'(_) ~> true.

'$dict_function'(get(Path), _, Dict, Value) :- !, '$dict_path'(Path, Dict, Value).
'$dict_function'(get(Path, Default), _, Dict, Value) :- !,
    ( '$dict_path'(Path, Dict, Found) *-> Value = Found ; Value = Default ).
'$dict_function'(put(New), _, Dict, Value) :- !, put_dict(New, Dict, Value).
'$dict_function'(put(Path, New), _, Dict, Value) :- !,
    '$path_keys'(Path, Keys, []), '$put_below'(Keys, Dict, New, Value).
'$dict_function'(Function, Tag, Dict, Value) :-
    ( atom(Tag) -> call(Tag:Function, Dict, Value) ; '$unspecified'(Tag) ).
'$dict_path'(Path, Dict, Value) :- '$path_keys'(Path, Keys, []), foldl(get_dict, Keys, Dict, Value).
'$path_keys'(Path, Keys, Rest) :-
    ( nonvar(Path), Path = Front/Key -> '$path_keys'(Front, Keys, [Key|Rest]) ; Keys = [Path|Rest] ).
% What is on the way and is not a dict gives place to a new one.
'$put_below'([Key], Dict0, Value, Dict) :- !, put_dict(Key, Dict0, Value, Dict).
'$put_below'([Key|Keys], Dict0, Value, Dict) :-
    '$bound'(Key), ( get_dict(Key, Dict0, Inner0), is_dict(Inner0) -> true ; '$make_dict'(_, [], Inner0) ),
    '$put_below'(Keys, Inner0, Value, Inner), put_dict(Key, Dict0, Inner, Dict).

% Most of these take a list of pairs or of options where they take a dict. Its tag is then a new variable.
'$made_from'(Dict, Data, More) ~> '$in'(nonvar, Dict), ( '$in'(list, Data) ; '$part'(Dict, Data-More) ).
'$dict_data'(Data, Tag, Pairs) :-
    (   is_dict(Data) -> '$dict_parts'(Data, Tag, Pairs)
    ;   var(Data) -> '$raise'(instantiation_error)
    ;   '$complete'(Data), maplist('$dict_item', Data, Items), '$make_dict'(Tag, Items, Dict), '$dict_parts'(Dict, _, Pairs)
    ).
'$dict_item'(Item, Key-Value) :-
    (   var(Item) -> '$raise'(instantiation_error)
    ;   compound(Item), Item =.. [Name, Key, Value], memberchk(Name, [-, =, :]) -> true
    ;   compound(Item), Item =.. [Key, Value] -> true
    ;   '$raise'(type_error('key-value', Item))
    ).

dict_create(Dict, Tag, Data) :-
    ( is_dict(Data) -> '$unspecified'(Data) ; true ), '$dict_data'(Data, _, Pairs), '$make_dict'(Tag, Pairs, Dict).
dict_create(Dict, Tag, Data) ~> '$in'(nonvar, Dict), ( '$not_in'(list, Data) ; '$same_variables'(Dict, Tag-Data) ).
dict_pairs(Dict, Tag, Pairs) :-
    (   nonvar(Dict) -> '$dict_data'(Dict, Tag0, Pairs0), '$list_start'(Pairs), Tag-Pairs = Tag0-Pairs0
    ;   is_list(Pairs), member(Pair, Pairs), \+ ( nonvar(Pair), Pair = _-_ ) -> '$unspecified'(Pair)
    ;   dict_create(Dict, Tag, Pairs)
    ).
dict_pairs(Dict, Tag, Pairs) ~>
    '$in'(nonvar, Dict), '$in'(list, Pairs), '$same_variables'(Dict-Tag, Tag-Pairs), '$part'(Pairs, Dict),
    ( '$in'(list, Dict) ; '$part'(Tag, Dict) ).

put_dict(New, Old, Dict) :-
    '$dict_data'(Old, Tag, Olds), '$dict_data'(New, _, News), '$put_pairs'(News, Olds, Tag, Dict).
put_dict(New, Old, Dict) ~> '$made_from'(Dict, Old, New).
put_dict(Key, Old, Value, Dict) :- '$dict_data'(Old, Tag, Olds), '$put_pairs'([Key-Value], Olds, Tag, Dict).
put_dict(Key, Old, Value, Dict) ~> '$in'(atomic, Key), '$made_from'(Dict, Old, Value), '$part'(Value, Dict).
'$put_pairs'(News, Olds, Tag, Dict) :-
    '$make_dict'(_, News, _), append(News, Olds, All), sort(1, @<, All, Pairs), '$make_dict'(Tag, Pairs, Dict).
get_dict(Key, Dict0, Old, Dict, New) :-
    '$bound'(Key), '$dict_tag'(Dict0, _), get_dict(Key, Dict0, Found), put_dict(Key, Dict0, New, Changed), Old-Dict = Found-Changed.
get_dict(Key, Dict0, Old, Dict, New) ~> get_dict(Key, Dict0, Old), '$in'(nonvar, Dict).
del_dict(Key, Old, Value, Dict) :-
    '$bound'(Key), '$dict_data'(Old, Tag, Pairs), '$make_dict'(_, [Key-_], _),
    selectchk(Key-Found, Pairs, Rest), '$make_dict'(Tag, Rest, Left), Value-Dict = Found-Left.
del_dict(Key, Old, Value, Dict) ~> '$in'(atomic, Key), '$part'(Value, Old), '$made_from'(Dict, Old, []).

% Tags and values are unified all at once, so no goal is woken between them.
:<(Select, From) :- select_dict(Select, From, _).
:<(Select, From) ~> '$in'(nonvar, Select), '$in'(nonvar, From), ( '$in'(list, From) ; '$part'(Select, From) ).
>:<(Left, Right) :- '$match_dicts'(Left, Right, Lefts, Rights, _, _), Lefts = Rights.
>:<(Left, Right) ~> '$in'(nonvar, Left), '$in'(nonvar, Right).
select_dict(Select, From, Rest) :-
    '$match_dicts'(Select, From, Wanted, Found, [], Others), '$make_dict'(_, Others, Left), Wanted-Rest = Found-Left.
select_dict(Select, From, Rest) ~> :<(Select, From), '$in'(nonvar, Rest).
'$match_dicts'(Left, Right, [Tag1|Lefts], [Tag2|Rights], OnlyLeft, OnlyRight) :-
    '$dict_data'(Left, Tag1, Pairs1), '$dict_data'(Right, Tag2, Pairs2),
    '$match_pairs'(Pairs1, Pairs2, Lefts, Rights, OnlyLeft, OnlyRight).
'$match_pairs'([], Pairs, [], [], [], Pairs).
'$match_pairs'([Key-V|Pairs1], Pairs2, Lefts, Rights, OnlyLeft, OnlyRight) :-
    (   selectchk(Key-W, Pairs2, Rest) -> Lefts = [V|Vs], Rights = [W|Ws], OnlyLeft = Only
    ;   Rest = Pairs2, Lefts = Vs, Rights = Ws, OnlyLeft = [Key-V|Only]
    ),
    '$match_pairs'(Pairs1, Rest, Vs, Ws, Only, OnlyRight).

b_set_dict(Key, Dict, Value) :- '$dict_slot'(Key, Dict, Pair), setarg(2, Pair, Value).
nb_set_dict(Key, Dict, Value) :- '$dict_slot'(Key, Dict, Pair), nb_setarg(2, Pair, Value).
b_set_dict(_, Dict, _) ~> '$hazard'(mutate, Dict).
nb_set_dict(_, Dict, Value) ~> '$hazard'(mutate, Dict), '$hazard'(copy, Value).
nb_link_dict(_, Dict, _) ~> '$hazard'(mutate, Dict).
'$dict_slot'(Key, Dict, Pair) :-
    (   '$dict_pair'(Key, Dict, Pair) -> Pair = _:Old, '$bound'(Old)
    ;   '$raise'(existence_error(key, Key, Dict))
    ).

% library(dicts)
dict_keys(Dict, Keys) :- dict_pairs(Dict, _, Pairs), pairs_keys(Pairs, Keys).
dict_keys(_, Keys) ~> '$ground_list'(Keys).
dict_size(Dict, Size) :- ( is_dict(Dict) -> dict_keys(Dict, Keys), length(Keys, N), Size = N ; '$unspecified'(Dict) ).
dict_size(Dict, Size) ~> '$in'(nonvar, Dict), '$in'(int, Size).
dicts_same_tag(Dicts, Tag) :- maplist('$has_tag'(Tag), Dicts).
'$has_tag'(Tag, Dict) :- is_dict(Dict, Tag).
dicts_same_keys(Dicts, Keys) :- maplist('$has_keys'(Keys), Dicts).
'$has_keys'(Keys, Dict) :- ( is_dict(Dict) -> true ; '$unspecified'(Dict) ), dict_keys(Dict, Keys).
'$has_keys'(_, _) ~> true.
dicts_slice(Keys, Dicts, Slices) :- '$complete'(Keys), sort(Keys, Sorted), maplist('$dict_slice'(Sorted), Dicts, Slices).
'$dict_slice'(Keys, Dict, Slice) :-
    '$dict_tag'(Dict, Tag), ( var(Slice) -> true ; '$unspecified'(Slice) ), '$dict_parts'(Dict, _, Pairs),
    include('$has_key_among'(Keys), Pairs, Kept), '$make_dict'(Tag, Kept, Slice).
'$dict_slice'(_, Dict, Slice) ~> '$in'(nonvar, Slice), '$part'(Slice, Dict).
'$has_key_among'(Keys, Key-_) :- '$among'(Keys, Key).

% Dicts, and library(dicts). `Dict.key` is compiled to '.'(Dict, key, Value).

% A dict's tag and its Key-Value pairs in order; the dict that has these; and its own Key:Value term for a key.
:: '$dict_parts'(Dict:nonvar, Tag, Pairs:list), gives(same_variables(Dict, Tag-Pairs)).
:: '$make_dict'(Tag, Pairs, Dict), gives('$dict_parts'(Dict, Tag, Pairs)).
:: '$dict_pair'(_, Dict, Pair), gives(part(Pair, Dict)).

:: '.'(+Dict, Key, -Value), may_need(Dict:options),
    (   Key = get(_) -> gives(part(Value, Dict))
    ;   Key = get(_, Default) -> gives(part(Value, Dict-Default))
    ;   Key = put(New) -> gives(Value:nonvar, part(Value, Dict-New))
    ;   Key = put(Path, New) -> gives(Value:nonvar, (\+ Path:atomic ; part(Value, Dict-New)))
    ;   looks_up(Key), gives(part(Value, Dict))
    ).
:: get_dict(?atomic, +Dict:dict, -Value), gives(part(Value, Dict)).
'.'(Data, Key, Value) :-
    (   compound(Key) -> '$dict_tag'(Data, Tag), '$dict_function'(Key, Tag, Data, Value)
    ;   nonvar(Key), \+ atom(Key), \+ integer(Key) -> '$unspecified'(Key)
    ;   is_list(Data) -> dict_create(Dict, _, Data), '$dict_value'(Key, Dict, Value)
    ;   '$dict_value'(Key, Data, Value)
    ).
'$dict_value'(Key, Dict, Value) :-
    (   var(Key) -> get_dict(Key, Dict, Found)
    ;   get_dict(Key, Dict, Found) -> true
    ;   '$raise'(existence_error(key, Key, Dict))
    ),
    Value = Found.
:: '$dict_tag'(Dict:nonvar, Tag), gives(part(Tag, Dict)).
'$dict_tag'(Dict, Tag) :-
    ( is_dict(Dict, Tag) -> true ; var(Dict) -> '$raise'(instantiation_error)
    ; is_list(Dict) -> '$unspecified'(Dict) ; '$raise_roughly'(type_error(dict, Dict)) ).
:: '$is_user_function'(_).
'$is_user_function'(Key) :- compound(Key), \+ memberchk(Key, [get(_), get(_, _), put(_), put(_, _)]).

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
:: '$made_from'(Dict:nonvar, Data, More), gives(( Data:list ; part(Dict, Data-More) )).
'$dict_data'(Data, Tag, Pairs) :-
    (   is_dict(Data) -> '$dict_parts'(Data, Tag, Pairs)
    ;   var(Data) -> '$raise'(instantiation_error)
    ;   \+ is_list(Data) -> '$raise_roughly'(type_error(dict, Data))
    ;   maplist('$dict_item', Data, Items), '$make_dict'(Tag, Items, Dict), '$dict_parts'(Dict, _, Pairs)
    ).
'$dict_item'(Item, Key-Value) :-
    (   var(Item) -> '$raise'(instantiation_error)
    ;   compound(Item), Item =.. [Name, Key, Value], memberchk(Name, [-, =, :]) -> true
    ;   compound(Item), Item =.. [Key, Value] -> true
    ;   '$raise'(type_error('key-value', Item))
    ).

:: dict_create(Dict:nonvar, Tag, Data), gives(( \+ Data:list ; same_variables(Dict, Tag-Data) )).
dict_create(Dict, Tag, Data) :-
    ( is_dict(Data) -> '$unspecified'(Data) ; true ), '$dict_data'(Data, _, Pairs), '$make_dict'(Tag, Pairs, Dict).
:: dict_pairs(Dict:nonvar, ?Tag, Pairs:nonvar), needs((Dict ; Pairs)),
    gives(same_variables(Dict-Tag, Tag-Pairs), part(Pairs, Dict), ( Dict:list ; \+ Pairs:list ; part(Tag, Dict) )).
dict_pairs(Dict, Tag, Pairs) :-
    (   nonvar(Dict) -> '$dict_data'(Dict, Tag0, Pairs0), '$list_start'(Pairs), Tag-Pairs = Tag0-Pairs0
    ;   is_list(Pairs), member(Pair, Pairs), \+ ( nonvar(Pair), Pair = _-_ ) -> '$unspecified'(Pair)
    ;   dict_create(Dict, Tag, Pairs)
    ).

:: put_dict(New, Old, Dict), gives('$made_from'(Dict, Old, New)).
put_dict(New, Old, Dict) :-
    '$dict_data'(Old, Tag, Olds), '$dict_data'(New, _, News), '$put_pairs'(News, Olds, Tag, Dict).
:: put_dict(atomic, Old, Value, Dict), gives('$made_from'(Dict, Old, Value), part(Value, Dict)).
put_dict(Key, Old, Value, Dict) :- '$dict_data'(Old, Tag, Olds), '$put_pairs'([Key-Value], Olds, Tag, Dict).
'$put_pairs'(News, Olds, Tag, Dict) :-
    '$make_dict'(_, News, _), append(News, Olds, All), sort(1, @<, All, Pairs), '$make_dict'(Tag, Pairs, Dict).
:: get_dict(Key, Dict0, Old, nonvar, _), gives(get_dict(Key, Dict0, Old)).
get_dict(Key, Dict0, Old, Dict, New) :-
    '$bound'(Key), '$dict_tag'(Dict0, _), get_dict(Key, Dict0, Found), put_dict(Key, Dict0, New, Changed), Old-Dict = Found-Changed.
:: del_dict(atomic, Old, Value, Dict), gives(part(Value, Old), '$made_from'(Dict, Old, [])).
del_dict(Key, Old, Value, Dict) :-
    '$bound'(Key), '$dict_data'(Old, Tag, Pairs), '$make_dict'(_, [Key-_], _),
    selectchk(Key-Found, Pairs, Rest), '$make_dict'(Tag, Rest, Left), Value-Dict = Found-Left.

% Tags and values are unified all at once, so no goal is woken between them. A list binds no tag.
:: :<(Select:nonvar, From:nonvar),
    gives(( part(Select, From) ; From:list, '$dict_term'(Select, _, Items), part(Items, From) )).
:<(Select, From) :- select_dict(Select, From, _).
:: >:<(nonvar, nonvar).
>:<(Left, Right) :- '$match_dicts'(Left, Right, Lefts, Rights, _, _), Lefts = Rights.
:: select_dict(Select, From, nonvar), gives(:<(Select, From)).
select_dict(Select, From, Rest) :-
    '$match_dicts'(Select, From, Wanted, Found, [], Others), '$make_dict'(_, Others, Left), Wanted-Rest = Found-Left.
'$match_dicts'(Left, Right, [Tag1|Lefts], [Tag2|Rights], OnlyLeft, OnlyRight) :-
    '$dict_data'(Left, Tag1, Pairs1), '$dict_data'(Right, Tag2, Pairs2),
    '$match_pairs'(Pairs1, Pairs2, Lefts, Rights, OnlyLeft, OnlyRight).
'$match_pairs'([], Pairs, [], [], [], Pairs).
'$match_pairs'([Key-V|Pairs1], Pairs2, Lefts, Rights, OnlyLeft, OnlyRight) :-
    (   selectchk(Key-W, Pairs2, Rest) -> Lefts = [V|Vs], Rights = [W|Ws], OnlyLeft = Only
    ;   Rest = Pairs2, Lefts = Vs, Rights = Ws, OnlyLeft = [Key-V|Only]
    ),
    '$match_pairs'(Pairs1, Rest, Vs, Ws, Only, OnlyRight).

:: b_set_dict(_, Dict, _), mutates(Dict).
b_set_dict(Key, Dict, Value) :- '$dict_slot'(Key, Dict, Pair), setarg(2, Pair, Value).
:: nb_set_dict(_, Dict, Value), mutates(Dict), copies(Value).
nb_set_dict(Key, Dict, Value) :- '$dict_slot'(Key, Dict, Pair), nb_setarg(2, Pair, Value).
:: nb_link_dict(_, Dict, _), mutates(Dict).
'$dict_slot'(Key, Dict, Pair) :-
    (   '$dict_pair'(Key, Dict, Pair) -> Pair = _:Old, '$bound'(Old)
    ;   '$raise'(existence_error(key, Key, Dict))
    ).

% library(dicts)
:: dict_keys(_, list(ground)).
dict_keys(Dict, Keys) :- dict_pairs(Dict, _, Pairs), pairs_keys(Pairs, Keys).
:: dict_size(nonvar, int).
dict_size(Dict, Size) :- ( is_dict(Dict) -> dict_keys(Dict, Keys), length(Keys, N), Size = N ; '$unspecified'(Dict) ).
dicts_same_tag(Dicts, Tag) :- maplist('$has_tag'(Tag), Dicts).
'$has_tag'(Tag, Dict) :- is_dict(Dict, Tag).
dicts_same_keys(Dicts, Keys) :- maplist('$has_keys'(Keys), Dicts).
:: '$has_keys'(_, _).
'$has_keys'(Keys, Dict) :- ( is_dict(Dict) -> true ; '$unspecified'(Dict) ), dict_keys(Dict, Keys).
dicts_slice(Keys, Dicts, Slices) :- '$complete'(Keys), sort(Keys, Sorted), maplist('$dict_slice'(Sorted), Dicts, Slices).
:: '$dict_slice'(_, Dict, Slice:nonvar), gives(part(Slice, Dict)).
'$dict_slice'(Keys, Dict, Slice) :-
    '$dict_tag'(Dict, Tag), ( var(Slice) -> true ; '$unspecified'(Slice) ), '$dict_parts'(Dict, _, Pairs),
    include('$has_key_among'(Keys), Pairs, Kept), '$make_dict'(Tag, Kept, Slice).
'$has_key_among'(Keys, Key-_) :- '$among'(Keys, Key).

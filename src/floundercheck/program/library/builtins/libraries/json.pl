% library(http/json), for JSON that is in an atom or a string, or that is written and discarded.

% The term for a text, with an object as '$object'(Pairs); and a text for such a term, in a layout of our own.
:- primitive '$json_parsed'/2, '$json_text'/2.

atom_json_dict(Text, Value, Options) :-
    (   nonvar(Text) -> '$json_options'(Options, string, Tag, As), '$json_parsed'(Text, Tree), '$json_dict'(Tag, As, Tree, Found), Value = Found
    ;   '$json_tree'(Value, Tree), '$json_text'(Tree, String), option(as(Form), Options, atom), '$json_as'(Form, String, Text)
    ).
atom_json_term(Text, Value, Options) :-
    '$bound'(Text), '$json_options'(Options, atom, _, As), '$json_parsed'(Text, Tree), '$json_term'(As, Tree, Found), Value = Found.
json_write_dict(Stream, Value) :- json_write_dict(Stream, Value, []).
json_write_dict(Stream, Value, _) :-
    '$json_tree'(Value, Tree), '$json_text'(Tree, String),
    ( Stream == current_output -> write(String) ; '$typed_input'(atom, Stream) ).

'$json_options'(Options, Usual, Tag, As) :-
    '$given'(( is_list(Options), subtract(Options, [as(_), default_tag(_), value_string_as(_)], []) )),
    option(default_tag(Tag), Options, _), option(value_string_as(As), Options, Usual).
'$json_as'(Form, String, Text) :-
    '$given'(( atom(Form), memberchk(Form, [atom, string, codes]) )), Sink =.. [Form, Text], format(Sink, '~w', [String]).

'$json_dict'(Tag, As, Tree, Value) :-
    (   Tree = '$object'(Members)
    ->  pairs_keys_values(Members, Keys, Trees), maplist('$json_dict'(Tag, As), Trees, Values), pairs_keys_values(Pairs, Keys, Values),
        copy_term(Tag, Own), dict_pairs(Value, Own, Pairs)
    ;   is_list(Tree) -> maplist('$json_dict'(Tag, As), Tree, Value)
    ;   string(Tree) -> '$json_as'(As, Tree, Value)
    ;   Value = Tree
    ).
'$json_term'(As, Tree, Value) :-
    (   Tree = '$object'(Members) -> maplist('$json_member'(As), Members, Pairs), Value = json(Pairs)
    ;   is_list(Tree) -> maplist('$json_term'(As), Tree, Value)
    ;   string(Tree) -> '$json_as'(As, Tree, Value)
    ;   atom(Tree) -> Value = @(Tree)
    ;   Value = Tree
    ).
'$json_member'(As, Key-Tree, Key = Value) :- '$json_term'(As, Tree, Value).
'$json_tree'(Value, Tree) :-
    (   var(Value) -> '$raise'(instantiation_error)
    ;   is_dict(Value)
    ->  dict_pairs(Value, _, Pairs), pairs_keys_values(Pairs, Keys, Values), maplist('$json_tree', Values, Trees),
        pairs_keys_values(Members, Keys, Trees), Tree = '$object'(Members)
    ;   is_list(Value) -> maplist('$json_tree', Value, Tree)
    ;   '$given'(atomic(Value)), Tree = Value
    ).

% library(xpath): paths of names, with positions, attributes and the common functions.

xpath_chk(Document, Path, Result) :- once(xpath(Document, Path, Result)).
xpath(Document, Path, Result) :- '$given'(ground(Document)), '$bound'(Path), '$xpath'(Path, Document, Result).

'$xpath'(//(Step), Document, Result) :- !, '$with_descendants'(Document, Group), '$xpath_step'(Step, Group, Result).
'$xpath'(/(Step), Document, Result) :- !, '$xpath_step'(Step, [Document], Result).
'$xpath'(Front/Step, Document, Result) :- !, xpath(Document, Front, Found), xpath(Found, Step, Result).
'$xpath'(Front//Step, Document, Result) :- !, xpath(Document, Front, Found), xpath(Found, //(Step), Result).
'$xpath'(Step, element(_, _, Content), Result) :- '$xpath_step'(Step, Content, Result).

% Each list of siblings in turn, from the top down.
'$with_descendants'(Document, Group) :-
    (   is_list(Document) -> ( Group = Document ; member(Element, Document), '$children_below'(Element, Group) )
    ;   ( Group = [Document] ; '$children_below'(Document, Group) )
    ).
'$children_below'(element(_, _, Content), Group) :- '$given'(is_list(Content)), '$with_descendants'(Content, Group).

'$xpath_step'(Step, Group, Result) :-
    '$given'(( callable(Step), Step \= _:_, is_list(Group) )), Step =.. [Name|Modifiers],
    include('$is_element_named'(Name), Group, Elements), length(Elements, Count), nth1(Position, Elements, Element),
    foldl('$xpath_modifier'(Position, Count), Modifiers, Element, Found), Result = Found.
'$is_element_named'(Name, element(Own, _, _)) :- ( Name == (*) -> true ; '$given'(atom(Own)), Own == Name ).

'$xpath_modifier'(Position, Count, Modifier, Value0, Value) :-
    '$bound'(Modifier),
    (   integer(Modifier) -> Modifier =:= Position, Value = Value0
    ;   Modifier == last -> Position =:= Count, Value = Value0
    ;   Modifier = (Function = Wanted)
    ->  '$given'(\+ compound(Wanted)), '$xpath_function'(Function, Value0, Found), Wanted = Found, Value = Value0
    ;   '$xpath_function'(Modifier, Value0, Value)
    ).
'$xpath_function'(Function, Element, Value) :-
    '$given'(( nonvar(Function), Element = element(_, _, _) )), Element = element(_, Attributes, Content),
    (   Function == self -> Value = Element
    ;   Function == content -> Value = Content
    ;   Function = @(Name), atom(Name) -> memberchk(Name = Value, Attributes)
    ;   Function == text -> '$element_text'(Element, Value)
    ;   Function == normalize_space -> '$element_text'(Element, Text), normalize_space(atom(Value), Text)
    ;   Function == number -> '$xpath_function'(normalize_space, Element, Text), atom_number(Text, Value)
    ;   '$unspecified'(Function)
    ).
'$element_text'(Part, Text) :-
    (   Part = element(_, _, Content) -> maplist('$element_text', Content, Texts), atomic_list_concat(Texts, Text)
    ;   '$given'(atom(Part)), Text = Part
    ).

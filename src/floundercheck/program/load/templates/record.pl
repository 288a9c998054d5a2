% What `:- record` defines. In a name, <name> stands for the record's and <field> for the field's.
%
% Once for the record. Default holds the default values, Record new variables, and Checks tests their types.
once(('default_<name>'(Default))).
once(('is_<name>'(Term) :- nonvar(Term), Term = Record, Checks)).
once(('make_<name>'(Fields, Made) :- 'make_<name>'(Fields, Made, []))).
once(('make_<name>'(Fields, Made, Rest) :- 'set_<name>_fields'(Fields, Default, Made, Rest))).
once(('set_<name>_fields'(Fields, Old, Made) :- 'set_<name>_fields'(Fields, Old, Made, []))).
once(('set_<name>_fields'([], Made, Made, []))).
once(('set_<name>_fields'([Item|Items], Old, Made, Rest) :-
    ( 'set_<name>_field'(Item, Old, Next) -> Rest = Others ; Next = Old, Rest = [Item|Others] ),
    'set_<name>_fields'(Items, Next, Made, Others))).

% For each field. Record has Value at Position, Changed has New there, and Check raises unless New is of its type.
field(('<name>_<field>'(Record, Value))).
field(('<name>_data'('<field>', Record, Value))).
field(('set_<field>_of_<name>'(New, Record, Changed) :- Check)).
field(('set_<name>_field'('<field>'(New), Record, Changed) :- Check)).
field(('set_<field>_of_<name>'(New, Term) :- Check, setarg(Position, Term, New))).
field(('nb_set_<field>_of_<name>'(New, Term) :- Check, system:nb_setarg(Position, Term, New))).

% What copy_term/3 does where the program has set attributes: each module's attribute_goals//1 says how they show.

:: '$shows_attributes'(_).
'$copy_with_attributes'(Term, Copy, Residue) :-
    term_attvars(Term, Unsorted), sort(Unsorted, Vars),
    findall(Plain, ( foldl('$variable_goals', Vars, Shown, []), copy_term_nat(Term-Shown, Plain) ), [Copy-Residue]).
'$variable_goals'(Var, Residue, Tail) :-
    ( get_attrs(Var, Attributes) -> '$attribute_goals'(Attributes, Var, Residue, Tail) ; Residue = Tail ).
'$attribute_goals'([], _, Tail, Tail).
'$attribute_goals'(att(Module, Value, Others), Var, Residue, Tail) :-
    (   nonvar(Var) -> Residue = Rest
    ;   '$shows_attributes'(Module), call(Module:attribute_goals(Var), Residue, Rest) -> true
    ;   Residue = [put_attr(Var, Module, Value)|Rest]
    ),
    '$attribute_goals'(Others, Var, Rest, Tail).

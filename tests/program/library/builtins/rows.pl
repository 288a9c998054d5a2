% Checks an answer of SWI-Prolog's against a row: the relation that the models take from a signature.

watch(Hole) :- freeze(Hole, true).

bind_some(Goal, Holes) :- term_variables(Goal, Vars), maplist(bind(Holes), Vars).
bind(Holes, Var) :-
    (   maybe, member(Hole-Value, Holes), Hole == Var -> true
    ;   random_member(Value, [_, _, 0, 1, 1, 2, 2, 3, 4, -1, 1.5, a, [], [_], [a|_], f(_)])
    ),
    ignore(catch(Var = Value, _, fail)).

instance(Goal, Watched, Attributed-Old, Claims, Body) :-
    term_variables(Watched, Originals), maplist(unwatch, Originals),
    term_attvars(Goal-Attributed, All), exclude(is_among(Old), All, Left),
    copy_term(Left, _, Goals),
    exclude(subsumes_term(put_attr(_, pure_input, _)), Goals, Residue),  % the rest of a file is no goal
    copy_term_nat(Goal-Body, Answer-Claim), numbervars(Answer, 0, _, [functor_name('$variable')]),
    (   cyclic_term(Answer) -> true
    ;   \+ holds(Claim, _, []) -> fault('the row excludes', Goal)
    ;   Residue \== [], \+ has_trait(Claims, exact), \+ holds(Claim, [_|_], []) -> fault('the row does not tell of goals left by', Goal)
    ;   true
    ).

is_among(Terms, Term) :- member(Each, Terms), Each == Term, !.
unwatch(Var) :- del_attr(Var, freeze).

% Evaluates a row, on terms whose variables are encoded. The list has an item for each warning on the way.
holds((A, B)) --> !, holds(A), holds(B).
holds((A ; B)) --> !, ( holds(A) ; holds(B) ).
holds('$in'(Type, X)) --> !, { in_type(Type, X) }.
holds('$not_in'(Type, X)) --> !, { \+ in_type(Type, X) }.
holds('$constrains'(_)) --> !.
holds('$wait'(_, _, _, Goal)) --> !, ( [pending] ; holds(call(Goal)) ).
holds('$boolean'(_)) --> !.
holds('$not_boolean'(_)) --> !.
holds('$pending'(_)) --> !, [pending].
holds('$hazard'(Kind, _)) --> !, ( { Kind == expression } -> [] ; { Kind == store } -> [copy] ; [Kind] ).
holds(findall(_, _, List)) --> !, [copy], { var(List) ; is_list(List) }.
holds(findall(_, _, List, Tail)) --> !, [copy], { append(_, Tail, List) }.
holds(call([]>>_)) --> !, [called].
holds(call(Goal)) --> !, ( [called] ; [] ), { catch(Goal, error(_, _), true) }.
holds(Goal) --> { matching(~>, Goal, Body) }, !, holds(Body).
holds(Goal) --> { helper(Goal) }, !, { rule(:-, Goal, Body) }, holds(Body).
holds(Goal) --> { call(Goal) }.

in_type(var, X) :- X = '$variable'(_).
in_type(nonvar, X) :- X \= '$variable'(_).
in_type(ground, X) :- \+ ( sub_term(Part, X), Part = '$variable'(_) ).
in_type(list, X) :- is_list(X).
in_type(flat, X) :- ( X = [Y|Ys] -> in_type(flat, Y), in_type(flat, Ys) ; in_type(var, X) ; in_type(ground, X) ).
in_type(lazy, X) :- ( X = [Y|Ys] -> in_type(ground, Y), in_type(lazy, Ys) ; in_type(var, X) ; in_type(ground, X) ).
in_type(int, X) :- integer(X).
in_type(Type, X) :- memberchk(Type, [number, atom, atomic, string, float]), call(Type, X).
in_type(atom, []).
in_type(int_expression, X) :-
    (   integer(X) -> true
    ;   X =.. [Name|Args], memberchk(Name, [+, -, *]), maplist(in_type(int_expression), Args)
    ).

% Rows made for single calls: case(Goal, Body).
cases(File) :-
    read_file_to_terms(File, Cases, [module(user)]),
    forall(( member(case(Goal, Body), Cases), attempt(call_residue_vars(Goal, Attributed), answer),
             between(0, 19, Round), ( Round =:= 0 -> true ; bind_some(Goal, []) ) ),
           ( instance(Goal, [], Attributed-[], [traits([])], Body), checked )).

% Calls a predicate with a waiting variable in each argument in turn, and whatever makes it succeed in the others.

try_each :- findall(Call, ( repeat, read(Call), ( Call == end_of_file -> !, fail ; true ) ), Calls), maplist(try_inert, Calls).

try_inert(Call) :-
    \+ predicate_property(Call, defined), !.  % which autoloads it. The index also has what only later releases have
try_inert(Call) :-
    forall(( compound(Call), arg(_, Call, Arg), member(Arg, [Hole, f(Hole), [a-Hole], _{a: Hole}]) ),
           ignore(try_inert(Call, Hole))).

try_inert(Call, Hole) :-
    term_variables(Call, Vars), exclude(==(Hole), Vars, Others), maplist(filler, Others),
    \+ \+ succeeds(Call),
    call_residue_vars(( freeze(Hole, true), succeeds(Call), ignore(Hole = 0) ), Left),
    !,
    functor(Call, Name, _),
    ( copy_term(Left, _, []) -> format(user_error, "~Nchecked~n", []) ; format(user_error, "~Ncopies ~w~n", [Name]) ).

succeeds(Call) :- catch(call_with_inference_limit(Call, 2_000, Result), _, fail), !, Result \== inference_limit_exceeded.

filler(X) :- member(X, [_, user_output, "~p", [], f(_), 1]).

% library(aggregate), where no macro applies, and the rest of library(solution_sequences).

aggregate_all(Spec, Goal, Result) :-
    (   '$simple_aggregate'(Spec, Result, Goal, Expanded) -> call(Expanded)
    ;   '$aggregated_parts'(Spec, Parts), findall(Parts, Goal, Rows), '$aggregate_rows'(Spec, Rows, Result)
    ).
aggregate_all(Spec, Key, Goal, Result) :-
    '$aggregated_parts'(Spec, Parts), findall(Key-Parts, Goal, Found), '$plain'(Found), sort(Found, Pairs),
    pairs_values(Pairs, Rows), '$aggregate_rows'(Spec, Rows, Result).
aggregate(Spec, Goal, Result) :-
    '$is_goal'(Goal), '$aggregated_parts'(Spec, Parts), Bag = bagof(Parts, Goal, Rows), call(Bag), '$aggregate_rows'(Spec, Rows, Result).
aggregate(Spec, Key, Goal, Result) :-
    '$aggregated_parts'(Spec, Parts), Set = setof(Key-Parts, Goal, Pairs), call(Set),
    pairs_values(Pairs, Rows), '$aggregate_rows'(Spec, Rows, Result).
foldall(Goal1, Goal2, State0, State) :-
    '$given'(ground(State0)), '$memorise'(Key, State0),
    forall(Goal2, ( '$recall'(Key, Before), call(Goal1, Before, After) -> '$memorise'(Key, After) ; '$unspecified'(Goal1) )),
    '$recall'(Key, State).

'$is_goal'(Qualified) :- strip_module(Qualified, _, Plain), '$given'(callable(Plain)).
% Once the template is known, its macro applies.
'$simple_aggregate'(Spec, Result, Goal, aggregate_all(Spec, Goal, Result)) :- '$is_aggregate'(Spec).
'$is_aggregate'(Spec) :-
    nonvar(Spec), \+ \+ memberchk(Spec, [count, sum(_), max(_), min(_), max(_, _), min(_, _), bag(_), set(_)]).
% A template is one aggregate, or a compound term of them. Each answer gives a row, with a copy of each.
'$aggregated_parts'(Spec, Parts) :-
    (   var(Spec) -> '$raise'(instantiation_error)
    ;   '$is_aggregate'(Spec) -> Parts = [Spec]
    ;   '$given'(compound(Spec)), Spec =.. [_|Parts], '$given'(maplist('$is_aggregate', Parts))
    ).
'$aggregate_rows'(Spec, Rows, Result) :-
    (   '$is_aggregate'(Spec) -> '$aggregate_column'(Spec, Result, Rows, _)
    ;   Spec =.. [Name|Parts], foldl('$aggregate_column', Parts, Results, Rows, _), Found =.. [Name|Results], Result = Found
    ).
'$aggregate_column'(Spec, Result, Rows, Rest) :-
    maplist('$first_and_rest', Rows, Column, Rest),
    (   Spec == count -> '$given'(( var(Result) ; integer(Result), Result >= 0 )), length(Column, Result)
    ;   Spec =.. [Name, _] -> maplist(arg(1), Column, Values), '$aggregate_values'(Name, Values, Result)
    ;   Column = [First|Others], arg(1, First, X), '$given'(number(X)), foldl('$better_witness', Others, First, Result)
    ).
'$first_and_rest'([First|Rest], First, Rest).
'$aggregate_values'(sum, Values, Sum) :- sum_list(Values, Sum).
'$aggregate_values'(max, Values, Max) :- '$numbers'(Values), max_list(Values, Greatest), Max is Greatest.
'$aggregate_values'(min, Values, Min) :- '$numbers'(Values), min_list(Values, Least), Min is Least.
'$aggregate_values'(bag, Values, Values).
'$aggregate_values'(set, Values, Set) :- sort(Values, Set).
'$numbers'(Values) :- '$given'(catch(forall(member(Value, Values), _ is Value), _, fail)).
'$better_witness'(New, Old, Best) :-
    New =.. [Name, X, _], arg(1, Old, Y), '$given'(number(X)),
    ( ( Name == max -> X > Y ; X < Y ) -> Best = New ; Best = Old ).

order_by(Specs, Goal) :-
    '$is_goal'(Goal),
    '$given'(( is_list(Specs), Specs = [_|_], forall(member(Spec, Specs), ( nonvar(Spec), memberchk(Spec, [asc(_), desc(_)]) )) )),
    term_variables(Specs-Goal, Variables), '$plain'(Variables), findall(Specs-Variables, Goal, Answers),
    '$given'(forall(member(Keys-_, Answers), ground(Keys))),
    length(Specs, Count), numlist(1, Count, Positions), reverse(Positions, LastFirst),
    foldl('$order_on'(Specs), LastFirst, Answers, Ordered), member(Specs-Variables, Ordered).
'$order_on'(Specs, Position, Answers, Ordered) :-
    map_list_to_pairs('$order_key'(Position), Answers, Keyed), nth1(Position, Specs, Spec),
    ( Spec = asc(_) -> sort(1, @=<, Keyed, Sorted) ; sort(1, @>=, Keyed, Sorted) ), pairs_values(Sorted, Ordered).
'$order_key'(Position, Specs-_, Key) :- nth1(Position, Specs, Spec), arg(1, Spec, Key).
group_by(By, Template, Body, Bag) :-
    term_variables(By, Kept), term_variables(Body, All), exclude('$among'(Kept), All, Hidden),
    '$qualified'(bagof(Template, Hidden^Body, Bag), Module, Grouping), call(Module:Grouping).
reduced(Goal) :- distinct(Goal).
reduced(Witness, Goal, Options) :- '$given'(Options == []), distinct(Witness, Goal).

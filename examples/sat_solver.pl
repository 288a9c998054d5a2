% A SAT solver in which each clause watches two of its literals.
%
% floundercheck: entry sat(+, -)
% ?- sat([[pos(a), pos(b)], [neg(a), pos(c), pos(d)], [neg(c), neg(d)]], Model).
% To see it flounder, replace `truth(Value), decide(Model)` with `truth(Value)`.
:- use_module(library(dialect/sicstus/block)).

sat(Formula, Model) :-
    translate(Formula, Clauses, [], Model),
    maplist(post, Clauses),
    decide(Model).

% A literal becomes Wanted-Value, with one Value for each name.
translate([], [], Model, Model).
translate([Literals|Formula], [Clause|Clauses], Model0, Model) :-
    foldl(literal, Literals, Clause, Model0, Model1),
    translate(Formula, Clauses, Model1, Model).

literal(pos(Name), true-Value, Model0, Model) :- intern(Name, Value, Model0, Model).
literal(neg(Name), false-Value, Model0, Model) :- intern(Name, Value, Model0, Model).

intern(Name, Value, Model0, Model) :-
    (   memberchk(Name-Known, Model0)
    ->  Value = Known, Model = Model0
    ;   Model = [Name-Value|Model0]
    ).

post([Wanted-Value|Literals]) :- rewatch(Literals, Value, Wanted).

% The last literal left has to hold: this is unit propagation.
rewatch([], Wanted, Wanted).
rewatch([Wanted2-Value2|Literals], Value1, Wanted1) :-
    watch(Value1, Wanted1, Value2, Wanted2, Literals).

:- block watch(-, ?, -, ?, ?).
watch(Value1, Wanted1, Value2, Wanted2, Literals) :-
    (   nonvar(Value1)
    ->  assigned(Value1, Wanted1, Value2, Wanted2, Literals)
    ;   assigned(Value2, Wanted2, Value1, Wanted1, Literals)
    ).

assigned(Value, Wanted, Other, OtherWanted, Literals) :-
    (   Value == Wanted
    ->  true
    ;   rewatch(Literals, Other, OtherWanted)
    ).

decide([]).
decide([_-Value|Model]) :- truth(Value), decide(Model).

truth(true).
truth(false).

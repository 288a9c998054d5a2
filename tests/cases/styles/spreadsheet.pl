% A spreadsheet by dataflow: each operator fires when its operands arrive, and circular cells become errors.
% Mode: recalculate(+, -)
% Sample: recalculate([a = ref(b) + 1, b = ref(c) * 2, c = 4, d = ref(e) + 1, e = ref(d) - ref(a)], Sheet)
% Broken: maplist(settle, Values) => maplist(settle, Sheet)

recalculate(Cells, Sheet) :-
    maplist(blank, Cells, Sheet),
    pairs_values(Sheet, Values),
    maplist(wire(Sheet), Cells, Values),
    maplist(settle, Values).

blank(Name = _, Name-_).

wire(Sheet, _ = Formula, Value) :- evaluate(Formula, Sheet, Value).

evaluate(Number, _, Number) :- number(Number).
evaluate(ref(Name), Sheet, Value) :-
    (   memberchk(Name-Cell, Sheet)
    ->  Value = Cell
    ;   Value = error
    ).
evaluate(Formula, Sheet, Value) :-
    Formula =.. [Operator, Left, Right],
    memberchk(Operator, [+, -, *, min, max]),
    when((nonvar(A), nonvar(B)), operate(Operator, A, B, Value)),
    evaluate(Left, Sheet, A),
    evaluate(Right, Sheet, B).

operate(Operator, A, B, Value) :-
    (   number(A), number(B)
    ->  Expression =.. [Operator, A, B],
        Value is Expression
    ;   Value = error
    ).

% A cell that is still empty lies on a cycle or depends on one.
settle(Value) :- ( var(Value) -> Value = error ; true ).

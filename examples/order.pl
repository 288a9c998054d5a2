in_stock(hinge, 30).

accept(Part, Quantity) :-
    in_stock(Part, Available),
    freeze(Quantiy, Quantity =< Available).

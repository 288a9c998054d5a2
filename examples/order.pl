in_stock(hinge, 30).
in_stock(latch, _).    % none left

accept(Part, Quantity) :-
    in_stock(Part, Available),
    freeze(Available, Quantity =< Available).

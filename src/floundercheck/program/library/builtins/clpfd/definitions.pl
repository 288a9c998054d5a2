% What runs use for a constraint that binds more than integers. The others are primitives of the interpreter.

zcompare(Order, X, Y) :-
    (   nonvar(Order) -> '$ordered'(Order, X, Y)
    ;   #<==>(#<(#(X), #(Y)), Less), #<==>(#>(#(X), #(Y)), More),
        '$wait'(constraint, zcompare(Order, X, Y), (nonvar(Order) ; ground(Less-More)), '$ordered'(Order, X, Y))
    ).
'$ordered'(<, X, Y) :- #<(#(X), #(Y)).
'$ordered'(=, X, Y) :- #=(#(X), #(Y)).
'$ordered'(>, X, Y) :- #>(#(X), #(Y)).

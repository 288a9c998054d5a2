:- use_module(library(clpfd)).

plan([Cut, Glue, Polish]) :-
    [Cut, Glue, Polish] ins 9..15,
    Glue #>= Cut + 2,
    Polish #>= Glue + 3,
    label([Cut, Glue]).

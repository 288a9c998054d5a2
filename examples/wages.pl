:- module(wages, [wage/2]).

wage(Hours, Wage) :-
    overtime(Hours, Extra),
    Wage is 20 * Hours + 10 * Extra.

overtime(Hours, Extra) :-
    (   Hours > 40
    ->  Extra is Hours - 40
    ;   true
    ).

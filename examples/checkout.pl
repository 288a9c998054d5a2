% A program with a bug: `floundercheck lint examples/checkout.pl` finds it.
:- use_module(library(dialect/sicstus/block)).

checkout(Basket, Total) :-
    till(Prices, 0, Total),
    scan(Basket, Prices).

scan([], _).
scan([Item|Items], [Price|Prices]) :- price(Item, Price), scan(Items, Prices).

:- block till(-, ?, ?).
till([], Total, Total).
till([Price|Prices], SoFar, Total) :-
    freeze(Price, (Sum is SoFar + Price, till(Prices, Sum, Total))).

price(milk, 120).
price(bread, 210).

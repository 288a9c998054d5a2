% Adds up the large orders in a CSV file.

:- use_module(library(csv)).

total(Sum) :-
    csv_read_file('orders.csv', Rows),
    findall(Amount, ( member(row(_, paid, Amount), Rows), Amount >= 100 ), Amounts),
    sum_list(Amounts, Sum).

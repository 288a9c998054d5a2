:- use_module(library(plunit)).
:- use_module('../calendar').
:- use_module('../journal').
:- use_module('../registry').

:- begin_tests(calendar, [setup(set_closures([7], ["2024-04-01"]))]).

test(round_trip, Text == '2024-02-29') :-
    parse_day("2024-02-29", Day),
    day_text(Day, Text).
test(no_such_day, error(domain_error(iso_date, _))) :-
    parse_day("2023-02-29", _).
test(skips_closures, Text == '2024-04-02') :-
    parse_day("2024-03-31", Sunday),
    next_open_day(Sunday, Open),
    day_text(Open, Text).
test(week, Count == 6) :-
    parse_day("2024-03-04", From),
    To is From + 7,
    open_days_between(From, To, Count).

:- end_tests(calendar).

:- begin_tests(journal).

test(out, Event == out('B1', 'P2')) :-
    parse_entry("2024-03-04 out b1 to p2", _-Event).
test(damaged, Event == in('B1', damaged(10))) :-
    parse_entry("2024-03-04 in B1 damaged 10%", _-Event).
test(pay, Event == pay('P1', 405)) :-
    parse_entry("2024-03-04 pay P1 4.05", _-Event).
test(nonsense, fail) :-
    parse_entry("2024-03-04 dust the shelves", _).
test(money, Cents == 999) :-
    parse_money('9.99', Cents).

:- end_tests(journal).

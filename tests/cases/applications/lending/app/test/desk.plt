:- use_module(library(plunit)).
:- use_module('../main').
:- use_module('../calendar').
:- use_module('../circulation').
:- use_module('../ledger').
:- use_module('../policy').
:- use_module('../registry').
:- use_module('../reports').

:- prolog_load_context(directory, Here),
   directory_file_path(Here, '../data', Dir),
   assertz(sample_dir(Dir)).

open_sample(Today) :-
    sample_dir(Dir),
    parse_day("2024-03-27", Today),
    open_library(Dir, Today, _).

:- begin_tests(desk).

test(medium_wins, Days-Max == 7-2) :-
    open_sample(_),
    loan_rule(child, dvd, Rule),
    get_dict(days, Rule, Days),
    get_dict(max_loans, Rule, Max).
test(fallback_setting, Fee == 300) :-
    open_sample(_),
    setting_value(handling_fee, Fee).
test(by_subject, Found == ['B100', 'B102', 'B105']) :-
    open_sample(_),
    search_items([subject(nature)], Found).
test(balance, Cents == 590) :-
    open_sample(_),
    balance('P1', Cents).
test(not_blocked, fail) :-
    open_sample(_),
    blocked('P1').
test(renewed, Count == 1) :-
    open_sample(_),
    loan('B102', 'P2', _, Count).
test(queue, Cards == ['P2']) :-
    open_sample(_),
    hold_queue('B100', Cards).
test(pickup, all(Item == ['B100'])) :-
    open_sample(_),
    ready_for_pickup('P2', Item).
test(overdue, all(Item-Fine == ['D200'-200])) :-
    open_sample(Today),
    overdue(Today, _, Item, Fine).
test(ranking, Top == [2-'D200']) :-
    open_sample(_),
    most_borrowed(1, Top).

:- end_tests(desk).

:- begin_tests(refusals).

test(twice, Why == unavailable) :-
    open_sample(_),
    replay([1-out('B100', 'P1'), 2-out('B100', 'P2')], 9, [refused(2, _, Why)]).
test(not_out, Why == not_on_loan) :-
    open_sample(_),
    replay([1-in('B100', good)], 9, [refused(1, _, Why)]).
test(limit, Why == too_many_loans) :-
    open_sample(_),
    replay([1-out('B100', 'P2'), 1-out('B101', 'P2'), 1-out('B102', 'P2')],
           9, [refused(1, _, Why)]).

:- end_tests(refusals).

:- module(reports,
          [ notices/2, most_borrowed/2, idle_items/1, print_notices/1,
            print_statement/1, print_summary/2, print_items/1, export_loans/1
          ]).
:- use_module(library(http/json)).
:- use_module(library(option)).
:- use_module(calendar).
:- use_module(circulation).
:- use_module(ledger).
:- use_module(policy).
:- use_module(registry).

/** <module> Notices, statements and statistics */

%!  notices(+Today, -Notices:list(pair)) is det.
%
%   Notices has one Card-Topics pair for each patron to be contacted.
notices(Today, Notices) :-
    findall(Card-Topic, topic(Today, Card, Topic), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Notices).

topic(Today, Card, overdue(Barcode, Fine)) :-
    overdue(Today, Card, Barcode, Fine).
topic(Today, Card, due_soon(Barcode, Due)) :-
    setting_value(remind_days, Ahead),
    loan(Barcode, Card, Due, _),
    Left is Due - Today,
    between(0, Ahead, Left).
topic(_, Card, pickup(Barcode)) :-
    ready_for_pickup(Card, Barcode).

%!  print_notices(+Today) is det.
print_notices(Today) :-
    notices(Today, Notices),
    forall(member(Card-Topics, Notices), print_notice(Card, Topics)).

print_notice(Card, Topics) :-
    patron(Card, Patron),
    (   Patron.contact = email(Address)
    ->  Route = Address
    ;   Route = 'collect at the desk'
    ),
    format("To: ~w (~w)~n", [Patron.name, Route]),
    maplist(print_topic, Topics),
    nl.

print_topic(overdue(Barcode, Fine)) :-
    title(Barcode, Title),
    money_text(Fine, Text),
    format("  \"~w\" is overdue; the fine so far is ~s.~n", [Title, Text]).
print_topic(due_soon(Barcode, Due)) :-
    title(Barcode, Title),
    day_text(Due, Text),
    format("  \"~w\" is due on ~w.~n", [Title, Text]).
print_topic(pickup(Barcode)) :-
    title(Barcode, Title),
    format("  \"~w\" is waiting for you.~n", [Title]).

title(Barcode, Title) :-
    item(Barcode, Item),
    item_title(Item, Title).

%!  print_statement(+Card) is det.
print_statement(Card) :-
    (   patron(Card, Patron)
    ->  format("Statement for ~w~n", [Patron.name])
    ;   existence_error(patron, Card)
    ),
    statement(Card, Lines),
    forall(member(line(Day, Reason, Cents, Sum), Lines),
           ( day_text(Day, Date),
             Reason =.. Words,
             atomic_list_concat(Words, ' ', Label),
             format("~w  ~w~t~28|~t~2d~10+~t~2d~10+~n",
                    [Date, Label, Cents, Sum])
           )).

%!  most_borrowed(+Max:integer, -Ranking:list(pair)) is det.
%
%   Ranking has at most Max Count-Barcode pairs, highest count first.
most_borrowed(Max, Ranking) :-
    findall(Barcode, history(Barcode, _, _), Barcodes),
    msort(Barcodes, Sorted),
    clumped(Sorted, Counts),
    transpose_pairs(Counts, ByCount),
    sort(1, @>=, ByCount, Ranked),
    findall(Pair, limit(Max, member(Pair, Ranked)), Ranking).

idle_items(Barcodes) :-
    findall(Barcode,
            ( item(Barcode, _),
              \+ history(Barcode, _, _)
            ),
            Barcodes).

%!  print_summary(+Today, +Options) is det.
%
%   The option top(N) sets the length of the ranking (default 3).
print_summary(Today, Options) :-
    option(top(Top), Options, 3),
    aggregate_all(count, loan(_, _, _, _), Out),
    aggregate_all(count, overdue(Today, _, _, _), Late),
    percentage(Late, Out, Share),
    format("On loan: ~d, overdue: ~d (~1f%)~n", [Out, Late, Share]),
    most_borrowed(Top, Ranking),
    forall(nth1(Rank, Ranking, Count-Barcode),
           ( title(Barcode, Title),
             format("~d. ~w (~d)~n", [Rank, Title, Count])
           )),
    charges_by_kind(Totals),
    forall(member(Kind-Cents, Totals),
           format("Charged, ~w: ~2d~n", [Kind, Cents])),
    idle_items(Idle),
    length(Idle, IdleCount),
    format("Never borrowed: ~d~n", [IdleCount]).

percentage(_, 0, 0.0) :- !.
percentage(Part, Whole, Percent) :-
    Percent is 100.0 * Part / Whole.

print_items(Barcodes) :-
    forall(member(Barcode, Barcodes),
           ( title(Barcode, Title),
             format("~w  ~w~n", [Barcode, Title])
           )).

%!  export_loans(+Out:stream) is det.
%
%   Write the current loans as a JSON array.
export_loans(Out) :-
    findall(Dict, loan_dict(Dict), Dicts),
    json_write_dict(Out, Dicts, [width(100)]),
    nl(Out).

loan_dict(_{item: Barcode, card: Card, due: Date, waiting: Waiting}) :-
    loan(Barcode, Card, Due, _),
    day_text(Due, Date),
    hold_queue(Barcode, Queue),
    length(Queue, Waiting).

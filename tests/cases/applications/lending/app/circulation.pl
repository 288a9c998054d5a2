:- module(circulation,
          [ replay/3, loan/4, history/3, hold_queue/2, overdue/4,
            ready_for_pickup/2
          ]).
:- use_module(calendar).
:- use_module(ledger).
:- use_module(policy).
:- use_module(registry).

/** <module> Loans, returns and holds

The state of the library is rebuilt by replaying the journal.
*/

%!  loan(?Barcode, ?Card, ?Due, ?Renewals) is nondet.
%!  history(?Barcode, ?Card, ?Day) is nondet.
:- dynamic loan/4, history/3, hold/2, missing/1.

%!  replay(+Entries:list(pair), +Until:integer, -Refused:list) is det.
%
%   Start from an empty state and apply the entries up to day Until.
%   Refused holds refused(Day, Event, Why) for those against the rules.
replay(Entries, Until, Refused) :-
    reset_state,
    include({Until}/[Day-_]>>(Day =< Until), Entries, Past),
    foldl(replay_entry, Past, [], Reversed),
    reverse(Reversed, Refused).

reset_state :-
    retractall(loan(_, _, _, _)),
    retractall(history(_, _, _)),
    retractall(hold(_, _)),
    retractall(missing(_)),
    clear_ledger.

replay_entry(Day-Event, Refused0, Refused) :-
    catch(( apply_event(Event, Day),
            Refused = Refused0
          ),
          refusal(Why),
          Refused = [refused(Day, Event, Why)|Refused0]).

apply_event(out(Barcode, Card), Day) :-
    terms_for(Barcode, Card, Rule, _),
    (   obstacle(Barcode, Card, Day, Rule, Why)
    ->  throw(refusal(Why))
    ;   true
    ),
    due_day(Day, Rule, Due),
    retractall(hold(Barcode, Card)),
    assertz(loan(Barcode, Card, Due, 0)),
    assertz(history(Barcode, Card, Day)).
apply_event(in(Barcode, Condition), Day) :-
    current_loan(Barcode, Card, Due, _),
    terms_for(Barcode, Card, Rule, Price),
    late_fine(Rule, Price, Due, Day, Fine),
    damage_fee(Condition, Price, Fee),
    charge(Card, Day, late(Barcode), Fine),
    charge(Card, Day, damage(Barcode), Fee),
    retractall(loan(Barcode, _, _, _)).
apply_event(renew(Barcode), Day) :-
    current_loan(Barcode, Card, Due0, Count0),
    terms_for(Barcode, Card, Rule, _),
    insist(Day =< Due0, overdue),
    insist(Count0 < Rule.renewals, no_renewals_left),
    insist(\+ hold(Barcode, _), reserved),
    due_day(Due0, Rule, Due),
    Count is Count0 + 1,
    retractall(loan(Barcode, _, _, _)),
    assertz(loan(Barcode, Card, Due, Count)).
apply_event(hold(Barcode, Card), _) :-
    terms_for(Barcode, Card, _, _),
    insist(\+ hold(Barcode, Card), duplicate_hold),
    assertz(hold(Barcode, Card)).
apply_event(lost(Barcode), Day) :-
    current_loan(Barcode, Card, _, _),
    terms_for(Barcode, Card, _, Price),
    setting_value(handling_fee, Fee),
    Total is Price + Fee,
    charge(Card, Day, lost(Barcode), Total),
    retractall(loan(Barcode, _, _, _)),
    retractall(hold(Barcode, _)),
    assertz(missing(Barcode)).
apply_event(pay(Card, Cents), Day) :-
    insist(patron(Card, _), unknown_card),
    payment(Card, Day, Cents).

insist(Goal, Why) :-
    (   call(Goal)
    ->  true
    ;   throw(refusal(Why))
    ).

current_loan(Barcode, Card, Due, Renewals) :-
    insist(loan(Barcode, Card, Due, Renewals), not_on_loan).

terms_for(Barcode, Card, Rule, Price) :-
    insist(item(Barcode, Item), unknown_item),
    insist(patron(Card, Patron), unknown_card),
    item_medium(Item, Medium),
    item_price(Item, Price),
    loan_rule(Patron.category, Medium, Rule).

obstacle(Barcode, _, _, _, unavailable) :-
    (   loan(Barcode, _, _, _)
    ;   missing(Barcode)
    ).
obstacle(_, Card, Day, _, card_expired) :-
    patron(Card, Patron),
    Patron.expires < Day.
obstacle(_, Card, _, _, unpaid_fines) :-
    blocked(Card).
obstacle(Barcode, Card, _, _, reserved) :-
    hold_queue(Barcode, [First|_]),
    First \== Card.
obstacle(_, Card, _, Rule, too_many_loans) :-
    aggregate_all(count, loan(_, Card, _, _), Count),
    Count >= Rule.max_loans.

due_day(From, Rule, Due) :-
    End is From + Rule.days,
    next_open_day(End, Due).

damage_fee(good, _, 0).
damage_fee(damaged(Percent), Price, Fee) :-
    Fee is Price * Percent // 100.

%!  hold_queue(+Barcode, -Cards:list) is det.
hold_queue(Barcode, Cards) :-
    findall(Card, hold(Barcode, Card), Cards).

%!  ready_for_pickup(?Card, ?Barcode) is nondet.
%
%   The item is on the shelf and Card is first in its queue.
ready_for_pickup(Card, Barcode) :-
    hold(Barcode, Card),
    \+ loan(Barcode, _, _, _),
    hold_queue(Barcode, [Card|_]).

%!  overdue(+Today, ?Card, ?Barcode, -Fine:integer) is nondet.
%
%   Fine is what would be charged if the item came back today.
overdue(Today, Card, Barcode, Fine) :-
    loan(Barcode, Card, Due, _),
    Due < Today,
    terms_for(Barcode, Card, Rule, Price),
    late_fine(Rule, Price, Due, Today, Fine).

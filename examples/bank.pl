% A bank as a process: it serves a stream of requests with reply slots, and a teller waits for each reply.
%
% floundercheck: entry banking(+, -)
% ?- banking([pay_in(ann, 50), transfer(ann, bob, 30), transfer(bob, ann, 99), ask(bob)], Receipts).
% To see it flounder, replace `Reply = refused, Accounts = Accounts0` with `Accounts = Accounts0`.
:- use_module(library(dialect/sicstus/block)).
:- use_module(library(assoc)).

banking(Orders, Receipts) :-
    empty_assoc(Accounts),
    bank(Requests, Accounts),
    teller(Orders, Requests, Receipts).

:- block bank(-, ?).
bank([], _).
bank([Request|Requests], Accounts0) :-
    handle(Request, Accounts0, Accounts),
    bank(Requests, Accounts).

handle(balance(Who, Balance), Accounts, Accounts) :- holds(Accounts, Who, Balance).
handle(deposit(Who, Amount, Reply), Accounts0, Accounts) :-
    adjust(Who, Amount, Accounts0, Accounts),
    Reply = ok.
handle(withdraw(Who, Amount, Reply), Accounts0, Accounts) :-
    holds(Accounts0, Who, Balance),
    (   Amount =< Balance
    ->  Reply = ok, adjust(Who, -Amount, Accounts0, Accounts)
    ;   Reply = refused, Accounts = Accounts0
    ).

holds(Accounts, Who, Balance) :-
    ( get_assoc(Who, Accounts, Known) -> Balance = Known ; Balance = 0 ).

adjust(Who, Change, Accounts0, Accounts) :-
    holds(Accounts0, Who, Old),
    New is Old + Change,
    put_assoc(Who, Accounts0, New, Accounts).

teller([], [], []).
teller([Order|Orders], Requests, [Receipt|Receipts]) :-
    order(Order, Receipt, Requests, Later),
    freeze(Receipt, teller(Orders, Later, Receipts)).

order(ask(Who), Balance, [balance(Who, Balance)|Later], Later).
order(pay_in(Who, Amount), Reply, [deposit(Who, Amount, Reply)|Later], Later).
order(transfer(From, To, Amount), Receipt, [withdraw(From, Amount, Reply)|Next], Later) :-
    complete(Reply, To, Amount, Receipt, Next, Later).

:- block complete(-, ?, ?, ?, ?, ?).
complete(ok, To, Amount, Receipt, [deposit(To, Amount, Receipt)|Later], Later).
complete(refused, _, _, refused, Later, Later).

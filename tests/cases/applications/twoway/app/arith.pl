:- module(arith,
          [ add/3, scale/3, radix_step/4, total/2, differences/2, clock/2 ]).
:- use_module(library(dialect/sicstus/block)).
:- use_module(library(when)).

/** <module> Integer relations that wait for enough of their arguments */

%!  add(+X, +Y, -Sum) is det.
%!  add(+X, -Y, +Sum) is det.
%!  add(-X, +Y, +Sum) is det.
%
%   Waits until two arguments are known.
:- block add(-, -, ?), add(-, ?, -), add(?, -, -).
add(X, Y, Sum) :-
    (   var(Sum)
    ->  Sum is X + Y
    ;   var(Y)
    ->  Y is Sum - X
    ;   X is Sum - Y
    ).

%!  scale(+Factor, +X, -Product) is det.
%!  scale(+Factor, -X, +Product) is semidet.
%
%   Factor is not zero.
:- block scale(-, ?, ?), scale(?, -, -).
scale(Factor, X, Product) :-
    (   nonvar(X)
    ->  Product is Factor * X
    ;   Product mod Factor =:= 0,
        X is Product // Factor
    ).

%!  radix_step(+Base, +High, +Low, -N) is semidet.
%!  radix_step(+Base, -High, -Low, +N) is det.
%
%   N is High*Base + Low, where Low is a digit in Base.
:- block radix_step(?, -, ?, -), radix_step(?, ?, -, -).
radix_step(Base, High, Low, N) :-
    (   nonvar(N)
    ->  High is N div Base,
        Low is N mod Base
    ;   Low >= 0,
        Low < Base,
        N is High * Base + Low
    ).

%!  total(+Numbers, -Sum) is det.
%!  total(?Numbers, +Sum) is semidet.
%
%   Given Sum, any one element of Numbers may be unknown. The list may
%   arrive later.
total(Numbers, Sum) :-
    total(Numbers, 0, Sum).

:- block total(-, ?, ?).
total([], Sum, Sum).
total([N|Ns], Sum0, Sum) :-
    add(Sum0, N, Sum1),
    total(Ns, Sum1, Sum).

%!  differences(+Values, -Steps) is det.
%!  differences(-Values, +Steps) is det.
%
%   Each step is a value less the one before it, starting from zero.
differences(Values, Steps) :-
    differences(Values, 0, Steps).

:- block differences(-, ?, -).
differences([], _, []).
differences([V|Vs], Previous, [S|Ss]) :-
    add(Previous, S, V),
    differences(Vs, V, Ss).

%!  clock(+Time, -Seconds) is semidet.
%!  clock(-Time, +Seconds) is semidet.
%
%   Time is hms(H, M, S), Seconds after midnight.
clock(hms(H, M, S), Seconds) :-
    when(nonvar(H), between(0, 23, H)),
    radix_step(60, H, M, Minutes),
    radix_step(60, Minutes, S, Seconds).

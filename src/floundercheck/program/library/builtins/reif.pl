% library(reif). A reified test has one more argument, which it binds to true or to false.

:: if_(+closure(1), goal, goal), exact.
if_(If, Then, Else) ==> call(If, T), '$truth'(T), ( T == true -> call(Then) ; T = false, call(Else) ).
:: '$truth'(T), gives((T = true ; T = false)).
'$truth'(T) :-
    ( var(T) -> '$raise'(instantiation_error) ; (T == true ; T == false) -> true ; '$raise'(type_error(boolean, T)) ).

:: =(X, Y, T), gives((T = true, X = Y ; T = false, dif(X, Y))).
=(X, Y, T) :- X == Y, !, T = true.
=(X, Y, T) :- X \= Y, !, T = false.
=(X, Y, true) :- X = Y.
=(X, Y, false) :- dif(X, Y).
dif(X, Y, T) :- =(X, Y, Same), '$opposite'(Same, T).
'$opposite'(true, false).
'$opposite'(false, true).

','(Goal1, Goal2, T) :- if_(Goal1, call(Goal2, T), T = false).
';'(Goal1, Goal2, T) :- if_(Goal1, T = true, call(Goal2, T)).
:: cond_t(+closure(1), goal, _), exact.
cond_t(Goal1, Goal2, T) :- if_(Goal1, (call(Goal2), T = true), T = false).

:: tfilter(closure(2), _, _), exact.
tfilter(Goal, List, Kept) :- tpartition(Goal, List, Kept, _).
:: tpartition(closure(2), _, _, _), exact.
tpartition(_, [], [], []).
tpartition(Goal, [X|Xs], Yes, No) :-
    if_(call(Goal, X), (Yes = [X|Ys], No = Ns), (No = [X|Ns], Yes = Ys)), tpartition(Goal, Xs, Ys, Ns).
memberd_t(_, [], false).
memberd_t(X, [Y|Ys], T) :- if_(Y = X, T = true, memberd_t(X, Ys, T)).
:: tmember(closure(2), _), exact.
tmember(Goal, [X|Xs]) :- if_(call(Goal, X), true, tmember(Goal, Xs)).
:: tmember_t(closure(2), _, _), exact.
tmember_t(_, [], false).
tmember_t(Goal, [X|Xs], T) :- if_(call(Goal, X), T = true, tmember_t(Goal, Xs, T)).

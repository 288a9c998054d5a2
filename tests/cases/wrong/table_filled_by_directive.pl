% Goal: p
% Is: flounders
% Why: a directive fills the table before the fact is asserted, and a run filled it again afterwards
:- table q/1.
:- dynamic n/1.
q(X) :- n(X).
p :- ( q(_) -> true ; freeze(_, true) ).
:- \+ q(_), assertz(n(1)), p.

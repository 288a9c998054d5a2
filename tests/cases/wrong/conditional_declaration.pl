% Goal: p
% Is: flounders
% Why: the declaration is in a branch that is not taken, and was read as certain
:- if((current_prolog_flag(version, V), V < 70000)).
:- meta_predicate q(0).
:- endif.
q(X) :- ( atom(X) -> freeze(_, true) ; true ).
p :- q(a).

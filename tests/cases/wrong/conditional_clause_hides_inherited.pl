% Goal: p
% Is: flounders
% Why: if the branch is not taken, the module calls the predicate that it inherits from user
:- module(a, [p/0]).
user:(q :- freeze(_, true)).
:- if((current_prolog_flag(version, V), V < 70000)).
q.
:- endif.
p :- q.

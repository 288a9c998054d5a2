% library(clpfd), but each constraint marks the variables that it is given.
% So a judge can tell the program's variables, and their copies, from the solver's auxiliaries.

:- module(marked_clpfd, []).
:- use_module(library(clpfd), []).

term_expansion(wrappers, [(:- reexport(library(clpfd), except(Indicators)))|Wrappers]) :-
    module_property(clpfd, exports(Indicators)),
    findall(Wrapper, ( member(Indicator, Indicators), wrapper(Indicator, Wrapper) ), Wrappers).

wrapper(Indicator, (:- export(Indicator))).
% With a known index it only looks a value up.
wrapper(element/3, (element(I, Xs, X) :- integer(I), !, clpfd:element(I, Xs, X))).
wrapper(Name/Arity, (Head :- term_variables(Head, Vars), clpfd:Head, maplist(mark, Vars))) :-
    functor(Head, Name, Arity).

mark(Var) :- ( clpfd:fd_var(Var) -> put_attr(Var, marked_clpfd, own) ; true ).

attr_unify_hook(own, Other) :- ( var(Other) -> put_attr(Other, marked_clpfd, own) ; true ).
attribute_goals(_) --> [].

wrappers.

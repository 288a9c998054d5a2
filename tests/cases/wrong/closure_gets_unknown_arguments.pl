% Goal: t
% Is: flounders
% Why: a library calls the closure on arguments that are not known, which is not to say that they are unbound
:- use_module(library(rbtrees)).
same(V, V) :- ( nonvar(V) -> freeze(_, true) ; true ).
t :- list_to_rbtree([k-1], T), rb_apply(T, k, same, _).

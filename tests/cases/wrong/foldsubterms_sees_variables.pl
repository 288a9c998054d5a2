% Goal: p
% Is: flounders
% Why: foldsubterms calls its closure on variables too, which mapsubterms does not
:- dynamic d/1.
s(1).
:- multifile mf/1.
:- discontiguous dc/1.
:- table tb/1.
tb(1).
g --> [].
p :- ( catch((foldsubterms([X,S0,S]>>(var(X),S is S0+1),f(_),0,1)), _, fail) -> freeze(_, true) ; true ).

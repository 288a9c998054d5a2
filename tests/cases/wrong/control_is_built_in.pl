% Goal: p
% Is: safe
% Why: a run took the control constructs for undefined predicates, which a meta-interpreter asks about
p :- ( member(G, [!, (a, b), (a -> b), (a ; b)]), \+ predicate_property(G, built_in) -> freeze(_, true) ; true ).

% Goal: p
% Is: flounders
% Why: SWI-Prolog puts the terminals of a grammar rule into its head, and a run had them in the body
q --> [a].
p :- clause(q(_, _), true), freeze(_, true).

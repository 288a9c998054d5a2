% Replaces each label of a tree by how far it is below the largest, in a single pass.
% The data flow is cyclic: the pass is given the peak that it has yet to find, and every
% subtraction waits for it.
%
%   floundercheck check examples/below_peak.pl --model examples/below_peak.model
%
% SWI-Prolog has no `:- delay`, but it loads what `floundercheck transform --to swi` prints.

below_peak(Tree, Gaps) :-
    visit(Tree, Peak, 0, Peak, Gaps).

% visit(Tree, Peak, HighestBefore, HighestAfter, Gaps)
visit(leaf, _, Highest, Highest, leaf).
visit(node(Left, Label, Right), Peak, Highest0, Highest, node(LeftGaps, Gap, RightGaps)) :-
    gap(Label, Peak, Gap),
    higher(Highest0, Label, Highest1),
    visit(Left, Peak, Highest1, Highest2, LeftGaps),
    visit(Right, Peak, Highest2, Highest, RightGaps).

:- delay gap(Label, Peak, _) if var(Label) ; var(Peak).
gap(Label, Peak, Gap) :- Gap is Peak - Label.

:- delay higher(A, B, _) if var(A) ; var(B).
higher(A, B, A) :- A >= B.
higher(A, B, B) :- A < B.

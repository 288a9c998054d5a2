% Goal: p
% Is: flounders
% Why: the test of forall/2 is called as a whole, so a variable in it that is a cut prunes it
p :- G = !, forall((member(Y, [1,2]), G), Y == 1), freeze(_, true).

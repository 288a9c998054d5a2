% Gives the answers of a goal, and undoes what it has done to the dynamic predicates.

snapshot_of(Goal) :-
    snapshot(findall(Outcome, attempt(Goal, Outcome), Outcomes)),
    member(Outcome, Outcomes),
    ( Outcome = thrown(Ball) -> throw(Ball) ; Outcome = answer(Goal, _) ).

attempt(Goal, Outcome) :-
    catch(( limit(6, call_residue_vars(Goal, Vars)), Outcome = answer(Goal, Vars) ), Ball, Outcome = thrown(Ball)).

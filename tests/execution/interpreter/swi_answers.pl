% The judge: for each goal on standard input, prints its answers and how its search ended.

judge :-
    read(Goal),
    (   Goal == end_of_file
    ->  true
    ;   with_output_to(string(_), \+ \+ outcomes(Goal)),
        forall(retract(outcome(Outcome)), format("~k~n", [Outcome])),
        writeln(end),
        judge
    ).

:- dynamic outcome/1.

outcomes(Goal) :-
    catch(forall(limit(6, call_residue_vars(Goal, Vars)), note_answer(Goal, Vars)), Ball, note_ball(Ball)).

note_answer(Goal, Vars) :-
    copy_term(Goal-Vars, Plain-_, Residue),
    maplist(goal_name, Residue, Names),
    sort(Names, Waiting),
    assertz(outcome(answer(Plain, Waiting))).

goal_name(Qualified, Name) :-
    strip_module(Qualified, _, Goal),
    functor(Goal, Name, _).

note_ball(Ball) :-
    ( Ball = error(Formal, _) -> true ; Formal = Ball ),
    copy_term_nat(Formal, Plain),
    assertz(outcome(thrown(Plain))).

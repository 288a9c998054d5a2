/*  The part of mode_slips.py that SWI-Prolog does: it lists the slips that fit a file, and says what a goal raises.

    SWI-Prolog reads the file, so that the choice of slips owes nothing to the checker that they measure.
*/
:- module(mode_slips, [print_slips/1, print_errors/1]).

%!  print_slips(+File) is det.
%
%   File is loaded. Prints a line of JSON for each slip: its kind, a number for its predicate, the offsets of its
%   clause, and its edits. An edit has the offsets of some text, and what takes its place: the offsets of other
%   text, "misspelt", or new text. A term is held with its layout, as Term-Position.

print_slips(File) :-
    absolute_file_name(File, Path),
    once(( module_property(Module, file(Path)) ; source_file_property(Path, load_context(Module, _, _)) )),
    setup_call_cleanup(open(Path, read, In), read_clauses(In, Module, Clauses), close(In)),
    forall(( select(Clause, Clauses, Others),
             Clause = clause(Key, _, _, _-Position),
             ( memberchk(clause(Key, _, _, _), Others) -> Choice = several ; Choice = single ),
             slip(Kind, Clause, Choice, Changes)
           ),
           ( term_hash(Key, Predicate),
             offsets(Position, Offsets),
             maplist(edit, Changes, Edits),
             format('~N{"kind": ~q, "predicate": ~q, "clause": ~q, "edits": ~q}~n', [Kind, Predicate, Offsets, Edits])
           )).

read_clauses(In, Module, Clauses) :-
    read_term(In, Term, [module(Module), subterm_positions(Position)]),
    (   Term == end_of_file
    ->  Clauses = []
    ;   parts(Term-Position, Head-HeadPosition, Body)
    ->  functor(Head, Name, Arity, _),
        Clauses = [clause(Name/Arity, Head-HeadPosition, Body, Term-Position)|Rest],
        read_clauses(In, Module, Rest)
    ;   read_clauses(In, Module, Clauses)
    ).

parts(Clause, Head, Body) :-
    (   arguments(Clause, Neck, [Head, Body]), memberchk(Neck, [:-, -->, =>])
    ->  true
    ;   \+ arguments(Clause, :-, _),
        Head = Clause,
        Body = true-(0-0)
    ).

arguments(Term-parentheses_term_position(_, _, Position), Name, Arguments) :-
    arguments(Term-Position, Name, Arguments).
arguments({Goal}-brace_term_position(_, _, Position), {}, [Goal-Position]).
arguments(Term-term_position(_, _, _, _, Positions), Name, Arguments) :-
    compound_name_arguments(Term, Name, Terms),
    pairs_keys_values(Arguments, Terms, Positions).

offsets(Position, [From, To]) :- arg(1, Position, From), arg(2, Position, To).

edit(Position = What, [Old, New]) :-
    offsets(Position, Old),
    ( string(What) -> New = What ; offsets(What, New) ).

%!  slip(-Kind, +Clause, +Choice, -Changes) is nondet.
%
%   Choice says whether the predicate has several clauses. A change is Position = What takes its place.

slip("two goals swapped", clause(_, _, Body, _), _, [P1 = P2, P2 = P1]) :-
    goal(Body, Conjunction, _),
    arguments(Conjunction, ',', [First-P1, Rest]),
    ( Rest = _-term_position(_, _, _, _, _), arguments(Rest, ',', [Next, _]) -> true ; Next = Rest ),
    Next = Second-P2,
    once(( sub_term(Variable, First), var(Variable), contains_var(Variable, Second) )).
slip("a goal dropped", clause(_, _, Body, Clause), _, [Position = Nothing]) :-
    plain_goal(Body, Goal-Position, Path),
    \+ ground(Goal),
    ( arguments(Clause, -->, _), \+ memberchk({}, Path) -> Nothing = "[]" ; Nothing = "true" ).
slip("a variable renamed", clause(_, _, _, Clause), _, [Position = New]) :-
    Clause = Term-_,
    variable(Clause, Variable-Position),
    \+ occurrences_of_var(Variable, Term, 1),
    (   New = "misspelt"
    ;   findall(At, ( variable(Clause, Other-At), Other \== Variable, \+ occurrences_of_var(Other, Term, 1) ), Ats),
        random_member(New, Ats)
    ).
slip("two arguments swapped", clause(_, _, Body, _), _, [P1 = P2, P2 = P1]) :-
    plain_goal(Body, Goal, _),
    arguments(Goal, Name, Arguments),
    Name \== (:),
    append(_, [First-P1|Later], Arguments),
    member(Second-P2, Later),
    First \== Second.
slip("a binding missing from one branch", clause(_, Head-_, Body, _), Choice, [Position = "true"]) :-
    plain_goal(Body, Goal-Position, Path),
    arguments(Goal-Position, Name, [Variable-_, _]),
    memberchk(Name, [=, is]),
    var(Variable),
    once(( memberchk(;, Path) ; Choice == several, contains_var(Variable, Head) )).
slip("a binding missing from one branch", clause(_, Head-At, _, _), several, [Position = "_"]) :-
    arguments(Head-At, _, Arguments),
    append([_|Earlier], [Value-Position|_], Arguments),
    once(( ground(Value) ; var(Value), Arguments = [First|_], contains_var(Value, [First|Earlier]) )).

%!  goal(+Body, -Goal, -Path) is nondet.
%
%   Goal is the body or a part of it, and Path names the control constructs around it.

goal(Goal, Goal, []).
goal(Body, Goal, [Name|Path]) :-
    arguments(Body, Name, Arguments),
    length(Arguments, Arity),
    goal_arguments(Name/Arity, Numbers),
    member(Number, Numbers),
    nth1(Number, Arguments, Part),
    goal(Part, Goal, Path).

plain_goal(Body, Goal, Path) :-
    goal(Body, Goal, Path),
    \+ ( arguments(Goal, Name, _), memberchk(Name, [',', ;, ->, *->, \+, {}]) ),
    Goal = Term-_,
    \+ subsumes_term([_|_], Term).

goal_arguments(Name/2, [1, 2]) :- memberchk(Name, [',', ;, ->, *->, forall]).
goal_arguments(Name/1, [1]) :- memberchk(Name, [\+, {}, once, ignore]).
goal_arguments(Name/3, [2]) :- memberchk(Name, [findall, bagof, setof, aggregate_all]).
goal_arguments(catch/3, [1, 3]).

variable(Term-Position, Term-Position) :- var(Term).
variable(Term-Position, Variable) :-
    nonvar(Term),
    (   Position = list_position(_, _, Positions, Tail)
    ->  same_length(Positions, Items),
        once(append(Items, Rest, Term)),
        pairs_keys_values(Pairs, Items, Positions),
        ( Tail == none -> Parts = Pairs ; Parts = [Rest-Tail|Pairs] )
    ;   arguments(Term-Position, _, Parts)
    ),
    member(Part, Parts),
    variable(Part, Variable).

%!  print_errors(+Goal) is det.
%
%   Calls the goal, and halts. The last line says whether all went `well` or `badly`, or names
%   the first instantiation, type or existence error that the goal raised, or that a test reported.

:- dynamic troubled/0.

print_errors(Goal) :-
    asserta((user:message_hook(Message, Level, _) :- mode_slips:reported(Level, Message))),
    (   catch(user:Goal, Error, (reported(error, Error), fail)), \+ troubled
    ->  finish(well)
    ;   finish(badly)
    ).

reported(error, Message) :-
    assertz(troubled),
    acyclic_term(Message),
    (   Message = plunit(wrong_error(_, _, _, _, _, Raised)) -> true ; Raised = Message ),
    sub_term(Term, Raised),
    subsumes_term(error(_, _), Term),
    arg(1, Term, Error),
    callable(Error),
    functor(Error, Name, _),
    memberchk(Name, [instantiation_error, type_error, existence_error]),
    finish(Name).

finish(Outcome) :-
    format(user_output, "~N~w~n", [Outcome]),
    halt(0).

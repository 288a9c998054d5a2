% Prints one line for each call of a built-in that is written in a file of SWI-Prolog's library: its name and arity.
% The files are only read. Control constructs are not counted, and the goals of meta-calls are.
:- use_module(library(prolog_source)).

list_calls :-
    absolute_file_name(swi(library), Folder, [file_type(directory)]),
    forall(directory_member(Folder, File, [recursive(true), extensions([pl])]), catch(list_file(File), _, true)).

list_file(File) :-
    setup_call_cleanup(prolog_open_source(File, In), list_clauses(In), prolog_close_source(In)).

list_clauses(In) :-
    repeat,
    catch(prolog_read_source_term(In, Term, _, [syntax_errors(quiet)]), _, fail),
    (   Term == end_of_file -> !
    ;   body(Term, Body), called(Body, Goal), functor(Goal, Name, Arity), format("call ~w ~w~n", [Arity, Name]), fail
    ).

body((_ :- Body), Body).
body((_ => Body), Body).
body((Head --> Rule), Body) :- catch(dcg_translate_rule((Head --> Rule), (_ :- Body)), _, fail).

called(Goal, _) :- \+ callable(Goal), !, fail.
called(_:Inner, Goal) :- !, called(Inner, Goal).
called(_^Inner, Goal) :- !, called(Inner, Goal).
called(Goal, _) :- \+ built_in(Goal), !, fail.
called(Goal, Goal) :- \+ memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), \+ _, !, true, fail, false, _ = _]).
called(Outer, Goal) :-
    predicate_property(system:Outer, meta_predicate(Spec)),
    arg(Position, Spec, Mark), memberchk(Mark, [0, ^]), arg(Position, Outer, Inner), called(Inner, Goal).

built_in(Goal) :-
    \+ ( compound(Goal), compound_name_arity(Goal, _, 0) ),
    functor(Goal, Name, Arity), current_predicate(system:Name/Arity), predicate_property(system:Goal, built_in).

% Judges the table of built-ins by SWI-Prolog's own predicates.
% Each fault is a line that starts with "fault", and each check that was made is a line "checked".

:- forall(member(Name, [clpfd, csv, http/json, dcg/basics, dcg/high_order, dif, error, pure_input, solution_sequences, when]), use_module(library(Name))).
:- op(1200, xfx, [==>, ~>]).
:- dynamic rule/3, declared/2, signature/2, blocks/1, sample/2, untried/1, whole/1.

read_table(File) :- read_file_to_terms(File, Terms, [module(user)]), maplist(store, Terms).

store(declared(Kind, Head)) :- !, assertz(declared(Kind, Head)).
store(signature(Head, Claims)) :- !, assertz(signature(Head, Claims)).
store(Rule) :- Rule =.. [Form, Head, Body], memberchk(Form, [:-, ==>, ~>]), !, assertz(rule(Form, Head, Body)).
store(Fact) :- assertz(rule(:-, Fact, true)).

read_samples(File) :- read_file_to_terms(File, Terms, [module(user)]), maplist(store_sample, Terms).

store_sample(untried(Indicator)) :- !, assertz(untried(Indicator)).
store_sample(blocks(Goal)) :- !, assertz(blocks(Goal)).
store_sample((whole(Goal) :- Setup)) :- !, assertz(whole(Goal)), store_sample((Goal :- Setup)).
store_sample(whole(Goal)) :- !, assertz(whole(Goal)), store_sample(Goal).
store_sample((Goal :- Setup)) :- !, assertz(sample(Goal, Setup)).
store_sample(Goal) :- assertz(sample(Goal, true)).

fault(What, Term) :-
    copy_term(Term, Plain, _), flatten([What], Words), atomic_list_concat(Words, Text),
    format(user_error, "~Nfault: ~w: ~q~n", [Text, Plain]).
checked :- format(user_error, "~Nchecked~n", []).

helper(Head) :- functor(Head, Name, _), sub_atom(Name, 0, _, _, $).
exists(Head) :- predicate_property(user:Head, defined).
has(Form, Goal) :- functor(Goal, Name, Arity), functor(Head, Name, Arity), \+ \+ rule(Form, Head, _).
described(Forms, Head) :-
    distinct(Name/Arity, ( member(Form, Forms), rule(Form, Some, _), functor(Some, Name, Arity) )),
    functor(Head, Name, Arity).
matching(Form, Goal, Body) :-
    functor(Goal, Name, Arity), functor(Head, Name, Arity), copy_term_nat(Goal, Plain),
    rule(Form, Head, Body), subsumes_term(Head, Plain), !, Head = Goal.

% A sample as it stands, and seeded variations with holes. Holes is a list of Variable-Original.
variation(Goal, Holes) :-
    sample(Sample, Setup), warm_up(Sample, Setup),
    ( \+ \+ whole(Sample) -> Round = 0 ; between(0, 9, Round) ), once(Setup),
    ( Round =:= 0 -> Goal = Sample, Holes = [] ; phrase(punch_arguments(Sample, Goal), Holes) ).

% Loads what the sample needs, which would not fit under the inference limit.
warm_up(Sample, Setup) :- \+ \+ ignore(catch((Setup, Sample), _, true)).

punch_arguments(Term, Punched) -->
    { Term =.. [Name|Args] }, foldl(punch, Args, New), { Punched =.. [Name|New] }.
punch(Term, Hole) --> { nonvar(Term), maybe(0.18) }, !, [Hole-Term].
punch(Term, Punched) -->
    ( { compound(Term), \+ is_dict(Term) } -> punch_arguments(Term, Punched) ; { Punched = Term } ).

% Up to six answers, and after them one of `raised` or `endless` if that is how the search ends.
attempt(Goal, Outcome) :-
    catch(call_with_inference_limit(limit(6, Goal), 5000, Result), Ball, true),
    (   nonvar(Ball) -> !, ( Ball == undecided -> Outcome = undecided ; Outcome = raised )
    ;   Result == inference_limit_exceeded -> !, Outcome = endless
    ;   Outcome = answer
    ).

%% Definitions and macros, which are loaded into the module `ours`

definitions :-
    forall((rule(:-, Head, Body), Head \= when(_, _)), define(Head, Body)),
    forall(described([==>], Head),
           define(Head, ( user:matching(==>, Head, Body) -> ours:Body ; user:Head ))),
    forall(primitive(Head, Body), define(Head, Body)),
    forall((variation(Goal, Holes), ( has(:-, Goal) -> true ; has(==>, Goal) ), \+ varies(Goal)), definition(Goal, Holes)).

varies(Goal) :- functor(Goal, Name, _), ( sub_atom(Name, 0, _, _, rand) ; memberchk(Name, [maybe, gensym, flag]) ).

primitive('$wait'(_, _, Condition, Goal), when(Condition, Goal)).
primitive('$dcg'(Body, S0, S), user:call_dcg(Body, S0, S)).
primitive('$call_instance'(Shared, Goal, Values), user:call_instance(Shared, Goal, Values)).
primitive('$raise_roughly'(Error), throw(error(Error, _))).
primitive('$one_outcome'(_), true).
primitive(Head, throw(undecided)) :- member(Head, ['$memorise'(_, _), '$begin_capture'(_)]).
primitive('$dict_parts'(Dict, Tag, Pairs), ( must_be(dict, Dict), user:dict_pairs(Dict, Tag, Pairs) )).
primitive('$make_dict'(Tag, Pairs, Dict), ( user:dict_pairs(Made, Tag, Pairs), Dict = Made )).
primitive('$dict_pair'(_, _, _), throw(undecided)).
primitive('$equation'(Goal), user:Goal).
primitive('$unspecified'(_), throw(undecided)).
primitive('$tree'(T), ( ( T == t ; nonvar(T), T = t(_, _, B, _, _), atom(B) ) -> true ; throw(undecided) )).
primitive('$tree_argument'(T), ( nonvar(T), T \== t, T \= t(_, _, _, _, _) -> type_error(assoc, T) ; Top )) :-
    primitive('$tree'(T), Top).

call_instance(Shared, Goal, Values) :- copy_term_nat(Shared, Goal, Values, Instance), call(Instance).

define(Head, Body) :-
    (   predicate_property(system:Head, iso), \+ predicate_property(ours:Head, dynamic)
    ->  ours:redefine_system_predicate(Head)
    ;   true
    ),
    assertz(ours:(Head :- Body)).

% When one hole is bound the next gets its value, so the order in which a predicate binds shows.
definition(Goal, Holes) :-
    ( maybe -> chain(Holes) ; true ),
    outcomes(user:Goal, Theirs), outcomes(ours:Goal, Ours),
    (   memberchk(undecided, Ours) -> true
    ;   Ours =@= Theirs -> checked
    ;   fault('the answers differ', Goal-Holes-swi(Theirs)-ours(Ours))
    ).

chain([First-_, Second-Value|Holes]) :- !, freeze(First, Second = Value), chain(Holes).
chain(_).

outcomes(Module:Goal, Outcomes) :-
    findall(Outcome,
            ( attempt(Module:Goal, Kind), ( Kind == answer -> copy_term_nat(Goal, Outcome) ; Outcome = Kind ) ),
            Outcomes).

%% The tables as a whole

% Each macro needs a sample of its own; one sample serves all the clauses of a definition.
coverage :-
    forall((described([:-], Head) ; rule(==>, Head, _)), covered(Head)),
    forall(sample(Goal, Setup), expect(works(Goal, Setup), 'no answer', Goal)).

covered(Head) :-
    (   ( helper(Head) ; \+ exists(Head) ; functor(Head, Name, Arity), untried(Name/Arity) ) -> true
    ;   expect(( sample(Goal, _), subsumes_term(Head, Goal) ), 'no sample for', Head)
    ).

works(Goal, _) :- raises_always(Goal).
works(Goal, Setup) :- warm_up(Goal, Setup), once(Setup), attempt(Goal, answer).

declarations :-
    forall((declared(inert, Head), \+ helper(Head)),
           expect((exists(Head), \+ calls(Head, _)), 'missing, or calls a goal', Head)),
    forall(declared(iso, Head), expect(predicate_property(system:Head, iso), 'not protected', Head)).

expect(Test, What, Term) :- ( \+ \+ Test -> checked ; fault(What, Term) ).

calls(apply(_, _), 1).
calls(Head, Position) :-
    predicate_property(user:Head, meta_predicate(Spec)), arg(Position, Spec, Kind),
    ( integer(Kind) ; Kind == (^) ; Kind == (//) ).

% One line for each predicate with a row or definition: its name, arity, and the arguments that it calls.
meta_arguments :-
    forall(( described([:-, ~>], Head), \+ helper(Head), exists(Head) ),
           ( functor(Head, Name, Arity), findall(Position, calls(Head, Position), Positions),
             format(user_error, "meta ~w ~w ~w~n", [Name, Arity, Positions]) )).

:- include(closures).
:- include(rows).
:- include(probe).

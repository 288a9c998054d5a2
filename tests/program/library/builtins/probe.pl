% Probes each sample call of a built-in, and checks every claim of its signature on what SWI-Prolog does.
%
% A sample is varied: arguments are left unbound, a part is left unbound, and each is replaced by a term of every
% sort. A hole has a goal frozen on it, so a copy shows: its goal is still there when the original's has gone.

:- use_module(library(unix), [fork/1, wait/2]).
:- forall(member(Name, [apply, codesio, filesex, lists, occurs, pairs, random, time, yall]), use_module(library(Name))).
:- dynamic is_showing/0.
:- dynamic found/3.                     % Name/Arity, a position or `call`, and what was seen

% Share is the part of the variations that is tried, other than those that only leave arguments unbound.
probe_all(Share) :-
    findall(Stream, stream_property(Stream, mode(_)), Open), working_directory(Folder, Folder),
    set_prolog_gc_thread(false), set_prolog_flag(agc_margin, 0),
    forall(( sample(Goal, Setup), \+ \+ claims(Goal, _), random_between(1, 1000000, Seed) ),
           apart(Goal, ( set_random(seed(Seed)), probe_sample(Goal, Setup, Share, world(Open, Folder)) ))).

% Each sample has a process of its own, since its variations change the system, and a few crash it.
apart(Sample, Goal) :-
    predicate_property(Sample, defined),  % which autoloads it once for all
    fork(Child),
    (   Child == child
    ->  ( catch(Goal, Error, ( print_message(error, Error), fail )) -> halt(0) ; halt(1) )
    ;   wait(Child, Status),
        ( Status == exited(0) -> true ; Status = signaled(_) -> report('crashed: ~q', [Sample]) ; fault('the probes broke on', Sample) )
    ), !.
apart(Sample, _) :- fault('SWI-Prolog does not have', Sample).

report(Format, Arguments) :- format(user_error, "~N~@~n", [format(Format, Arguments)]).

probe_sample(Sample, Setup, Share, World) :-
    ( claims(Sample, Claims), has_trait(Claims, never_returns) -> true ; warm_up(Sample, Setup) ),
    findall(Change, ( once(Setup), change(Sample, Change), \+ consults(Sample, Change), ( is_always_tried(Change) -> true ; maybe(Share) ) ), Changes),
    forall(member(Change, Changes),
           ( tidy(World), once(Setup), changed(Change, Sample, Goal, Holes) -> term_attvars(Setup, Old), probe(Goal, Holes, Old, Change) ; true )),
    forall(( place(Setup, 4, Path) ), ( tidy(World), ignore(probe_stores(Sample, Setup, Path)) )).

tidy(world(Open, Folder)) :-
    working_directory(_, Folder), set_input(user_input), set_output(user_output),
    forall(( stream_property(Stream, mode(_)), \+ memberchk(Stream, Open) ), catch(close(Stream), _, true)).

claims(Goal, Claims) :-
    functor(Goal, Name, Arity), functor(Head, Name, Arity), copy_term_nat(Goal, Plain),
    signature(Head, Claims), subsumes_term(Head, Plain), !, Head = Goal.
claim(Claims, Claim) :- memberchk(Claim, Claims).
has_trait(Claims, Trait) :- claim(Claims, traits(Traits)), memberchk(Trait, Traits).
has_effect(Claims, Acts) :- claim(Claims, effects(Effects)), member(Effect, Effects), functor(Effect, Act, 1), memberchk(Act, Acts), !.

%% Variations. A path leads to a subterm, through argument positions.

change(_, holes([])).
change(Sample, Change) :-
    \+ whole(Sample), compound(Sample), claims(Sample, Claims), claim(Claims, closures(Closures)),
    findall([N], ( arg(N, Sample, Arg), nonvar(Arg) ), Bound),
    findall(Path, ( place(Sample, 4, Path), \+ ( Path = [N, _|_], memberchk(N, Closures) ) ), Paths),
    (   length(Bound, Count), Count =< 5, sublist_of(Bound, Some), Some \== [], Change = holes(Some)
    ;   member(Path, Paths), Path = [_, _|_], Change = holes([Path])
    ;   member(Path, Paths), length(Path, Depth), Depth =< 3, other_term(Term), Change = put(Path, Term, [])
    ;   member(Path, Bound), member(Other, Bound), Other \== Path, other_term(Term), Change = put(Path, Term, [Other])
    ;   between(1, 6, _), include([_]>>maybe(0.25), Paths, Some), Change = holes(Some)
    ;   choice_path(Sample, Claims, Path), name_in_use(Name), Option =.. [Name, 1], member(Term, [Name, Option]),
        Change = put(Path, Term, [])
    ;   arg(N, Sample, _), Change = spy(N)
    ).

% A list is a goal that loads files.
consults(Sample, put([N], [_|_], _)) :- claims(Sample, Claims), claim(Claims, closures(Closures)), memberchk(N, Closures).
consults(format(_, "~@", _), put(_, [_|_], _)).

is_always_tried(holes(Paths)) :- forall(member(Path, Paths), Path = [_]).
is_always_tried(spy(_)).

% Where a type lists the choices, every short name that the system knows is tried, on the first sample with that claim.
choice_path(Sample, Claims, Path) :-
    claim(Claims, gives(Typed)), member(Term-Type, Typed), arg(N, Sample, Arg), Arg == Term,
    ( Type = one_of(_, _) -> Path = [N] ; Type = type(_, _, one_of(_, _)), Path = [N, 1] ),
    functor(Sample, Name, Arity), functor(First, Name, Arity), once(sample(First, _)), subsumes_term(First, Sample).
name_in_use(Name) :-
    current_atom(Name), atom_length(Name, Length), Length =< 16,
    \+ ( sub_atom(Name, _, 1, _, Char), \+ ( char_type(Char, lower) ; sub_atom('_#@<>=\\', _, _, _, Char) ) ).

other_term(Term) :-
    member(Term, [1, 0, 0.001, 1r1000, a, "s", [], [a], [97], [_], [a|_], f(a), f(_), a-1, t{a: 1}, t{a: _}]).

sublist_of([], []).
sublist_of([X|Xs], Some) :- sublist_of(Xs, Rest), ( Some = Rest ; Some = [X|Rest] ).

place(Term, Depth, [N|Path]) :-
    Depth > 0, compound(Term), \+ is_dict(Term), arg(N, Term, Arg),
    ( Path = [] ; Less is Depth - 1, place(Arg, Less, Path) ).

replaced([], Old, Old, New, New).
replaced([N|Path], Term, Old, New, Changed) :-
    compound(Term), Term =.. [Name|Args], nth1(N, Args, Arg, Others), replaced(Path, Arg, Old, New, Arg1),
    nth1(N, Args1, Arg1, Others), Changed =.. [Name|Args1].

% Holes is a list of Variable-Original.
changed(holes(Paths), Sample, Goal, Holes) :- foldl(hole, Paths, Sample-[], Goal-Holes).
changed(put(Path, Term, Paths), Sample, Goal, Holes) :-
    replaced(Path, Sample, _, Term, Put), term_variables(Term, Vars), findall(_-0, member(_, Vars), Own),
    pairs_keys(Own, Vars), foldl(hole, Paths, Put-Own, Goal-Holes).
changed(spy(N), Sample, Goal, []) :- replaced([N], Sample, _, spy, Goal).

hole(Path, Goal0-Holes, Goal-More) :-
    ( replaced(Path, Goal0, Old, Hole, Goal), nonvar(Old) -> More = [Hole-Old|Holes] ; Goal-More = Goal0-Holes ).

% A closure of any arity that notes that it was called.
:- forall(between(0, 8, Arity), ( functor(Head, spy, Arity), assertz((Head :- set_flag(spied, 1))) )),
   findall(spy/Arity, between(0, 8, Arity), Spies), compile_predicates(Spies).

%% One call

% Old holds the variables that the set-up has constrained, whose goals are not the call's.
probe(Goal, Holes, Old, Change) :-
    claims(Goal, Claims),
    expected(Claims, Change, Expected),
    copy_term(Goal, Call), pairs_keys(Holes, Watched), maplist(watch, Watched), set_flag(spied, 0),
    Seen = seen(fails),
    forall(outcome(Goal, Attributed, Outcome),
           ( ( Seen = seen(fails) -> functor(Outcome, Kind, _), nb_setarg(1, Seen, Kind) ; true ),
             note(Call, Change, Goal, Outcome),
             judge_outcome(Outcome, Call, Goal, Claims, Expected, Holes, Attributed-Old) )),
    (   Change = holes([]), Seen \= seen(answer), \+ raises_always(Goal) -> fault('no answer', Call)
    ;   Seen = seen(fails), note(Call, Change, Goal, fails), memberchk(raises(Why), Expected)
    ->  fault(['fails, and does not raise, though ', Why], Call)
    ;   Seen = seen(fails), has_trait(Claims, type_test), claim(Claims, gives([Typed])), is_of(Typed)
    ->  fault('a type test fails on', Call)
    ;   Change = spy(N), get_flag(spied, 1), \+ declares_call(Claims, N)
    ->  fault('no effect tells that spy is called by', Call)
    ;   checked
    ).

raises_always(Goal) :- functor(Goal, Name, _), ( Name == throw ; sub_atom(Name, _, _, 0, '_error') ).

% Up to three answers, and how the search ends, if it does not fail. A call that blocks counts as endless.
outcome(Goal, Attributed, Outcome) :-
    catch(limited(call_residue_vars(Goal, Attributed), Result), Ball, true),
    (   Ball == time_limit_exceeded -> !, Outcome = endless
    ;   nonvar(Ball) -> !, Outcome = raised(Ball)
    ;   Result == inference_limit_exceeded -> !, Outcome = endless
    ;   Outcome = answer
    ).
limited(Goal, Result) :-
    (   Goal = call_residue_vars(Call, _), blocks(Call)
    ->  call_with_time_limit(0.02, Goal)
    ;   call_with_inference_limit(limit(3, Goal), 20000, Result)
    ).

% What the signature says of the call, before it is made. A call with two faults need only not succeed.
expected(Claims, Change, Expected) :-
    findall(Each, expects(Claims, Change, Each), Outcomes),
    claim(Claims, yields(Typed)), include([Term-_]>>var(Term), Typed, Unbound), Expected = [yields(Unbound)|Outcomes].
expects(Claims, Change, Expected) :-
    (   claim(Claims, needs(Need)), \+ meets(Need), Why = 'a need is not met'
    ;   claim(Claims, takes(Typed)), member(Term-Type, Typed), refuses(Type, Term), Why = 'a type refuses it'
    ;   claim(Claims, unbound(Terms)), member(Term, Terms), nonvar(Term), Why = 'an argument is bound'
    ),
    (   Expected = no_answer(Why)
    ;   ( Change = holes(_) ; Change = put(_, _, []), Why \== 'a need is not met' ), Expected = raises(Why)
    ).
expects(Claims, _, no_answer('it never returns')) :- has_trait(Claims, never_returns).
expects(Claims, _, bound_enough) :- claim(Claims, suffices(Need)), meets(Need).

judge_outcome(endless, _, _, _, _, _, _).
judge_outcome(raised(Ball), Call, _, Claims, Expected, _, _) :-
    (   subsumes_term(error(instantiation_error, _), Ball), memberchk(bound_enough, Expected), Call \= throw(_)
    ->  fault('what suffices is met, yet an instantiation error comes from', Call)
    ;   has_trait(Claims, culprit_free), \+ has_effect(Claims, [copies]), \+ term_attvars(Ball, [])
    ->  fault('a waiting goal is copied into the error of', Call)
    ;   true
    ).
judge_outcome(answer, Call, Goal, Claims, Expected, Holes, Attributed) :-
    (   memberchk(no_answer(Why), Expected) -> fault(['succeeds, though ', Why], Call)
    ;   has_trait(Claims, observer), copy_term_nat(Goal, Now), copy_term_nat(Call, Then), Now \=@= Then
    ->  fault('an observer binds', Call)
    ;   ( claim(Claims, gives(Typed)) ; memberchk(yields(Typed), Expected) ), member(Each, Typed), acyclic_term(Goal), \+ is_of(Each)
    ->  fault('an argument is not of its type in the answer', Call-Goal)
    ;   subsumes_term(labeling([upto_in|_], _), Goal) -> true  % it binds no more than it must, which '$options'/2 calls unmodelled
    ;   pairs_keys(Holes, Watched), claim(Claims, row(Row)),
        forall(( between(0, 2, Round), ( Round =:= 0 -> true ; bind_some(Goal, Holes) ) ),
               instance(Goal, Watched, Attributed, Claims, Row))
    ).

declares_call(Claims, N) :-
    (   has_effect(Claims, [unmodelled, formats])
    ;   ( claim(Claims, closures(Closures)), memberchk(N, Closures) ), has_trait(Claims, exact)
    ;   claim(Claims, effects(Effects)), member(Effect, Effects), functor(Effect, Act, 1),
        memberchk(Act, [calls, may_call, tries, collects]), sub_term(Part, Effect), Part == spy
    ), !.

%% What one call stores and another fetches

% The set-up is run with a waiting variable at Path, whose goal is then dropped. If the call's answer has a goal all
% the same, it is a copy that one of the goals of the set-up stored.
probe_stores(Goal, Setup, Path) :-
    storing_goal(Path, Setup, Storing), replaced(Path, Setup, Old, New, Changed), \+ is_handle(Old, Goal),
    member(New, [Hole, f(Hole)]), watch(Hole),
    once(outcome(Changed, _, Ready)), Ready == answer, ( var(Hole) -> unwatch(Hole) ; true ), term_attvars(Goal, []),
    outcome(Goal, _, answer), term_attvars(Goal, Copies), member(Copy, Copies), get_attr(Copy, freeze, _),
    !,
    noted(Goal, call, fetches), noted(Storing, call, stores),
    expect(( claims(Goal, Claims), has_effect(Claims, [fetches, unmodelled]) ), 'no effect tells of what is fetched by', Goal),
    expect(( claims(Storing, Own) -> has_effect(Own, [stores, unmodelled]) ; true ), 'no effect tells of what is stored by', Storing).

storing_goal([N|Path], Setup, Goal) :-
    ( Setup = (_, _) -> arg(N, Setup, Part), storing_goal(Path, Part, Goal) ; Goal = Setup ).
is_handle(Term, _) :- var(Term).

%% Types: type(Sorts, Degree, Element), or one_of(Functors, Type)

sort_of(Term, Sort) :-
    (   var(Term) -> fail
    ;   Term == [] -> Sort = nil
    ;   Term = [_|_] -> Sort = cell
    ;   is_dict(Term) -> Sort = dict
    ;   member(Sort, [compound, integer, float, rational, string]), call(Sort, Term) -> true
    ;   Sort = atom
    ).

refuses(one_of(Functors, _), Term) :- nonvar(Term), functor(Term, Name, Arity), \+ memberchk(Name/Arity, Functors).
refuses(Type, Term) :-
    Type = type(Sorts, _, Element), sort_of(Term, Sort),
    ( \+ memberchk(Sort, Sorts) ; Element \== none, Term = [X|Xs], ( refuses(Element, X) ; refuses(Type, Xs) ) ), !.

meets(Need) :- member(Way, Need), forall(member(Term-Type, Way), is_bound(Type, Term)), !.
is_bound(one_of(_, Type), Term) :- is_bound(Type, Term).
is_bound(type(_, any, _), _).
is_bound(type(_, nonvar, _), Term) :- nonvar(Term).
is_bound(type(_, ground, _), Term) :- ground(Term).
is_bound(type(_, finite, _), Term) :- ( nonvar(Term) -> true ; fd_size(Term, Size), integer(Size) ).
is_bound(type(Sorts, complete, Element), Term) :-
    nonvar(Term), ( Term = [X|Xs] -> is_bound(Element, X), is_bound(type(Sorts, complete, Element), Xs) ; true ).

is_of(Term-Type) :- \+ refuses(Type, Term), is_bound(Type, Term).

%% What the probes showed, for someone who is writing a signature

note(Call, Change, Goal, Outcome) :-
    (   Outcome = raised(error(instantiation_error, _)) -> What = 'raises an instantiation error'
    ;   Outcome = raised(_) -> What = raises
    ;   Outcome == answer -> What = succeeds
    ;   What = Outcome
    ),
    (   Change = holes(Paths), Paths \== [], maplist([[N], N]>>true, Paths, Unbound) -> noted(Call, unbound(Unbound), What)
    ;   Change = put([N], Term, []) -> sort_of(Term, Sort), noted(Call, N-What, Sort)
    ;   true
    ),
    forall(( Outcome == answer, compound(Goal), arg(N, Goal, Arg), ( sort_of(Arg, Sort) -> true ; Sort = var ) ),
           noted(Call, N-'ends as', Sort)).

noted(Call, Where, What) :-
    functor(Call, Name, Arity),
    (   ( \+ is_showing ; found(Name/Arity, Where, What) ) -> true
    ;   assertz(found(Name/Arity, Where, What)), report("found ~q ~w: ~w", [Name/Arity, Where, What])
    ).

keep_samples(Names) :-
    forall(( clause(sample(Goal, _), true, Reference), functor(Goal, Name, _), \+ memberchk(Name, Names) ), erase(Reference)).

% Every signature that is written out has a sample for each of its cases.
sampled :-
    forall(( signature(Head, _), \+ declared(_, Head) ; declared(iso, Head), claims(Head, _) ; declared(grounds, Head), claims(Head, _) ),
           covered(Head)).

%% For the set-up of samples

in(Stream) :- open('data.txt', read, Stream).
out(Stream) :- open(out, write, Stream).
file(Name) :- open(Name, write, Stream), close(Stream).
folder(Name) :- make_directory_path(Name).
emptied(Queue) :- ( thread_get_message(Queue, _, [timeout(0)]) -> emptied(Queue) ; true ).
top_frame(Frame, Top) :- ( prolog_frame_attribute(Frame, parent, Parent) -> top_frame(Parent, Top) ; Top = Frame ).
top_choice(Choice, Top) :- ( prolog_choice_attribute(Choice, parent, Parent) -> top_choice(Parent, Top) ; Top = Choice ).
:- table tabled/1.
tabled(a).

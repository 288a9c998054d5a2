% What an answer leaves waiting. Of CLP(FD), only the constraints that the program posted count, or what is
% on the variables of the answer: call_residue_vars/2 also lists the solver's auxiliary variables, and
% variables of branches that were undone.

% library(clpfd) would compile a constraint into calls of its own predicates, which get past the wrappers below.
% The flag that prevents this has had its second name since release 9.1.18.
keep_constraints_whole :-
    forall(member(Flag, [clpfd_goal_expansion, optimise_clpfd]), create_prolog_flag(Flag, false, [])).

watch_constraints :-
    b_setval(floundercheck_posted, []),
    (   module_property(clpfd, file(_))
    ->  nb_setval(floundercheck_watching, true),
        forall(( constraint(Head), predicate_property(clpfd:Head, defined) ),
               wrap_predicate(clpfd:Head, floundercheck, Call, floundercheck_replay:post(Head, Call)))
    ;   true
    ).

constraint(Head) :-
    member(Arity-Names,
           [ 1-[#\, all_different, all_distinct, lex_chain, circuit, cumulative, disjoint2],
             2-[#=, #\=, #<, #>, #=<, #>=, #<==>, #==>, #<==, #\/, #/\, #\, in, ins, in_set, tuples_in,
                serialized, global_cardinality, cumulative, chain],
             3-[sum, global_cardinality, element, automaton, zcompare], 4-[scalar_product], 8-[automaton] ]),
    member(Name, Names),
    functor(Head, Name, Arity).

post(Constraint, Call) :-
    prolog_current_frame(Frame),
    (   is_called_by_solver(Frame) -> call(Call)
    ;   call(Call),
        constrained_variables(Constraint, Open),
        (   Open \== [], nb_current(floundercheck_posted, Posted)
        ->  maplist(watch_binding, Open), b_setval(floundercheck_posted, [Constraint-Open|Posted])
        ;   true
        )
    ).

constrained_variables(Term, Constrained) :- term_variables(Term, Vars), include(has_domain, Vars, Constrained).

has_domain(X) :- get_attr(X, clpfd, _).

% The frames of the wrapper itself, and of maplist and its kin, say nothing of who is calling.
is_called_by_solver(Frame) :-
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Indicator),
    ( Indicator = Module:Name/Arity -> true ; Indicator = Name/Arity, Module = floundercheck_replay ),
    (   Module == floundercheck_replay -> Name == post
    ;   Module == clpfd, \+ sub_atom(Name, 0, _, _, '$wrap$'),
        \+ ( constraint(Head), functor(Head, Name, Arity) ) -> true
    ;   memberchk(Module, [clpfd, system, apply, '$apply', '$bags']), is_called_by_solver(Parent)
    ).

% Backtracking does not undo the record that a variable has been bound.
watch_binding(X) :- ( get_attr(X, floundercheck_replay, _) -> true ; put_attr(X, floundercheck_replay, bound(_)) ).

attr_unify_hook(Record, Value) :-
    (   nonvar(Value) -> nb_setarg(1, Record, true)
    ;   get_attr(Value, floundercheck_replay, _) -> true
    ;   put_attr(Value, floundercheck_replay, Record)
    ).

attribute_goals(_) --> [].

was_bound(X) :- get_attr(X, floundercheck_replay, bound(Bound)), Bound == true.

% Values is a copy of Variables. Elsewhere says if each open variable was bound on a branch that is undone.
left_waiting(Variables, Residue, Values, Goals, Elsewhere) :-
    b_getval(floundercheck_posted, Latest), reverse(Latest, Posted),
    include(is_open, Posted, Open),
    pairs_keys_values(Open, Constraints, Constrained),
    ( nb_current(floundercheck_watching, true) -> Shown = Variables ; Shown = Residue ),  % if it was loaded late
    constrained_variables(Shown, Returned),
    constrained_variables(Constrained-Returned, Own),
    ( Own \== [], maplist(was_bound, Own) -> Elsewhere = true ; Elsewhere = false ),
    include(has_other_goals, Residue, Others),
    ( Own == [], include(has_domain, Residue, [_|_]) -> nb_setval(floundercheck_leftovers, true) ; true ),
    (   Others == [], ( Constraints \== [] ; Returned == [] )
    ->  copy_term_nat(Variables-Constraints, Values-Copies), Residual = []
    ;   copy_term(Variables-Constraints-Others-Returned, Values-Copies-_-_, All),
        ( Constraints == [], Returned \== [] -> Residual = All ; exclude(subsumes_term(clpfd:_), All, Residual) )
    ),
    maplist(qualified, Copies, Qualified),
    append(Qualified, Residual, Listed),
    list_to_set(Listed, Goals).

% A constraint that is solved, as element/3 is once its index is known, leaves only `in inf..sup` behind.
is_open(Constraint-Vars) :-
    member(X, Vars), var(X), ( functor(Constraint, Name, _), memberchk(Name, [in, ins]) ; is_restricted(X) ), !.

is_restricted(X) :-
    (   clpfd:fd_dom(X, ..(inf, sup))
    ->  copy_term(X, _, Goals), member(clpfd:Goal, Goals), Goal \= in(_, ..(inf, sup))
    ;   true
    ).

qualified(Constraint, clpfd:Constraint).

has_other_goals(X) :- get_attrs(X, Attributes), has_other_attribute(Attributes).

% The program's own attributes, and the linear constraints of CLP(Q) and CLP(R), are not goals that wait.
has_waiting_goals(X) :- get_attrs(X, Attributes), is_for_goals(Attributes).

is_for_goals(att(Module, _, Rest)) :-
    (   ( module_property(Module, class(user)), Module \== freeze
        ; memberchk(Module, [floundercheck_replay, itf, class, clpqr_itf, clpqr_class])
        )
    ->  is_for_goals(Rest)
    ;   true
    ).

has_other_attribute(att(Module, _, Rest)) :-
    ( Module \== floundercheck_replay, \+ sub_atom(Module, 0, _, _, clpfd) -> true ; has_other_attribute(Rest) ).

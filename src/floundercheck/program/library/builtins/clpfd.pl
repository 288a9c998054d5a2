% CLP(FD). A constraint leaves nothing behind once all its variables are bound, unless its row says so.

:: '$posted'(Constraint), gives((Constraint:ground ; \+ Constraint:ground, pending(Constraint))).
% Result is bound as soon as Inputs are.
:: '$function'(Inputs, Result, Constraint),
    gives((Inputs:ground, Result:ground ; \+ Inputs:ground, pending(Constraint))).
:: '$on_list'(Xs:list(fd), Constraint), gives((Xs:list(int) ; \+ Xs:ground, pending(Constraint))).

:: in(?X:fd, +Domain:domain), bounds(X), gives('$within'(X, Domain), (X:int ; X:var, pending(in(X, Domain)))).
:: in_set(X, Set), bounds(X), gives((X:int ; X:var, pending(in_set(X, Set)) ; X:nonvar, Set = from_to(inf, sup))).
:: ins(+Xs:list(fd), Domain:domain), bounds(Xs), gives('$within'(Xs, Domain), '$on_list'(Xs, ins(Xs, Domain))).
:: '$within'(Xs, Domain), ( Domain = ..(0, 1) -> gives('$boolean'(Xs)) ).

:: #=(?X:fd_expression, ?Y:fd_expression), constraint, constrains(X-Y), gives('$posted'(#=(X, Y))).
#=(X, Y) ==> '$equation'(#=(X, Y)).
:: #\=(?X:fd_expression, ?Y:fd_expression), constraint, constrains(X-Y), gives('$posted'(#\=(X, Y))).
:: #<(?X:fd_expression, ?Y:fd_expression), constraint, constrains(X-Y), gives('$posted'(#<(X, Y))).
:: #>(?X:fd_expression, ?Y:fd_expression), constraint, constrains(X-Y), gives('$posted'(#>(X, Y))).
:: #=<(?X:fd_expression, ?Y:fd_expression), constraint, constrains(X-Y), gives('$posted'(#=<(X, Y))).
:: #>=(?X:fd_expression, ?Y:fd_expression), constraint, constrains(X-Y), gives('$posted'(#>=(X, Y))).
:: #<==>(P, Q), constraint, constrains(P-Q), gives('$posted'(#<==>(P, Q))).
#<==>(P, Q) ==> '$equation'(#<==>(P, Q)).
:: #==>(P, Q), constraint, constrains(P-Q), gives('$posted'(#==>(P, Q))).
:: #<==(P, Q), constraint, constrains(P-Q), gives('$posted'(#<==(P, Q))).
:: #\/(P, Q), constraint, constrains(P-Q), gives('$posted'(#\/(P, Q))).
:: #/\(P, Q), constraint, constrains(P-Q), gives('$posted'(#/\(P, Q))).
:: #\(P, Q), constraint, constrains(P-Q), gives('$posted'(#\(P, Q))).
:: #\(P), constraint, constrains(P), gives('$posted'(#\(P))).

:: all_different(+Xs:list(fd)), constraint, gives('$on_list'(Xs, all_different(Xs))).
:: all_distinct(+Xs:list(fd)), constraint, gives('$on_list'(Xs, all_distinct(Xs))).
:: circuit(+Xs:list(fd)), constraint, gives('$on_list'(Xs, circuit(Xs))).
:: chain(+Xs:list, +Order:one_of([#=, #=<, #>=, #<, #>])), constraint,
    gives((Xs:list(int) ; \+ Xs:ground, pending(chain(Xs, Order)))).
:: sum(+Xs:list(fd), Order:one_of([#=, #\=, #<, #>, #=<, #>=]), ?Sum:fd_expression), constraint, constrains(Sum),
    (   Order = #=, ( Sum = #(S) ; Sum = ?(S) ) -> gives(S:fd, '$function'(Xs, S, sum(Xs, #=, S)))
    ;   Order = #= -> solves([Sum]), gives('$function'(Xs, Sum, sum(Xs, #=, Sum)))
    ;   gives('$posted'(sum(Xs, Order, Sum)))
    ).
:: scalar_product(+Cs:list(int), +Xs:list(fd), Order:one_of([#=, #\=, #<, #>, #=<, #>=]), ?Sum:fd_expression),
    constraint, constrains(Sum),
    (   Order = #= -> solves([Sum]), gives('$function'(Xs, Sum, scalar_product(Cs, Xs, #=, Sum)))
    ;   gives('$posted'(scalar_product(Cs, Xs, Order, Sum)))
    ).
:: element(?I:fd, -Xs:list(fd), ?X:fd), constraint, needs(Xs),
    gives((\+ I:ground ; member(X, Xs)), '$function'(I-Xs, X, element(I, Xs, X))).
:: zcompare(?Order, ?X, ?Y), defined_constraint, gives('$function'(X-Y, Order, zcompare(Order, X, Y))).
:: tuples_in(+Tuples:list, +Rows:list(list(int))), constraint, may_need(Tuples:list(list)),
    gives(Tuples:flat, '$posted'(tuples_in(Tuples, Rows))).
:: lex_chain(+Lists:list), constraint, may_need(Lists:list(list)), gives('$posted'(lex_chain(Lists))).
:: global_cardinality(+Xs:list(fd), +Counts:list), constraint, may_need(Counts),
    gives('$function'(Xs, Counts, global_cardinality(Xs, Counts))).
:: global_cardinality(+Xs:list(fd), +Counts:list, Options), constraint, may_need(Counts),
    gives('$posted'(global_cardinality(Xs, Counts, Options))).
:: serialized(Starts:list, +Durations:list), constraint, may_need(Durations),
    gives('$posted'(serialized(Starts, Durations))).
:: disjoint2(+Rectangles:list), constraint, may_need(Rectangles), gives('$posted'(disjoint2(Rectangles))).
:: cumulative(+Tasks:list), constraint, may_need(Tasks), gives('$tasks'(Tasks)).
:: cumulative(+Tasks:list, +Options:options), constraint, may_need(Tasks), gives('$tasks'(Tasks), '$posted'(Options)).
% A task ends when its start and its duration say. Its name plays no part.
'$tasks'([]).
'$tasks'([task(Start, Duration, End, Use, Name)|Tasks]) :-
    '$function'([Start, Duration], End, task(Start, Duration, End, Use, Name)), '$posted'(Use), '$tasks'(Tasks).

% These make variables of their own, which stay unbound if there are two ways through the automaton.
:: automaton(Xs, Nodes, Arcs), constraint, gives(pending(automaton(Xs, Nodes, Arcs))).
:: automaton(A, B, C, D, E, F, G, H), constraint, gives(pending(automaton(A, B, C, D, E, F, G, H))).

:: indomain(+X:finite), labels(X).
:: label(+Xs:list(finite)), labels(Xs).
:: labeling(+Options:list(one_of([leftmost, ff, ffc, min, max, up, down, step, enum, bisect, min(_), max(_),
                                  random_variable(_), random_value(_), upto_ground, upto_in, upto_in(_)])),
            +Xs:list(finite)),
    labels(Xs), gives('$options'(Options, labeling(Options, Xs))).
:: '$options'(Options, Call),
    (   ( Options = [min(Cost)|Rest] ; Options = [max(Cost)|Rest] )
    ->  gives('$objective'(Cost, Call), '$options'(Rest, Call))
    ;   ( Options = [upto_in|_] ; Options = [upto_in(_)|_] ) -> unmodelled(Call)
    ;   Options = [Option|Rest] -> gives('$function'(Option, [], Call), '$options'(Rest, Call))
    ;   gives('$function'(Options, [], Call))
    ).
% An objective is equated with its value, which binds it unless it is an expression.
:: '$objective'(Cost, Call), gives((Cost:ground ; \+ Cost:flat, pending(Call))).
:: fd_inf(?any, -atomic), inspector, reflection.
:: fd_sup(?any, -atomic), inspector, reflection.
:: fd_size(?any, -atomic), inspector, reflection.
:: fd_dom(?any, -ground), inspector, reflection.
:: fd_set(?any, -any), inspector, reflection.
:: fd_degree(?any, -any), inspector.
:: fd_var(?any), observer, inspector, tests_variable.
:- inert is_fdset/1, empty_fdset/1, fdset_member/2, fdset_min/2, fdset_max/2, fdset_size/2, fdset_to_list/2,
    list_to_fdset/2, fdset_to_range/2, range_to_fdset/2, fdset_interval/3, fdset_singleton/2, fdset_union/2-3,
    fdset_intersection/3, fdset_subtract/3, fdset_complement/2.

:: transpose(+Rows:list(list), -Columns:list(list)), gives(same_variables(Rows, Columns)).
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|Others] -> maplist(same_length(First), Others), '$columns'(First, Rows, Columns)
    ;   Columns = []
    ).
'$columns'([], _, []).
'$columns'([_|More], Rows, [Column|Columns]) :-
    maplist('$cell', Rows, Column, Rests), '$columns'(More, Rests, Columns).
'$lists'([]).
'$lists'([Xs|Lists]) :- '$in'(list, Xs), '$lists'(Lists).

% CLP(FD). A constraint leaves nothing behind once all its variables are bound, unless its row says so.

'$posted'(Constraint) ~> ('$in'(ground, Constraint) ; '$not_in'(ground, Constraint), '$pending'(Constraint)).
'$arithmetic'(Constraint) ~> '$constrains'(Constraint), '$posted'(Constraint).
% Result is bound as soon as Inputs are.
'$function'(Inputs, Result, Constraint) ~>
    ('$in'(ground, Inputs), '$in'(ground, Result) ; '$not_in'(ground, Inputs), '$pending'(Constraint)).
'$on_list'(Xs, Constraint) ~>
    '$domain_list'(Xs), ('$integers'(Xs) ; '$not_in'(ground, Xs), '$pending'(Constraint)).
'$domain_list'(Xs) ~> '$in'(list, Xs), '$in'(flat, Xs).

in(X, Domain) ~>
    '$within'(X, Domain), '$in'(flat, X), ('$in'(int, X) ; '$in'(var, X), '$pending'(in(X, Domain))).
in_set(X, Set) ~> '$in'(flat, X), ('$in'(int, X) ; '$in'(var, X), '$pending'(in_set(X, Set))).
ins(Xs, Domain) ~> '$within'(Xs, Domain), '$on_list'(Xs, ins(Xs, Domain)).
'$within'(Xs, ..(0, 1)) ~> '$boolean'(Xs).
'$within'(_, Domain) ~> '$in'(ground, Domain).

#=(X, Y) ==> '$equation'(#=(X, Y)).
#=(X, Y) ~> '$arithmetic'(#=(X, Y)).
#\=(X, Y) ~> '$arithmetic'(#\=(X, Y)).
#<(X, Y) ~> '$arithmetic'(#<(X, Y)).
#>(X, Y) ~> '$arithmetic'(#>(X, Y)).
#=<(X, Y) ~> '$arithmetic'(#=<(X, Y)).
#>=(X, Y) ~> '$arithmetic'(#>=(X, Y)).
#<==>(P, Q) ==> '$equation'(#<==>(P, Q)).
#<==>(P, Q) ~> '$arithmetic'(#<==>(P, Q)).
#==>(P, Q) ~> '$arithmetic'(#==>(P, Q)).
#<==(P, Q) ~> '$arithmetic'(#<==(P, Q)).
#\/(P, Q) ~> '$arithmetic'(#\/(P, Q)).
#/\(P, Q) ~> '$arithmetic'(#/\(P, Q)).
#\(P, Q) ~> '$arithmetic'(#\(P, Q)).
#\(P) ~> '$arithmetic'(#\(P)).

all_different(Xs) ~> '$on_list'(Xs, all_different(Xs)).
all_distinct(Xs) ~> '$on_list'(Xs, all_distinct(Xs)).
circuit(Xs) ~> '$on_list'(Xs, circuit(Xs)).
chain(Xs, Order) ~> '$in'(list, Xs), ('$integers'(Xs) ; '$not_in'(ground, Xs), '$pending'(chain(Xs, Order))).
sum(Xs, #=, #(Sum)) ~> '$in'(flat, Sum), sum(Xs, #=, Sum).
sum(Xs, #=, ?(Sum)) ~> '$in'(flat, Sum), sum(Xs, #=, Sum).
sum(Xs, #=, Sum) ~>
    '$constrains'(Sum), '$hazard'(expression, [Sum]), '$domain_list'(Xs), '$function'(Xs, Sum, sum(Xs, #=, Sum)).
sum(Xs, Order, Sum) ~> '$constrains'(Sum), '$domain_list'(Xs), '$posted'(sum(Xs, Order, Sum)).
scalar_product(Cs, Xs, #=, Sum) ~>
    '$constrains'(Sum), '$hazard'(expression, [Sum]), '$integers'(Cs), '$domain_list'(Xs),
    '$function'(Xs, Sum, scalar_product(Cs, Xs, #=, Sum)).
scalar_product(Cs, Xs, Order, Sum) ~>
    '$constrains'(Sum), '$integers'(Cs), '$domain_list'(Xs), '$posted'(scalar_product(Cs, Xs, Order, Sum)).
element(I, Xs, X) ~>
    '$domain_list'(Xs), '$in'(flat, [I, X]), ('$not_in'(ground, I) ; member(X, Xs)),
    '$function'(I-Xs, X, element(I, Xs, X)).
zcompare(Order, X, Y) ~> '$function'(X-Y, Order, zcompare(Order, X, Y)).
tuples_in(Tuples, Rows) ~> '$domain_list'(Tuples), '$posted'(tuples_in(Tuples, Rows)).
lex_chain(Lists) ~> '$in'(list, Lists), '$posted'(lex_chain(Lists)).
global_cardinality(Xs, Counts) ~> '$domain_list'(Xs), '$function'(Xs, Counts, global_cardinality(Xs, Counts)).
global_cardinality(Xs, Counts, Options) ~>
    '$domain_list'(Xs), '$posted'(global_cardinality(Xs, Counts, Options)).
serialized(Starts, Durations) ~> '$in'(list, Starts), '$posted'(serialized(Starts, Durations)).
disjoint2(Rectangles) ~> '$in'(list, Rectangles), '$posted'(disjoint2(Rectangles)).
cumulative(Tasks) ~> '$tasks'(Tasks).
cumulative(Tasks, Options) ~> '$tasks'(Tasks), '$posted'(Options).
% A task ends when its start and its duration say. Its name plays no part.
'$tasks'([]).
'$tasks'([task(Start, Duration, End, Use, Name)|Tasks]) :-
    '$function'([Start, Duration], End, task(Start, Duration, End, Use, Name)), '$posted'(Use), '$tasks'(Tasks).

% These make variables of their own, which stay unbound if there are two ways through the automaton.
automaton(Xs, Nodes, Arcs) ~> '$pending'(automaton(Xs, Nodes, Arcs)).
automaton(A, B, C, D, E, F, G, H) ~> '$pending'(automaton(A, B, C, D, E, F, G, H)).

indomain(X) ~> '$in'(int, X).
label(Xs) ~> '$integers'(Xs).
labeling(Options, Xs) ~> '$in'(list, Options), '$integers'(Xs), '$options'(Options, labeling(Options, Xs)).
'$options'([min(Cost)|Options], Call) ~> '$objective'(Cost, Call), '$options'(Options, Call).
'$options'([max(Cost)|Options], Call) ~> '$objective'(Cost, Call), '$options'(Options, Call).
'$options'([upto_in|_], Call) ~> '$hazard'(unmodelled, Call).
'$options'([upto_in(_)|_], Call) ~> '$hazard'(unmodelled, Call).
'$options'([Option|Options], Call) ~> '$function'(Option, [], Call), '$options'(Options, Call).
'$options'(Options, Call) ~> '$function'(Options, [], Call).
% An objective is equated with its value, which binds it unless it is an expression.
'$objective'(Cost, Call) ~> ('$in'(ground, Cost) ; '$not_in'(flat, Cost), '$pending'(Call)).
fd_inf(_, Bound) ~> '$in'(atomic, Bound).
fd_sup(_, Bound) ~> '$in'(atomic, Bound).
fd_size(_, Size) ~> '$in'(atomic, Size).
fd_dom(_, Domain) ~> '$in'(ground, Domain).
:- inert fd_var/1, fd_set/2, fd_degree/2, is_fdset/1, empty_fdset/1, fdset_member/2, fdset_min/2, fdset_max/2,
    fdset_size/2, fdset_to_list/2, list_to_fdset/2, fdset_to_range/2, range_to_fdset/2, fdset_interval/3,
    fdset_singleton/2, fdset_union/2-3, fdset_intersection/3, fdset_subtract/3, fdset_complement/2.

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|Others] -> maplist(same_length(First), Others), '$columns'(First, Rows, Columns)
    ;   Columns = []
    ).
transpose(Rows, Columns) ~> '$lists'(Rows), '$lists'(Columns), '$same_variables'(Rows, Columns).
'$columns'([], _, []).
'$columns'([_|More], Rows, [Column|Columns]) :-
    maplist('$cell', Rows, Column, Rests), '$columns'(More, Rests, Columns).
'$lists'([]).
'$lists'([Xs|Lists]) :- '$in'(list, Xs), '$lists'(Lists).

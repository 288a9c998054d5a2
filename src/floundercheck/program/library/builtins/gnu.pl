% GNU Prolog. It shares the comparisons and most of the connectives with clpfd.pl.

% A constrained variable is no variable to var/1.
var(X) ==> var(X), \+ fd_var(X).
nonvar(X) ==> ( nonvar(X) -> true ; fd_var(X) ).
generic_var(X) ==> var(X).
non_generic_var(X) ==> nonvar(X).
non_fd_var(X) ==> \+ fd_var(X).

% These propagate more, which changes no solution.
#=#(X, Y) ==> #=(X, Y).
#\=#(X, Y) ==> #\=(X, Y).
#<#(X, Y) ==> #<(X, Y).
#>#(X, Y) ==> #>(X, Y).
#=<#(X, Y) ==> #=<(X, Y).
#>=#(X, Y) ==> #>=(X, Y).

:: #<=>(P, Q), constraint, constrains(P-Q), gives('$posted'(#<=>(P, Q))).
#<=>(P, Q) ==> '$equation'(#<=>(P, Q)).
#\<=>(P, Q) ==> #\(#<=>(P, Q)).
##(P, Q) ==> #\(#<=>(P, Q)).
#\==>(P, Q) ==> #\(#==>(P, Q)).
#\/\(P, Q) ==> #\(#/\(P, Q)).
#\\/(P, Q) ==> #\(#\/(P, Q)).

% Where a list of variables is given a domain or labelled, one variable will do as well.
:: fd_domain(Xs, Low:int, High:int), bounds(Xs),
    gives(Xs:flat, '$within'(Xs, ..(Low, High)), '$posted'(fd_domain(Xs, Low, High))).
:: fd_domain(Xs, Values:list(int)), bounds(Xs), gives(Xs:flat, '$posted'(fd_domain(Xs, Values))).
:: fd_domain_bool(Xs), bounds(Xs), gives(Xs:flat, '$boolean'(Xs), '$posted'(fd_domain_bool(Xs))).
:: fd_labeling(Xs:ground), labels(Xs).
:: fd_labeling(Xs:ground, ground), labels(Xs).
:: fd_labelingff(Xs:ground), labels(Xs).
:: fd_minimize(Goal:goal, int), calls(Goal).
:: fd_maximize(Goal:goal, int), calls(Goal).

:: fd_all_different(Xs), constraint, gives('$on_list'(Xs, fd_all_different(Xs))).
:: fd_element(I:fd, Xs:list(int), X:fd), constraint, gives('$function'(I, X, fd_element(I, Xs, X))).
:: fd_element_var(I:fd, Xs:list(fd), X:fd), constraint, gives('$function'(I-Xs, X, fd_element_var(I, Xs, X))).
:: fd_atmost(N:int, Xs, X:int), constraint, gives('$on_list'(Xs, fd_atmost(N, Xs, X))).
:: fd_atleast(N:int, Xs, X:int), constraint, gives('$on_list'(Xs, fd_atleast(N, Xs, X))).
:: fd_exactly(N:int, Xs, X:int), constraint, gives('$on_list'(Xs, fd_exactly(N, Xs, X))).
:: fd_relation(Rows:ground, Xs), constraint, gives('$on_list'(Xs, fd_relation(Rows, Xs))).
:: fd_relationc(Columns:ground, Xs), constraint, gives('$on_list'(Xs, fd_relationc(Columns, Xs))).
:: fd_cardinality(Ps:list, N:fd), constraint, gives('$function'(Ps, N, fd_cardinality(Ps, N))).
:: fd_cardinality(Low:int, Ps:list, High:int), constraint, gives('$posted'(fd_cardinality(Low, Ps, High))).
:: fd_at_least_one(Ps:list), constraint, gives('$posted'(fd_at_least_one(Ps))).
:: fd_at_most_one(Ps:list), constraint, gives('$posted'(fd_at_most_one(Ps))).
:: fd_only_one(Ps:list), constraint, gives('$posted'(fd_only_one(Ps))).
:: fd_reified_in(X:fd, Low:int, High:int, B:fd), constraint,
    gives('$function'(X, B, fd_reified_in(X, Low, High, B))).
:: fd_prime(X:fd), constraint, gives('$posted'(fd_prime(X))).
:: fd_not_prime(X:fd), constraint, gives('$posted'(fd_not_prime(X))).
:- inert fd_min/2, fd_max/2, fd_has_vector/1, fd_has_extra_cstr/1, fd_use_vector/1.
:- grounds fd_vector_max/1.
fd_set_vector_max(_).
fd_max_integer(268435455).

for(X, Low, High) ==> between(Low, High, X).
nth(Index, List, X) ==> nth1(Index, List, X).
list(X) ==> is_list(X).
:: g_assign(_, Value), copies(Value), stores(Value).
:: g_assignb(_, Value), copies(Value), stores(Value).
:: g_read(_, Value), fetches(Value).
:- grounds argument_counter/1, argument_list/1, argument_value/2, cpu_time/1, real_time/1, user_time/1,
    system_time/1, number_atom/2, lower_upper/2, read_integer/2, read_number/2, read_atom/2.
:: read_integer(-int), stand_in.
:: read_number(-number), stand_in.
:: read_atom(-atom), stand_in.
:- inert g_inc/1-3, g_dec/1-3, g_array_size/2, randomize/0, set_seed/1, format_to_atom/3, write_to_atom/2.

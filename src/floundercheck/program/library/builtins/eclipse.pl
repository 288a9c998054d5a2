% ECLiPSe.

~(G) ==> when(ground(G), \+ G).
~=(X, Y) ==> dif(X, Y).
block(G, Tag, Recovery) ==> catch(G, Tag, Recovery).
exit_block(Tag) ==> throw(Tag).
@(call(G), Module) ==> Module:G.
@(G, _) ==> call(G).
call_priority(G, _) ==> call(G).
-?->(G) ==> G.

nonground(Term) ==> \+ ground(Term).

% suspend/3 is compiled, unless it waits for a solver's event. This is what it does on terms that are bound in part.
:: '$suspend_on_parts'(Goal:goal, Priority, Terms),
    calls('$wait'(at_most, suspend(Goal, Priority, Terms -> inst), ground(Terms), Goal)).
'$suspend_on_parts'(Goal, Priority, Terms) :- term_variables(Terms, Vs), Known = suspend(Goal, Priority, Vs -> inst), call(Known).

:- attribute suspend/3-4, make_suspension/3-4, insert_suspension/3-4, add_attribute/2-3, attach_suspensions/2,
    enter_suspension_list/3, (infers)/2.
:- unmodelled compile/1-2, compile_term/1-2, bb_min/3, bb_min/6, minimize/2, min_max/2, subcall/2, error/2-3.

is(X, E) ==> '$evaluate'(functions, X is E).
<(X, Y) ==> '$evaluate'(functions, X < Y).
>(X, Y) ==> '$evaluate'(functions, X > Y).
=<(X, Y) ==> '$evaluate'(functions, X =< Y).
>=(X, Y) ==> '$evaluate'(functions, X >= Y).
=:=(X, Y) ==> '$evaluate'(functions, X =:= Y).
=\=(X, Y) ==> '$evaluate'(functions, X =\= Y).

% A qualifier picks a solver's own version of a constraint.
:([], _) ==> true.
:([Module|Modules], G) ==> Module:G, Modules:G.
:(eclipse_language, X is Y) ==> '$evaluate'(functions, X is Y).
:(eclipse_language, X < Y) ==> '$evaluate'(functions, X < Y).
:(eclipse_language, X > Y) ==> '$evaluate'(functions, X > Y).
:(eclipse_language, X =< Y) ==> '$evaluate'(functions, X =< Y).
:(eclipse_language, X >= Y) ==> '$evaluate'(functions, X >= Y).
:(eclipse_language, X =:= Y) ==> '$evaluate'(functions, X =:= Y).
:(eclipse_language, X =\= Y) ==> '$evaluate'(functions, X =\= Y).
:(suspend, X < Y) ==> '$evaluate'(subscripts, '$once_ground'(X < Y)).
:(suspend, X > Y) ==> '$evaluate'(subscripts, '$once_ground'(X > Y)).
:(suspend, X =< Y) ==> '$evaluate'(subscripts, '$once_ground'(X =< Y)).
:(suspend, X >= Y) ==> '$evaluate'(subscripts, '$once_ground'(X >= Y)).
:(suspend, X =:= Y) ==> '$evaluate'(subscripts, '$once_ground'(X =:= Y)).
:(suspend, X =\= Y) ==> '$evaluate'(subscripts, '$once_ground'(X =\= Y)).
:(ic, X < Y) ==> '$evaluate'(subscripts, '$posted'(X < Y)).
:(ic, X > Y) ==> '$evaluate'(subscripts, '$posted'(X > Y)).
:(ic, X =< Y) ==> '$evaluate'(subscripts, '$posted'(X =< Y)).
:(ic, X >= Y) ==> '$evaluate'(subscripts, '$posted'(X >= Y)).
:(ic, X =:= Y) ==> '$evaluate'(subscripts, '$posted'(X =:= Y)).
:(ic, X =\= Y) ==> '$evaluate'(subscripts, '$posted'(X =\= Y)).
:(suspend, #=(X, Y)) ==> suspend:(X =:= Y).
:(suspend, #\=(X, Y)) ==> suspend:(X =\= Y).
:(suspend, #<(X, Y)) ==> suspend:(X < Y).
:(suspend, #>(X, Y)) ==> suspend:(X > Y).
:(suspend, #=<(X, Y)) ==> suspend:(X =< Y).
:(suspend, #>=(X, Y)) ==> suspend:(X >= Y).
'$once_ground'(Test) ==> when(ground(Test), '$evaluate'(functions, Test)).
:: '$posted'(Constraint), gives((Constraint:ground ; \+ Constraint:ground, pending(Constraint))).

% copy_term/2 leaves waiting goals behind. What is stored outside the stacks takes them along.
copy_term(Term, Copy) ==> copy_term_nat(Term, Copy).
:: setval(_, Value), stores(Value).
:: record(_, Value), stores(Value).
:: bag_enter(_, Value), stores(Value).
:: shelf_create(Value, _), stores(Value).
:: shelf_create(_, Value, _), stores(Value).
:: shelf_set(_, _, Value), stores(Value).
:: store_set(_, _, Value), stores(Value).

:: subscript(Array:nonvar, _, X), gives(part(X, Array)).
subscript(X, [], X).
subscript(Array, [Index|More], X) :-
    (   compound(Array), ground(Index), Index \= ..(_, _), N is Index, arg(N, Array, Inner)
    ->  subscript(Inner, More, X)
    ;   '$unspecified'(Index)
    ).
:: dim(nonvar, list(int)).
:: arity(nonvar, int).
:: array_list(Array, List:list), gives(same_variables(Array, List)).
:: flatten_array(Array, List:list), gives(same_variables(Array, List)).
:: collection_to_list(Collection, List:list), gives(part(List, Collection)).
delete(X, List, Rest) :- select(X, List, Rest).
:: hash_set(Table, _, _), mutates(Table).
:: hash_add(Table, _, _), mutates(Table).
:: hash_remove(Table, _, _), mutates(Table).
:: between(ground, ground, ground, int).
:: real(number).
:- grounds concat_atoms/3, concat_string/2, concat_strings/3, join_string/3, append_strings/3, substring/3-5,
    string_list/2, integer_atom/2, char_int/2, cputime/1, random/1, frandom/1, times/3.
:: getval(_, Value), fetches(Value).
:: recorded_list(_, Values), fetches(Values).
:: bag_dissolve(_, Values), fetches(Values).
:: shelf_get(_, _, Value), fetches(Value).
:: store_get(_, _, Value), fetches(Value).
:- inert printf/2-3, sprintf/3, flush/1, get_flag/2-3, set_flag/2-3, incval/1, decval/1, lib/1, (local)/1, seed/1,
    meta/1, free/1, type_of/2, nonground/2-3, nonmember/2, variant/2, is_predicate/1, is_suspension/1,
    kill_suspension/1, delayed_goals/1-2, wake/0, schedule_suspensions/1-2, notify_constrained/1, get_stream/2,
    set_stream/2, read_token/2-3, read_string/4, exists/1, erase_all/1, bag_create/1, shelf_inc/2, store_create/1,
    store_inc/2, shelf_dec/2, shelf_abolish/1, hash_create/1, hash_get/3, hash_find/3, hash_list/3,
    hash_contains/2, get_stream_info/3, at_eof/1, os_file_name/2, pathname/2-4, existing_file/4, mkdir/1, exec/2-3,
    read_exdr/2, write_exdr/2, writeclause/1-2, get_var_bounds/3, not_unify/2, get_priority/1,
    get_suspension_data/3, suspensions/1, get_file_info/3, canonical_path_name/2, compare_instances/3, is_handle/1.

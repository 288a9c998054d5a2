% library(nb_set) and library(hashtable), whose terms are changed in place. Here each holds an ordered list.

empty_nb_set(Set) :- ( var(Set) -> '$opaque_term', Set = nb_set([]) ; size_nb_set(Set, 0) ).
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).
add_nb_set(Key, Set, IsNew) :-
    '$given'(ground(Key)), nb_set_to_list(Set, Keys0),
    ( '$among'(Keys0, Key) -> IsNew = false ; IsNew = true, ord_add_element(Keys0, Key, Keys), nb_setarg(1, Set, Keys) ).
nb_set_to_list(Set, Keys) :- '$given'(subsumes_term(nb_set(_), Set)), arg(1, Set, Keys).
size_nb_set(Set, Size) :- nb_set_to_list(Set, Keys), length(Keys, N), Size = N.
gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

ht_new(Table) :- '$opaque_term', Table = ht([]).
ht_is_hashtable(Table) :- subsumes_term(ht(_), Table).
ht_pairs(Table, Pairs) :-
    (   var(Table) -> '$given'(is_list(Pairs)), ht_new(Table), maplist('$ht_put_pair'(Table), Pairs)
    ;   '$given'(ht_is_hashtable(Table)), arg(1, Table, Pairs)
    ).
'$ht_put_pair'(Table, Key-Value) :- ht_put(Table, Key, Value).
ht_keys(Table, Keys) :- '$bound'(Table), ht_pairs(Table, Pairs), pairs_keys(Pairs, Keys).
ht_size(Table, Size) :- ht_keys(Table, Keys), length(Keys, N), Size = N.
ht_gen(Table, Key, Value) :- '$bound'(Table), ht_pairs(Table, Pairs), member(Key-Value, Pairs).
ht_get(Table, Key, Value) :- '$ht_split'(Table, Key, [Value], _).
ht_put(Table, Key, Value) :- '$ht_split'(Table, Key, _, Others), '$ht_set'(Table, [Key-Value|Others]).
ht_put(Table, Key, Value, IfNew, Old) :- ( ht_get(Table, Key, Found) -> Old = Found ; Old = IfNew ), ht_put(Table, Key, Value).
ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).
ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).
ht_del(Table, Key, Value) :- '$ht_split'(Table, Key, [Value], Others), '$ht_set'(Table, Others).
'$ht_split'(Table, Key, Found, Others) :-
    '$bound'(Table), '$given'(ground(Key)), ht_pairs(Table, Pairs),
    ( selectchk(Key-Value, Pairs, Rest) -> Found-Others = [Value]-Rest ; Found-Others = []-Pairs ).
'$ht_set'(Table, Pairs) :- keysort(Pairs, Sorted), setarg(1, Table, Sorted).

'$opaque_term' :- '$one_outcome'('how a library lays out its terms is taken not to matter').

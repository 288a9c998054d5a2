% Testing, comparing, taking apart and copying terms.

:- inert var/1, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, (=@=)/2, (\=@=)/2, (?=)/2, subsumes_term/2,
    subsumes_chk/2, acyclic_term/1, cyclic_term/1, term_hash/2, term_hash/4, nonground/2, unifiable/3,
    copy_term_nat/2, term_subsumer/3, free_of_var/2, contains_var/2, free_of_term/2, contains_term/2,
    variant_sha1/2, variant_hash/2, term_singletons/2, var_number/2, is_most_general_term/1, variant/2,
    subsumes/2, same_functor/2-4, term_factorized/3, occurrences_of_term/3, occurrences_of_var/3,
    free_variables/4, is_lambda/1, locale_sort/2.

nonvar(X) ~> '$in'(nonvar, X).
ground(X) ~> '$in'(ground, X).
atom(X) ~> '$in'(atom, X).
atomic(X) ~> '$in'(atomic, X).
number(X) ~> '$in'(number, X).
integer(X) ~> '$in'(int, X).
float(X) ~> '$in'(float, X).
rational(X) ~> '$in'(number, X).
string(X) ~> '$in'(string, X).
blob(X, Type) ~> '$in'(atomic, X), '$in'(atom, Type).
compound(X) ~> '$in'(nonvar, X), '$not_in'(atomic, X).
callable(X) ~> '$in'(nonvar, X).
is_list(X) ~> '$in'(list, X).
is_dict(X) ~> '$in'(nonvar, X).
is_dict(X, _) ~> '$in'(nonvar, X).

==(X, Y) ~> X = Y.
\=(X, Y) :- \+ X = Y.
\=(_, _) ~> true.
same_term(X, Y) ~> X = Y.
unify_with_occurs_check(X, Y) ~> X = Y.
compare(=, X, Y) ~> X = Y.
compare(Order, X, Y) ~> (Order = (=), X = Y ; Order = (<) ; Order = (>)).

functor(Term, Name, Arity) ~> '$in'(nonvar, Term), '$in'(atomic, Name), '$in'(int, Arity).
compound_name_arity(Term, Name, Arity) ~> functor(Term, Name, Arity).
arg(N, Term, Arg) ~> '$in'(int, N), '$in'(nonvar, Term), '$part'(Arg, Term).
=..(Term, List) ~> List = [Name|Args], compound_name_arguments(Term, Name, Args).
compound_name_arguments(Term, Name, Args) ~>
    '$in'(nonvar, Term), '$in'(atomic, Name), '$in'(list, Args), '$same_variables'(Term, Args).
term_variables(Term, Vars) ~> '$in'(list, Vars), '$same_variables'(Term, Vars).
term_variables(Term, Vars, Tail) ~> '$same_variables'(Term-Tail, Vars).
sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Part, Arg).
sub_term(Part, Term) ~> '$part'(Part, Term).
sub_var(Part, Term) ~> '$part'(Part, Term).
strip_module(Term, Module, Plain) ~> '$in'(atom, Module), '$same_variables'(Term, Plain).
numbervars(Term) ~> '$in'(ground, Term).
numbervars(Term, Start, End) ~> '$in'(ground, Term), '$in'(int, Start), '$in'(int, End).
numbervars(_, Start, End, _) ~> '$in'(int, Start), '$in'(int, End).

copy_term(Term, _) ~> '$hazard'(copy, Term).
duplicate_term(Term, _) ~> '$hazard'(copy, Term).
copy_term(_, _, Constraints) ~> '$in'(list, Constraints).
setarg(_, Term, _) ~> '$hazard'(mutate, Term).
nb_linkarg(_, Term, _) ~> '$hazard'(mutate, Term).
nb_setarg(_, Term, Value) ~> '$hazard'(mutate, Term), '$hazard'(copy, Value).

:- inert (:<)/2, (>:<)/2, select_dict/3, functor/4.
'.'(Dict, Key, Value) ~> '$part'(Value, Dict-Key).
dict_pairs(Dict, Tag, Pairs) ~> '$same_variables'(Dict, Tag-Pairs).
dict_create(Dict, Tag, Pairs) ~> '$part'(Dict, Tag-Pairs).
put_dict(New, Old, Dict) ~> '$part'(Dict, New-Old).
put_dict(Key, Old, Value, Dict) ~> '$part'(Dict, Key-Old-Value).
del_dict(Key, Old, _, Dict) ~> '$in'(atomic, Key), '$part'(Dict, Old).
get_dict(Key, Dict, Value) ~> '$in'(atomic, Key), '$in'(nonvar, Dict), '$part'(Value, Dict).
b_set_dict(_, Dict, _) ~> '$hazard'(mutate, Dict).
nb_set_dict(_, Dict, Value) ~> '$hazard'(mutate, Dict), '$hazard'(copy, Value).

'$part'(Part, Whole) ~> ('$in'(ground, Part) ; '$not_in'(ground, Whole)).
'$same_variables'(X, Y) ~> '$part'(X, Y), '$part'(Y, X).
'$integers'([]).
'$integers'([X|Xs]) :- '$in'(int, X), '$integers'(Xs).
'$atoms'([]).
'$atoms'([X|Xs]) :- '$in'(atom, X), '$atoms'(Xs).
'$ground_list'(List) ~> '$in'(list, List), '$in'(ground, List).

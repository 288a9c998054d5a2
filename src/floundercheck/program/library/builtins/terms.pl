% Testing, comparing, taking apart and copying terms.

:: var(?any), iso, observer, culprit_free, inspector, tests_variable.
:: \==(?any, ?any), iso, observer, culprit_free, guard, inspector, tests_identity.
:: @<(?any, ?any), iso, observer, culprit_free, tests_variables.
:: @>(?any, ?any), iso, observer, culprit_free, tests_variables.
:: @=<(?any, ?any), iso, observer, culprit_free, tests_variables.
:: @>=(?any, ?any), iso, observer, culprit_free, tests_variables.
:: ?=(?any, ?any), observer, culprit_free, tests_variables.
:: =@=(?any, ?any), inspector, tests_variables.
:: \=@=(?any, ?any), tests_variables.
:: subsumes_term(?any, ?any), iso, tests_variables.
:: unifiable(?any, ?any, -any), tests_variables.
:: acyclic_term(?any), iso.
:: term_hash(?any, -any), tests_variables.
:: nonground(?any, -any), tests_variables.
:: copy_term_nat(?any, -any), tests_variables.
:: cyclic_term(?any).
:: variant_hash(?any, -atomic).
:: variant_sha1(_, -atom).
:: term_singletons(?any, -any).
:- inert subsumes_chk/2, term_hash/4, term_subsumer/3, free_of_var/2, contains_var/2, free_of_term/2,
    contains_term/2, var_number/2, is_most_general_term/1, variant/2, subsumes/2, same_functor/2-4,
    term_factorized/3, occurrences_of_term/3, occurrences_of_var/3, free_variables/4, is_lambda/1, locale_sort/2.

:: nonvar(-nonvar), iso, type_test, inspector, tests_variable.
:: ground(-ground), iso, type_test, inspector, tests_variables.
:: atom(-atom), iso, observer, culprit_free.
:: atomic(-atomic), iso, type_test, tests_variable.
:: number(-number), iso, type_test, tests_variable.
:: integer(-int), iso, type_test, tests_variable.
:: float(-float), iso, observer, culprit_free.
:: rational(-number), tests_variable.
:: string(-string), observer, culprit_free.
:: blob(-atomic, -atom).
:: compound(-X:compound), iso, observer, culprit_free, gives(\+ X:atomic).
:: callable(-callable), iso, observer, culprit_free.
:: is_list(-list), type_test.
:: is_dict(-dict).
:: is_dict(-dict, -any).

:: ==(?X, ?Y), iso, observer, culprit_free, guard, tests_identity, gives(X = Y).
:: \=(?any, ?any), iso, observer, culprit_free, guard, inspector.
\=(X, Y) :- \+ X = Y.
:: same_term(?X, ?Y), gives(X = Y).
:: unify_with_occurs_check(?X, ?Y), iso, gives(X = Y).
:: compare(?Order:one_of([<, =, >]), ?X, ?Y), iso, tests_variables,
    ( Order = (=) -> gives(X = Y) ; gives((Order = (=), X = Y ; Order = (<) ; Order = (>))) ).

:: functor(?Term:nonvar, -Name:atomic, -Arity:int), iso, relation, builder, needs((Term ; Name, Arity)).
:: compound_name_arity(?Term:compound, -Name:atomic, -Arity:int), needs((Term ; Name, Arity)).
:: arg(?int, +Term:compound, -Arg), iso, relation, gives(part(Arg, Term)).
:: =..(?Term:nonvar, -List), iso, relation, builder,
    (   List = [First|_] -> needs((Term ; First, List:list)), may_need((Term:nonvar ; First))
    ;   needs((Term ; List:list)), may_need((Term:nonvar ; List))
    ),
    gives(List = [Name|Args], Name:atomic, Args:list, same_variables(Term, Args)).
:: compound_name_arguments(?Term:compound, -Name:atomic, -Args:list), needs((Term ; Name, Args)),
    gives(same_variables(Term, Args)).
:: term_variables(?Term, -Vars:list), iso, collects_variables, gives(same_variables(Term, Vars)).
:: term_variables(?Term, -Vars, ?Tail), collects_variables, gives(same_variables(Term-Tail, Vars)).
:: sub_term(?Part, ?Term), gives(part(Part, Term)).
sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Part, Arg).
:: sub_var(?Part, ?Term), gives(part(Part, Term)).
:: strip_module(?Term, -atom, -Plain), gives(same_variables(Term, Plain)).
:: numbervars(ground), tests_variables.
:: numbervars(ground, +int, -int), iso, tests_variables.
:: numbervars(_, +int, -int, +options).

:: copy_term(?Term, -any), iso, culprit_free, copies(Term).
:: duplicate_term(?Term, -any), copies(Term).
:: copy_term(?any, -any, -list), culprit_free, inspector, reflection, tests_variables.
:: setarg(+int, -Term:compound, ?any), needs(Term), mutates(Term).
:: nb_linkarg(+int, -Term:compound, ?any), needs(Term), mutates(Term).
:: nb_setarg(+int, -Term:compound, ?Value), needs(Term), mutates(Term), copies(Value).

:: functor(?Term, -Name, -Arity, -any), needs((Term ; Name, Arity)).

:: '$part'(Part, Whole), gives((Part:ground ; \+ Whole:ground)).
:: '$same_variables'(X, Y), gives(part(X, Y), part(Y, X)).
'$integers'([]).
'$integers'([X|Xs]) :- '$in'(int, X), '$integers'(Xs).
'$atoms'([]).
'$atoms'([X|Xs]) :- '$in'(atom, X), '$atoms'(Xs).

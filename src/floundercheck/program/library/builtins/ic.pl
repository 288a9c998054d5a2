% ECLiPSe's lib(ic) and lib(fd). A constraint takes a variable, a list or an array alike.

:: #=(X, Y), gives('$posted'(#=(X, Y))).
#=(X, Y) ==> '$evaluate'(subscripts, '$equation'(#=(X, Y))).
#\=(X, Y) ==> '$constraint'(#\=(X, Y)).
##(X, Y) ==> '$constraint'(##(X, Y)).
#<(X, Y) ==> '$constraint'(#<(X, Y)).
#>(X, Y) ==> '$constraint'(#>(X, Y)).
#=<(X, Y) ==> '$constraint'(#=<(X, Y)).
#<=(X, Y) ==> '$constraint'(#<=(X, Y)).
#>=(X, Y) ==> '$constraint'(#>=(X, Y)).
$=(X, Y) ==> '$constraint'($=(X, Y)).
$\=(X, Y) ==> '$constraint'($\=(X, Y)).
$<(X, Y) ==> '$constraint'($<(X, Y)).
$>(X, Y) ==> '$constraint'($>(X, Y)).
$=<(X, Y) ==> '$constraint'($=<(X, Y)).
$>=(X, Y) ==> '$constraint'($>=(X, Y)).
:: ::(X, ground), exact, bounds(X).
::(X, Y) ==> '$constraint'(::(X, Y)).
:: #::(X, ground), exact, bounds(X).
#::(X, Y) ==> '$constraint'(#::(X, Y)).
$::(X, Y) ==> '$constraint'($::(X, Y)).
and(X, Y) ==> '$constraint'(and(X, Y)).
or(X, Y) ==> '$constraint'(or(X, Y)).
=>(X, Y) ==> '$constraint'(=>(X, Y)).
#/\(X, Y) ==> '$constraint'(#/\(X, Y)).
#\/(X, Y) ==> '$constraint'(#\/(X, Y)).
#=>(X, Y) ==> '$constraint'(#=>(X, Y)).
#<=>(X, Y) ==> '$constraint'(#<=>(X, Y)).
minlist(X, Y) ==> '$constraint'(minlist(X, Y)).
maxlist(X, Y) ==> '$constraint'(maxlist(X, Y)).
sumlist(X, Y) ==> '$constraint'(sumlist(X, Y)).
lexico_le(X, Y) ==> '$constraint'(lexico_le(X, Y)).
ordered(X, Y) ==> '$constraint'(ordered(X, Y)).
#=(X, Y, Z) ==> '$constraint'(#=(X, Y, Z)).
#\=(X, Y, Z) ==> '$constraint'(#\=(X, Y, Z)).
#<(X, Y, Z) ==> '$constraint'(#<(X, Y, Z)).
#>(X, Y, Z) ==> '$constraint'(#>(X, Y, Z)).
#=<(X, Y, Z) ==> '$constraint'(#=<(X, Y, Z)).
#>=(X, Y, Z) ==> '$constraint'(#>=(X, Y, Z)).
element(X, Y, Z) ==> '$constraint'(element(X, Y, Z)).
occurrences(X, Y, Z) ==> '$constraint'(occurrences(X, Y, Z)).
atmost(X, Y, Z) ==> '$constraint'(atmost(X, Y, Z)).
neg(X) ==> '$constraint'(neg(X)).
integers(X) ==> '$constraint'(integers(X)).
reals(X) ==> '$constraint'(reals(X)).
:: alldifferent(_), exact, constraint.
alldifferent(X) ==> '$constraint'(alldifferent(X)).
'$constraint'(C) ==> '$evaluate'(subscripts, '$posted'(C)).

:: indomain(X:int), labels(X).
:: labeling(Xs), exact, labels(Xs).
labeling(Xs) ==> '$evaluate'(subscripts, '$labeling'(Xs)).
:: '$labeling'(ground).
:: search(Xs, Arg, Select, Choice, _, _), labels(Xs),
    (   Arg = 0,
        (   Choice = indomain ; Choice = indomain_min ; Choice = indomain_max ; Choice = indomain_middle
        ;   Choice = indomain_median ; Choice = indomain_random ; Choice = indomain_split
        )
    ->  gives(Xs:ground)
    ;   unmodelled(Xs-Select-Choice)
    ).
:: indomain(X, ground), labels(X).
:- inert get_min/2, get_max/2, get_bounds/3, get_domain/2, get_domain_size/2, get_domain_as_list/2, is_in_domain/2,
    is_solver_var/1, mindomain/2, maxdomain/2, dom/2, get_integer_bounds/3, is_domain/1, is_integer_domain/1,
    dvar_domain/2, dvar_range/3, dom_range/3, dom_to_list/2.
:- attribute cumulative/4, disjunctive/2, circuit/1, gcc/2, locate/2-4, sorted/2-3.

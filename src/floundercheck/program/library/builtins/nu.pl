% NU-Prolog, whose built-ins wait where those of other systems raise an error.

not(G) ==> '$negation'(exact, G).
~(G) ==> '$negation'(exact, G).
~=(X, Y) ==> '$negation'(constraint, X = Y).
some(Vars, G) ==> '$some'(Vars, G).
gSome(Vars, G) ==> '$some'(Vars, G).
:: all(Vars, G), unmodelled(Vars-G).
all(Vars, ~=(X, Y)) ==> '$negation'(constraint, some(Vars, X = Y)).
all(Vars, not(G)) ==> '$negation'(exact, some(Vars, G)).
all(Vars, =>(If, Then)) ==> '$negation'(exact, some(Vars, (If, '$negation'(exact, Then)))).
all(Vars, <=(Then, If)) ==> all(Vars, =>(If, Then)).
all(Vars, <=>(P, Q)) ==> all(Vars, =>(P, Q)), all(Vars, =>(Q, P)).
gAll(Vars, G) ==> all(Vars, G).
=>(If, Then) ==> (Then ; '$negation'(exact, If)).
<=(Then, If) ==> (Then ; '$negation'(exact, If)).
<=>(P, Q) ==> (Q ; '$negation'(exact, P)), (P ; '$negation'(exact, Q)).
if(then(Test, Then)) ==> '$if'(Test, Then, true).
else(if(then(Test, Then)), Else) ==> '$if'(Test, Then, Else).

solutions(X, G, Set) ==> '$once_closed'(at_most, some(X, G), '$set'(X, G, Set)).
count(X, G, N) ==> '$once_closed'(exact, some(X, G), ('$set'(X, G, Set), length(Set, N))).
min(X, G, Min) ==> '$once_closed'(exact, some(X, G), '$set'(X, G, [Min|_])).
max(X, G, Max) ==> '$once_closed'(exact, some(X, G), ('$set'(X, G, Set), last(Set, Max))).
sum(E, X, G, Sum) ==>
    '$once_closed'(exact, some(E-X, G), ('$set'(E-X, G, Set), pairs_keys(Set, Es), sum_list(Es, Sum))).
'$set'(X, G, Set) ==> '$some'(X, findall(X, G, List)), sort(List, Set).
countall(G, N) ==> findall(x, G, List), length(List, N).

is(X, E) ==> when(ground(E), X is E).
<(X, Y) ==> when((ground(X), ground(Y)), X < Y).
>(X, Y) ==> when((ground(X), ground(Y)), X > Y).
=<(X, Y) ==> when((ground(X), ground(Y)), X =< Y).
>=(X, Y) ==> when((ground(X), ground(Y)), X >= Y).
=:=(X, Y) ==> when((ground(X), ground(Y)), X =:= Y).
=\=(X, Y) ==> when((ground(X), ground(Y)), X =\= Y).
and(X, Y) ==> when((ground(X), ground(Y)), '$truth'(and(X, Y))).
or(X, Y) ==> when((ground(X), ground(Y)), '$truth'(or(X, Y))).
:: '$truth'(_).
'$truth'(and(X, Y)) :- !, '$truth'(X), '$truth'(Y).
'$truth'(or(X, Y)) :- !, ( '$truth'(X) -> true ; '$truth'(Y) ).
'$truth'(X) :- ( number(X) -> X =\= 0 ; call(X) ).
plus(X, Y, Z) ==> when((nonvar(X), nonvar(Y) ; nonvar(X), nonvar(Z) ; nonvar(Y), nonvar(Z)), plus(X, Y, Z)).
times(X, Y, Z) ==>
    when((nonvar(X), nonvar(Y) ; nonvar(X), nonvar(Z) ; nonvar(Y), nonvar(Z)), '$times'(X, Y, Z)).
:: '$times'(number, number, number).
'$times'(X, Y, Z) :- ( var(X) -> X is Z // Y ; var(Y) -> Y is Z // X ; true ), Z is X * Y.
between(Low, High, X) ==> '$wait'(at_most, _, ground(Low-High), between(Low, High, X)).
iota(Low, High, X) ==> '$wait'(at_most, _, ground(Low-High), between(Low, High, X)).
tab(N) ==> when(ground(N), tab(N)).
tab(Stream, N) ==> when(ground(N), tab(Stream, N)).

freeze(X, G) ==> when((nonvar(X), nonvar(G)), G).
functor(T, Name, N) ==> when((nonvar(T) ; nonvar(Name), nonvar(N)), functor(T, Name, N)).
arg(N, T, X) ==> when((nonvar(N), nonvar(T)), arg(N, T, X)).
=..(T, List) ==> '$wait'(at_most, _, (nonvar(T) ; ground(List)), T =.. List).
name(Atom, Codes) ==> when((nonvar(Atom) ; ground(Codes)), name(Atom, Codes)).
atomToString(Atom, Codes) ==> when((nonvar(Atom) ; ground(Codes)), atom_codes(Atom, Codes)).
intToString(N, Codes) ==> when((nonvar(N) ; ground(Codes)), number_codes(N, Codes)).
intToAtom(N, Atom) ==> when((nonvar(N) ; nonvar(Atom)), '$digits'(N, Atom)).
:: '$digits'(int, atom).
numberVars(Term, Start, End) ==> when(nonvar(Start), numbervars(Term, Start, End)).
sort(List, Sorted) ==> '$wait'(at_most, _, ground(List), sort(List, Sorted)).
keySort(Pairs, Sorted) ==> '$wait'(at_most, _, ground(Pairs), keysort(Pairs, Sorted)).
termCompare(Order, X, Y) ==> '$wait'(at_most, _, ground(X-Y), compare(Order, X, Y)).
nth0(N, List, X) ==> '$wait'(at_most, _, (ground(N) ; ground(List)), nth0(N, List, X)).
nth1(N, List, X) ==> '$wait'(at_most, _, (ground(N) ; ground(List)), nth1(N, List, X)).
nth0(N, List, X, Rest) ==> '$wait'(at_most, _, (ground(N) ; ground(List)), nth0(N, List, X, Rest)).
nth1(N, List, X, Rest) ==> '$wait'(at_most, _, (ground(N) ; ground(List)), nth1(N, List, X, Rest)).
merge(Xs, Ys, Set) ==> '$wait'(at_most, _, ground(Xs-Ys), ord_union(Xs, Ys, Set)).
union(Xs, Ys, Set) ==> '$wait'(at_most, _, ground(Xs-Ys), ord_union(Xs, Ys, Set)).
subtract(Xs, Ys, Set) ==> '$wait'(at_most, _, ground(Xs-Ys), ord_subtract(Xs, Ys, Set)).
subset(Xs, Ys) ==> '$wait'(at_most, _, ground(Xs-Ys), ord_subset(Xs, Ys)).
isAtom(X) ==> when(nonvar(X), atom(X)).
isAtomic(X) ==> when(nonvar(X), atomic(X)).
isConst(X) ==> when(nonvar(X), atomic(X)).
isInt(X) ==> when(nonvar(X), integer(X)).
int(X) ==> when(nonvar(X), integer(X)).
isFloat(X) ==> when(nonvar(X), float(X)).
isNumber(X) ==> when(nonvar(X), number(X)).
isCons(X) ==> when(nonvar(X), X = [_|_]).
isCompound(X) ==> when(nonvar(X), compound(X)).
isTerm(X) ==> when(nonvar(X), compound(X)).
isDigit(C) ==> when(nonvar(C), '$within'(C, [0'0-0'9])).
isLower(C) ==> when(nonvar(C), '$within'(C, [0'a-0'z])).
isUpper(C) ==> when(nonvar(C), '$within'(C, [0'A-0'Z])).
isAlpha(C) ==> when(nonvar(C), '$within'(C, [0'A-0'Z, 0'a-0'z])).
isAlnum(C) ==> when(nonvar(C), '$within'(C, [0'0-0'9, 0'A-0'Z, 0'a-0'z])).
'$within'(C, Ranges) :- integer(C), member(Low-High, Ranges), between(Low, High, C), !.

% These test their condition again at each step.
append(Xs, Ys, Zs) ==> '$append'(Xs, Ys, Zs).
'$append'(Xs, Ys, Zs) :-
    '$wait'(exact, append(Xs, Ys, Zs), (nonvar(Xs) ; nonvar(Zs)),
            (Xs-Ys = []-Zs ; Xs-Zs = [X|Xs1]-[X|Zs1], '$append'(Xs1, Ys, Zs1))).
member(X, List) ==> '$member'(X, List).
'$member'(X, List) :-
    '$wait'(exact, member(X, List), nonvar(List), (List = [X|_] ; List = [_|Xs], '$member'(X, Xs))).
memberchk(X, List) ==> when(nonvar(List), (List = [Y|Ys], ( X = Y -> true ; '$member'(X, Ys) ))).
notMember(X, List) ==> '$absent'(X, List).
'$absent'(X, List) :-
    '$wait'(exact, notMember(X, List), nonvar(List), ( List = [Y|Ys] -> dif(X, Y), '$absent'(X, Ys) ; true )).
member(X, List, From) ==> '$from'(X, List, From).
'$from'(X, List, From) :-
    '$wait'(exact, member(X, List, From), nonvar(List),
            (List-From = [X|_]-List ; List = [_|Xs], '$from'(X, Xs, From))).
suffix(List, Suffix) ==> '$suffix'(List, Suffix).
'$suffix'(List, Suffix) :-
    '$wait'(exact, suffix(List, Suffix), nonvar(List),
            (Suffix = List ; List = [_|Xs], '$suffix'(Xs, Suffix))).
delete(X, List, Rest) ==> '$delete'(X, List, Rest).
'$delete'(X, List, Rest) :-
    '$wait'(exact, delete(X, List, Rest), (nonvar(List) ; nonvar(Rest)),
            (List = [X|Rest] ; List-Rest = [Y|Ys]-[Y|Zs], '$delete'(X, Ys, Zs))).
perm(Xs, Ys) ==> '$perm'(Xs, Ys, Ys).
'$perm'(Xs, Ys, Bound) :-
    '$wait'(exact, perm(Xs, Ys), (nonvar(Xs) ; nonvar(Bound)),
            (   Xs-Ys-Bound = []-[]-[]
            ;   Xs-Bound = [X|Xs1]-[_|Bound1], '$perm'(Xs1, Ys1, Bound1), '$delete'(X, Ys, Ys1)
            )).
% The manual has it wait for either list, but the code waits for the first.
reverse(Xs, Ys) ==> '$onto'(Xs, [], Ys).
'$onto'(Xs, Seen, Ys) :-
    '$wait'(exact, reverse(Xs, Ys), nonvar(Xs), (Xs-Ys = []-Seen ; Xs = [X|Xs1], '$onto'(Xs1, [X|Seen], Ys))).
length(List, N) ==> '$length'(List, N).
'$length'(List, N) :- '$count'(List, 0, N).
'$count'(List, Seen, N) :-
    '$wait'(exact, length(List, N), (nonvar(List) ; nonvar(N)),
            (   nonvar(N) -> Left is N - Seen, Left >= 0, length(List, Left)
            ;   List = [] -> N = Seen
            ;   List = [_|Xs], Next is Seen + 1, '$count'(Xs, Next, N)
            )).
isList(List) ==> '$list'(List).
'$list'(List) :- '$wait'(exact, isList(List), nonvar(List), (List = [] ; List = [_|Xs], '$list'(Xs))).

cons(X) ==> nonvar(X), X = [_|_].
const(X) ==> atomic(X).
term(X) ==> compound(X).
duplicate(Term, Copy) ==> copy_term(Term, Copy).
listOfVars(Term, Vars) ==> term_variables(Term, Vars).
:- inert putl/1-2, printf/2-3, writev/2-3, flushOutput/0-1, getToken/2-3, getTokenList/1-2, readTerm/3-4,
    read1/1-2, isEof/1, eof/1, currentInput/1, currentOutput/1, setInput/1, setOutput/1, portraycl/1,
    getprop/3-4, putprop/3, addprop/3, remprop/2-3, properties/3, retractAll/1, prologFlag/2-3, system/1-2,
    occurs/2, sformat/3, termToString/2-3, getl/1-2, sread/2, waitedOn/2, currentOp/3, currentPredicate/2,
    predicateProperty/3, systemPredicate/1-2, writeCanonical/1-2, ttynl/0, ttyput/1, ttyget0/1,
    addpropa/3, addpropz/3, libraryPredicate/3, portraygoals/1, clearIOError/1, getclause/3.
:: exit(_), never_returns.

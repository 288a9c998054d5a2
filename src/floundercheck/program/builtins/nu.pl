% NU-Prolog, whose built-ins wait where those of other systems raise an error.

not(G) ==> '$negation'(exact, G).
~(G) ==> '$negation'(exact, G).
~=(X, Y) ==> '$negation'(constraint, X = Y).
some(Vars, G) ==> '$some'(Vars, G).
gSome(Vars, G) ==> '$some'(Vars, G).
all(Vars, ~=(X, Y)) ==> '$negation'(constraint, some(Vars, X = Y)).
all(Vars, not(G)) ==> '$negation'(exact, some(Vars, G)).
all(Vars, =>(If, Then)) ==> '$negation'(exact, some(Vars, (If, '$negation'(exact, Then)))).
all(Vars, G) ==> '$negation'(exact, some(Vars, '$negation'(exact, G))).
gAll(Vars, G) ==> all(Vars, G).
=>(If, Then) ==> '$if'(If, Then, true).
<=(Then, If) ==> '$if'(If, Then, true).
if(then(Test, Then)) ==> '$if'(Test, Then, true).
else(if(then(Test, Then)), Else) ==> '$if'(Test, Then, Else).
solutions(Template, G, Set) ==> '$wait'(at_most, _, ground(G), (findall(Template, G, List), sort(List, Set))).

is(X, E) ==> when(ground(E), X is E).
<(X, Y) ==> when((ground(X), ground(Y)), X < Y).
>(X, Y) ==> when((ground(X), ground(Y)), X > Y).
=<(X, Y) ==> when((ground(X), ground(Y)), X =< Y).
>=(X, Y) ==> when((ground(X), ground(Y)), X >= Y).
=:=(X, Y) ==> when((ground(X), ground(Y)), X =:= Y).
=\=(X, Y) ==> when((ground(X), ground(Y)), X =\= Y).
and(X, Y) ==> when((ground(X), ground(Y)), '$truth'(and(X, Y))).
or(X, Y) ==> when((ground(X), ground(Y)), '$truth'(or(X, Y))).
'$truth'(and(X, Y)) :- !, '$truth'(X), '$truth'(Y).
'$truth'(or(X, Y)) :- !, ( '$truth'(X) -> true ; '$truth'(Y) ).
'$truth'(X) :- ( number(X) -> X =\= 0 ; call(X) ).
'$truth'(_) ~> true.
plus(X, Y, Z) ==> when((nonvar(X), nonvar(Y) ; nonvar(X), nonvar(Z) ; nonvar(Y), nonvar(Z)), plus(X, Y, Z)).
times(X, Y, Z) ==>
    when((nonvar(X), nonvar(Y) ; nonvar(X), nonvar(Z) ; nonvar(Y), nonvar(Z)), '$times'(X, Y, Z)).
'$times'(X, Y, Z) :- ( var(X) -> X is Z // Y ; var(Y) -> Y is Z // X ; true ), Z is X * Y.
'$times'(X, Y, Z) ~> '$in'(number, X), '$in'(number, Y), '$in'(number, Z).
between(Low, High, X) ==> '$wait'(at_most, _, ground(Low-High), between(Low, High, X)).

freeze(X, G) ==> when((nonvar(X), nonvar(G)), G).
functor(T, Name, N) ==> when((nonvar(T) ; nonvar(Name), nonvar(N)), functor(T, Name, N)).
arg(N, T, X) ==> when((nonvar(N), nonvar(T)), arg(N, T, X)).
=..(T, List) ==> '$wait'(at_most, _, (nonvar(T) ; ground(List)), T =.. List).
name(Atom, Codes) ==> when((nonvar(Atom) ; ground(Codes)), name(Atom, Codes)).
sort(List, Sorted) ==> '$wait'(at_most, _, ground(List), sort(List, Sorted)).
keySort(Pairs, Sorted) ==> '$wait'(at_most, _, ground(Pairs), keysort(Pairs, Sorted)).
termCompare(Order, X, Y) ==> '$wait'(at_most, _, ground(X-Y), compare(Order, X, Y)).
isAtom(X) ==> when(nonvar(X), atom(X)).
isAtomic(X) ==> when(nonvar(X), atomic(X)).
isConst(X) ==> when(nonvar(X), atomic(X)).
isInt(X) ==> when(nonvar(X), integer(X)).
isFloat(X) ==> when(nonvar(X), float(X)).
isNumber(X) ==> when(nonvar(X), number(X)).
isCons(X) ==> when(nonvar(X), X = [_|_]).
isCompound(X) ==> when(nonvar(X), compound(X)).
isTerm(X) ==> when(nonvar(X), compound(X)).

% These test their condition again at each step.
append(Xs, Ys, Zs) ==> '$append'(Xs, Ys, Zs).
'$append'(Xs, Ys, Zs) :-
    '$wait'(exact, append(Xs, Ys, Zs), (nonvar(Xs) ; nonvar(Zs)),
            (Xs-Ys = []-Zs ; Xs-Zs = [X|Xs1]-[X|Zs1], '$append'(Xs1, Ys, Zs1))).
member(X, List) ==> '$member'(X, List).
'$member'(X, List) :-
    '$wait'(exact, member(X, List), nonvar(List), (List = [X|_] ; List = [_|Xs], '$member'(X, Xs))).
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

int(X) ==> integer(X).
const(X) ==> atomic(X).
term(X) ==> compound(X).
duplicate(Term, Copy) ==> copy_term(Term, Copy).
listOfVars(Term, Vars) ==> term_variables(Term, Vars).
:- inert putl/1-2, printf/2-3, writev/2-3, flushOutput/0-1, getToken/2-3, getTokenList/1-2, readTerm/3-4,
    read1/1-2, isEof/1, eof/1, currentInput/1, currentOutput/1, setInput/1, setOutput/1, portraycl/1,
    getprop/3, putprop/3, addprop/3, remprop/2-3, properties/3, retractAll/1, prologFlag/3, system/1-2,
    occurs/2.

r"""What random programs are made of.

A hole is `$`, a role and a sort. Holes that end in the same digit get the same term.

    roles  <  likely to be ground by now       >  a variable that this goal is likely to bind
           ?  a variable to wait for           =  any term
    sorts  a atom, i integer, k Atom-Integer, t tree; l, p, m lists of i, k, l
           x, y any sort; s any sort of list, with elements e

`$G` is a goal, `$C` a call of one of the program's predicates, `$T` a type test, and `X#` a variable of the
template's own.
"""

CONSTRUCTORS = {
    "a": ["a", "a", "b"],
    "i": ["1", "1", "1", "2", "0"],
    "k": ["{a}-{i}"],
    "t": ["leaf", "node({t},{i},{t})", "node(leaf,{i},{t})"],
    "l": ["[]", "[{i}]", "[{i},{i}]", "[{i}|{l}]"],
    "p": ["[]", "[{k}]", "[{k},{k}]", "[{k}|{p}]"],
    "m": ["[]", "[{l}]", "[{l},{l}]", "[{l}|{m}]"],
}
ELEMENTS = {"l": "i", "p": "k", "m": "l"}

BINDINGS = r"""
$>x = $<x
$>x = $<x
$=x = $=x
$>x = $=x
member($>e, [$<e,$<e])
$>i is $<i + $<i
"""

DELAYS = r"""
freeze($?x, $G)
freeze($?x, $G)
freeze($?x, $>y = $<y)
freeze($?i1, $>i is $?i1 + 1)
freeze($?x1, $>x = $?x1)
when(nonvar($?x), $G)
when(ground($?x), $G)
when(ground($=x), $G)
when((nonvar($?x) ; nonvar($?y)), $G)
when((nonvar($?x), ground($?y)), $G)
when((ground($?x) ; nonvar($?y), nonvar($=x)), $G)
when((nonvar($?x1) ; nonvar($?x2)), $?x1 = $?x2)
when(ground($?i1-$?i2), $>i is $?i1 * $?i2)
when(ground($?l1), sum_list($?l1, $>i))
when(?=($?x, $<x), $G)
when(?=($=x, $=x), $G)
when((?=($?x, $=x) ; nonvar($?y)), $G)
dif($?x, $<x)
dif($?x, $=x)
dif($=x-$=y, $=x-$=y)
"""

CONTROL = r"""
!
$G, !
($G ; $G)
($G -> $G ; $G)
($G -> $G ; $G)
($G -> $G)
($G *-> $G ; $G)
(var($=x) -> $G ; $G)
(nonvar($=x) -> $G ; $G)
(ground($=x) -> $G ; $G)
($<i < $<i -> $G ; $G)
($=x == $=x -> $G ; $G)
\+ ($G, $=x = $=x)
\+ \+ $G
(\+ var($=x) ; $G)
once($G)
ignore($G)
forall(member($>e, $<s), $G)
forall($G, $G)
"""

META_CALLS = r"""
call($G)
call($C)
G# = $G, call(G#)
G# = $C, G#
(G# = $C ; G# = true), call(G#)
call(freeze($?x), $G)
call(freeze, $?x, $G)
call(dif($?x), $<x)
call(=, $>x, $<x)
maplist(dif($?e), $<s)
maplist(=, $<s, $>s)
maplist(same, $<s, $>s)
maplist(successor, [$?i,$=i], $>l)
maplist(successor, $<l, $>l)
maplist(maplist(successor), $<m, $>m)
maplist(freeze, [$?x,$=y], [$G,true])
foldl(add, $<l, $?i, $>i)
foldl(add, [$?i,$=i], 0, $>i)
foldl(foldl(add), $<m, 0, $>i)
include(dif($=e), $<s, $>s)
exclude(same($=e), $<s, $>s)
partition(successor($=i), $<l, $>l, $>l)
later($?x, $G)
either($G, $G)
twice(successor, $?i, $>i)
twice(twice(same), $?x, $>x)
each($<s, same($?e))
each($?l, successor($<i))
"""

BUILT_INS = r"""
$<i =< $<i + 1
succ($<i, $>i)
plus($<i, $>i, $<i)
between(1, 2, $>i)
nonvar($=x)
var($=x)
ground($<x)
atomic($<a)
integer($<i)
is_list($<s)
compound($=x)
$=x \== $=x
$=x \= $<x
compare($>a, $<x, $<x)
functor($<x, $>a, $>i)
functor($>t, node, 3)
arg(2, node(leaf,$=i,leaf), $>i)
$<x =.. [$>a|$>l]
term_variables($=x, $>l)
atom_length($<a, $>i)
length($<s, $>i)
length($?s, 2)
append($<s, $=s, $>s)
append($>s, $>s, $<s)
member($>e, $<s)
memberchk($<e, $=s)
select($>e, $<s, $>s)
reverse($<s, $>s)
nth1($>i, $<s, $>e)
last([$=e|$<s], $>e)
same_length($<s, $?s)
msort($<s, $>s)
sort([$=e,$=e], $>s)
keysort($<p, $>p)
sum_list($<l, $>i)
numlist(1, 2, $>l)
pairs_values($<p, $>l)
pairs_keys_values($>p, [$=a], [$=i])
append($<m, $>l)
flatten([$=l,$=m], $>l)
delete($<s, $=e, $>s)
subtract($<s, [$=e], $>s)
list_to_set([$=e|$<s], $>s)
"""

NEEDS = r"""
$>i is $<i * $<i
$>i is $=i + 1
$<i > $=i
succ($=i, $=i)
plus($=i, $=i, $=i)
between(1, $=i, $>i)
atom_length($=a, $>i)
atom_concat($=a, $=a, $>a)
atom_concat($>a, b, $=a)
atom_codes($=a, $>l)
atom_number($=a, $>i)
number_codes($=i, $>l)
sub_atom($=a, 0, 1, _, $>a)
upcase_atom($<a, $>a)
atomic_list_concat([$=a,$=i], $>a)
atomic_list_concat($=l, -, $>a)
format(atom($>a), "~w~d", [$=x,$=i])
functor($=t, $=a, $=i)
arg($=i, $=t, $>x)
$>t =.. [node,$=t,$=i,leaf]
msort($=s, $>s)
keysort($=p, $>p)
sum_list($=l, $>i)
max_list($=l, $>i)
numlist($=i, 2, $>l)
nth0($=i, $<s, $>e)
must_be(integer, $=i)
must_be(list, $=s)
(var($=x) -> instantiation_error(_) ; $G)
(nonvar($?i1) -> $>i is $?i1 + 1 ; $G)
(integer($?i1) -> $>i is $?i1 + 1 ; true)
freeze($?x, $>i is $?i + 1)
freeze($?x, ($?i1 = 1, $?i2 = 2)), freeze($?i1, _ is $?i2 + 1)
when(ground($?l1), msort($?l1, $>l))
catch($>i is $?i + 1, _, $G)
catch(($G, $>i is $?i + 1), error(instantiation_error, _), true)
catch($G, error(type_error(_, _), _), true)
catch($G, E#, throw(E#))
catch((E# = a, $>i is $?i), E#, true)
(G# = $G ; true), call(G#)
"""

COPIES = r"""
findall($=e, $G, $>s)
findall($?e1, freeze($?e1, $G), $>s)
findall($=e, $G, $>s, $=s)
findall(X#, (member(X#, $<s), $G), $>s)
findall($=x, $G, [$>x|_])
bagof($=e, $G, $>s)
bagof($=e, $=x^$G, $>s)
(setof($<e, $G, $>s) ; $G)
aggregate_all(count, $G, $>i)
aggregate_all(bag($=e), $G, $>s)
copy_term($=x, $>x)
copy_term($?x, $?x)
copy_term($<x, $>x)
copy_term_nat($?x, $>x)
catch($G, _, $G)
catch(($G, throw(ball($=x))), ball($>x), $G)
catch(($G ; throw(ball($?x))), ball(_), true)
catch(($G, throw($<a)), _, $G)
catch($>i is $=i + $=x, error(_, _), $G)
catch(atom_length(f($?x), _), error(type_error(_, $>y), _), true)
catch(($G, length($=x, 1)), _, $G)
catch(msort([$?e|a], _), error(type_error(_, _), _), true)
assertz(stored($=x))
assertz(stored($?x)), stored($>x)
(retract(stored($>x)) ; $G)
(stored($>x) -> $G ; $G)
assertz((stored(X#) :- freeze(X#, true)))
assertz((stored($=x) :- $C))
maplist([X#]>>$G, $<s)
maplist([X#]>>freeze($?x, X# = $=e), [$=e])
maplist([X#,Y#]>>freeze(X#, Y# = X#), [$?e|$<s], $>s)
maplist({$?e1}/[X#]>>dif(X#, $?e1), $<s)
maplist([X#]>>(X# = $?e), [$<e])
foldl([X#,Y#,Z#]>>add(X#, Y#, Z#), $<l, $?i, $>i)
call([X#]>>freeze(X#, $G), $?x)
call({$?x1}/[X#]>>(X# = $?x1), $<x)
call([]>>$G)
G# = [X#]>>same(X#, $=x), call(G#, $?x)
twice([X#,Y#]>>(same(X#, Y#), $G), $?x, $>x)
"""

# Left to chance, a copy seldom meets a goal that is waiting.
COPIES_OF_GOALS = r"""
freeze($?x1, $G), copy_term($?x1, _)
dif($?x1, $<x), copy_term($?x1-$=y, $>x-_)
when(ground($?e1), true), findall($?e1, $G, $>s)
freeze($?e1, true), bagof($=e, member($?e1, [$?e1]), $>s)
freeze($?x1, true), catch(throw(ball($?x1)), ball(_), $G)
freeze($?x1, true), catch(atom_length(f($?x1), _), _, true)
freeze($?x1, true), freeze(X#, atom_length(X#, _)), catch(X# = f($?x1), _, X# = a)
"""

CONSTRAINTS = r"""
$?i in 0..2
[$?i,$?i] ins 0..2
$?i1 in 0..2, $G, indomain($?i1)
[$?i1,$?i2] ins 0..2, $G, label([$?i1,$?i2])
$>i #= $?i + $=i
$>i #= $?i * $?i
$<i #= $?i + 1
$<i #= 2 * $?i - $=i
$<i #= $?i1 - $?i1
$<i #= 0 * $?i
$<i #= abs($?i)
$<i #= $?i mod 2
$<i #= $=i * $?i
$?i #= $?i
$?i1 = $?i * $?i, $?i1 #= $<i
$?i #\= $=i
$?i #=< $=i + 1
$?i #> $=i #<==> $>i
$=i #= $=i #\/ $?i #< 2
all_different([$?i,$=i])
all_distinct($<l)
sum([$?i,$=i], #=, $>i)
scalar_product([1,2], [$?i,$=i], #=, $=i)
element($?i, [$=i,$=i], $>i)
zcompare($>a, $?i, $=i)
tuples_in([[$?i,$=i]], [[1,1],[1,2]])
maplist(#=<($?i), $<l)
[$?i1,$?i2] ins 0..2, $?i1 #< $?i2, $G, label([$?i1])
[$?i1,$?i2] ins 0..2, $?i1 + $?i2 #= $<i, $G, labeling([down], [$?i2])
[$?i1,$?i2,$?i3] ins 0..2, all_different([$?i1,$?i2,$?i3]), $G, label([$?i1,$?i3])
$?i1 in 0..2, freeze($?i1, $G), $?i1 #> $=i
$?i1 in 0..2, ($?i1 #> $=i -> $G ; $G)
$?i1 in 0..2, \+ ($?i1 #< $=i, $G)
$?i1 in 0..2, findall($?i1, ($G, indomain($?i1)), $>l)
findall(X#, (X# in 0..2, X# #\= $=i, $G, label([X#])), $>l)
$?i1 #>= 0, $G, label([$?i1])
chain([$?i,$=i,$=i], #<)
global_cardinality([$?i,$=i], [1-$=i,2-$?i])
"""

# Whether a goal is left waiting turns on what is bound, or shared, at one moment. `$W` leaves one.
GUARDS = r"""
($T -> $W ; true)
($T -> true ; $W)
($T -> $G ; $W)
($T -> $W ; $G)
($T *-> true ; $W)
($T, $W ; true)
($T, ! ; $W)
(\+ $T -> $W ; $G)
($T -> $>x = $<x ; $G)
(var($?x1) -> $?x1 = $<x ; true)
(ground($?x1) -> true ; when(ground($?x1), true))
freeze($?x, ($T -> $W ; true))
freeze($?x, ($T -> true ; $W))
($G -> $?x1 = $=x ; $?x1 = $=x)
($?x1 = $?x ; $?x1 = $=x)
($?x = $=x ; true)
$?x = $?x
member(G#, [$G,$C]), call(G#)
G# = [$G,true], any_of(G#)
maplist(call, [$G,$C])
maplist(call, [same($?x),dif($=y)], [$?x,$?y])
step($=a, G#), call(G#, $?i, $?i)
choice($<i, G#), twice(G#, $?i, $?i)
late_step($?a, G#), (var(G#) -> G# = dif ; true), call(G#, $?i, $?i)
G# = $G, either(G#, $G)
$?s = [$?e|$?s]
$?s = [$?e1,$?e1]
$?k = $?a-$?i
$?x1 = $?x2, $C
catch(($G, throw($<a)), $?a, true)
b_setval(key, $?x), $G, b_getval(key, $=x)
findall($?e1, ($G, $?e1 = $=e), $>s), when(ground($<s), true)
bagof($=e, $G, $>s)
maplist([X#]>>(var($?x) -> $W ; true), [$=e])
maplist([X#]>>(nonvar(X#) -> $W ; true), [$?e])
call([X#,Y#]>>(X# = 1, (var(Y#) -> true ; $W)), $?i, $?i)
"""

TYPE_TESTS = r"""
var($?x)
var($?x)
nonvar($?x)
nonvar($?x)
nonvar($=x)
ground($?x)
ground($=x)
integer($?i)
number($?i)
atomic($?x)
atom($?x)
compound($?x)
is_list($?s)
is_list($=s)
(nonvar($?x), var($?y))
(var($?x) ; ground($?y))
(\+ ground($?x))
$?x == $=x
"""

# An equation solves itself only if its unknown is no expression.
EXPRESSIONS = r"""
$?i = $?i + $?i
$?i = $?i * $=i
($?i1 = $?i + $?i ; $?i1 = $=i)
freeze($?x, $?i = _ + _)
$?i #= $<i + 1
$?i #= $<i + 1
$?i #= $<i * $<i
#($?i) #= #($?i) + $<i
?($?i) #= $<i
$?i #> 0
$?i1 #= $?i + $<i, $?i1 = $<i
$?l ins 0..2
maplist([X#,Y#]>>(Y# #= X# + 1), $<l, $?l)
maplist(#=($<i), $?l)
maplist(#=($<i), [$?i,$?i])
sum($<l, #=, $?i)
$?i #<==> $<i #= $<i
element($<i, [$=i,$=i], $?i)
length($?l1, 2), $?l1 ins 0..1, $G, label($?l1)
flatten([$?i,$=l], X#), X# ins 0..1, $G, label(X#)
term_variables($=l, X#), X# ins 0..1, label(X#)
[$?i1,$?i2] ins 0..2, cumulative([task($?i1,1,_,1,_),task($?i2,$<i,$?i,1,_)], [limit(2)]), $G
[$?i1,$?i2] ins 0..2, disjoint2([r($?i1,1,0,1),r($?i2,1,$=i,1)]), $G
global_cardinality([$?i,$=i], [1-_,2-$?i], [])
freeze(X#, (2 * Z# #= 4, (var(Z#) -> $W ; true))), [X#,Y#] ins 0..1, all_different([X#,Y#]), Y# = 0
freeze(X#, findall(Z#, 2 * Z# #= 4, $?l)), [X#,Y#] ins 0..1, all_distinct([X#,Y#]), Y# = 0
freeze(X#, (var(Y#) -> $W ; true)), X# + Y# #= 3, Z# #= X# + 1, Z# = 2
$?i1 in 0..1, $=i #= $=i #<==> $?i1 #= 1
$?i1 in 0..1, $G, $?i1 #> 0 #<==> $<i #< $<i
$?i1 in 0..2, $<i #= $<i #<==> $?i1 #= 1
($?i1 in 0..1 ; $?i1 in 0..2), $<i #< $<i #<==> 0 #= $?i1
[$?i1,$?i2] ins 0..1, $?i1 #= 1 #<==> $?i2 #\= 0, $G
$?i in 0..1, $<i #< $<i #<==> $?i #= 1
length($?l1, 2), $?l1 ins 0..1, maplist([X#]>>(X# #= 1 #<==> 0), $?l1)
[$?i1,$?i2] ins 0..2, $?i3 #= $?i1 + $?i2, once(labeling([min($?i3)], [$?i1,$?i2]))
[$?i1,$?i2] ins 0..2, $G, labeling([ff,max($?i1 * $?i2)], [$?i1])
$?i1 in 0..2, $?i2 #>= $?i1, $?i2 #=< 2, labeling([min($?i2)], [$?i1])
"""

LAZY_INPUT = r"""
reading(([$?i], remainder($?l)))
reading(([$?i], {$G}, remainder(_)))
reading((remainder($?l1), {$G}))
reading(remainder([$?i|$?l]))
reading((string($?l), remainder(_)))
reading(({dif($?i1, 0)}, [$?i1], remainder(_)))
open_string("ab", X#), stream_to_lazy_list(X#, $?l)
"""

LAZY_PRELUDE = """\
:- use_module(library(dcg/basics)).
:- use_module(library(pure_input)).
reading(Body) :- open_string("ab", In), phrase_from_stream(Body, In).
"""

# The closures and meta-predicates that the templates call.
PRELUDE = """\
:- use_module(library(dialect/sicstus/block)).
:- use_module(library(apply)).
:- dynamic stored/1.
:- meta_predicate later(?, 0), twice(2, ?, ?).
:- block same(-, -), successor(-, ?), each(-, ?).
same(X, X).
successor(X, Y) :- Y is X + 1.
each([], _).
each([X|Xs], G) :- call(G, X), each(Xs, G).
add(X, Y, Z) :- when(ground(X-Y), Z is X + Y).
later(X, G) :- freeze(X, G).
any_of(Goals) :- member(G, Goals), either(G, fail).
either(G, H) :- (G ; call(H)).
twice(G, X, Z) :- call(G, Y, Z), call(G, X, Y).
step(a, same).
step(b, add(1)).
choice(N, G) :- ( N > 0 -> G = (=) ; step(_, G) ).
late_step(X, G) :- freeze(X, G = (=)).
"""

# A recursive predicate's clauses, by the sort that it walks. `{label}` and `{row}` deal with one element.
MAPS = {
    "l": ["([], {end}) :- true", "([X|Xs], [Y|Ys]) :- {label}, {self}(Xs, Ys)"],
    "p": ["([], {end}) :- true", "([K-X|Xs], [K-Y|Ys]) :- {label}, {self}(Xs, Ys)"],
    "m": ["([], {end}) :- true", "([X|Xs], [Y|Ys]) :- {row}(X, Y), {self}(Xs, Ys)"],
    "t": ["(leaf, {end}) :- true", "(node(L,X,R), node(M,Y,S)) :- {self}(L, M), {label}, {self}(R, S)"],
}
FOLDS = {
    "l": ["([], A, {end}) :- true", "([X|Xs], A, C) :- {label}, {self}(Xs, B, C)"],
    "p": ["([], A, {end}) :- true", "([_-X|Xs], A, C) :- {label}, {self}(Xs, B, C)"],
    "m": ["([], A, {end}) :- true", "([X|Xs], A, C) :- {row}(X, A, B), {self}(Xs, B, C)"],
    "t": ["(leaf, A, {end}) :- true", "(node(L,X,R), Z, C) :- {self}(L, Z, A), {label}, {self}(R, B, C)"],
}
MAP_LABELS = ["true", "true", "Y = X", "Y = 1", "same(X, Y)", "successor(X, Y)", "dif(X, Y)"]
FOLD_LABELS = ["B = A", "B = A", "successor(A, B)", "add(X, A, B)", "freeze(X, B = A)", "X = A, B = A"]

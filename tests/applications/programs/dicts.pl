:- use_module(library(solution_sequences)).

% Access
%?- D = _{a: 1, b: f(Y)}, X = D.a, Z = D.b
%?- D = t{a: u{b: 2}}, X = D.a.b
%?- D = t{1: a, b: c}, X = D.1
%?- D = t{a: 1}, X = D.b
%?- X = D.a
%?- D = foo, X = D.a
%?- D = [a = 1, b(2), c-3], X = D.b
%?- D = t{a: 1}, K = a, X = D.K
%?- D = t{a: 1}, X = D.K
%?~ D = t{a: 1, b: 2, c: 3}, X = D.K
%?- D = t{a: 1}, X = D.get(a), \+ _ = D.get(b), Y = D.get(b, 7), Z = D.get(a, 7)
%?- D = t{a: u{b: 2}}, X = D.get(a/b), Y = D.get(a/c, none), Z = D.get(c/d, none)
%?- D = t{a: 1}, X = D.get(a/b)
%?- D = t{a: 1}, X = D.put(b, 2), Y = D.put(a, 2), Z = D.put(u{c: 3}), W = D.put([c = 3, a = 0])
%?- D = t{a: 1, c: u{d: 1}}, X = D.put(a/b, 2), Y = D.put(c/e, 2), Z = D.put(x/y/z, 3)
%?- D = t{a: 1}, X = D.put(_, 2)
%?- D = t{a: 1}, K = put(b, 2), X = D.K
%?- X = t{a: 1}.put(b, 2).b
%?- D = t{goal: (X = 1)}, D.goal
%?- t{a: 1, b: X} = T{b: 2, a: Y}, \+ t{a: 1} = t{a: 1, b: 2}

% Where an access is evaluated
%?- D = t{a: 1}, ( fail, X = D.b ; X = D.a )
%?- D = t{a: 1}, ( X = D.get(b) -> Y = yes ; Y = no )
%?- findall(X, ( member(D, [t{a: 1}, t{a: 2}]), X = D.a ), Xs)
%?- findall(D.a, member(D, [t{a: 1}]), Xs)
%?- forall(member(D, [t{a: 1}, t{a: 2}]), D.a > 0)
%?- D = t{a: 1}, catch(X = D.b, error(Error, _), true)
%?- bagof(X, _D^( member(_D, [t{a: 1}, t{a: 2}]), X is _D.a + 1 ), Xs)
%?- setof(X, ( member(D, [t{a: 1}, t{a: 2}]), X is D.a + 1 ), Xs)
%?- limit(1, ( member(D, [t{a: 1}, t{a: 2}]), X = D.a ))
%?~ aggregate_all(count, ( member(D, [t{a: 1}]), D.a > 0 ), N)
%?- maplist([D, X]>>(X = D.a), [t{a: 1}], Xs)
%?- D = t{a: 1}, maplist(plus(D.a), [1, 2], Xs)
%?- twice(( member(D, [t{a: 1}]), X = D.a ))
%?- undeclared(( member(D, [t{a: 1}]), X = D.a ))
%?- first(t{a: 1}, X), \+ first(t{a: 1}, 2)
%?- committed(t{a: 1}, X)
%?- phrase(field(t{a: 1}), L)
%?- D = t{a: 1}, assertz(kept(D.a, D)), kept(X, Y)
:- meta_predicate twice(0).
:- dynamic kept/2.
twice(G) :- G, G.
undeclared(G) :- G.
first(D, D.a).
committed(D, D.get(b)), is_dict(D) => true.
committed(_, X) => X = second.
field(D) --> { X = D.a }, [X].

% Functions
%?- X = user{n: 2}.times(3), Y = X.n, Z = X.double().n
%?- X = user{n: 2}.late()
%?- X = user{n: 2}.each()
%?- F = times(3), X = user{n: 2}.F
%?- X = other{n: 2}.size()
D.times(K) := user{n: N} :- N is D.n * K.
D.double() := D.times(2).
D.late() := E.m :- E = D.put(m, 5).
D.each() := X :- between(1, D.n, X).
_.waiting() := X :- freeze(X, true).
other:D.size() := D.n.

% Predicates
%?- is_dict(t{}), is_dict(t{a: 1}, T), \+ is_dict(_), \+ is_dict([a = 1]), \+ is_dict(t{}, u)
%?- D = t{a: 1}, compound(D), \+ callable(D), \+ atomic(D), \+ is_list(D), ground(D), \+ ground(_{})
%?- get_dict(a, t{a: 1}, X), \+ get_dict(b, t{a: 1}, _)
%?- get_dict(a, _, _)
%?- get_dict(a, [a = 1], _)
%?- get_dict("a", t{a: 1}, _)
%?- put_dict(t{a: 1}, u{a: 0, b: 2}, X), put_dict([c(3)], [b-2], Y), put_dict(z, t{a: 1}, 2, Z)
%?- put_dict([a = 1, a = 2], _{}, X)
%?- put_dict(f(x), _{}, 1, X)
%?- put_dict(a, _, 1, X)
%?- dict_pairs(D, t, [b-1, a-2, 3-c]), dict_pairs(D, T, Pairs)
%?- dict_pairs(D, t, [a-1, a-1])
%?- dict_pairs(D, t, _)
%?- dict_pairs(D, t, [_-1])
%?- dict_create(D, t, [a(1), b: 2, c = 3, d-4])
%?- dict_create(D, t, [a])
%?- get_dict(a, t{a: 1, b: 2}, X, D, 3), \+ get_dict(c, t{a: 1}, _, _, 3)
%?- del_dict(a, t{a: 1, b: 2}, X, D), \+ del_dict(c, t{a: 1}, _, _), \+ del_dict(a, t{a: 1}, 2, _)
%?- T{a: X} :< t{a: 1, b: 2}, \+ _{c: _} :< t{a: 1}, \+ u{} :< t{}, [b = Y] :< t{b: 2}
%?- _ :< t{}
%?- T{a: X, c: 3} >:< t{a: 1, b: 2}, \+ _{a: 2} >:< _{a: 1}
%?- select_dict(T{a: X}, t{a: 1, b: 2}, Rest)
%?! D = t{a: 1}, b_set_dict(a, D, 2), X = D.a
%?! D = t{a: 1}, put_dict(b, D, 0, E), ( nb_set_dict(a, D, 2), fail ; true )
%?- b_set_dict(b, t{a: 1}, 2)
%?- dict_keys(t{b: 1, a: 2}, Keys), dict_size(t{b: 1, a: 2}, N)
%?- dicts_same_tag([t{}, t{a: 1}], T), dicts_same_keys([t{a: 1}, u{a: 2}], Keys), \+ dicts_same_keys([t{a: 1}, t{}], _)
%?- dicts_slice([c, a], [t{a: 1, b: 2}, u{c: 3}], Slices)
%?- sort(a, @>=, [t{a: 1, b: 2}, t{a: 3, b: 0}], X), sort([a, 1], @<, [t{a: f(2)}, t{a: f(1)}], Y)
%?- t{a: 1, b: 2} == t{b: 2, a: 1}, t{a: 1} \== t{a: 2}, msort([2-t{a: 1}, 1-t{a: 2}], L)
%?! msort([t{a: 1, zq: 2}, t{a: 2, zq: 1}], [_|_Rest]), length(_Rest, N)
%?- format(atom(A), "~w ~q", [t{a: -1}, t{'A b': x + y}]), term_to_atom(D, 't{a: 1}')
%?- copy_term(T{a: X, b: X}, Copy)

% Waiting variables
%?- freeze(X, Y = woken), D = t{a: X}, D.a = 1
%?- freeze(X, true), D = t{a: X, b: 1}, Y = D.b
%?- D = t{a: _, b: 1}, X = D.a, freeze(X, true)
%?- D = t{a: 1}, X = D.get(b, _), freeze(X, true)
%?- D = t{a: 1}.put(b, _), X = D.b, freeze(X, true)
%?- freeze(X, true), D = t{a: X}.put(a, 1)
%?- freeze(D, X = D.a), D = t{a: 1}
%?- freeze(X, true), _{a: X} :< _{a: _, b: 1}
%?- freeze(X, true), _{a: X} >:< _{b: 1}
%?- freeze(X, true), _{a: X, b: 1} >:< _{b: 1}, select_dict(_{b: _}, t{a: X, b: 1}, _)
%?- freeze(T, true), T{a: 1} :< [a = 1]
%?- freeze(X, Y == 2), _{a: X, b: Y} :< _{a: 1, b: 2}
%?- freeze(X, true), del_dict(a, t{a: X}, _, D)
%?- freeze(X, true), dict_pairs(D, t, [a-X]), dict_keys(D, Keys)
%?- freeze(T, true), dict_create(D, T, [a = 1]), X = D.a
%?- put_dict(a, [b = 1], 1, D), is_dict(D, T), freeze(T, true)
%?- dict_pairs([b = 1], T, _), freeze(T, true)
%?- select_dict(t{a: _}, t{a: 1}, D), when(ground(D), true)
%?- D = t{a: 1}.put(b/c, 1), when(ground(D), true)
%?- D = t{a: 1}, X = D.put(b/c, 1).b, when(ground(X), true)
%?- del_dict(a, [a = 1], _, D), when(ground(D), true)
%?- X = user{}.waiting()
%?- F = waiting(), X = user{}.F
%?- D = t{head: kept(1, 2)}, assertz((D.head :- freeze(_, true))), kept(1, 2)
%?- D = t{a: 1}, assertz((kept(D.a, 3) :- freeze(_, true))), kept(1, 3)

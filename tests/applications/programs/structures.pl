% library(rbtrees)
filled(Keys, Tree) :- rb_new(Empty), foldl([K, T0, T]>>rb_insert(T0, K, v(K), T), Keys, Empty, Tree).
%?- filled([5, 3, 8, 1, 2, 9, 7, 6, 4, 3], T)
%?- numlist(1, 12, _Up), filled(_Up, A), reverse(_Up, _Down), filled(_Down, B)
%?- filled([2, 1, 3], _T), rb_lookup(1, V, _T), \+ rb_lookup(4, _, _T), \+ rb_insert_new(_T, 2, x, _), rb_insert_new(_T, 4, x, U)
%?- filled([2, 1, 3], _T), rb_in(K, V, _T)
%?- filled([2, 1, 3], _T), rb_keys(_T, Ks), rb_size(_T, N), rb_min(_T, A, _), rb_max(_T, B, _), rb_next(_T, 1, C, _), rb_previous(_T, 3, D, _)
%?- filled([2, 1], _T), rb_update(_T, 1, Old, new, U), rb_apply(_T, 2, arg(1), W), \+ rb_update(_T, 3, x, _)
%?- filled([2, 1], _T), rb_map(_T, arg(1), U), rb_map(U, integer), rb_fold([K-_, L, [K|L]]>>true, _T, [], Ks)
%?- list_to_rbtree([e-5, a-1, b-2, c-3, d-4], A), list_to_rbtree([], B), ord_list_to_rbtree([a-1], C), is_rbtree(A), rb_empty(B)
%?! filled([2, 1, 3, 4], _T), rb_delete(_T, 2, V, _U), rb_del_min(_U, A, _, _W), rb_del_max(_W, B, _, _X), rb_visit(_X, Pairs)
%?- freeze(X, true), rb_new(_E), rb_insert(_E, a, X, _T), rb_update(_T, a, 1, U)
%?- rb_new(T), when(ground(T), true)

% library(heaps)
%?- list_to_heap([2-a, 1-b, 3-c, 1-d, 0-e, 5-f], H), get_from_heap(H, P, K, I), heap_to_list(I, L), heap_size(I, N)
%?- empty_heap(_E), add_to_heap(_E, 2, a, _H), singleton_heap(_S, 1, b), merge_heaps(_H, _S, M), min_of_heap(M, P, K, Q, L), is_heap(M)

% library(ugraphs)
graph(G) :- vertices_edges_to_ugraph([e], [a-b, b-c, a-c, c-d], G).
%?- graph(G), vertices(G, Vs), edges(G, Es), neighbours(a, G, Ns), reachable(b, G, Rs), transpose_ugraph(G, T), transitive_closure(G, C)
%?- graph(_G), add_vertices(_G, [f], A), add_edges(_G, [g-a], B), del_edges(_G, [a-b], C), del_vertices(_G, [c], D), ugraph_union(A, B, U)
%?- top_sort([a-[b], b-[c], c-[]], L), \+ top_sort([a-[b], b-[a]], _)

% library(nb_set) and library(hashtable)
%?! empty_nb_set(_S), forall(member(_X, [b, a, b]), add_nb_set(_X, _S)), add_nb_set(a, _S, New), nb_set_to_list(_S, L), size_nb_set(_S, N)
%?! ht_new(_T), ht_put(_T, b, 1), ht_put(_T, a, 2), ht_put(_T, b, 3), \+ ht_put_new(_T, a, 0), ht_get(_T, b, V), ht_del(_T, a, W), ht_pairs(_T, Ps)

% Terms
%?- variant(f(_), f(_)), subsumes_chk(f(_), f(a)), subsumes(f(X), f(a)), same_functor(f(a, b), T), functor(f(a), N, A, Type)
%?- is_most_general_term(f(_, _)), \+ is_most_general_term(f(X, X)), term_singletons(f(X, Y, X), Ss), blob(a, T)
%?- mapargs(succ, f(1, 2), A), mapsubterms([a, b]>>true, f(a, g(a, X)), B), foldsubterms([_N, _S, _T]>>( integer(_N), _T is _S + _N ), f(1, g(2)), 0, C)
%?- contains_var(X, f(g(X))), free_of_var(_, f(X)), contains_term(g(_), f(g(a))), free_of_term(b, f(a)), occurrences_of_term(a, f(a, g(a)), N)
%?- varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), T), var_number('$VAR'(3), N)
%?- comma_list(((a, b), c), L), comma_list(T, [a, b, c]), semicolon_list((a ; b), M), mkconj(true, a, C), mkdisj(a, b, D)
%?- pi_head(m:f/2, H), pi_head(P, g(a)), pi_head(g//1, G), most_general_goal(m:f(a), M), once(extend_goal(m:f(a), [b], E))
%?! term_hash(f(a), _A), term_hash(f(a), _A), integer(_A), variant_sha1(f(_), _B), variant_sha1(f(_), _B), \+ variant_sha1(g, _B)

% Lists
%?- max_member(@=<, A, [1, 3, 2]), min_member(@=<, B, [2, 1, 3]), scanl([_X, _Y, _S, _T]>>( _T is _S + _X * _Y ), [1, 2], [3, 4], 0, L)
%?- ord_intersection([[a, b], [b, c]], A), ord_intersection([a, b], [b, c], B, C), ord_selectchk(a, [a, b], D)

% The program, and what it stores
:- dynamic stored/1.
stored(1).
inner:where(M) :- context_module(M).
%?- context_module(M), inner:where(N)
%?! current_predicate(graph/1), current_predicate(stored/1), current_predicate(graph, G), predicate_property(graph(_), defined)
%?! \+ current_predicate(nowhere/1), current_predicate(filled/N), \+ predicate_property(nowhere, defined)
%?- predicate_property(stored(_), dynamic), assertz(stored(2)), predicate_property(stored(_), number_of_clauses(N)), \+ predicate_property(graph(_), dynamic)
%?- predicate_property(atom(_), built_in), \+ predicate_property(graph(_), built_in)
%?- dynamic(fresh/1), \+ fresh(_)
%?- current_op(P, T, mod), \+ current_op(_, _, foo)
%?- \+ prolog_load_context(directory, _), use_module(library(lists))
%?- nb_setval(key, f(X, _{a: 1})), nb_getval(key, f(1, _)), nb_getval(key, V), nb_delete(key), \+ nb_current(key, _)
%?! recordz(k, f(_)), recorda(k, first, _R), findall(_X, recorded(k, _X), A), erase(_R), findall(_X, recorded(k, _X), B)
%?! trie_new(_T), trie_insert(_T, f(_), 1), \+ trie_insert(_T, f(_), 1), trie_lookup(_T, f(_), V), \+ trie_lookup(_T, f(a), _)
%?! listen(event(_X), assertz(stored(_X))), broadcast(event(5)), unlisten(user), findall(_Y, stored(_Y), L)
%?! \+ getenv('FLOUNDERCHECK_UNSET', _), setenv('FLOUNDERCHECK_SET', 1), getenv('FLOUNDERCHECK_SET', V)

% Threads and limits
:- set_prolog_flag(cpu_count, 1).
%?! thread_self(T), mutex_create(_M), mutex_lock(_M), mutex_unlock(_M)
%?! message_queue_create(_Q), thread_send_message(_Q, a(1)), thread_send_message(_Q, b(2)), thread_get_message(_Q, b(X)), thread_peek_message(_Q, Y)
%?! concurrent_maplist(stored, [X]), concurrent_forall(stored(_X), _X > 0)
%?! call_with_inference_limit(X = 1, 100000, R)
%?- transaction(assertz(stored(3))), findall(_X, stored(_X), L)
%?! setup_call_catcher_cleanup(true, X = 1, _C, assertz(stored(_C))), findall(_X, stored(_X), L)
%?! assertz(stored(2), _A), asserta(stored(0), _B), findall(_X, stored(_X), L), erase(_A), findall(_X, stored(_X), M)
%?- member(_R, ['./c/d.pl', '..', '../c', 'c/../d']), relative_file_name(P, '/no/such/b.pl', _R)

:- begin_tests(unit).
test(nothing) :- true.
:- end_tests(unit).
%?! module_property(plunit_unit, file(_File)), file_base_name(_File, Base)

% What built-ins do with their arguments, for guessing what a program's author meant. No proof rests on this.
%
% domain, labelled, constrained, input, computed: what happens to the variables in the argument.
% whole: it shares variables with each other argument that is a whole or a part.
% goal: it is called. closure: it is called on the elements of each item. grammar: it is parsed with.

'$roles'(in(domain, input)).
'$roles'(ins(domain, input)).
'$roles'(in_set(domain, input)).
'$roles'(domain(domain, input, input)).
'$roles'(::(domain, input)).
'$roles'(#::(domain, input)).
'$roles'(indomain(labelled)).
'$roles'(indomain(labelled, input)).
'$roles'(label(labelled)).
'$roles'(labeling(labelled)).
'$roles'(labeling(_, labelled)).
'$roles'(search(labelled, _, _, _, _, _)).

% A test that calls one of these looks at what is waiting.
:- inspector var/1, attvar/1, frozen/2, copy_term/3, get_attr/3, get_attrs/2, term_attvars/2, fd_var/1, fd_dom/2,
    fd_inf/2, fd_sup/2, fd_size/2, fd_set/2, fd_degree/2, call_residue_vars/2, ground/1, nonvar/1, (=@=)/2,
    (\=)/2, (\==)/2.

% A clause that calls one of these wants to know how far propagation has got.
:- reflection fd_dom/2, fd_inf/2, fd_sup/2, fd_size/2, fd_set/2, copy_term/3.

:- constraint (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (#<==>)/2, (#==>)/2, (#<==)/2, (#<=>)/2,
    (#=>)/2, (#<=)/2, (#\/)/2, (#/\)/2, (#\)/1-2, all_different/1-2, all_distinct/1-2, alldifferent/1,
    sum/3, scalar_product/4-5, element/3, tuples_in/2, global_cardinality/2-3, circuit/1, cumulative/1-2,
    serialized/2, disjoint2/1, automaton/3, automaton/8, chain/2, lex_chain/1, count/4, table/2.

'$roles'(is(computed, input)).
'$roles'(<(input, input)).
'$roles'(>(input, input)).
'$roles'(=<(input, input)).
'$roles'(>=(input, input)).
'$roles'(=:=(input, input)).
'$roles'(=\=(input, input)).
'$roles'(between(input, input, _)).
'$roles'(numlist(input, input, computed)).
'$roles'(sum_list(input, computed)).
'$roles'(atom_length(input, computed)).

'$roles'(=(whole, whole)).
'$roles'(=..(whole, whole)).
'$roles'(arg(_, whole, part)).
'$roles'(term_variables(whole, whole)).
'$roles'(append(whole, whole)).
'$roles'(append(part, part, whole)).
'$roles'(flatten(whole, whole)).
'$roles'(transpose(whole, whole)).
'$roles'(reverse(whole, whole)).
'$roles'(msort(whole, whole)).
'$roles'(sort(whole, whole)).
'$roles'(keysort(whole, whole)).
'$roles'(permutation(whole, whole)).
'$roles'(member(part, whole)).
'$roles'(memberchk(part, whole)).
'$roles'(last(whole, part)).
'$roles'(nth0(_, whole, part)).
'$roles'(nth1(_, whole, part)).
'$roles'(select(part, whole, part)).
'$roles'(pairs_keys(whole, part)).
'$roles'(pairs_values(whole, part)).
'$roles'(pairs_keys_values(whole, part, part)).
'$roles'(list_to_assoc(whole, whole)).
'$roles'(assoc_to_list(whole, whole)).
'$roles'(assoc_to_values(whole, part)).
'$roles'(get_assoc(_, whole, part)).
'$roles'(include(_, whole, part)).
'$roles'(exclude(_, whole, part)).

'$roles'(','(goal, goal)).
'$roles'(;(goal, goal)).
'$roles'('|'(goal, goal)).
'$roles'(->(goal, goal)).
'$roles'(*->(goal, goal)).
'$roles'(\+(goal)).
'$roles'(^(_, goal)).
'$roles'(not(goal)).
'$roles'(once(goal)).
'$roles'(ignore(goal)).
'$roles'(time(goal)).
'$roles'(forall(goal, goal)).
'$roles'(foreach(goal, goal)).
'$roles'(do(_, goal)).
'$roles'(if_(_, goal, goal)).
'$roles'(findall(_, goal, _)).
'$roles'(findall(_, goal, _, _)).
'$roles'(findnsols(_, _, goal, _)).
'$roles'(bagof(_, goal, _)).
'$roles'(setof(_, goal, _)).
'$roles'(aggregate_all(_, goal, _)).
'$roles'(limit(_, goal)).
'$roles'(catch(goal, _, goal)).
'$roles'(call_cleanup(goal, goal)).
'$roles'(setup_call_cleanup(goal, goal, goal)).
'$roles'(call_with_time_limit(_, goal)).
'$roles'(minimize(goal, _)).
'$roles'(maximize(goal, _)).
'$roles'(freeze(_, goal)).
'$roles'(when(_, goal)).
'$roles'(phrase(grammar, _)).
'$roles'(phrase(grammar, _, _)).
'$roles'(call(goal)).
'$roles'(call(closure, item)).
'$roles'(call(closure, item, item)).
'$roles'(call(closure, item, item, item)).
'$roles'(maplist(closure, item)).
'$roles'(maplist(closure, item, item)).
'$roles'(maplist(closure, item, item, item)).
'$roles'(maplist(closure, item, item, item, item)).
'$roles'(foldl(closure, item, item, item)).
'$roles'(foldl(closure, item, item, item, item)).

% Calls that succeed in SWI-Prolog, or in the case of errors raise. `Goal :- Setup` runs Setup first.
% Each is also tried with holes in it, unless it is wrapped in whole/1.

untried('.'/3). untried(abort/0). untried(get_single_char/1).
% The interpreter's tests compare these with SWI-Prolog.
untried(main/0). untried(lazy_list/2). untried(lazy_list/3). untried(lazy_list_materialize/1). untried(lazy_list_length/2).

% SWI-Prolog's own
'$skip_list'(_, [a, b|c], _). '$seek_list'(1, [a, b], _, _). '$btree_find_node'(a, t(a, f(b), <, t, t), 0x010405, _, _).

% Control
call(small(_)). call(small, _). call(pair, a, _). call(step, a, [], _). call(step, a, b, [], _).
call(step, a, b, c, [], _). call(any, a, b, c, d, e, f). call(any, a, b, c, d, e, f, g). \+ small(3). f(_) = f(a).
catch(small(_), _, true). catch(throw(a), a, small(_)). findall(X, small(X), _). findall(X, small(X), _, [a]).
bagof(X, member(X-_, [1-a, 2-b]), _). setof(X, Y^member(X-Y, [1-a, 2-b]), _).
otherwise. repeat. once(small(_)). ignore(small(3)). ignore(small(_)). not(small(3)).
forall(small(X), X < 3). '@'(small(_), user). whole(time(true)). notrace(small(_)). sig_atomic(small(_)).
whole(with_mutex(lock, small(_))). whole(call_with_time_limit(100, small(_))). whole(assertion(small(_))).
whole(catch_with_backtrace(throw(a), a, small(_))).
apply(small(1), []). apply(small, [1]). apply(pair, [a, _]). apply(step, [a, [], _]). apply(step, [a, b, [], _]).
phrase(ab, [a, b]). phrase((ab, [c]), [a, c, d], _). call_dcg(ab, [a, b], _).
setup_call_cleanup(small(_), true, small(_)). setup_call_cleanup(true, freeze(_, true), true).
setup_call_catcher_cleanup(true, small(_), _, true). call_cleanup(small(_), true).
call_cleanup(true, freeze(_, true)). call_residue_vars(freeze(_, true), _). with_output_to(string(_), small(_)).
call_with_depth_limit(small(_), 10, _). call_with_depth_limit(small(_), 1, _).
call_with_inference_limit(small(_), 1000, _). call_time(small(_), _). snapshot(small(_)). transaction(small(_)).
limit(1, small(_)). offset(1, small(_)). call_nth(small(_), _). distinct(small(_)). distinct(X, small(X)).
findnsols(1, X-a, small(X), _). findnsols(1, X-a, small(X), _, [b]). order_by([desc(X)], member(X-_, [1-a, 2-b])).
whole(thread_create(small(1), _)). whole(thread_create(small(1), _, [detached(true)])).
engine_create(X, small(X), _).
whole(foreach(small(X), dif(_, X))). foreach(small(X), X > 0).
whole(lazy_findall(X, small(X), _)). whole(lazy_findall(1, X, small(X), _)).
freeze(a, small(_)). dif(f(a, b), f(a, c)). term_attvars(f(a), _).
when(nonvar(a), small(_)).
throw(f(a)). type_error(list, a). domain_error(sign, a). existence_error(file, a). existence_error(key, a, b).
permission_error(open, file, a). uninstantiation_error(a). instantiation_error(_). representation_error(a).
resource_error(a). syntax_error(a).
must_be(ground, f(a)). must_be(var, _). must_be(chars, [a]). must_be(codes, [97]). must_be(text, "a"). must_be(pair, a-1).
must_be(oneof([a, b]), a). must_be(between(1, 3), 2). must_be(between(1.0, 3.0), 2). must_be(list_or_partial_list, [a|_]).
must_be(nonneg, 0). must_be(negative_integer, -1). must_be(boolean, true). must_be(callable, a). must_be(float, 1.5).
must_be(string, "s"). must_be(rational, 1). must_be(proper_list, [a]). must_be(list(list(nonneg)), [[1]]).
must_be(compound, f(_)). must_be(nonvar, f(_)). must_be(number, 1.5). must_be(atom, a). must_be(atomic, a).
must_be(integer, 1). must_be(list(atom), [a, b]). must_be(list, [a, _]). must_be(positive_integer, 2).
is_of_type(integer, 1). is_of_type(nonneg, 0). is_of_type(positive_integer, 1). is_of_type(between(1, 3), 2).
is_of_type(number, 1.5). is_of_type(atom, a). is_of_type(boolean, true). is_of_type(atomic, "s").
is_of_type(string, "s"). is_of_type(ground, f(a)). is_of_type(nonvar, f(a)). is_of_type(callable, f(a)).
is_of_type(compound, f(a)). is_of_type(list, [a, b]). is_of_type(list(integer), [1, 2]). is_of_type(var, _).
is_of_type(negative_integer, -1). is_of_type(code, 97). is_of_type(rational, 1r2). is_of_type(float, 1.5).
is_of_type(char, a). is_of_type(symbol, a). is_of_type(constant, 1). is_of_type(text, "a"). is_of_type(dict, t{a: 1}).
is_of_type(pair, a-1). is_of_type(list(nonneg), [0]). is_of_type(list(positive_integer), [1]). is_of_type(codes, [97]).
is_of_type(chars, [a]). is_of_type(list(number), [1]). is_of_type(list(string), ["a"]). is_of_type(list(atomic), [a]).
is_of_type(list(ground), [a]). is_of_type(proper_list, [a]).
is_of_type(list(atom), [a]). is_of_type(list(any), [f(_)]). is_of_type(oneof([a, b]), a).

% Terms
nonvar(f(a)). ground(f(a)). atom(a). atomic("s"). atomic([]). number(1.5). integer(1). float(1.5). rational(1r2).
string("s"). blob(a, _). compound(f(a)). callable(f(a)). is_list([a, b]). is_dict(_{a: 1}). is_dict(t{a: 1}, _).
f(X, a) == f(X, a). f(a, b) \= f(a, c). same_term(X, X). unify_with_occurs_check(f(X, a), f(b, _)) :- var(X).
compare(=, f(X), f(X)). compare(_, f(a), f(b)). compare(_, b, a).
functor(f(a, b), f, 2). functor(1.5, _, _). functor([a], _, _). compound_name_arity(f(a), f, 1). arg(2, f(a, g(b)), _).
f(a, [b]) =.. [f, a, [b]]. 1 =.. _. compound_name_arguments(f(a, b), f, [a, b]).
term_variables(f(a, g(b, _)), _). term_variables(f(a, b), _, [c]). sub_term(_, f(a, g(b))). sub_var(a, f(a, b)).
strip_module(m:f(a), _, _). numbervars(f(a, _)). numbervars(f(a, _), 0, _). numbervars(f(a, _), 0, _, [attvar(skip)]).
copy_term(f(a, b), _). duplicate_term(f(a, b), _). copy_term(f(a, b), _, _).
setarg(1, f(a), g(b)). nb_linkarg(1, f(a), b). nb_setarg(1, f(a), g(b)).
dict_pairs(_, t, [a-1]). dict_pairs(t{a: 1}, _, _). dict_create(_, t, [a=1]). put_dict(t{b: 2}, t{a: 1}, _).
put_dict([b=2], t{a: 1}, _). put_dict(b, t{a: 1}, 2, _). del_dict(a, t{a: 1, b: 2}, 1, _).
get_dict(a, _{a: f(_)}, _). b_set_dict(a, _{a: 1}, f(b)). nb_set_dict(a, _{a: 1}, f(b)).
nb_link_dict(a, _{a: 1}, f(b)). get_dict(a, t{a: 1}, _, _, 2). _{a: _} :< t{a: 1, b: 2}. _{a: _, c: 3} >:< t{a: 1}.
select_dict(_{a: _}, t{a: 1, b: 2}, _). dict_keys(t{a: 1}, _). dict_size(t{a: 1}, _). dicts_same_tag([t{}], _).
dicts_same_keys([t{a: 1}], _). dicts_slice([a], [t{a: 1, b: 2}], _). '.'(t{a: 1}, a, _). '.'(t{a: 1}, get(a), _).
'.'(t{a: 1}, get(b, 2), _). '.'(t{a: 1}, put([b = 2]), _). '.'(t{a: 1}, put(b/c, 2), _).

% Arithmetic
_ is 1 + 2 * -3. _ is 1 / 2. _ is 1.5 - 1. 1 < 1 + 1. 2.5 > 1. 1 =< 1. 1 >= 1. 1 =:= 1.0. 1 =\= 2.
succ(1, 2). plus(1, 2, 3). between(1, 3, 2). between(1, inf, _).
divmod(-7, 2, _, _).
random(_). random(1, 5, _). random(1.0, 2.0, _). random_between(1, 5, _). random_member(_, [a, f(b)]).
random_select(_, [a, f(b)], _). random_select(a, _, [b]). random_permutation([a, f(b)], _).
whole(maybe(1.0)). untried(maybe/0).
randseq(2, 5, _). randset(2, 5, _).

% Text
atom_length(abc, 3). string_length("abc", 3). string_length(`abc`, _). char_code(a, 97).
atom_codes(ab, `ab`). atom_codes(_, "ab"). atom_codes(12, _). atom_chars(ab, [a, b]). name(ab, `ab`). name(_, `12`).
number_codes(12, `12`). number_chars(1.5, ['1', '.', '5']). string_codes("ab", `ab`). string_chars("ab", [a, b]).
atom_number('12', 12). number_string(12, "12"). atom_concat(a, b, ab). atom_concat(1, "b", _).
sub_atom(abc, 1, 1, 1, b). sub_string("abc", 1, 1, 1, "b"). atomic_list_concat([a, 1, "s"], _).
atomic_list_concat([a, b], -, 'a-b'). concat_atom([a, b], _). concat_atom([a, b], -, _).
split_string("a b", " ", "", _). string_code(1, "a", _). gensym(a, _). term_to_atom(f(a), 'f(a)').
term_to_atom(_, 'f(X)'). term_string(f(a), _). atom_to_term('f(X)', _, _). char_type(a, alpha). code_type(0'1, digit(_)).
atom_string(a, "a"). string_concat("a", "b", "ab"). string_to_atom("a", a). string_to_list("a", `a`).
text_to_string(`ab`, _). upcase_atom(a, _). downcase_atom('A', _). string_upper("a", _).
string_lower("A", _). atomic_concat(a, 1, _). atomics_to_string([a, 1], _).
atomics_to_string([a, 1], -, _).
sub_atom_icasechk(abc, _, b). string_lines("a\nb", _). wildcard_match("a*", "ab").
format(atom(_), "~w", [a]). format(string(_), "~w", [a]). format(codes(_), "~w", [a]).
format(atom(_), "~a~t~8|~d ~2f~n", [a, 12, 1.5]). format(codes(_, _), "~s~c~q", [`ab`, 65, 'A']).
with_output_to(atom(_), print(a-"b")). with_output_to(codes(_), tab(2)). read_term_from_atom('f(X)', _, []). term_string(_, "f(X, Y)").
hex_bytes('01ff', [1, 255]). crypto_n_random_bytes(2, [_, _]). crypto_data_hash(abc, _, [algorithm(sha1)]).
crypto_name_curve(secp256k1, _).
crypto_curve_order(Curve, _) :- crypto_name_curve(secp256k1, Curve).
crypto_curve_generator(Curve, point(_, _)) :- crypto_name_curve(secp256k1, Curve).
crypto_curve_scalar_mult(Curve, 2, Point, _) :- crypto_name_curve(secp256k1, Curve), crypto_curve_generator(Curve, Point).
char_type(a, lower(_)). code_type(0'f, xdigit(_)). split_string("/a//b/", "/", "/", _). atom_number('12', 12).
format(chars(_), "~@", [freeze(_, true)]).
get_char(_). peek_char(_). get_code(_). peek_code(_). get(_). get0(_).
get_byte(_) :- set_stream(user_input, type(binary)).
peek_byte(_) :- set_stream(user_input, type(binary)).
get_char(S, _) :- open_string("ab", S).
peek_char(S, _) :- open_string("ab", S).
get_code(S, _) :- open_string("ab", S).
peek_code(S, _) :- open_string("ab", S).
get(S, _) :- open_string("ab", S).
get0(S, _) :- open_string("ab", S).
get_byte(user_input, _) :- set_stream(user_input, type(binary)).
peek_byte(user_input, _) :- set_stream(user_input, type(binary)).
read_stream_to_codes(S, _) :- open_string("ab", S).
read_line_to_codes(S, _) :- open_string("ab", S).
read_line_to_string(S, _) :- open_string("ab", S).
read_string(S, 1, _) :- open_string("ab", S).
read_string(S, "b", "", _, _) :- open_string("ab", S).
peek_string(S, 1, _) :- open_string("ab", S).
read_file_to_codes('data.txt', _, []). read_file_to_string('data.txt', _, []). read_file_to_codes('data.txt', _, [tail(_)]).

% Lists
length([a, b], 2). proper_length([a, b], _). same_length([a, b], [c, d]). member(b, [a, b, b]). memberchk(b, [a, b, c]).
append([a], [b, c], [a, b, c]). append([[a], [], [b, c]], [a, b, c]). prefix([a], [a, b]). last([a, b], b).
nextto(a, b, [c, a, b]). reverse([a, b, c], [c, b, a]). select(b, [a, b, c], [a, c]). select(b, [a, b], x, [a, x]).
selectchk(b, [a, b, c], [a, c]). selectchk(b, [a, b], x, [a, x]). permutation([a, b, c], [b, a, c]).
nth0(1, [a, b, c], b). nth1(2, [a, b, c], b). nth0(1, [a, b, c], b, [a, c]). nth1(2, [a, b, c], b, [a, c]).
delete([a, b, a], a, [b]). flatten([a, [b, [c]], []], _). clumped([a, a, b], _). numlist(1, 3, [1, 2, 3]).
sum_list([1, 2.5], _). sumlist([1, 2], 3). max_list([1, 3, 2], 3). max_list([1], _). min_list([2, 1], 1).
max_member(_, [a, f(b), 1]). min_member(_, [a, f(b), 1]).
sort([b, f(a), b], _). msort([b, f(a), b], _). keysort([b-1, a-2], _). sort(0, @>, [a, b, a], _).
sort(1, @=<, [f(a, b), f(a, c)], _). sort(1, @>=, [f(a, b), f(a, c)], _). sort(1, @<, [f(a, b), f(a, c)], _).
pairs_keys_values([a-1, b-2], [a, b], [1, 2]). pairs_keys([a-1], [a]). pairs_values([a-1], [1]).
transpose_pairs([a-2, b-1], _). group_pairs_by_key([a-1, a-2, b-3], _).
option(a(_), [a(1), b(2)]). option(c(_), [a(1)], 3). option(a(_, _), [], 3). select_option(a(_), [a(1), b(2)], _).
select_option(c(_), [a(1)], _, 3). merge_options([a(1)], [a(2), b(3)], _).

% Closures and aggregates
maplist(small, [1, 2]). maplist(pair, [a, b], [a-1, b-2]). maplist(step, [a], [[]], [[a]]).
maplist(step, [a], [b], [[]], _). checklist(small, [1]). foldl(step, [a, b], [], [b, a]). foldl(step, [a], [b], [], _).
foldl(step, [a], [b], [c], [], _). foldl([_, _, _, _, V, V]>>true, [a], [b], [c], [d], x, _).
scanl(step, [a, b], [], _). include(small, [1, 3, 2], [1, 2]).
exclude(small, [1, 3], [3]). partition(small, [1, 3], [1], [3]).
partition([X, Order]>>compare(Order, X, 2), [1, 2, 3], _, _, _). convlist(pair, [a, b], _).
map_list_to_pairs(pair, [a], _). predsort(compare, [c, a, b, a, d], _).
aggregate_all(count, small(_), 2). aggregate_all(sum(X), small(X), 3). aggregate_all(max(X), small(X), 2).
aggregate_all(min(X), small(X), 1). aggregate_all(bag(X-a), small(X), _). aggregate_all(set(X), small(X), _).
aggregate_all(max(X + 1), member(X, [1]), _). aggregate_all(max(X, f(a)), small(X), _).
aggregate_all(min(X, f(a)), small(X), _). aggregate_all(r(count), small(_), _).
aggregate_all(count, X, small(X), _). aggregate(count, small(_), _). aggregate(sum(X), Y^member(X-Y, [1-a, 2-b]), _).
aggregate(max(X), small(X), _). aggregate(min(X), small(X), _). aggregate(bag(X), member(X-_, [1-a, 2-b]), _).
aggregate(set(X), small(X), _). aggregate(max(X, f(a)), small(X), _). aggregate(count, X, small(X), _).

% Sets and trees
is_set([a, b]). list_to_set([b, a, b], _). subset([a], [b, a]). subtract([a, b, c], [b], [a, c]).
intersection([a, b], [b, c], [b]). union([a, b], [b, c], [a, b, c]). list_to_ord_set([b, a], _). is_ordset([a, b]).
ord_empty([]). ord_memberchk(b, [a, b, c]). ord_add_element([a, c], b, _). ord_add_element([a, c], c, _).
ord_del_element([a, b, c], b, _). ord_union([a, c], [b, c, d], _). ord_union([[a], [b], [a, c]], _).
ord_subtract([a, b, d], [b, c], _). ord_intersection([a, b, d], [b, c, d], _). ord_subset([b], [a, b]).
ord_intersect([a, b], [b]). ord_disjoint([a], [b]). ord_symdiff([a, b], [b, c], _). ord_selectchk(b, [a, b], _).
ord_subtract([a], [], _). ord_subtract([], [a], _). ord_union([[a]], _). ord_union([], [a], _). ord_union([a], [], _).
ord_intersection([a], [b], []). ord_memberchk(a, [a]).
ord_seteq([a], [a]). ord_intersection([[a, b], [b]], _). ord_intersection([a, b], [b, c], _, _).
ord_union([a], [a, b], _, _). ord_list_to_assoc([a-f(1), b-2], _). get_assoc(a, t(a, 1, -, t, t), _, _, 2).
empty_assoc(t). is_assoc(t). get_assoc(a, t(b, 1, <, t(a, f(2), -, t, t), t), _).
put_assoc(K, A, v, _) :- numlist(1, 9, Ns), random_permutation(Ns, [K|Ks]), foldl([N, A0, A1]>>put_assoc(N, A0, x, A1), Ks, t, A).
put_assoc(b, t(c, 1, <, t(a, 2, -, t, t), t), 3, _). put_assoc(a, t(a, 1, -, t, t), 2, _).
list_to_assoc([c-1, a-2, b-3, d-4], _). list_to_assoc([a-1, b-1, c-1, d-1, e-1, f-1], _). list_to_assoc([], _).
assoc_to_list(t(b, 1, <, t(a, 2, -, t, t), t), _). assoc_to_keys(t(a, 1, -, t, t), _).
assoc_to_values(t(a, 1, -, t, t), _). gen_assoc(_, t(b, 1, <, t(a, 2, -, t, t), t), _).
min_assoc(t(b, 1, <, t(a, 2, -, t, t), t), _, _). max_assoc(t(b, 1, <, t(a, 2, -, t, t), t), _, _).
map_assoc(small, t(a, 1, -, t, t)). map_assoc(pair, t(a, 1, -, t, t), _).
del_assoc(a, t(a, f(1), -, t, t), _, _). del_min_assoc(t(a, f(1), -, t, t), _, _, _).
del_assoc(K, A, _, _) :- numlist(1, 12, Ns), member(K, [1, 4, 8, 12]), findall(N-x, member(N, Ns), Ps), list_to_assoc(Ps, A).
del_max_assoc(t(a, f(1), -, t, t), _, _, _).

% The database, and the system
assert(fact(a)). asserta(fact(a)). assertz(fact(a)). assert(fact(a), _). asserta(fact(a), _). assertz(fact(a), _).
retract(fact(a)) :- assertz(fact(_)).
clause(fact(a), _) :- assertz(fact(_)).
recorda(key, f(a)). recordz(key, f(a)). recorda(key, f(a), _). recordz(key, f(a), _).
nb_setval(key, f(a)). nb_linkval(key, a). flag(key, Old, Old + 1). debug(topic, "~w", [a]).
thread_send_message(Queue, f(a)) :- message_queue_create(Queue).
engine_post(Engine, f(a)) :- engine_create(_, true, Engine).
open('data.txt', read, _). open('data.txt', read, _, []). open_string("a", _). open_null_stream(_).
current_input(_). current_output(_). seeing(_). telling(_). is_stream(user_input).
line_count(user_input, _). line_position(user_input, _). character_count(user_input, _). byte_count(user_input, _).
exists_file('data.txt'). exists_directory('.'). file_base_name('a/b', _). file_directory_name('a/b', _).
file_name_extension(a, b, 'a.b'). directory_file_path(a, b, 'a/b'). directory_files('.', _). expand_file_name('*', _).
absolute_file_name(a, _). time_file('data.txt', _). size_file('data.txt', _). tmp_file(a, _).
getenv('PATH', _). get_time(_). thread_self(_). context_module(_).
current_module(lists). current_op(700, xfx, =). new_memory_file(_). prolog_current_frame(_). prolog_current_choice(_).

whole(use_module(library(lists))). whole(use_module(library(lists), [])).

% dcg/basics
eos([], []). remainder(`ab`, `ab`, []). string(`a`, `ab`, `b`). string_without(`b`, _, `ab`, _).
string_without("b", _, `ab`, _). digit(0'1, `1a`, `a`). digits(_, `12a`, _). blank(` a`, _). blanks(` \n a`, _).
white(` a`, _). whites(` \t\n`, _). nonblank(_, `a `, _). nonblanks(_, `ab c`, _). blanks_to_nl(` \na`, _).
integer(_, `-12a`, _). integer(12, `12`, []). number(_, `1.5a`, _). number(1, _, []). float(_, `1.5`, _).
xinteger(_, `1f`, _). xdigit(_, `f`, _). xdigits(_, `1f`, _). alpha_to_lower(_, `Ab`, _). atom(a, _, []). eol(`\na`, _).

sequence(digit, _, `12`, _). sequence(digit, `,`, _, `1,2;`, _). sequence(digit, `,`, `12`, `1,2`, _).
sequence(`[`, digit, `,`, `]`, _, `[1,2]`, _). optional(`a`, [], `ab`, _). number(_, `-1e2`, _). eol([], _).

% pure_input
whole(phrase_from_file(string(_), 'data.txt')). whole(phrase_from_file(string(_), 'data.txt', [])).
untried(phrase_from_stream/2).  % a stream can be read only once; phrase_from_file/2 expands into it
stream_to_lazy_list(In, _) :- open_string("ab", In).
lazy_list_location(_, `a`, _). lazy_list_character_count(_, `a`, _). syntax_error(odd, [], _).

% CLP(FD)
cumulative([task(0, 2, 2, 1, a), task(2, 1, 3, 1, b)]). cumulative([task(0, 2, 2, 1, a), task(1, 1, 2, 1, b)], [limit(2)]).
2 in 1..3. [1, 2] ins 1..3. 1 + 2 #= 3. 2 * 2 #= 8 // 2. 1 #\= 2. 1 #< 2. 2 #> 1 * 1. 1 #=< 1. abs(-1) #>= 1.
2 in_set Set :- X in 1..3, fd_set(X, Set).
1 #<==> 1 #= 1. 0 #<==> 4 // 2 #= 1. 0 #<==> 4 mod 0 #= 1. 1 #= 2 #==> 1 #< 0. 1 #<== 1 in 1..2.
1 #= 1 #\/ 2 #= 1. 1 #= 1 #\/ 4 // 2 #= 1. 1 #= 1 #/\ 1. 1 #\ 0. #\ 1 #= 2.
all_different([1, 2]). all_distinct([1, 2, 3]). circuit([2, 3, 1]). chain([1, 2, 3], #<).
sum([1, 2], #=, #(3)). sum([1, 2], #=, ?(3)).
sum([1, 2], #=, 3). sum([1, 2], #<, 4). scalar_product([2, 1], [1, 2], #=, 4). scalar_product([2, 1], [1, 2], #>, 3).
element(2, [1, 3], 3). zcompare(<, 1, 2). tuples_in([[1, 2]], [[1, 2], [2, 3]]). lex_chain([[1, 2], [1, 3]]).
global_cardinality([1, 1, 2], [1-2, 2-1]). global_cardinality([1], [1-1], []). serialized([0, 2], [2, 1]).
automaton([0], [source(a), sink(a)], [arc(a, 0, a)]). automaton([0], _, [0], [source(a), sink(a)], [arc(a, 0, a)], [], [], _).
cumulative([task(0, 1, _, 1, _)]). cumulative([task(0, 1, _, 1, _)], [limit(1)]). disjoint2([r(0, 1, 0, 1)]).
indomain(X) :- X in 1..2.
label([X, 1]) :- X in 1..2.
labeling([ff], [X, 1]) :- X in 1..2.
labeling([ff, min(Y)], [X, 1]) :- X in 1..2, Y #= X + 1.
labeling([max(X * Y)], [X]) :- X in 0..1, Y in 1..2, Y #> X.
fd_inf(1, _). fd_sup(1, _). fd_size(1, _). fd_dom(1, _). transpose([[a, b], [c, d]], _).
trie_insert(Trie, key, f(a)) :- trie_new(Trie).

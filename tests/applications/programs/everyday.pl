:- use_module(library(aggregate)).
:- use_module(library(main)).
:- use_module(library(optparse)).
:- use_module(library(solution_sequences)).

% library(option)
%?- option(a(X), [b(1), a = 2]), option(c(Y), [a(1)], 3), \+ option(a(2), [a(1), a(2)])
%?- option(a(X), _{a: 1}), option(b(Y), _{a: 1}, 2), \+ option(b(_), _{a: 1})
%?- option(a(_), foo)
%?- option(a(_), foo, 1)
%?- option(a(X), Options, 1)
%?- select_option(a(X), [b(1), a = 2, a(3)], R), select_option(a(Y), [a = 2], S), \+ select_option(a(2), [a(1), a(2)], _)
%?- select_option(a(X), t{a: 1, b: 2}, R), select_option(c(Y), t{b: 2}, S, 4), select_option(c(Z), [], T, 5)
%?- merge_options([b(1), a = 2], [c(1), a(3), c(0)], A), merge_options([], [c(1), a = 3], B), merge_options(t{b: 1}, [c(1)], C)
%?- merge_options(foo, [a(1)], _)
%?- dict_options(D, [a(1), b = 2, a(3)]), dict_options(t{b: 1, a: 2}, L)
%?- meta_options(=(a), [a(x), b(y), a = z], L), meta_options(=(a), m:[a(x)], M)
%?- freeze(X, Y = woken), option(a(X), [b(1)], 2)
%?- option(a(X), [a(_)], 2), freeze(X, true)
%?- option(a(X), [b(1)], _), freeze(X, true)
%?- option(a(X, Y), [b(1)], 2), freeze(Y, true)
%?- select_option(a(X), [b(1)], _, f(_)), when(ground(X), true)
%?- freeze(X, true), merge_options([a(1)], [a(X)], M)
%?- freeze(X, true), select_option(a(_), [a(1), b(X)], Rest)

% library(error) and assertion/1
:- multifile error:has_type/2.
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.
%?- must_be(dict, t{}), must_be(symbol, a), must_be(constant, "s"), must_be(acyclic, f(_)), \+ is_of_type(dict, [])
%?- must_be(dict, a)
%?! must_be(even, 2), \+ is_of_type(even, 3), must_be(list(even), [0])
%?! must_be(even, 3)
%?- must_be(pair, X-_), freeze(X, true)
%?- must_be(dict, _{a: X}), freeze(X, true)
%?- freeze(X, fail), assertion(var(X))
%?- assertion(X = 1), freeze(X, true)

% library(main) and library(optparse)
%?! argv_options([a, '--size=3', '--no-colour', '--all', '--a-b=c', b, --, '--z'], Positional, Options)
%?- argv_options(foo, _, _)
%?- opt_parse([[opt(n), type(integer), default(3), shortflags([n])], [opt(f), shortflags([f])]], [a], Options, Rest)

% library(assoc)
%?- get_assoc(a, foo, _)
%?- put_assoc(a, foo, 1, _)
%?- list_to_assoc(foo, _)
%?- list_to_assoc([a-1], _A), is_assoc(_A), \+ is_assoc(foo), \+ is_assoc(_)
%?- freeze(X, true), list_to_assoc([a-X], _A), put_assoc(a, _A, 1, B)

% library(aggregate)
%?- aggregate_all(r(count, sum(_X), max(_X), min(_X), bag(_X), set(_X), max(_X, w)), member(_X, [2, 1, 2]), R)
%?- aggregate_all(r(count, sum(_X), bag(_X)), fail, R), \+ aggregate_all(r(count, max(_X)), fail, _)
%?- _Spec = max(_X), aggregate_all(_Spec, member(_X, [1, 3]), R)
%?- aggregate_all(_, true, _)
%?- aggregate_all(count, _X, member(_X, [a, a, b]), N), aggregate_all(bag(_Y), _X, member(_X-_Y, [b-1, a-2, a-2, a-0]), L)
%?- aggregate(count, _X, member(_X-Y, [a-1, a-1, b-1, c-2]), N)
%?- aggregate(max(_X, _Y), member(_X-_Y, [1-a, 3-b, 3-c]), A), aggregate(min(_X, _Y), member(_X-_Y, [1-a, 1-b]), B)
%?- aggregate(r(count, max(_X)), member(_X-Y, [1-a, 3-b, 4-b]), R)
%?- aggregate(r(count, sum(_X)), _Y^member(_X-_Y, [1-a, 3-b]), R)
%?- aggregate_all(r(bag(_X), count), freeze(_X, true), R)

% library(solution_sequences)
%?- order_by([desc(X), asc(Y)], member(X-Y, [1-b, 2-c, 1-a]))
pair(Key, Value) :- member(Key-Value, [b-1, a-2, b-3]).
%?- group_by(K, _V, pair(K, _V), L)
%?- distinct(X, member(X, [f(_), f(_), a, a]))
%?- reduced(member(X, [a, b, a]))
%?- limit(infinite, member(X, [a, b]))
%?- order_by([asc(X)], ( member(X, [2, 1]), freeze(Y, true) ))

% Strings and format/2,3
%?- format(atom(A), "~2f ~g ~s ~k ~W", [1r3, 1.5, abc, f('A', 1 + 2), 'A b', [quoted(true)]])
%?- format(atom(_), "~a", [f(x)])
%?- format(atom(_), "~d", [1.5])
%?- format(atom(_), "~c", [a])
%?- with_output_to(string(S), write_term('$VAR'(1) + 'A', [numbervars(true), quoted(true)]))
%?- term_string(f('A'), S, []), term_string(T, "g(X, Y, X)", [variable_names(Names)])
%?- normalize_space(atom(A), "  a \n b "), sub_atom_icasechk('HeLLo', N, ll), atom_prefix(abc, ab)
%?- wildcard_match("a*c?", abbcd), \+ wildcard_match("a?", abc)
%?- dedent_lines("  a\n\n    b", A, []), indent_lines("> ", "a\n\nb", B)
%?- format_to_codes("~w", [a], A), write_to_codes(f(x), B), with_output_to_codes(write(a), C)
%?- phrase(utf8_codes([0'a, 233, 8364, 128512]), Bytes), phrase(utf8_codes(Codes), Bytes), string_bytes("a", B, utf8)
%?- base64(a, A), base64(ab, B), base64(abcd, C), base64(P, A), base64(Q, B), base64(R, C)
%?- uri_components('http://h:80/a/b?q=1#f', C), uri_components(U, C), uri_data(path, C, P), uri_components('a/b', D)
%?- uri_is_global('urx:a'), \+ uri_is_global('a/b'), uri_encoded(path, 'a_b-c', E)
%?- atom_number('0x1A', N), \+ atom_number('1.2.3', _), atom_length(1.0e20, L)
%?- atom_concat(f(x), a, _)
%?- atom_codes(_, [foo])

% Dates
%?- stamp_date_time(951782400.5, A, 'UTC'), stamp_date_time(-1, B, 3600), stamp_date_time(1735689599, C, 0)
%?- stamp_date_time(1985229328.72059991, A, 'UTC'), stamp_date_time(-0.1, B, 0)
%?- date_time_stamp(date(2024, 14, 31, 1, 2, 3, -3600, -, -), S), day_of_the_week(date(2024, 2, 29), D)
%?- date_time_value(year, date(2024, 1, 2, 3, 4, 5, 0, -, -), Y), date_time_value(time, date(2024, 1, 2, 3, 4, 5, 0, -, -), T)
%?- parse_time('2020-03-01T12:30:05+01:00', iso_8601, S), parse_time("2020-03-01T12:30:05Z", T), \+ parse_time(foo, _)
%?- format_time(atom(A), '%F %T %a %B %y %%', date(2024, 2, 29, 1, 2, 3.5, 0, -, -))

% The names of files
%?- member(_P, ['a/b.c.d', "/a", b, 'a.b/c']), file_base_name(_P, B), file_directory_name(_P, D), file_name_extension(F, E, _P)
%?- member(_B-_E, [a-pl, 'a.pl'-pl, "a"-'.pl', a-'', 'a.b'-"c"]), file_name_extension(_B, _E, P)
%?- file_name_extension(B, pl, 'a.pl'), \+ file_name_extension(_, pl, 'a.txt'), is_absolute_file_name('/a'), \+ is_absolute_file_name(a)
%?- member(_D-_F, [a-b, 'a/'-b, '.'-b, a-'/b', "a"-"b", 0-b]), directory_file_path(_D, _F, P)
%?- directory_file_path(D, F, 'a/b/c')
%?- directory_file_path([], a, _)
%?- directory_file_path(f(x), a, _)

% JSON in memory
:- use_module(library(http/json)).
%?- atom_json_dict('{"a": [1, 2.5, "s", true, null, {"b": {}}]}', D, []), atom_json_dict("{\"a\": \"s\"}", E, [value_string_as(atom), default_tag(j)])
%?- atom_json_term('{"b": [1, "s", true], "a": {}}', T, [])
%?- atom_json_dict(a, _, [])
%?- atom_json_dict('{"a": 1, "a": 2}', _, [])
%?! atom_json_dict(_Text, _{a: [1, b, "c", true, _{}]}, [as(string)]), string(_Text), atom_json_dict(_Text, D, [])
%?- atom_json_dict(_, _{a: _}, [])
%?! with_output_to(string(_Text), json_write_dict(current_output, _{a: 1})), atom_json_dict(_Text, D, [])
%?- atom_json_dict('{"a": 1}', D, []), when(ground(D), true)

% Characters, numbers and streams
%?- member(T, [cntrl, print, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol]), findall(_C, ( between(0, 127, _C), code_type(_C, T) ), L)
%?- char_type('A', upper(a)), \+ char_type(a, upper(a)), char_type(U, upper(a)), code_type(L, lower(0'A)), char_type(D, digit(3)), \+ char_type(_, lower(a))
%?- member(_C, [a, 'A', '1']), char_type(_C, to_lower(L)), char_type(_C, to_upper(U))
%?- code_type(-1, end_of_file), \+ code_type(-1, space), \+ code_type(-1, digit(_))
%?- A is 1 rdiv 2, B is numerator(2r3) + denominator(4) + getbit(5, 2) + eval(1 + 2) + ceil(1.5), C is rational(0.25), D is abs(-inf)
%?! nb_getval(never_set, _)
%?! with_output_to(string(S), ( current_output(_Out), format(_Out, "~w", [a]), nl(_Out), tab(_Out, 2), put_char(_Out, b), write_term(_Out, 'C', [quoted(true)]), writeq(current_output, 'D') ))

% Streams that read from a string, and hashes
:- use_module(library(md5)).
:- use_module(library(sha)).
%?! open_string("a(X, Y, X). b.\nxy\n", _S), read_term(_S, T, [variable_names(Ns)]), read_line_to_string(_S, A), read_line_to_codes(_S, B), read_line_to_string(_S, C), close(_S)
%?! open_string("% a. b\n'a. b'. 1.5.  ", _S), read(_S, A), read(_S, B), read(_S, C)
%?! open_string(abcd, _S), peek_char(_S, A), get_char(_S, B), get_code(_S, C), read_string(_S, 1, D), \+ at_end_of_stream(_S), read_string(_S, N, E), get_char(_S, F), peek_code(_S, G)
%?! open_string("{\"a\": 1}", _S), json_read_dict(_S, D)
%?! freeze(X, Y = woken), open_string("a", _S), get_char(_S, X)
%?- md5_hash("abc", A, []), sha_hash(abc, _Bytes, [algorithm(sha256)]), hash_atom(_Bytes, B)
%?- _{a: _} :< foo

% More times, library(xpath), and a shift with no reset
:- use_module(library(xpath)).
page(element(r, [], [element(a, [i = x], [t, element(b, [], [' u  v '])]), element(a, [], ['2']), element(b, [], [element(b, [], [])])])).
%?- member(_T, ['2020-03-01T12:30Z', '2020-03-01T12:30:05.25Z', '2020-03-01 12:30:05+0100', '2020-03-01T12:30:05-01', '2020']), parse_time(_T, iso_8601, S)
%?- format_time(atom(A), '%S.%3f %f%:z', date(2024, 2, 9, 13, 2, 3.25, 0, -, -))
%?- page(_P), xpath(_P, //('*'), X)
%?- page(_P), xpath(_P, //(b), X)
%?- page(_P), xpath(_P, a(@(i) = I)/b(normalize_space), X), xpath_chk(_P, a(2, number), N), xpath(_P, /(r(text)), T)
%?- page(_P), xpath([_P], //(a(last, content)), X), xpath(_P, a(@(i)), I), \+ xpath(0, a, _), \+ xpath([_P], r, _)
%?- page(_P), xpath(_P, b//b, X)
%?- page(_P), xpath(_P, //(b(1)), X)
%?- shift(a)

% Scryer Prolog, where it has more than SWI-Prolog or differs from it.

when(?=(A, B), _) ==> domain_error(when_condition, ?=(A, B)).
'$ends_the_check'(_) :- fail.

% A run gives up where these differ: a list cell is '.'/2, a number is no text, and numlist/3 works backwards.
% length/2 fails on what cannot be a list.
functor(T, Name, Arity) ==> '$no_list_cell'(T, [Name]), functor(T, Name, Arity).
=..(T, List) ==> '$no_list_cell'(T, List), T =.. List.
atom_length(Atom, N) ==> '$plain_atom'(Atom), atom_length(Atom, N).
length(List, N) ==> '$may_be_list'(List), length(List, N).
numlist(Low, High, List) ==> '$both_bound'(Low, High), numlist(Low, High, List).
:: '$no_list_cell'(_, _).
'$no_list_cell'(T, List) :-
    (   ( nonvar(T), T = [_|_] ; nonvar(List), List = [Name|_], Name == '.' ) -> '$unspecified'(T)
    ;   true
    ).
:: '$plain_atom'(_).
'$plain_atom'(X) :- ( ( number(X) ; compound(X) ) -> '$unspecified'(X) ; true ).
:: '$may_be_list'(_).
'$may_be_list'(List) :- '$skip_list'(_, List, Tail), ( var(Tail) -> true ; Tail == [] ).
:: '$both_bound'(_, _).
'$both_bound'(X, Y) :- ( nonvar(X), nonvar(Y) -> true ; '$unspecified'(X-Y) ).

% library(dcgs)
seq([], S, S).
seq([X|Xs], [X|S0], S) :- seq(Xs, S0, S).
seqq([], S, S).
seqq([Xs|Rest], S0, S) :- seq(Xs, S0, S1), seqq(Rest, S1, S).
...(S, S).
...([_|S0], S) :- ...(S0, S).
phrase(Body, A, S0, S) ==> call(Body, A, S0, S).
phrase(Body, A, B, S0, S) ==> call(Body, A, B, S0, S).

% library(si): tests that raise an error where a later binding could change their outcome.
:: atom_si(atom).
atom_si(X) :- '$instantiated'(X), atom(X).
:: integer_si(int).
integer_si(X) :- '$instantiated'(X), integer(X).
:: atomic_si(atomic).
atomic_si(X) :- '$instantiated'(X), atomic(X).
:: character_si(atom).
character_si(X) :- atom_si(X), atom_length(X, 1).
:: list_si(list).
list_si(List) :- '$instantiated'(List), ( List = [_|Rest] -> list_si(Rest) ; List = [] ).
:: chars_si(list(atom)).
chars_si(Chars) :- ( ground(Chars) -> true ; '$unspecified'(Chars) ), maplist(character_si, Chars).
:: term_si(ground).
term_si(Term) :- ( ground(Term) -> true ; '$raise'(instantiation_error) ).
:: dif_si(_, _).
dif_si(X, Y) :- X \== Y, ( X = Y -> '$raise'(instantiation_error) ; true ).
not_si(G) ==> term_si(G), \+ G.
:: when_si(_, Goal:goal), calls(Goal).
'$instantiated'(X) :- ( var(X) -> '$raise'(instantiation_error) ; true ).

% library(lists) and library(between)
list_max(List, Max) :- max_list(List, Max).
list_min(List, Min) :- min_list(List, Min).
transpose([], []).
transpose([Row|Rows], Columns) :- maplist(same_length(Row), Rows), '$columns'(Row, [Row|Rows], Columns).
'$columns'([], _, []).
'$columns'([_|Left], Rows, [Column|Columns]) :-
    maplist('$first_and_rest', Rows, Column, Rests), '$columns'(Left, Rests, Columns).
'$first_and_rest'([X|Xs], X, Xs).
:: numlist(int, list(int)).
numlist(High, List) :- ( integer(High) -> true ; '$unspecified'(High) ), numlist(1, High, List).
:: gen_nat(int).
:: gen_int(int).
repeat(N) :- between(1, N, _).

% library(arithmetic)
:- grounds msb/2, lsb/2, popcount/2, lcm/3, expmod/4.

% library(files)
:- grounds path_segments/2.

% library(error)
type_error(Type, X, Context) :- throw(error(type_error(Type, X), Context)).
domain_error(Type, X, Context) :- throw(error(domain_error(Type, X), Context)).
:: can_be(_, _).
can_be(Type, X) :- ( var(X) -> true ; is_of_type(Type, X) -> true ; '$unspecified'(X) ).

% library(iso_ext)
:: bb_put(_, Value), stores(Value).
bb_put(Key, Value) :- nb_setval(Key, Value).
:: bb_get(_, Value), fetches(Value).
bb_get(Key, Value) :- nb_current(Key, Value).
countall(G, N) ==> findall(x, G, Xs), length(Xs, N).
bb_b_put(Key, Value) :- b_setval(Key, Value).
:- inert partial_string/1, partial_string/3, partial_string_tail/2.

% library(charsio), library(format) and the output of library(pio)
char_type(Char, Type) ==> '$char_type'(Char, Type).
:: '$char_type'(atom, _).
'$char_type'(Char, Type) :-
    (   atom(Char), atom(Type), '$class_name'(Type, Class) -> char_code(Char, Code), code_type(Code, Class)
    ;   '$unspecified'(Type)
    ).
'$class_name'(decimal_digit, digit).
'$class_name'(numeric, digit).
'$class_name'(alphabetic, alpha).
'$class_name'(alnum, alnum).
'$class_name'(whitespace, space).
'$class_name'(ascii, ascii).
'$class_name'(ascii_punctuation, punct).
'$class_name'(lower, lower).
'$class_name'(upper, upper).
:: get_n_chars(_, int, list(atom)).
:: write_term_to_chars(_, _, list(atom)).
write_term_to_chars(Term, Options, Chars) :-
    (   ground(Term-Options), \+ sub_term('$VAR'(_), Term), memberchk(Options-Format, [[]-'~w', [quoted(true)]-'~q'])
    ->  format(chars(Chars), Format, [Term])
    ;   '$unspecified'(Term)
    ).
:: read_from_chars(_, _).
read_from_chars(Chars, Term) :-
    ( ground(Chars), last(Chars, '.') -> atom_chars(Text, Chars), term_to_atom(Term, Text) ; '$unspecified'(Chars) ).
:: chars_utf8bytes(list(atom), list(int)).
:: format_(_, _, S0, S), gives(Chars:list(atom), append(Chars, S, S0)).
format_(Format, Args, S0, S) :-
    ( ground(Format), is_list(Args) -> format(chars(S0, S), Format, Args) ; '$unspecified'(Args) ).
:: portray_clause_(_, S0, S), gives(Chars:list(atom), append(Chars, S, S0)).
:: get_line_to_chars(_, S0, S), gives(Chars:list(atom), append(Chars, S, S0)).
phrase_to_stream(Body, _) ==> phrase(Body, Chars), '$written'(Chars).
phrase_to_file(Body, _) ==> phrase(Body, Chars), '$written'(Chars).
phrase_to_file(Body, _, _) ==> phrase(Body, Chars), '$written'(Chars).
:: '$written'(list(atom)).
'$written'(Chars) :- ( chars_si(Chars) -> true ; '$unspecified'(Chars) ).
:- inert read_term_from_chars/3, chars_base64/3.

% library(random), library(debug) and library(atts)
:: random_integer(_, _, int).
random_integer(Low, High, N) :-
    ( integer(Low), integer(High) -> Low < High, random(Low, High, N) ; '$unspecified'(Low) ).
$(G) ==> call(G).
$-(G) ==> call(G).
*(_).
:- attribute put_atts/2.
:- inert get_atts/2.

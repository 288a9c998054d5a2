% Text: the kernel's rarer predicates, and library(strings), library(codesio), library(charsio), library(utf8),
% library(base64) and library(uri).

sformat(String, Format) :- format(string(String), Format, []).
sformat(String, Format, Args) :- format(string(String), Format, Args).
term_string(Term, String, Options) :-
    (   var(String) -> format(string(String), '~W', [Term, [quoted(true)|Options]])
    ;   Options == [] -> term_string(Term, String)
    ;   '$given'(subsumes_term([variable_names(_)], Options)), Options = [variable_names(Names)], atom_to_term(String, Term, Names)
    ).
atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).
get_string_code(Index, Text, Code) :- '$given'(( integer(Index), string_code(Index, Text, _) )), string_code(Index, Text, Code).
sub_atom_icasechk(Text, Start, Part) :-
    '$given'(( atom(Text) ; string(Text) )), '$given'(( atom(Part), downcase_atom(Part, Part) )), downcase_atom(Text, Lower),
    once(sub_atom(Lower, Start, _, _, Part)).
normalize_space(Sink, Text) :-
    '$text'(Text, String), split_string(String, " \t\n\r\v\f", "", Parts), exclude(==(""), Parts, Words),
    atomic_list_concat(Words, ' ', Joined), format(Sink, '~w', [Joined]).
'$text'(Text, String) :- ( number(Text) -> number_string(Text, String) ; text_to_string(Text, String) ).
reset_gensym(Base) :- atom_concat('$gs_', Base, Key), set_flag(Key, 0).
string_bytes(String, Bytes, Encoding) :-
    '$given'(Encoding == utf8),
    (   nonvar(String) -> text_to_string(String, Text), string_codes(Text, Codes), utf8_codes(Codes, Bytes, [])
    ;   '$complete'(Bytes), utf8_codes(Codes, Bytes, []), string_codes(String, Codes)
    ).

wildcard_match(Pattern, Text) :-
    '$text'(Pattern, Wild), '$text'(Text, String), string_chars(Wild, Marks), string_chars(String, Chars),
    '$given'(\+ ( member(Mark, Marks), memberchk(Mark, ['[', '{', \]) )), once('$wildcard'(Marks, Chars)).
'$wildcard'([], []).
'$wildcard'([Mark|Marks], Chars) :-
    ( Mark == (*) -> append(_, Rest, Chars) ; Mark == (?) -> Chars = [_|Rest] ; Chars = [Mark|Rest] ), '$wildcard'(Marks, Rest).

indent_lines(Prefix, In, Out) :-
    '$text'(In, Text), split_string(Text, "\n", "", Lines), maplist('$indent_line'(Prefix), Lines, Indented),
    atomics_to_string(Indented, "\n", Out).
'$indent_line'(Prefix, Line, Indented) :- ( split_string(Line, "", " \t", [""]) -> Indented = Line ; string_concat(Prefix, Line, Indented) ).
dedent_lines(In, Out, Options) :-
    '$text'(In, Text), '$given'(( Options == [], \+ sub_string(Text, _, _, _, "\t") )), split_string(Text, "\n", "", Lines),
    convlist('$indentation', Lines, Widths), ( min_list(Widths, Width) -> true ; Width = 0 ),
    maplist('$dedent_line'(Width), Lines, Dedented), atomics_to_string(Dedented, "\n", Out).
'$indentation'(Line, Width) :- sub_string(Line, Width, 1, _, Char), Char \== " ", !.
'$dedent_line'(Width, Line, Rest) :- ( '$indentation'(Line, _) -> sub_string(Line, Width, _, 0, Rest) ; Rest = "" ).
% The text before the first mark, and after it.
'$around'(Text, Mark, Before, After) :-
    sub_string(Text, Start, _, Left, Mark), !, sub_string(Text, 0, Start, _, Before), sub_string(Text, _, Left, 0, After).

format_to_codes(Format, Args, Codes) :- format(codes(Codes), Format, Args).
format_to_codes(Format, Args, Codes, Tail) :- format(codes(Codes, Tail), Format, Args).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Term]).
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), '~W', [Term, Options]).
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).
format_to_chars(Format, Args, Codes) :- format_to_codes(Format, Args, Codes).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
atom_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
number_to_chars(Number, Codes) :- write_to_codes(Number, Codes).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).
write_ln(Term) :- writeln(Term).
concat(A, B, Both) :- atom_concat(A, B, Both).
sublist(Goal, List, Kept) :- include(Goal, List, Kept).
proper_list(List) :- is_list(List).
call_cleanup(Goal1, Catcher, Goal2) :- setup_call_catcher_cleanup(true, Goal1, Catcher, Goal2).

utf8_codes(Codes, Bytes, Rest) :-
    (   is_list(Codes), ground(Codes) -> foldl('$utf8_bytes', Codes, Bytes, Rest)
    ;   '$given'(( is_list(Bytes), ground(Bytes), Rest == [] )), '$utf8_decoded'(Bytes, Codes)
    ).
'$utf8_bytes'(Code, [Lead|Bytes], Rest) :-
    '$typed_input'(code, Code), '$utf8_form'(Limit, Mark, More), Code < Limit, !, Lead is Mark + (Code >> (6 * More)),
    findall(Byte, ( between(1, More, N), Byte is 128 + ((Code >> (6 * (More - N))) /\ 63) ), Tail), append(Tail, Rest, Bytes).
'$utf8_decoded'([], []).
'$utf8_decoded'([Lead|Bytes], [Code|Codes]) :-
    (   '$utf8_form'(Limit, Mark, More), High is Lead - Mark, High >= 0, High << (6 * More) < Limit, length(Tail, More), append(Tail, Rest, Bytes)
    ->  foldl('$utf8_bits', Tail, High, Code), '$utf8_decoded'(Rest, Codes)
    ;   '$unspecified'(Lead)
    ).
'$utf8_bits'(Byte, High, Code) :- '$given'(between(128, 191, Byte)), Code is High * 64 + Byte - 128.
% Codes below a limit are a byte with a mark, and so many more.
'$utf8_form'(0x80, 0, 0).
'$utf8_form'(0x800, 0xC0, 1).
'$utf8_form'(0x10000, 0xE0, 2).
'$utf8_form'(0x200000, 0xF0, 3).

base64(Plain, Encoded) :-
    (   nonvar(Plain) -> atom_codes(Plain, Codes), '$given'(forall(member(Code, Codes), Code < 128)),
        '$base64_encoded'(Codes, Chars), atom_chars(Found, Chars), '$given'(( var(Encoded) ; atom(Encoded) )), Encoded = Found
    ;   atom_chars(Encoded, Chars), '$base64_decoded'(Chars, Codes), atom_codes(Plain, Codes)
    ).
'$base64_encoded'([], []) :- !.
'$base64_encoded'(Bytes, Chars) :-
    ( Bytes = [A, B, C|Rest] -> Used = 4 ; Bytes = [A, B] -> C = 0, Rest = [], Used = 3 ; Bytes = [A], B = 0, C = 0, Rest = [], Used = 2 ),
    Bits is (A << 16) + (B << 8) + C,
    findall(Char, ( between(1, 4, N), Digit is (Bits >> (24 - 6 * N)) /\ 63, ( N > Used -> Char = (=) ; '$base64_digit'(Digit, Char) ) ), Four),
    append(Four, Later, Chars), '$base64_encoded'(Rest, Later).
'$base64_decoded'([], []) :- !.
'$base64_decoded'(Chars, Bytes) :-
    (   Chars = [A, B, C, D|Rest], exclude(==(=), [A, B, C, D], Used), maplist('$base64_digit', Digits, Used), Digits = [_, _|_]
    ->  length(Digits, Count), foldl('$six_bits', Digits, 0, Bits), Last is Count - 1,
        findall(Byte, ( between(1, Last, N), Byte is (Bits >> (6 * Count - 8 * N)) /\ 255 ), Some),
        '$given'(forall(member(Byte, Some), Byte < 128)), append(Some, Later, Bytes), '$base64_decoded'(Rest, Later)
    ;   '$unspecified'(Chars)
    ).
'$six_bits'(Digit, Bits0, Bits) :- Bits is Bits0 * 64 + Digit.
'$base64_digit'(Digit, Char) :- once(sub_atom('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/', Digit, 1, _, Char)).

% The parts of a URI, which are unbound where it has none.
uri_components(Uri, Components) :-
    (   nonvar(Uri)
    ->  '$text'(Uri, Text), '$uri_ending'(Text, "#", Front, Fragment), '$uri_ending'(Front, "?", Address, Search),
        (   '$around'(Address, ":", Before, Rest), Before \== "", \+ sub_string(Before, _, _, _, "/") -> atom_string(Scheme, Before)
        ;   Rest = Address
        ),
        '$given'(Scheme \== urn),
        (   string_concat("//", Inner, Rest)
        ->  ( '$around'(Inner, "/", Host, Below) -> atom_concat(/, Below, Path) ; Host = Inner, Path = '' ), atom_string(Authority, Host)
        ;   atom_string(Path, Rest)
        ),
        Components = uri_components(Scheme, Authority, Path, Search, Fragment)
    ;   '$given'(subsumes_term(uri_components(_, _, _, _, _), Components)), Components =.. [_|Parts],
        maplist('$uri_piece', ['~w:', '//~w', '~w', '?~w', '#~w'], Parts, Pieces), atomic_list_concat(Pieces, Uri)
    ).
'$uri_ending'(Text, Mark, Front, Ending) :- ( '$around'(Text, Mark, Front, After) -> atom_string(Ending, After) ; Front = Text ).
'$uri_piece'(Format, Part, Piece) :- ( var(Part) -> Piece = '' ; format(atom(Piece), Format, [Part]) ).
uri_data(Field, Components, Value) :-
    nth1(Position, [scheme, authority, path, search, fragment], Field), Components = uri_components(_, _, _, _, _), arg(Position, Components, Value).
uri_is_global(Uri) :- uri_components(Uri, uri_components(Scheme, _, _, _, _)), nonvar(Scheme), atom_length(Scheme, Length), Length > 1.
% Only a text that needs no escapes.
uri_encoded(_, Plain, Encoded) :-
    ( nonvar(Plain) -> Text = Plain, Result = Encoded ; Text = Encoded, Result = Plain ), atom_chars(Text, Chars),
    '$given'(forall(member(Char, Chars), ( Char @=< z, char_type(Char, csym) ; memberchk(Char, [-, '.', ~]) ))),
    atom_chars(Result, Chars).

% library(md5) and library(sha), on ASCII text. A hash is a list of bytes.
:- primitive '$hash_bytes'/3.
md5_hash(Text, Hash, Options) :- '$given'(is_list(Options)), '$hash_bytes'(md5, Text, Bytes), hash_atom(Bytes, Hash).
sha_hash(Text, Bytes, Options) :- option(algorithm(Algorithm), Options, sha1), '$hash_bytes'(Algorithm, Text, Bytes).
hash_atom(Bytes, Hash) :- '$given'(is_of_type(list(between(0, 255)), Bytes)), maplist('$hex_byte', Bytes, Parts), atomic_list_concat(Parts, Hash).
'$hex_byte'(Byte, Hex) :- format(atom(Hex), '~`0t~16r~2|', [Byte]).

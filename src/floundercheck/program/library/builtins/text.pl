% Atoms, strings, and reading and writing them. Text may be given as a list, so an input is only ground.

atom_length(Text, N) ~> '$in'(ground, Text), '$in'(int, N).
string_length(Text, N) ~> '$in'(ground, Text), '$in'(int, N).
char_code(Char, Code) ~> '$in'(atom, Char), '$in'(int, Code).
atom_codes(Atom, Codes) ~> '$in'(atomic, Atom), '$spelling'(Codes).
atom_chars(Atom, Chars) ~> '$in'(atomic, Atom), '$spelling'(Chars).
name(Atom, Codes) ~> '$in'(atomic, Atom), '$spelling'(Codes).
number_codes(N, Codes) ~> '$in'(number, N), '$spelling'(Codes).
number_chars(N, Chars) ~> '$in'(number, N), '$spelling'(Chars).
string_codes(String, Codes) ~> '$in'(ground, String), '$in'(ground, Codes).
string_chars(String, Chars) ~> '$in'(ground, String), '$in'(ground, Chars).
atom_number(Atom, N) ~> '$in'(atomic, Atom), '$in'(number, N).
number_string(N, String) ~> '$in'(number, N), '$in'(ground, String).
atom_concat(A, B, Both) ~> '$in'(atomic, A), '$in'(atomic, B), '$in'(atomic, Both).
sub_atom(Atom, Before, Length, After, Part) ~> sub_string(Atom, Before, Length, After, Part).
sub_string(Text, Before, Length, After, Part) ~>
    '$in'(ground, Text-Part), '$in'(int, Before), '$in'(int, Length), '$in'(int, After).
atomic_list_concat(Parts, Atom) ~> '$ground_list'(Parts), '$in'(atomic, Atom).
atomic_list_concat(Parts, Glue, Atom) ~> '$ground_list'(Parts), '$in'(atomic, Glue), '$in'(atomic, Atom).
concat_atom(Parts, Atom) :- '$complete'(Parts), atomic_list_concat(Parts, Atom).
concat_atom(Parts, Glue, Atom) :- atomic_list_concat(Parts, Glue, Atom).
split_string(Text, Separators, Pad, Parts) ~> '$in'(ground, Text-Separators-Pad), '$ground_list'(Parts).
string_code(Index, Text, Code) ~> '$in'(int, Index), '$in'(ground, Text), '$in'(int, Code).
gensym(Base, Atom) :-
    ( atom(Base) -> true ; '$unspecified'(Base) ), atom_concat('$gs_', Base, Key), flag(Key, Last, Last + 1),
    '$one_outcome'('the number that gensym/2 gives depends on what has run before'),
    N is Last + 1, atom_concat(Base, N, Atom).
gensym(Base, Atom) ~> '$in'(atomic, Base), '$in'(atomic, Atom).
term_to_atom(_, Atom) ~> '$in'(ground, Atom).
term_string(_, String) ~> '$in'(ground, String).
atom_to_term(Atom, _, Bindings) ~> '$in'(ground, Atom), '$in'(list, Bindings).
string_to_list(String, Codes) :- string_codes(String, Codes).
atomic_concat(A, B, Both) :- atomic_list_concat([A, B], Both).
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).
atomics_to_string(Parts, Glue, String) :-
    ( ground(Parts), var(String) -> true ; '$unspecified'(Parts) ),
    atomic_list_concat(Parts, Glue, Atom), atom_string(Atom, String).
atomics_to_string(Parts, Glue, String) ~> '$in'(ground, Parts-Glue-String).
string_lines(String, Lines) :-
    (   string(String), \+ sub_string(String, _, _, _, "\r")
    ->  split_string(String, "\n", "", All), ( append(Full, [""], All) -> Lines = Full ; Lines = All )
    ;   '$unspecified'(String)
    ).
string_lines(String, Lines) ~> '$in'(ground, String-Lines).
:- grounds atom_string/2, string_concat/3, string_to_atom/2, text_to_string/2, char_type/2, code_type/2,
    upcase_atom/2, downcase_atom/2, string_upper/2, string_lower/2, sub_atom_icasechk/3, wildcard_match/2.

'$spelling'(Text) ~> '$in'(ground, Text), ('$in'(list, Text) ; '$in'(atomic, Text)).

% The goal of a ~@ is undone once it has run, so format keeps nothing of it.
format(atom(Atom), _, _) ~> '$in'(atomic, Atom).
format(string(String), _, _) ~> '$in'(string, String).
format(codes(Codes), _, _) ~> '$integers'(Codes).
format(_, _, _) ~> true.
:- inert atom_prefix/2, collation_key/2, dwim_match/2-3, get_string_code/3, string_bytes/3, wildcard_match/3,
    read_pending_chars/3.
:- inert format/1-2, write/1-2, writeln/1-2, print/1-2, writeq/1-2, write_canonical/1-2, write_term/2-3,
    nl/0-1, tab/1-2, put/1-2, put_char/1-2, put_code/1-2, put_byte/1-2, display/1-2, writef/1-2, swritef/2-3,
    sformat/2-3, portray_clause/1-3, print_term/2, ansi_format/3, print_message/2, print_message_lines/3,
    message_to_string/2, listing/0-2, flush/0, flush_output/0-1, ttyflush/0, format_time/3-4, read/1-2, read_term/2-3,
    read_clause/3, read_term_from_atom/3, term_string/3, skip/1-2, read_line_to_codes/3,
    read_stream_to_codes/3, read_pending_codes/3, reset_gensym/0-1, normalize_space/2, read_file_to_terms/3.

get_char(Char) ~> '$in'(atom, Char).
get_char(_, Char) ~> '$in'(atom, Char).
peek_char(Char) ~> '$in'(atom, Char).
peek_char(_, Char) ~> '$in'(atom, Char).
read_stream_to_codes(_, Codes) ~> '$integers'(Codes).
read_file_to_codes(_, Codes, []) ~> '$integers'(Codes).
read_file_to_codes(_, _, _) ~> true.
read_file_to_string(_, String, _) ~> '$in'(string, String).
:- grounds get_code/1-2, get_byte/1-2, peek_code/1-2, peek_byte/1-2, get/1-2, get0/1-2, get_single_char/1,
    read_line_to_codes/2, read_line_to_string/2, read_string/3, read_string/5, peek_string/3.

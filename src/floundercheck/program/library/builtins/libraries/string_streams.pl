% Streams that read from a string. A global variable holds what is left of each. Any other stream is the world outside.

% The first clause of a text, the names of its variables, and the text after its full stop.
:- primitive '$first_clause'/4.

open_string(Text, Stream) :-
    '$given'(var(Stream)), text_to_string(Text, String), '$new_handle'(string_stream, Stream), nb_setval(Stream, String).
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).
close(Stream) :- '$unread'(Stream, _), nb_delete(Stream).
close(Stream, _) :- close(Stream).

'$unread'(Stream, Text) :-
    ( atom(Stream), sub_atom(Stream, 0, _, _, '<string_stream>'), nb_current(Stream, Text) -> true ; '$unspecified'(Stream) ).
% Takes so many characters, or all that are left.
'$take_text'(Stream, Most, Taken) :-
    '$unread'(Stream, Text), string_length(Text, Length), Count is min(Most, Length),
    sub_string(Text, 0, Count, Left, Taken), sub_string(Text, Count, Left, 0, Rest), nb_setval(Stream, Rest).

at_end_of_stream(Stream) :- '$unread'(Stream, Text), Text == "".
peek_code(Stream, Code) :- '$unread'(Stream, Text), ( string_code(1, Text, Found) -> Code = Found ; Code = -1 ).
get_code(Stream, Code) :- peek_code(Stream, Found), '$take_text'(Stream, 1, _), Code = Found.
peek_char(Stream, Char) :- peek_code(Stream, Code), '$code_as_char'(Code, Char).
get_char(Stream, Char) :- get_code(Stream, Code), '$code_as_char'(Code, Char).
'$code_as_char'(Code, Char) :- ( Code =:= -1 -> Char = end_of_file ; char_code(Char, Code) ).

read_string(Stream, Length, String) :-
    ( var(Length) -> '$take_text'(Stream, inf, Found), string_length(Found, Length) ; '$count'(Length), '$take_text'(Stream, Length, Found) ),
    String = Found.
read_stream_to_codes(Stream, Codes) :- read_string(Stream, _, String), string_codes(String, Found), Codes = Found.
read_line_to_string(Stream, Line) :-
    '$unread'(Stream, Text), '$given'(\+ sub_string(Text, _, _, _, "\r")),
    (   Text == "" -> Line = end_of_file
    ;   '$around'(Text, "\n", Found, Rest) -> nb_setval(Stream, Rest), Line = Found
    ;   nb_setval(Stream, ""), Line = Text
    ).
read_line_to_codes(Stream, Codes) :-
    read_line_to_string(Stream, Line), ( Line == end_of_file -> Codes = Line ; string_codes(Line, Found), Codes = Found ).

read(Stream, Term) :- read_term(Stream, Term, []).
read_term(Stream, Term, Options) :-
    '$unread'(Stream, Text), '$given'(( Options == [] ; subsumes_term([variable_names(_)], Options) )),
    '$first_clause'(Text, Found, Names, Rest), nb_setval(Stream, Rest), Term = Found,
    ( Options == [] -> true ; Options = [variable_names(Names)] ).

json_read_dict(Stream, Value) :- json_read_dict(Stream, Value, []).
json_read_dict(Stream, Value, Options) :-
    read_string(Stream, _, Text), '$one_outcome'('nothing is taken to be read after JSON text'), atom_json_dict(Text, Value, Options).

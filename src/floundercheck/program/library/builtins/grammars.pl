% library(dcg/basics), with the two lists written out. Its character classes have rows only.

eos([], []).
remainder(Rest, Rest, []).
string([], S, S).
string([C|Cs], [C|S0], S) :- string(Cs, S0, S).
string_without(End, Codes, S0, S) :-
    ( string(End) -> string_codes(End, Stops) ; Stops = End ), '$until'(Stops, Codes, S0, S).
'$until'(Stops, [C|Cs], [C|S0], S) :- \+ memberchk(C, Stops), !, '$until'(Stops, Cs, S0, S).
'$until'(_, [], S, S).

digit(C, [C|S], S) :- '$class'(C, digit).
digits([C|Cs], S0, S) :- digit(C, S0, S1), !, digits(Cs, S1, S).
digits([], S, S).
blank([C|S], S) :- nonvar(C), '$class'(C, space).
blanks(S0, S) :- ( blank(S0, S1) -> blanks(S1, S) ; S = S0 ).
white([C|S], S) :- nonvar(C), '$class'(C, white).
whites(S0, S) :- ( white(S0, S1) -> whites(S1, S) ; S = S0 ).
nonblank(C, [C|S], S) :- '$class'(C, graph).
nonblanks([C|Cs], S0, S) :- nonblank(C, S0, S1), !, nonblanks(Cs, S1, S).
nonblanks([], S, S).
blanks_to_nl(S0, S) :- ( S0 = [10|S1] -> S = S1 ; blank(S0, S1) -> blanks_to_nl(S1, S) ; eos(S0, S) ).
'$class'(C, Class) :-
    (   integer(C), C >= 0, C < 128 -> '$ascii'(Class, Low, High), C >= Low, C =< High
    ;   code_type(C, Class)
    ).
'$ascii'(digit, 48, 57).
'$ascii'(graph, 33, 126).
'$ascii'(space, 9, 13).
'$ascii'(space, 32, 32).
'$ascii'(white, 9, 9).
'$ascii'(white, 32, 32).

integer(N, S0, S) :-
    (   var(N) -> '$integer'(N, S0, S)
    ;   integer(N) -> number_codes(N, Codes), append(Codes, S, S0)
    ;   '$unspecified'(N)
    ).
integer(N, S0, S) ~> '$in'(int, N), '$skips'(S0, S).
'$integer'(N, S0, S) :-
    ( S0 = [45|S1] -> Sign = -1 ; S0 = [43|S1] -> Sign = 1 ; S1 = S0, Sign = 1 ),
    digit(C, S1, S2), digits(Cs, S2, S), number_codes(Size, [C|Cs]), Value is Sign * Size, N = Value.
number(N, S0, S) ~> '$in'(ground, N), '$skips'(S0, S).
float(N, S0, S) ~> '$in'(ground, N), '$skips'(S0, S).
xinteger(N, S0, S) ~> '$in'(int, N), '$skips'(S0, S).
xdigit(Weight, S0, S) ~> '$in'(int, Weight), '$skips'(S0, S).
xdigits(Weights, S0, S) ~> '$integers'(Weights), '$skips'(S0, S).
alpha_to_lower(_, S0, S) ~> S0 = [_|S].
atom(Atom, S0, S) ~> '$in'(nonvar, Atom), '$skips'(S0, S).
eol(S0, S) ~> '$skips'(S0, S).
'$skips'(S, S).
'$skips'([C|S0], S) :- '$in'(ground, C), '$skips'(S0, S).

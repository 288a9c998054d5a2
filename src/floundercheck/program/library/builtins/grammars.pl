% library(dcg/basics), with the two lists written out.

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

:: integer(ground, S0, S), gives('$skips'(S0, S)).
integer(N, S0, S) :-
    (   var(N) -> '$signed'(Codes, S0, S), number_codes(N, Codes)
    ;   integer(N) -> number_codes(N, Codes), append(Codes, S, S0)
    ;   '$unspecified'(N)
    ).
'$signed'(Codes, S0, S) :-
    ( member(Sign, [45, 43]), S0 = [Sign|S1] -> Codes = [Sign, C|Cs] ; S1 = S0, Codes = [C|Cs] ),
    digit(C, S1, S2), digits(Cs, S2, S).
:: number(ground, S0, S), gives('$skips'(S0, S)).
number(N, S0, S) :-
    ( var(N) -> true ; '$unspecified'(N) ), '$signed'(Whole, S0, S1),
    ( S1 = [46|S2], digit(C, S2, S3) -> digits(Cs, S3, S4), Fraction = [46, C|Cs] ; S4 = S1, Fraction = [] ),
    ( ( S4 = [101|S5] ; S4 = [69|S5] ) -> '$signed'(Power, S5, S), Exponent = [101|Power] ; S = S4, Exponent = [] ),
    append([Whole, Fraction, Exponent], Codes), number_codes(N, Codes).
:: float(ground, S0, S), gives('$skips'(S0, S)).
float(N, S0, S) :- number(N, S0, S), float(N).
:: xinteger(int, S0, S), gives('$skips'(S0, S)).
:: xdigit(int, S0, S), gives('$skips'(S0, S)).
xdigit(Weight, [C|S], S) :- code_type(C, xdigit(Weight)).
:: xdigits(list(int), S0, S), gives('$skips'(S0, S)).
xdigits([W|Ws], S0, S) :- xdigit(W, S0, S1), !, xdigits(Ws, S1, S).
xdigits([], S, S).
:: alpha_to_lower(_, S0, S), gives(S0 = [_|S]).
:: atom(nonvar, S0, S), gives('$skips'(S0, S)).
atom(Atom, S0, S) :- must_be(ground, Atom), format(codes(S0, S), '~w', [Atom]).
eol(S0, S) :- ( ( S0 = [10|S1] ; S0 = [13, 10|S1] ) -> S = S1 ; eos(S0, S) ).
'$skips'(S, S).
'$skips'([C|S0], S) :- '$in'(ground, C), '$skips'(S0, S).

% An attribute grammar for binary numerals: a bit inherits its scale, which depends on the synthesised length.
% Mode: numeral_value(+, -)
% Sample: numeral_value([-, 1, 1, 0, 1, '.', 0, 1], Value)
% Broken: bits(Top, Length, Value) => bits(Top, _Length, Value)
:- use_module(library(dialect/sicstus/block)).

numeral_value(Tokens, Value) :- phrase(numeral(Value), Tokens).

numeral(Value) -->
    { when(ground(Sign-Whole-Part), Value is Sign * (Whole + Part)) },
    sign(Sign),
    whole(Whole),
    fraction(Part).

sign(-1) --> [-].
sign(1) --> [].

% The scale of the leading bit is known only when the last has been read.
whole(Value) -->
    { sum(Length, -1, Top) },
    bits(Top, Length, Value).

fraction(Value) --> ['.'], bits(-1, _, Value).
fraction(0) --> [].

bits(Scale, 1, Value) --> bit(Scale, Value).
bits(Scale, Length, Value) -->
    { sum(Scale, -1, Lower), sum(Shorter, 1, Length), sum(First, Rest, Value) },
    bit(Scale, First),
    bits(Lower, Shorter, Rest).

bit(_, 0) --> [0].
bit(Scale, Value) --> [1], { freeze(Scale, Value is 2.0 ** Scale) }.

:- block sum(-, ?, ?), sum(?, -, ?).
sum(A, B, Sum) :- Sum is A + B.

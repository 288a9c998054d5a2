:- module(cipher, [ vigenere/3, polybius/2, fence/2, sealed/3 ]).
:- use_module(library(dialect/sicstus/block)).
:- use_module(library(when)).
:- use_module(arith).

/** <module> Pencil-and-paper ciphers

One definition both enciphers and deciphers. Texts are atoms made of the
letters a to z.
*/

%   letters(?Text, ?Indices): the letters of Text, numbered from 0.
letters(Text, Indices) :-
    when(( nonvar(Text) ; ground(Codes) ), atom_codes(Text, Codes)),
    indices(Codes, Indices).

:- block indices(-, -).
indices([], []).
indices([Code|Codes], [Index|Indices]) :-
    when(nonvar(Index), between(0, 25, Index)),
    add(0'a, Index, Code),
    indices(Codes, Indices).

%!  vigenere(+Key, +Plain, -Cipher) is semidet.
%!  vigenere(+Key, -Plain, +Cipher) is semidet.
%
%   Key is not empty, and is repeated as often as needed.
vigenere(Key, Plain, Cipher) :-
    letters(Key, Shifts),
    letters(Plain, Ps),
    keyed(Ps, Shifts, Cs),
    letters(Cipher, Cs).

:- block keyed(?, -, ?), keyed(-, ?, -).
keyed([], _, []).
keyed([P|Ps], [Shift|Shifts], [C|Cs]) :-
    rotated(Shift, P, C),
    queued(Shifts, Shift, Next),
    keyed(Ps, Next, Cs).

:- block queued(-, ?, ?).
queued([], Last, [Last]).
queued([X|Xs], Last, [X|Ys]) :-
    queued(Xs, Last, Ys).

:- block rotated(-, ?, ?), rotated(?, -, -).
rotated(Shift, P, C) :-
    (   nonvar(P)
    ->  C is (P + Shift) mod 26
    ;   P is (C - Shift) mod 26
    ).

%!  polybius(+Text, -Cells:list(pair)) is semidet.
%!  polybius(-Text, +Cells:list(pair)) is semidet.
%
%   Cells are Row-Column places, from 1, in a square six letters wide.
polybius(Text, Cells) :-
    letters(Text, Indices),
    cells(Indices, Cells).

:- block cells(-, -).
cells([], []).
cells([Index|Indices], [Row-Column|Cells]) :-
    add(Row0, 1, Row),
    add(Column0, 1, Column),
    radix_step(6, Row0, Column0, Index),
    cells(Indices, Cells).

%!  fence(+List, -Rails:pair) is det.
%!  fence(-List, +Rails:pair) is semidet.
%
%   Rails is Upper-Lower: the elements of List dealt to each in turn.
fence(List, Upper-Lower) :-
    dealt(List, Upper, Lower).

:- block dealt(-, -, ?).
dealt([], [], []).
dealt([X|Xs], [X|Upper], Lower) :-
    dealt(Xs, Lower, Upper).

%!  sealed(+Key, +Plain, -Message) is semidet.
%!  sealed(+Key, -Plain, +Message) is semidet.
%
%   Message is message(Upper, Lower, Check): the two rails of the
%   enciphered text, and the sum of the plain letters modulo 97.
sealed(Key, Plain, message(Upper, Lower, Check)) :-
    letters(Plain, Ps),
    total(Ps, Sum),
    residue(Sum, Check),
    vigenere(Key, Plain, Cipher),
    letters(Cipher, Cs),
    fence(Cs, Us-Ls),
    letters(Upper, Us),
    letters(Lower, Ls).

:- block residue(-, ?).
residue(Sum, Check) :-
    Check is Sum mod 97.

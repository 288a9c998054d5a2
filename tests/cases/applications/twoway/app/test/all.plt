:- use_module(library(plunit)).
:- use_module('../arith').
:- use_module('../music').
:- use_module('../cipher').

%   Goal has exactly one solution, and leaves nothing waiting.
:- meta_predicate only(0).
only(Goal) :-
    findall(Goal, limit(2, Goal), Solutions),
    Solutions = [Goal],
    ground(Goal).

:- begin_tests(arith).

test(add_sum, S == 5) :- only(add(2, 3, S)).
test(add_right, Y == 3) :- only(add(2, Y, 5)).
test(add_left, X == 2) :- only(add(X, 3, 5)).
test(add_later, X == 2) :- only((add(X, Y, 5), Y = 3)).
test(scale_up, P == 12) :- only((scale(3, X, P), X = 4)).
test(scale_down, X == 4) :- only((scale(3, X, P), P = 12)).
test(scale_inexact, fail) :- scale(3, _, 13).
test(radix_join, N == 42) :- only(radix_step(10, 4, 2, N)).
test(radix_split, H-L == 4-2) :- only(radix_step(10, H, L, 42)).
test(total, S == 6) :- only(total([1, 2, 3], S)).
test(total_gap, X == 2) :- only(total([1, X, 3], 6)).
test(total_later, S == 3) :- only((total(L, S), L = [1, 2])).
test(steps, S == [3, 2, -1]) :- only(differences([3, 5, 4], S)).
test(values, V == [3, 5, 4]) :- only(differences(V, [3, 2, -1])).
test(second_steps, V == [1, 4, 9]) :-
    only((differences(V, S), differences(S, [1, 2, 2]))).
test(seconds, S == 3723) :- only(clock(hms(1, 2, 3), S)).
test(time, T == hms(1, 2, 3)) :- only(clock(T, 3723)).
test(past_midnight, fail) :- clock(_, 86400).

:- end_tests(arith).

:- begin_tests(music).

test(key, K == 69) :- only(pitch(note(a, 4), K)).
test(note, N == note(cs, 4)) :- only(pitch(N, 61)).
test(note_waits) :- pitch(note(Name, _), _), var(Name).
test(keys, K == [60, 55]) :- only(melody([note(c, 4), note(g, 3)], K)).
test(notes, N == [note(c, 4), note(g, 3)]) :- only(melody(N, [60, 55])).
test(up, M == [note(d, 4), note(cs, 5)]) :-
    only(transposed([note(c, 4), note(b, 4)], 2, M)).
test(down, N == [note(c, 4), note(b, 4)]) :-
    only(transposed(N, 2, [note(d, 4), note(cs, 5)])).
test(interval, I == 7) :-
    only(transposed([note(c, 4), note(d, 4)], I, [note(g, 4), note(a, 4)])).
test(write, T == 'fs/3') :- only(note_text(note(fs, 3), T)).
test(read, N == note(fs, 3)) :- only(note_text(N, 'fs/3')).
test(key_text, T == 'a/4') :- only((note_text(N, T), pitch(N, 69))).
test(frets, F == [0, 3]) :-
    only(tablature(note(e, 2), [note(e, 2), note(g, 2)], F)).
test(played, N == [note(e, 2), note(g, 2)]) :-
    only(tablature(note(e, 2), N, [0, 3])).
test(tuning, O == note(e, 2)) :- only(tablature(O, [note(g, 2)], [3])).
test(too_low, fail) :- tablature(note(e, 2), [note(d, 2)], _).

:- end_tests(music).

:- begin_tests(cipher).

test(encipher, C == lxfopvefrnhr) :- only(vigenere(lemon, attackatdawn, C)).
test(decipher, P == attackatdawn) :- only(vigenere(lemon, P, lxfopvefrnhr)).
test(key_later, C == bd) :- only((vigenere(K, ab, C), K = bc)).
test(not_a_letter, fail) :- vigenere(key, 'a b', _).
test(cells, C == [2-2, 2-3]) :- only(polybius(hi, C)).
test(text, T == hi) :- only(polybius(T, [2-2, 2-3])).
test(cells_later, T == hi) :- only((polybius(T, C), C = [2-2, 2-3])).
test(deal, R == [a, c]-[b]) :- only(fence([a, b, c], R)).
test(gather, L == [a, b, c]) :- only(fence(L, [a, c]-[b])).
test(seal, M == message(imp, fm, 47)) :- only(sealed(b, hello, M)).
test(unseal, P == hello) :- only(sealed(b, P, message(imp, fm, 47))).
test(bad_check, fail) :- sealed(b, _, message(imp, fm, 48)).

:- end_tests(cipher).

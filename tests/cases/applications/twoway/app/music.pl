:- module(music,
          [ pitch/2, melody/2, transposed/3, note_text/2, tablature/3 ]).
:- use_module(library(dialect/sicstus/block)).
:- use_module(library(when)).
:- use_module(arith).

/** <module> Notes, key numbers and tablature

A note is note(Name, Octave). Key numbers count semitones, with middle C,
note(c, 4), at 60.
*/

%!  pitch(+Note, -Key) is semidet.
%!  pitch(-Note, +Key) is det.
pitch(note(Name, Octave), Key) :-
    pitch_class(Name, Class),
    add(Octave, 1, Register),
    radix_step(12, Register, Class, Key).

:- block pitch_class(-, -).
pitch_class(Name, Class) :-
    once(nth0(Class, [c, cs, d, ds, e, f, fs, g, gs, a, as, b], Name)).

%!  melody(+Notes, -Keys) is semidet.
%!  melody(-Notes, +Keys) is det.
:- block melody(-, -).
melody([], []).
melody([Note|Notes], [Key|Keys]) :-
    pitch(Note, Key),
    melody(Notes, Keys).

%!  transposed(+Notes, +Interval, -Moved) is semidet.
%!  transposed(-Notes, +Interval, +Moved) is semidet.
%!  transposed(+Notes, -Interval, +Moved) is semidet.
%
%   Moved is Notes raised by Interval semitones. Finding the interval
%   takes at least one note.
transposed(Notes, Interval, Moved) :-
    melody(Notes, Keys),
    shifted(Keys, Interval, MovedKeys),
    melody(Moved, MovedKeys).

:- block shifted(-, ?, -).
shifted([], _, []).
shifted([Key|Keys], Interval, [New|News]) :-
    add(Key, Interval, New),
    shifted(Keys, Interval, News).

%!  note_text(+Note, -Text:atom) is det.
%!  note_text(-Note, +Text:atom) is semidet.
%
%   Text is the name and the octave with a slash between them.
note_text(note(Name, Octave), Text) :-
    numeral(Octave, Digits),
    when(( nonvar(Text) ; ground(Name-Digits) ),
         atomic_list_concat([Name, Digits], /, Text)).

:- block numeral(-, -).
numeral(Number, Atom) :-
    (   nonvar(Atom)
    ->  atom_number(Atom, Number)
    ;   format(atom(Atom), '~d', [Number])
    ).

%!  tablature(+Open, +Notes, -Frets) is semidet.
%!  tablature(+Open, -Notes, +Frets) is semidet.
%!  tablature(-Open, +Notes, +Frets) is semidet.
%
%   Frets plays Notes on one string that is tuned to the note Open.
tablature(Open, Notes, Frets) :-
    playable(Frets),
    pitch(Open, Base),
    shifted(Frets, Base, Keys),
    melody(Notes, Keys).

:- block playable(-).
playable([]).
playable([Fret|Frets]) :-
    on_neck(Fret),
    playable(Frets).

:- block on_neck(-).
on_neck(Fret) :-
    Fret >= 0,
    Fret =< 19.

:- module(journal, [read_journal/3, parse_entry/2]).
:- use_module(library(dcg/basics)).
:- use_module(library(readutil)).
:- use_module(calendar).

/** <module> The desk journal

One transaction to a line:

    2024-03-04 out B100 to P1
    2024-03-20 in B100 damaged 25%
    2024-03-20 pay P1 4.50
*/

%!  read_journal(+File, -Entries:list(pair), -Bad:list(integer)) is det.
%
%   Entries are Day-Event pairs, oldest first. Bad holds the numbers of
%   the lines that were not understood.
read_journal(File, Entries, Bad) :-
    read_file_to_string(File, Text, []),
    split_string(Text, "\n", " \t\r", Lines),
    scan_lines(Lines, 1, Unsorted, Bad),
    keysort(Unsorted, Entries).

scan_lines([], _, [], []).
scan_lines([Line|Lines], N, Entries, Bad) :-
    (   ignorable(Line)
    ->  Entries = Entries1,
        Bad = Bad1
    ;   parse_entry(Line, Entry)
    ->  Entries = [Entry|Entries1],
        Bad = Bad1
    ;   Entries = Entries1,
        Bad = [N|Bad1]
    ),
    N1 is N + 1,
    scan_lines(Lines, N1, Entries1, Bad1).

ignorable("").
ignorable(Line) :-
    sub_string(Line, 0, 1, _, "#").

%!  parse_entry(+Line:string, -Entry:pair) is semidet.
parse_entry(Line, Entry) :-
    string_codes(Line, Codes),
    once(phrase(entry(Entry), Codes)).

entry(Day-Event) -->
    day(Day), gap, event(Event), whites.

day(Day) -->
    integer(Y), "-", integer(M), "-", integer(D),
    { date_day(date(Y, M, D), Day) }.

event(out(Barcode, Card)) -->
    "out", gap, code(Barcode), gap, "to", gap, code(Card).
event(in(Barcode, Condition)) -->
    "in", gap, code(Barcode), condition(Condition).
event(renew(Barcode)) -->
    "renew", gap, code(Barcode).
event(hold(Barcode, Card)) -->
    "hold", gap, code(Barcode), gap, "for", gap, code(Card).
event(lost(Barcode)) -->
    "lost", gap, code(Barcode).
event(pay(Card, Cents)) -->
    "pay", gap, code(Card), gap, amount(Cents).

condition(damaged(Percent)) -->
    gap, "damaged", gap, integer(Percent), "%",
    !,
    { between(1, 100, Percent) }.
condition(good) -->
    [].

code(Code) -->
    nonblanks(Codes),
    { Codes \== [],
      atom_codes(Raw, Codes),
      upcase_atom(Raw, Code)
    }.

amount(Cents) -->
    digits([D|Ds]),
    { number_codes(Units, [D|Ds]) },
    (   ".", digit(F1), digit(F2)
    ->  { number_codes(Fraction, [F1, F2]) }
    ;   { Fraction = 0 }
    ),
    { Cents is Units * 100 + Fraction }.

gap -->
    white, whites.

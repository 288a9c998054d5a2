% A table laid out in one pass: each cell is padded to a column width that is known only after the last row.
% Mode: layout(+, -)
% Sample: layout([[name, qty], [apples, 12, ripe], [fig]], Lines)
% Broken: rows([], Widths, Widths, []) => rows([], _, _, [])
:- use_module(library(dialect/sicstus/block)).

layout(Rows, Lines) :- rows(Rows, [], _Widths, Lines).

% rows(+Rows, +WidestSoFar, -FinalWidths, -Lines)
rows([], Widths, Widths, []).
rows([Row|Rows], Seen0, Widths, [Line|Lines]) :-
    cells(Row, Seen0, Seen, Widths, Padded),
    when(ground(Padded), atomic_list_concat(Padded, ' | ', Line)),
    rows(Rows, Seen, Widths, Lines).

% Rows may be ragged: a long one opens new columns.
cells([], Seen, Seen, _, []).
cells([Cell|Cells], Seen0, [Widest|Seen], [Width|Widths], [Text|Texts]) :-
    atom_length(Cell, Length),
    next_column(Seen0, Before, Others),
    Widest is max(Before, Length),
    pad(Width, Length, Cell, Text),
    cells(Cells, Others, Seen, Widths, Texts).

next_column([], 0, []).
next_column([Width|Widths], Width, Widths).

:- block pad(-, ?, ?, ?).
pad(Width, Length, Cell, Text) :-
    Missing is Width - Length,
    length(Spaces, Missing),
    maplist(=(' '), Spaces),
    atom_chars(Gap, Spaces),
    (   number(Cell)
    ->  atom_concat(Gap, Cell, Text)
    ;   atom_concat(Cell, Gap, Text)
    ).

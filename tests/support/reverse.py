"""Naive reverse, which runs in both directions, and a model of what it is meant to do."""

REVERSE = """\
:- delay append(Xs, Ys, Zs) if var(Xs), var(Zs).
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

:- delay reverse(Xs, Ys) if var(Xs), var(Ys).
reverse([], []).
reverse([X|Xs], Ys) :- append(Zs, [X], Ys), reverse(Xs, Zs).
"""

INTENDED = """\
append_f(X, _, Z)  = X in il & Z in il & (X in v <-> Z in v).
append_sf(X, Y, Z) = append_f(X, Y, Z) | X in l & (Y in l <-> Z in l) & (Y in il <-> Z in il).
reverse_f(X, Y)    = X in il & Y in v.
reverse_sf(X, Y)   = reverse_f(X, Y) | X in l & Y in l.
"""

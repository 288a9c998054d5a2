"""The rule `wrong-type`. `lint/modes` finds its faults."""

from floundercheck.lint.findings import ERROR, Rule

RULE = Rule(
    "wrong-type",
    ERROR,
    summary="A built-in gets a term of a sort that it refuses.",
    explanation="""\
The sorts are number, integer, atom, string, list, compound term and dict, as far as the text of the program
or the built-ins before the call show them. The term may be passed through calls first. Nothing is reported
of a term whose sort is not known. It is a warning if only a run with made-up inputs shows it.""",
    remedy="""\
Look for two arguments that have changed places, or convert the term, as with `atom_number/2`.""",
    fires="""\
size(N) :- length(N, [a, b]).""",
    silent="""\
size(N) :- length([a, b], N).""",
)

"""The rule `wrong-type`. `lint/modes` finds its faults."""

from floundercheck.lint.findings import ERROR, Rule

RULE = Rule(
    "wrong-type",
    ERROR,
    summary="A call gets a term of a sort that it refuses.",
    explanation="""\
The sorts are number, integer, atom, string, list, compound term and dict, as far as the text of the program
or the built-ins before the call show them. The term may be passed through calls first. Nothing is reported
of a term whose sort is not known. A list that does not fit the template of `format/2` counts too. It is a
warning if only a run with made-up inputs shows it, or if the call just fails, as `member(X, "abc")` does, or
one that no head of its predicate can match.""",
    remedy="""\
Look for two arguments that have changed places, or convert the term, as with `atom_number/2`.""",
    fires="""\
size(N) :- length(N, [a, b]).""",
    silent="""\
size(N) :- length([a, b], N).""",
)

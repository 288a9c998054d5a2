"""The rule `entry-flounders`."""

from collections.abc import Iterator

from floundercheck.lint.entries.entry import Origin
from floundercheck.lint.findings import ERROR, WARNING, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import leaves_only_constraints, left_waiting

RULE = Rule(
    "entry-flounders",
    ERROR,
    summary="An entry succeeds with a goal still waiting.",
    explanation="""\
The goal never runs, so whatever it was to test is untested, and whatever it was to compute is
unbound. Entries are the goals and modes given by flags, by the configuration and by comments, and
the goals of directives. For a mode taken from PlDoc or `:- mode` this is only a warning.""",
    remedy="""\
Bind the variable that the goal waits for, or make it wait for less. If the goal is meant to stay,
as at the end of a lazy list, say so with `% floundercheck: allow entry-flounders`.""",
    fires="""\
% floundercheck: entry double(+int, -)
double(X, Y) :- freeze(Y, Y is 2 * X).""",
    silent="""\
% floundercheck: entry double(+int, -)
double(X, Y) :- freeze(X, Y is 2 * X).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for each in evidence.checked:
        for witness in each.verdict.witnesses:
            if each.entry.is_declared:
                yield from left_waiting(evidence.program, each, witness, RULE.name, ERROR)
            elif each.entry.origin is Origin.DOCUMENTED and not leaves_only_constraints(witness):
                yield from left_waiting(evidence.program, each, witness, RULE.name, WARNING)

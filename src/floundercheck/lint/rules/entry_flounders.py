"""The rule `entry-flounders`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import left_waiting

RULE = Rule(
    "entry-flounders",
    ERROR,
    summary="An entry succeeds with a goal still waiting.",
    explanation="""\
The goal never runs, so whatever it was to test is untested, and whatever it was to compute is
unbound. The entry may be declared, a directive, a test or an example query. For a mode that was guessed,
or taken from PlDoc or `:- mode`, this is only a warning. The open tail of a lazy list is not reported.""",
    remedy="""\
Bind the variable that the goal waits for, or make it wait for less. If the goal is meant to stay,
say so with `% floundercheck: allow entry-flounders`.""",
    fires="""\
% floundercheck: entry double(+int, -)
double(X, Y) :- freeze(Y, Y is 2 * X).""",
    silent="""\
% floundercheck: entry double(+int, -)
double(X, Y) :- freeze(X, Y is 2 * X).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for left in evidence.leftovers:
        if left.entry.is_declared or not (left.entry.is_implied or left.is_constraint):
            yield from left_waiting(evidence, left, RULE.name)

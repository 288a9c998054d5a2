"""The rule `early-wake`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.advice import goal_text
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import misused
from floundercheck.syntax.wording import listed

RULE = Rule(
    "early-wake",
    ERROR,
    summary="A goal is woken too early, and raises an instantiation error.",
    explanation="""\
Its condition asks for less than the goal needs. `freeze/2` wakes at the first binding of one variable:
a list may still have an open tail then, and the goal's other variables may be unbound. It is a warning
if the mode was guessed or documented.""",
    remedy="Wait for all that the goal needs, as with `when(ground(X-Y), Goal)`.",
    fires="main :- freeze(X, X < Y), X = 1, Y = 2.",
    silent="main :- when(ground(X-Y), X < Y), X = 1, Y = 2.",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for entry, witness in evidence.misuses("woken"):
        misuse = witness.misuse
        goal, needed = goal_text(misuse.pending[0], evidence.program), listed(misuse.names) or "all its input"
        cause = f"`{goal}` wakes before {needed} {'are' if len(misuse.names) > 1 else 'is'} ground"
        message = f"{cause}, so {misuse.built_in} raises an error; wait with when(ground(...), ...)"
        yield misused(evidence.program, entry, witness, RULE.name, message)

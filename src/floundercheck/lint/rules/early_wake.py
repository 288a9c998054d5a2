"""The rule `early-wake`."""

from collections.abc import Iterator

from floundercheck.lint.causes import blame
from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.advice import quoted
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import misused
from floundercheck.lint.rules.vocabulary import vocabulary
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
    for use in evidence.misuses("woken"):
        misuse, cause = use.witness.misuse, blame(evidence.usage, use)
        goal, needed = (
            quoted(use.goals[0], evidence.program, cause.span),
            listed(misuse.names) or "all its input",
        )
        why = f"{goal} wakes before {needed} {'are' if len(misuse.names) > 1 else 'is'} ground"
        cure = f"wait with {vocabulary(evidence.program)['wait']}"
        yield from misused(evidence, use, RULE.name, f"{why}, so {misuse.built_in} raises an error; {cure}")

"""The rule `dropped-goal`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import mishandled

RULE = Rule(
    "dropped-goal",
    ERROR,
    summary="A goal is lost while it is still waiting.",
    explanation="""\
`\\+`, `forall/2` and `findall/3` take a goal that has only suspended for one that has succeeded, and
then forget it. `assert` stores a term without the goals that wait on it. The answer looks clean, and
may be wrong. Double negation, `copy_term_nat/2` and `copy_term/3` mean to do this, and are exempt.
It is a warning if the mode was guessed or documented, or if the goal is a constraint and no real call was
seen to break it.""",
    remedy="""\
Bind the variable first, or delay the whole construct with `when/2`. Post constraints with `maplist/2`
or by recursion. To store a test, assert it as the body of a clause.""",
    fires="""\
small(N) :- freeze(N, N < 10).
large(N) :- \\+ small(Size), Size = N.""",
    silent="""\
small(N) :- freeze(N, N < 10).
large(N) :- Size = N, \\+ small(Size).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for loss in evidence.losses("dropped"):
        yield from mishandled(evidence, loss, RULE.name)

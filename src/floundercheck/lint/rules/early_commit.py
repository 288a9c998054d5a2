"""The rule `early-commit`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import mishandled

RULE = Rule(
    "early-commit",
    ERROR,
    summary="A cut or an if-then-else commits on a test that is still waiting.",
    explanation="""\
A test that suspends counts as true, so the other branch is cut away. If the test fails when it is
woken, the answers of that branch are lost. A constraint is no test either: posting it succeeds whenever
it could hold. It is a warning if the mode was guessed or documented, or if nothing was seen to go wrong and
the goal may be no test: a constraint, or a goal in `once/1` or `ignore/1`, or before a cut in the last
clause. Of those, only a CLP(FD) condition of `->`, `include/3` or the like is reported for an entry that
was not declared. A test that binds a CLP(FD) variable, as a clause's head does, gets a warning if
committing on it loses a solution of a later labelling.""",
    remedy="""\
Bind the variable before the test, or delay the whole choice with `freeze/2` or `when/2`. For
constraints, use `#==>`, `zcompare/3` or `if_/3`.""",
    fires="""\
small(N) :- freeze(N, N < 10).
size(N, Size) :- ( small(M) -> Size = small ; Size = large ), M = N.""",
    silent="""\
size(N, Size) :- freeze(M, ( M < 10 -> Size = small ; Size = large )), M = N.""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for loss in evidence.losses("committed"):
        yield from mishandled(evidence, loss, RULE.name)

"""The rule `never-woken`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import left_waiting

RULE = Rule(
    "never-woken",
    ERROR,
    summary="A predicate leaves a goal waiting even when all its arguments are ground.",
    explanation="""\
The caller has nothing left to bind, so nothing can ever wake the goal. This needs no entry: it is
tried on every predicate that is exported, or that nothing calls. A predicate that waits only while
its arguments are unbound is not at fault.""",
    remedy="""\
Look for a misspelt variable, a stream that is never closed, or a copy made by `findall/3` or by a
lambda. The notes of the finding point at what left the variable unbound.""",
    fires="in_range(Value) :- freeze(Valeu, Value < 100).",
    silent="in_range(Value) :- freeze(Value, Value < 100).",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for left in evidence.leftovers:
        if left.entry.is_implied and not left.is_constraint:
            yield from left_waiting(evidence, left, RULE.name)

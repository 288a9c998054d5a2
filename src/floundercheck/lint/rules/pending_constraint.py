"""The rule `pending-constraint`."""

from collections.abc import Iterator

from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import leaves_only_constraints, left_waiting

RULE = Rule(
    "pending-constraint",
    WARNING,
    summary="A predicate leaves a constraint undecided even when all its arguments are ground.",
    explanation="""\
This is `never-woken` where only `dif/2` or CLP(FD) is left, which is often meant. But no caller can
reach the constraint's variables, so it will never be decided, and the answer may be false.""",
    remedy="""\
Label every variable. To say that a term does not have some form, use `\\=` once it is bound:
`dif/2` with a local variable only says that the two could differ.""",
    fires="running(State) :- dif(State, stopped(_Reason)).",
    silent="running(State) :- dif(State, stopped).",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for each in evidence.checked:
        for witness in each.verdict.witnesses:
            if each.entry.is_implied and leaves_only_constraints(witness):
                yield from left_waiting(evidence.program, each, witness, RULE.name, RULE.severity)

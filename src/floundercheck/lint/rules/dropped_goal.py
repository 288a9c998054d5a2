"""The rule `dropped-goal`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, WARNING, Finding, Rule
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
It is a warning if the mode comes from PlDoc or `:- mode`, or if the goal is a constraint and the
entry was not declared.""",
    remedy="""\
Bind the variable first, or delay the whole construct with `when/2`. To store a test, assert it as
the body of a clause.""",
    fires="""\
small(N) :- freeze(N, N < 10).
large(N) :- \\+ small(Size), Size = N.""",
    silent="""\
small(N) :- freeze(N, N < 10).
large(N) :- Size = N, \\+ small(Size).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for each in evidence.checked:
        entry = each.entry
        for loss in each.verdict.losses:
            incident = loss.incident
            if incident.kind == "dropped" and not incident.deliberate:
                # A constraint that is left on local variables can usually be satisfied.
                is_doubtful = incident.pending.constraint or entry.is_guess
                severity = WARNING if is_doubtful and not entry.is_declared else ERROR
                yield mishandled(evidence.program, entry, loss, RULE.name, severity)

"""The rule `pending-constraint`."""

from collections.abc import Iterator

from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import left_waiting

RULE = Rule(
    "pending-constraint",
    WARNING,
    summary="A constraint is left undecided: nothing labels or binds its variable.",
    explanation="""\
Prolog says `true`, but the answer has holes, and may be false. It is an error when a real call, such as
a test or a predicate with no arguments, leaves a CLP(FD) variable that can still take two values. It is
a warning for `dif/2`, for a call that was made up, where a stronger solver might finish, and where only
the domain of a variable is left that is neither returned nor printed, and nothing is labelled.
A predicate may leave constraints on its arguments if its callers label them, or if it is exported and
labels nothing itself.""",
    remedy="""\
Label every variable. To say that a term does not have some form, use `\\=` once it is bound:
`dif/2` with a local variable only says that the two could differ.""",
    fires="running(State) :- dif(State, stopped(_Reason)).",
    silent="running(State) :- dif(State, stopped).",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for left in evidence.leftovers:
        if left.is_constraint and not left.entry.is_declared:
            yield from left_waiting(evidence, left, RULE.name)

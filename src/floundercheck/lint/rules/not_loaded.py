"""The rule `not-loaded`."""

from collections.abc import Iterator

from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence

RULE = Rule(
    "not-loaded",
    WARNING,
    summary="A clause or directive can be read, but Prolog would refuse it.",
    explanation="""\
It is left out of the program, as it would be by Prolog: a malformed declaration, say, or a clause for
a built-in predicate.""",
    remedy="Correct it, or give the `--dialect` in which it is legal.",
    fires="atom_length(_, 0).",
    silent="name_length(_, 0).",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    return map(Finding.of, evidence.diagnostics(RULE.name))

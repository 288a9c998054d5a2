"""The rule `syntax-error`."""

from collections.abc import Iterator

from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence

RULE = Rule(
    "syntax-error",
    ERROR,
    summary="A clause cannot be read.",
    explanation="""\
The rest of the file is still checked, but the exit status is 2, since the clause is missing from every
proof. It is a warning under an `:- if` that may be meant for another Prolog system.""",
    remedy="""\
If your Prolog reads the clause, give `--dialect`, or name what declares its operators under `preload`
in the configuration. Leave out a file with `exclude`.""",
    fires="double(X, Y) :- Y is 2 * .",
    silent="double(X, Y) :- Y is 2 * X.",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    return map(Finding.of, evidence.diagnostics(RULE.name))

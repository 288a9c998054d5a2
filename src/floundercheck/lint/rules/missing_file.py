"""The rule `missing-file`."""

from collections.abc import Iterator

from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence

RULE = Rule(
    "missing-file",
    WARNING,
    summary="A file that the program loads by its path cannot be found or read.",
    explanation="What it defines is unknown, so proofs have to assume that those predicates never wait.",
    remedy="Correct the path, or generate the file before linting.",
    fires=":- ensure_loaded(helper).",
    silent=":- ensure_loaded(helpers).",
    other_files=(("helpers.pl", "help."),),
)


def check(evidence: Evidence) -> Iterator[Finding]:
    return map(Finding.of, evidence.diagnostics(RULE.name))

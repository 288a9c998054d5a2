"""The rule `not-analysed`."""

from collections.abc import Iterator

from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence

RULE = Rule(
    "not-analysed",
    WARNING,
    summary="Clauses were skipped, since a library or file that may declare their operators was not found.",
    explanation="""\
A file gets one warning for each such library, at the first clause that was skipped. Every proof that
reaches a predicate with a skipped clause lists that as an assumption.""",
    remedy="""\
Give the library's directory with `--library`, or its alias under `aliases` in the configuration. A file
of `op/3` directives under `preload` is enough to have the clauses read.""",
    fires=":- use_module(library(arrows)).\nlink(X) :- X ~~> 1.",
    silent=":- use_module(library(arrows)).\nlink(X) :- ~~>(X, 1).",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    return map(Finding.of, evidence.diagnostics(RULE.name))

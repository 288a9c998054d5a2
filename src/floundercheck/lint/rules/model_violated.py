"""The rule `model-violated`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from floundercheck.lint.findings import ERROR, WARNING, Finding, Rule
from floundercheck.syntax.places import Note

if TYPE_CHECKING:
    from floundercheck.model.outcomes import Outcome

_CONFIGURATION = """\
[[models]]
files = ["example.pl"]
model = "example.model\""""

RULE = Rule(
    "model-violated",
    ERROR,
    summary="The program does not agree with a model that the configuration names.",
    explanation="""\
This is `floundercheck check`, run in the same step. The finding stands at a clause or delay declaration
that can give an answer that a claim rules out. With `inductive = true`, claims that are true but not
closed under the clauses are errors too. It is a warning if the least model was too large to compute.""",
    remedy="Correct the clause or the claim. `floundercheck check` says more, and can strengthen a claim.",
    fires="double(X, Y) :- freeze(Y, Y = twice(X)).",
    silent="double(X, Y) :- freeze(X, Y = twice(X)).",
    other_files=(("example.model", "double_f(X, Y) = X in v."), ("floundercheck.toml", _CONFIGURATION)),
)


def check(outcome: "Outcome", *, inductive: bool) -> Iterator[Finding]:
    if outcome.verdict == "holds" and not inductive:
        return
    severity = WARNING if outcome.verdict == "unknown" else ERROR
    for violation in outcome.violations:
        related = (*violation.path, Note(violation.claim.span.place, violation.subject))
        witness = violation.example.goal if violation.example else None
        message = violation.headline if violation.instance is None else violation.message
        yield Finding(RULE.name, severity, violation.span.place, message, related, witness=witness)

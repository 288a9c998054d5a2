"""The rule `assume-violated`."""

from collections.abc import Iterator

from floundercheck.analysis.summaries.contradictions import contradictions
from floundercheck.lint.findings import ERROR, Finding, Rule
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.syntax.places import Note

RULE = Rule(
    "assume-violated",
    ERROR,
    summary="The program's own code surely breaks an `assume`.",
    explanation="""\
A clause of the predicate, or an assert, gives an argument of another type than was assumed, or leaves it
unbound. Every proof that lists this assumption is then worthless. A call that lacks what an assumed
predicate needs is reported as a call of a built-in would be.""",
    remedy="Correct the code, or assume a wider type.",
    fires="""\
:- dynamic weight/1.
% floundercheck: assume weight(-int)
reset :- retractall(weight(_)), assertz(weight(none)).""",
    silent="""\
:- dynamic weight/1.
% floundercheck: assume weight(-int)
reset :- retractall(weight(_)), assertz(weight(0)).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for span, _, assumed, message in contradictions(evidence.summaries):
        if span.source in evidence.sources:
            related = (Note(assumed.span.place, "it is assumed here"),)
            yield Finding(RULE.name, RULE.severity, span.place, message, related, evidence="every-path")

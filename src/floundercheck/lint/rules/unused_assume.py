"""The rule `unused-assume`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from floundercheck.lint.findings import WARNING, Finding, Rule, Trail
from floundercheck.program.program import Program
from floundercheck.syntax.places import Place

RULE = Rule(
    "unused-assume",
    WARNING,
    summary="An `assume` is about no dynamic, foreign or missing predicate that is called.",
    explanation="""\
Its name or number of arguments is wrong, the calls are gone, or the predicate now has clauses that can be
read. Those are always analysed as they are written. An `assume` in the configuration is judged only when
the whole project is linted.""",
    remedy="Correct the mode, or remove it.",
    fires="""\
:- dynamic weight/1.
% floundercheck: assume wieght(-int)
total(Sum) :- aggregate_all(sum(W), weight(W), Sum).""",
    silent="""\
:- dynamic weight/1.
% floundercheck: assume weight(-int)
total(Sum) :- aggregate_all(sum(W), weight(W), Sum).""",
)


class Use(NamedTuple):
    """What one program makes of an `assume`."""

    place: Place
    why_unused: str | None


def uses(program: Program) -> list[Use]:
    spans = {each.span for said in program.assumed.values() for each in said} | program.unused_assumed.keys()
    return [Use(span.place, program.unused_assumed.get(span)) for span in spans]


def check(found: Sequence[Use]) -> Iterator[Finding]:
    """A finding for each `assume` that no program uses. It has the longest reason, which may hold a hint."""
    used = {place for place, why in found if why is None}
    unused = [(place, why) for place, why in found if why and place not in used]
    for place, why in dict(sorted(unused, key=lambda each: (len(each[1]), each[1]))).items():
        message = f"this `assume` has no effect: {why}"
        yield Finding(RULE.name, RULE.severity, place, message, trail=Trail(None))

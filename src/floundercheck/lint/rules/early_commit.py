"""The rule `early-commit`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from floundercheck.lint.entries.entry import Entry
from floundercheck.lint.findings import ERROR, WARNING, Finding, Rule
from floundercheck.lint.rules.advice import FILTERS
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import mishandled
from floundercheck.lint.rules.unreached import unreached_losses
from floundercheck.program.library.traits import trait
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Incident
    from floundercheck.execution.witness.witness import LossWitness

RULE = Rule(
    "early-commit",
    ERROR,
    summary="A cut or an if-then-else commits on a test that is still waiting.",
    explanation="""\
A test that suspends counts as true, so the other branch is cut away. If the test fails when it is
woken, the answers of that branch are lost. A constraint is no test either: posting it succeeds whenever
it could hold. It is a warning if the mode was guessed or documented, or if nothing was seen to go wrong and
the goal may be no test: a constraint, or a goal in `once/1` or `ignore/1`, or before a cut in the last
clause. Of those, only a CLP(FD) condition of `->`, `include/3` or the like is reported for an entry that
was not declared.""",
    remedy="""\
Bind the variable before the test, or delay the whole choice with `freeze/2` or `when/2`. For
constraints, use `#==>`, `zcompare/3` or `if_/3`.""",
    fires="""\
small(N) :- freeze(N, N < 10).
size(N, Size) :- ( small(M) -> Size = small ; Size = large ), M = N.""",
    silent="""\
size(N, Size) :- freeze(M, ( M < 10 -> Size = small ; Size = large )), M = N.""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for each in evidence.checked:
        for loss in each.verdict.losses:
            is_commit = loss.incident.kind == "committed" and not loss.is_harmless
            if is_commit and (severity := _severity(evidence.program, each.entry, loss)):
                yield mishandled(evidence.program, each, loss, RULE.name, severity)
    yield from unreached_losses(evidence, RULE.name, commits=True)


def _severity(program: Program, entry: Entry, loss: "LossWitness") -> str | None:
    incident = loss.incident
    if incident.pending.finite_domain:
        if loss.consequence:
            return ERROR if entry.is_real_call else WARNING
        goal = incident.pending.goal
        is_test = type(goal) is Struct and (goal.name, len(goal.args)) in trait("constraint")
        is_test &= bool(
            incident.span and incident.pending.span and _contains(incident.span, incident.pending.span)
        )
        is_choice = incident.construct in FILTERS or (is_test and incident.construct == "->")
        return WARNING if entry.is_declared or is_choice else None
    if incident.refuted or (not incident.pending.constraint and _chooses(program, incident)):
        return ERROR
    return WARNING if entry.is_declared or loss.consequence else None


def _chooses(program: Program, incident: "Incident") -> bool:
    """Whether the construct picks between branches, and does not merely keep a first solution."""
    if incident.construct != "!" or incident.span is None:
        return incident.construct not in ("once", "ignore")
    earlier = (clause.span for predicate in program.predicates for clause in predicate.clauses[:-1])
    return any(span and _contains(span, incident.span) for span in earlier)


def _contains(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start < outer.end

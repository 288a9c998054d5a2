"""Reports the errors of modes and types that end the program's own calls: directives, tests and the like.

Each gets one short run. A fault that the summaries have found on the same path is not reported again.
"""

from collections.abc import Container, Iterator
from typing import TYPE_CHECKING

from floundercheck.analysis.summaries.faults.noting import name_of
from floundercheck.domain.modes import Mode
from floundercheck.execution.shares import Share
from floundercheck.lint import policy
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.lint.findings import Finding
from floundercheck.lint.modes.wording import first_line
from floundercheck.lint.rules import unbound_input, unbound_output, wrong_type
from floundercheck.lint.rules.advice import where
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import distinct, with_replay
from floundercheck.program.core.dialects import SWI
from floundercheck.program.unseen_definitions import UnseenDefinitions
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term
from floundercheck.verdict.faults import FaultJudge

if TYPE_CHECKING:
    from floundercheck.execution.witness.uncaught import Uncaught

MAX_ERROR_TEXT = 80


def check(evidence: Evidence, judge: FaultJudge, reported: Container[Span]) -> Iterator[Finding]:
    """`reported` has the built-in calls for which there is a finding already."""
    steps = Share.GLANCE.of(evidence.effort.steps) if evidence.program.dialect is SWI else 0
    unseen = UnseenDefinitions(evidence.program)
    for checked in evidence.checked if steps else ():
        if checked.faults or not _should_succeed(entry := checked.entry):
            continue
        goal = Struct(entry.subject.name) if isinstance(entry.subject, Mode) else entry.subject
        found = judge.uncaught(goal, entry.module, steps)
        if not found or found.shown.lead.site in reported or (entry.is_implied and found.saw_empty_table):
            continue
        if unseen.may_replace(found.call.predicate):
            continue
        is_refuted, unconfirmed = judge.replay(found.shown)
        if not is_refuted:
            yield _finding(entry, found, unconfirmed)


def _should_succeed(entry: Entry) -> bool:
    """The variables of an example that has no answer may stand for what the reader is to fill in."""
    if isinstance(entry.subject, Mode):
        return not entry.subject.args
    return not entry.expects_waiting and (entry.origin is not Origin.EXAMPLE or entry.is_answered)


def _finding(entry: Entry, found: "Uncaught", unconfirmed: str | None) -> Finding:
    shown, cause = found.shown, found.cause
    site, name = shown.lead.site, next(iter(found.names), "a variable")
    place = (first_line(cause.span) if cause else site).place
    built_in = f"{name_of(found.call)}{where(site, place)}"
    if shown.lead.kind == "refused":
        assert type(shown.error) is Struct
        error = clipped(write_term(shown.error.args[0]), MAX_ERROR_TEXT)
        rule, message = wrong_type.RULE, f"{built_in} refuses what it gets from {entry}, and raises `{error}`"
    elif cause:
        rule = unbound_output.RULE if cause.kind == "clause" else unbound_input.RULE
        message = f"this {cause.kind} leaves {cause.name} unbound, and {built_in} then needs it; bind it here"
    else:
        rule, message = unbound_input.RULE, f"{name} is still unbound when {built_in} needs it, in {entry}"
    notes = [Note(span.place, "reached through this call") for span in shown.calls if span != site]
    notes.append(Note(site.place, f"{name_of(found.call)} raises the error here"))
    call = policy.Call.DOCUMENTED if entry.origin is Origin.EXAMPLE else policy.Call.REAL
    severity = policy.severity("witness", call=call)
    assert severity
    return Finding(
        rule.name,
        severity,
        place,
        with_replay(message, unconfirmed),
        distinct(notes, place),
        witness=shown.text,
        cause=(place,),
        evidence="witness",
    )

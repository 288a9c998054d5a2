"""Turns a fault into a finding, which stands at the cause and tells the path to the fault in order."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from floundercheck.lint.causes import Blame, blame, span_of
from floundercheck.lint.entries.entry import GOAL_TEXT, Entry, Origin, shortened
from floundercheck.lint.faults import EarlyUse, Fault, Leftover, Loss
from floundercheck.lint.findings import Finding, Fix
from floundercheck.lint.policy import severity_of
from floundercheck.lint.rules import advice
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.wording import listed
from floundercheck.syntax.writer import write_term

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Incident, Pending

MAX_SHOWN = 5
MAX_OTHERS = 12  # places at which goals wait with the one that is blamed

_INCIDENT_NOTES = {
    "dropped": "{} goes on without the waiting goal",
    "duplicated": "{} copies the waiting goal",
    "committed": "{} commits here while the goal is still waiting",
}


def left_waiting(evidence: Evidence, left: Leftover, rule: str) -> Iterator[Finding]:
    """The finding for one cause of floundering, if the policy makes it one."""
    cause, (goal, *others) = blame(evidence.usage, left), left.goals
    notes = [*_path(left, cause)]
    for incident in left.witness.incidents:
        if incident.span and incident.pending.span == goal.span and not incident.deliberate:
            notes.append(Note(incident.span.place, _incident_note(incident)))
    for other in list({other.span: other for other in reversed(others)}.values())[::-1][:MAX_OTHERS]:
        notes += other.origins[:1] if goal.finite_domain else _calls(other)
        notes.append(Note(span_of(other, left).place, "this goal is left waiting too"))
    message, fix = advice.for_leftover(evidence.usage, left, cause)
    # If a callee fails its own entry in this way, its callers are not to blame.
    below = goal.calls[goal.calls.index(cause.span) + 1 :] if cause.span in goal.calls else ()
    follows = [span.place for span in (*below, span_of(goal, left))] if cause.kind == "goal" else []
    # A lambda that binds a copy of the variable has a finding of its own.
    copies = (
        e.span for e in left.witness.incidents if e.pending.span == goal.span and e.construct == "the lambda"
    )
    follows += [span.place for span in copies if span]
    yield from _finding(evidence, left, rule, cause, message, notes, "never bound", fix, follows)


def mishandled(evidence: Evidence, loss: Loss, rule: str) -> Iterator[Finding]:
    """The finding for a construct that dropped a waiting goal or committed on it, if it is one."""
    cause, incident = blame(evidence.usage, loss), loss.witness.incident
    notes = [*_path(loss, cause)]
    if incident.picks_value:
        notes[-1] = Note(notes[-1].place, "the variable gets its domain here")
    notes += [Note(incident.span.place, _incident_note(incident))] if incident.span else []
    message, fix = advice.for_loss(evidence.program, loss, cause)
    yield from _finding(evidence, loss, rule, cause, message, notes, "not bound yet", fix)


def misused(evidence: Evidence, use: EarlyUse, rule: str, message: str) -> Iterator[Finding]:
    """The finding for a built-in that got a variable too early, if it is one."""
    cause, misuse = blame(evidence.usage, use), use.witness.misuse
    notes = [*_start(use.entry)]
    for goal in misuse.pending:
        notes += [goal.made] if goal.made else []
        notes += [Note(goal.declaration.place, "this declaration makes it wait")] if goal.declaration else []
        waits = "has been woken" if misuse.kind == "woken" else "is still waiting"
        notes.append(Note(span_of(goal, use).place, f"this goal {waits}"))
    notes += [Note(span.place, "reached through this call") for span in misuse.calls]
    effect = {"printed": "prints it", "tested": "fails"}.get(misuse.kind, "raises the error")
    notes += [Note(misuse.span.place, f"{misuse.built_in} {effect} here")] if misuse.span else []
    # What is never labelled is printed unlabelled too.
    spans = {goal.span for goal in misuse.pending if misuse.kind == "printed"}
    alike = (each for each in evidence.leftovers if any(goal.span in spans for goal in each.goals))
    follows = [blame(evidence.usage, each).span.place for each in alike]
    yield from _finding(evidence, use, rule, cause, message, notes, "not bound yet", None, follows)


def _finding(
    evidence: Evidence,
    fault: Leftover | Loss | EarlyUse,
    rule: str,
    cause: Blame,
    message: str,
    notes: list[Note],
    state: str,
    fix: Fix | None,
    follows: Iterable[Place] = (),
) -> Iterator[Finding]:
    if (severity := severity_of(evidence.program, fault)) is None:
        return
    entry, witness, place = fault.entry, fault.witness, cause.span.place
    is_pasteable = fault.evidence == "witness"
    if fault.evidence == "stand-ins":
        names = listed(
            list(dict.fromkeys(each.name for each in fault.stand_ins if each.results)) or ["a call"]
        )
        message += f" (seen with made-up results for {names})"
    elif witness.unconfirmed:
        message = with_replay(message, witness.unconfirmed)
    doubt = fault.witness.answer.doubt if isinstance(fault, Leftover) else None
    names_there = advice.names_at(cause, fault)
    has_harm = isinstance(fault, Loss) and bool(fault.witness.consequence or fault.witness.incident.refuted)
    yield Finding(
        rule,
        severity,
        place,
        message,
        (*distinct([*notes, *evidence.assumptions(entry)], place), *([Note(place, doubt)] if doubt else [])),
        f"{advice.named(names_there)} {state}" if names_there else "",
        witness.text if is_pasteable else None,
        tuple(_pending_texts(evidence, fault)) if is_pasteable else (),
        str(entry),
        follows=tuple(follows),
        weight=4 * is_pasteable + 2 * has_harm + entry.is_declared + entry.is_real_call,
        fix=fix,
        is_declared=entry.is_declared,
        evidence=fault.evidence,
        unless_called=entry.predicate.span.place
        if fault.is_meant_if_called and entry.predicate and entry.predicate.span
        else None,
    )


def _pending_texts(evidence: Evidence, fault: Leftover | Loss | EarlyUse) -> Iterator[str]:
    operators = evidence.program.syntax(fault.witness.module).operators
    write = fault.witness.write if isinstance(fault, Leftover) else write_term
    return (shortened(write(each.goal, operators)) for each in fault.goals[:MAX_SHOWN])


def with_replay(message: str, unconfirmed: str | None) -> str:
    """The message, with why `--confirm` could not replay the witness, if it could not."""
    return (
        f"{message} (not confirmed, as the witness could not be replayed: {unconfirmed})"
        if unconfirmed
        else message
    )


def in_file(place: Place, entry: Entry) -> Place:
    return entry.span.place if place.path == GOAL_TEXT else place


def distinct(notes: Iterable[Note], place: Place) -> tuple[Note, ...]:
    """The first note at each place in a file, other than `place`."""
    first: dict[Place, Note] = {}
    for note in notes:
        if note.place != place and note.place.path != GOAL_TEXT:
            first.setdefault(note.place, note)
    return tuple(first.values())


def _path(fault: Fault, cause: Blame) -> Iterator[Note]:
    """The entry, where the variable was made, what may have left it unbound, and the way to the goal."""
    goal = fault.goals[0]
    waits = Note(span_of(goal, fault).place, "this goal is left waiting")
    yield from _start(fault.entry)
    suspects = () if cause.kind in ("branch", "clause", "copy", "lambda") else goal.origins[::-1]
    yield from (each for each in (goal.made, *suspects) if each and each.place != waits.place)
    yield from _calls(goal)
    if goal.declaration:
        yield Note(goal.declaration.place, "this declaration makes it wait")
    yield waits


def _calls(goal: "Pending") -> list[Note]:
    return [Note(span.place, "reached through this call") for span in goal.calls]


def _start(entry: Entry) -> Iterator[Note]:
    if entry.origin is Origin.DOCUMENTED or entry.is_stated:
        yield Note(entry.span.place, f"the mode {entry} is taken from here")
    elif entry.origin is Origin.GUESSED:
        yield Note(entry.span.place, f"the mode {entry} is a guess, from what this predicate does")
    elif not entry.is_implied and entry.span.text:
        yield Note(entry.span.place, f"the {'entry' if entry.is_declared else entry.origin} is here")


def _incident_note(incident: "Incident") -> str:
    return _INCIDENT_NOTES[incident.kind].format(advice.construct_name(incident))

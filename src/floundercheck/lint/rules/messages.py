"""Turns witnesses into findings: where each stands, how grave it is, and what led there."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from floundercheck.lint.entries.entry import GOAL_TEXT, Entry, Origin, shortened
from floundercheck.lint.findings import ERROR, WARNING, Finding
from floundercheck.lint.intent import is_error, is_meant
from floundercheck.lint.rules import advice
from floundercheck.lint.rules.evidence import Checked, Leftover
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.library.traits import trait
from floundercheck.program.program import Program
from floundercheck.program.roles import Roles
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import variables
from floundercheck.syntax.writer import write_term

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Incident, Pending
    from floundercheck.execution.witness.witness import LossWitness, MisuseWitness, Witness

MAX_SHOWN = 5
MAX_OTHERS = 12  # places at which goals wait with the one that is blamed

_WANTED = ("labelling", "copy", "lambda")  # causes which show that a variable was to get a value
_INCIDENT_NOTES = {
    "dropped": "{} goes on without the waiting goal",
    "duplicated": "{} copies the waiting goal",
    "committed": "{} commits here while the goal is still waiting",
}


def left_waiting(roles: Roles, checked: Checked, leftover: Leftover, rule: str) -> Finding:
    """A finding for one cause of the floundering in an entry's witness."""
    entry, witness, (goal, *others) = checked.entry, leftover.witness, leftover.goals
    operators = roles.program.syntax(witness.module).operators
    place = _place(goal, entry)
    notes = [*_incident_notes(goal, witness), *_history(goal, entry)]
    for other in list({other.span: other for other in reversed(others)}.values())[::-1][:MAX_OTHERS]:
        notes.append(Note(_place(other, entry), "this goal is left waiting too"))
        notes += other.origins[:1] if goal.finite_domain else _calls(other)
    doubts = [Note(place, witness.answer.doubt)] if witness.answer.doubt else []
    severity = _severity(checked, leftover)
    message, fix, at_lambda = advice.for_leftover(roles, leftover)
    # A predicate that waits on a stream is left at whichever call meets its open end.
    stream = (goal.declaration.place, goal.origins[0].place) if goal.declaration and goal.origins else ()
    aliases = _as_unproved(checked, severity, [_place(each, entry) for each in leftover.goals], goal)
    if entry.origin is Origin.TEST and not leftover.is_constraint:  # 0.1.0 took it for any other predicate
        aliases += (Finding("never-woken", severity, place, ""),)
    return Finding(
        rule,
        severity,
        place,
        _with_replay(message, witness.unconfirmed),
        (*distinct([*notes, *checked.verdict.assumptions], place), *doubts),
        _label(goal, "never bound"),
        witness.text,
        tuple(shortened(witness.write(each.goal, operators)) for each in leftover.goals[:MAX_SHOWN]),
        str(entry),
        cause=(at_lambda,) if at_lambda else stream,
        weight=entry.is_declared + entry.is_real_call,
        also=aliases,
        fix=fix,
        is_meant=bool(leftover.why_meant),
        evidence="witness",
        is_declared=entry.is_declared,
    )


def mishandled(program: Program, checked: Checked, loss: "LossWitness", rule: str, severity: str) -> Finding:
    """A finding about a construct that dropped a waiting goal, or committed on it."""
    entry, incident, goal = checked.entry, loss.incident, loss.incident.pending
    place = _place(goal, entry)
    construct = in_file(incident.span.place, entry) if incident.span else place
    message, fix, at_lambda = advice.for_loss(program, loss)
    return Finding(
        rule,
        WARNING if incident.doubt or entry.is_guess else severity,
        place,
        _with_replay(message, loss.unconfirmed),
        distinct([Note(construct, _incident_note(incident)), *_history(goal, entry)], place),
        _label(goal, "not bound yet"),
        loss.text,
        (shortened(write_term(goal.goal, program.syntax(loss.module).operators)),),
        str(entry),
        construct,
        cause=(at_lambda,) if at_lambda else (),
        follows=(place,) if at_lambda else (),
        weight=2 * (incident.refuted or bool(loss.consequence)) + entry.is_declared,
        also=_as_unproved(checked, severity, [construct], goal),
        fix=fix,
        is_meant=loss in checked.meant_losses,
        evidence="witness",
        is_declared=entry.is_declared,
    )


def misused(program: Program, entry: Entry, witness: "MisuseWitness", rule: str, message: str) -> Finding:
    """A finding about a built-in that got a variable too early. For `woken` it stands at the delay."""
    misuse = witness.misuse
    use = in_file(misuse.span.place, entry) if misuse.span else entry.span.place
    place = _place(misuse.pending[0], entry) if misuse.kind == "woken" else use
    notes = [Note(use, f"{misuse.built_in} raises the error here")]
    notes += [Note(_place(goal, entry), "this goal is still waiting") for goal in misuse.pending]
    notes += [Note(span.place, "reached through this call") for span in reversed(misuse.calls)]
    operators = program.syntax(witness.module).operators
    return Finding(
        rule,
        ERROR if is_error(entry, misuse) and not entry.is_guess else WARNING,
        place,
        _with_replay(message, witness.unconfirmed),
        distinct([*notes, *_declaration(entry)], place),
        f"{advice.named(misuse.names)} not bound yet" if misuse.names and place == use else "",
        witness.text,
        tuple(shortened(write_term(goal.goal, operators)) for goal in misuse.pending),
        str(entry),
        follows=tuple(_place(goal, entry) for goal in misuse.pending if misuse.kind == "printed"),
        weight=entry.is_declared + entry.is_real_call,
        is_meant=is_meant(entry, misuse),
        evidence="witness",
        is_declared=entry.is_declared,
    )


def _with_replay(message: str, unconfirmed: str | None) -> str:
    return (
        f"{message} (not confirmed, as the witness could not be replayed: {unconfirmed})"
        if unconfirmed
        else message
    )


def _severity(checked: Checked, leftover: Leftover) -> str:
    """A constraint that is left on local variables can usually be satisfied, so it takes a real call."""
    entry = checked.entry
    if leftover.witness.answer.doubt or entry.is_guess or (entry.is_answered and leftover.is_constraint):
        return WARNING
    is_unlabelled = (
        entry.is_real_call and leftover.goals[0].finite_domain and not _is_mere_check(checked, leftover)
    )
    return ERROR if entry.is_declared or is_unlabelled or not leftover.is_constraint else WARNING


def _is_mere_check(checked: Checked, leftover: Leftover) -> bool:
    """Only domains are left, so the answer is true, and nothing shows that their values are wanted."""
    shown = set() if checked.entry.origin is Origin.TEST else set(variables(leftover.witness.answer.goal))
    return not checked.verdict.misuses and all(
        goal.settled and shown.isdisjoint(goal.awaited) and (not goal.cause or goal.cause.kind not in _WANTED)
        for goal in leftover.goals
    )


def _as_unproved(
    checked: Checked, severity: str, places: list[Place], goal: "Pending"
) -> tuple[Finding, ...]:
    """What the models alone report of a CLP(FD) fault. A comment or a baseline that has that covers this."""
    if not (goal.finite_domain and checked.entry.needs_proof(strict=True)):
        return ()
    blamed = [in_file(note.place, checked.entry) for note in checked.verdict.blame[-1:]]
    return tuple(Finding("unproved", severity, place, "") for place in dict.fromkeys([*places, *blamed]))


def labellings(program: Program, places: Iterable[Place]) -> Iterator[Note]:
    """The calls, in the clauses around these places, that are there to decide constraints."""
    lines = {(place.path, place.line) for place in places}
    paths = {path for path, _ in lines}
    for clause in (clause for predicate in program.predicates for clause in predicate.clauses):
        if not (clause.span and clause.span.source.path in paths):
            continue
        around = clause.span.place
        if any(path == around.path and around.line <= line <= around.end_line for path, line in lines):
            for goal in subgoals(program.body(clause)):
                if type(goal) is Call and goal.span and goal.predicate.key in trait("labelling"):
                    yield Note(goal.span.place, "this labelling may leave a variable out")


def in_file(place: Place, entry: Entry) -> Place:
    return entry.span.place if place.path == GOAL_TEXT else place


def distinct(notes: Iterable[Note], place: Place) -> tuple[Note, ...]:
    """The first note at each place in a file, other than `place`."""
    first: dict[Place, Note] = {}
    for note in notes:
        if note.place != place and note.place.path != GOAL_TEXT:
            first.setdefault(note.place, note)
    return tuple(first.values())


def _place(goal: "Pending", entry: Entry) -> Place:
    spans = (goal.span, goal.declaration)
    return next((span for span in spans if span and span.source.path != GOAL_TEXT), entry.span).place


def _history(goal: "Pending", entry: Entry) -> Iterator[Note]:
    yield from goal.origins
    if goal.declaration:
        yield Note(goal.declaration.place, "this declaration makes it wait")
    yield from _calls(goal)
    yield from _declaration(entry)


def _calls(goal: "Pending") -> list[Note]:
    return [Note(span.place, "reached through this call") for span in reversed(goal.calls)]


def _declaration(entry: Entry) -> Iterator[Note]:
    if entry.origin is Origin.DOCUMENTED:
        yield Note(entry.span.place, f"the mode {entry} is taken from here")
    elif entry.origin is Origin.GUESSED:
        yield Note(entry.span.place, f"the mode {entry} is a guess, from what this predicate does")
    elif not entry.is_implied and entry.span.text:
        yield Note(entry.span.place, f"the {'entry' if entry.is_declared else entry.origin} is here")


def _incident_notes(goal: "Pending", witness: "Witness") -> Iterator[Note]:
    for incident in witness.incidents:
        if incident.span and incident.pending.span == goal.span and not incident.deliberate:
            yield Note(incident.span.place, _incident_note(incident))


def _incident_note(incident: "Incident") -> str:
    return _INCIDENT_NOTES[incident.kind].format(advice.construct_name(incident))


def _label(goal: "Pending", state: str) -> str:
    return f"{advice.subject(goal)} {state}" if advice.names(goal) else ""

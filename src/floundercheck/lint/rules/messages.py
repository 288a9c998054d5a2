"""Turns witnesses into findings: which goal is to blame, where it stands, and what led there."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from floundercheck.graphs import reachable, unreached
from floundercheck.lint.entries.entry import MAX_TEXT, Entry, Origin, shortened
from floundercheck.lint.findings import Finding
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.library.tables import trait
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Place
from floundercheck.syntax.terms import Var, variables
from floundercheck.syntax.writer import write_term

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Incident, Pending
    from floundercheck.execution.witness.witness import LossWitness, Witness
    from floundercheck.lint.rules.evidence import Checked

MAX_GOALS = 200  # of one answer, that are searched for causes
MAX_SHOWN = 5
GOAL_TEXT = "<goal>"  # the path of a place in an entry's own text

_INCIDENT_NOTES = {
    "dropped": "{} goes on without the waiting goal",
    "duplicated": "{} copies the waiting goal",
    "committed": "{} commits here while the goal is still waiting",
}


def leaves_only_constraints(witness: "Witness") -> bool:
    return all(goal.constraint for goal in witness.answer.pending)


def left_waiting(
    program: Program, checked: "Checked", witness: "Witness", rule: str, severity: str
) -> Iterator[Finding]:
    """A finding for each cause of the floundering in an entry's witness."""
    entry = checked.entry
    goals = sorted(witness.answer.pending, key=lambda goal: goal.constraint)[:MAX_GOALS]
    operators = program.syntax(witness.module).operators
    shown = tuple(shortened(witness.write(goal.goal, operators)) for goal in goals[:MAX_SHOWN])
    for goal, consequences in _causes([goal for goal in goals if goal.constraint == goals[0].constraint]):
        place = _place(goal, entry)
        notes = [*_incident_notes(goal, witness), *_history(goal, entry)]
        for other in consequences:
            notes += [Note(_place(other, entry), "this goal is left waiting too"), *_calls(other)]
        if goal.constraint:
            notes += labellings(program, [place, *(note.place for note in notes)])
        yield Finding(
            rule,
            severity,
            place,
            f"{shortened(witness.text)} succeeds with {_goal_text(goal, program)} still waiting{_for(goal)}",
            distinct([*notes, *checked.verdict.assumptions], place),
            _label(goal, "never bound"),
            witness.text,
            shown,
            str(entry),
            # A predicate that waits on a stream is left at whichever call meets its open end.
            cause=(goal.declaration.place, goal.origins[0].place)
            if goal.declaration and goal.origins
            else (),
            weight=entry.is_declared,
        )


def mishandled(program: Program, entry: Entry, loss: "LossWitness", rule: str, severity: str) -> Finding:
    """A finding about a construct that dropped a waiting goal, or committed on it."""
    incident, goal = loss.incident, loss.incident.pending
    place = _place(goal, entry)
    construct = in_file(incident.span.place, entry) if incident.span else place
    verb = "commits on" if incident.kind == "committed" else "drops"
    message = f"{_construct(incident)} {verb} {_goal_text(goal, program)}, which is still waiting{_for(goal)}"
    return Finding(
        rule,
        severity,
        place,
        f"{message}, and fails later" if incident.refuted else message,
        distinct([Note(construct, _incident_note(incident)), *_history(goal, entry)], place),
        _label(goal, "not bound yet"),
        loss.text,
        (shortened(write_term(goal.goal, program.syntax(loss.module).operators)),),
        str(entry),
        construct,
        weight=2 * incident.refuted + entry.is_declared,
    )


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


def _causes(goals: "Sequence[Pending]") -> "list[tuple[Pending, list[Pending]]]":
    """The goals that wait for no other, each with the rest that wait for it or with it."""
    holders: dict[Var, list[Pending]] = {}
    for goal in goals:
        for variable in variables(goal.goal):
            holders.setdefault(variable, []).append(goal)
    holds_up: dict[Pending, list[Pending]] = {goal: [] for goal in goals}
    for goal in goals:
        for holder in dict.fromkeys(each for variable in goal.awaited for each in holders.get(variable, ())):
            holds_up[holder].append(goal)
    causes: dict[object, tuple[Pending, list[Pending]]] = {}
    for group in sorted(unreached(holds_up), key=lambda group: min(map(goals.index, group))):
        cause = min(group, key=goals.index)
        causes.setdefault(cause.span, (cause, reachable([cause], holds_up.__getitem__)[1:]))
    return list(causes.values())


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
    elif entry.is_declared and entry.span.text:
        yield Note(entry.span.place, "the entry is here")


def _incident_notes(goal: "Pending", witness: "Witness") -> Iterator[Note]:
    for incident in witness.incidents:
        if incident.span and incident.pending.span == goal.span and not incident.deliberate:
            yield Note(incident.span.place, _incident_note(incident))


def _incident_note(incident: "Incident") -> str:
    return _INCIDENT_NOTES[incident.kind].format(_construct(incident))


def _construct(incident: "Incident") -> str:
    return {"!": "the cut", "->": "the if-then-else"}.get(incident.construct, incident.construct)


def _goal_text(goal: "Pending", program: Program) -> str:
    """As it is written in the file, if it is."""
    text = goal.span.text if goal.span else ""
    if text and "%" not in text and len(text) <= 2 * MAX_TEXT:
        return shortened(" ".join(text.split()))
    return shortened(write_term(goal.goal, program.syntax(program.main_module).operators))


def _names(goal: "Pending") -> list[str]:
    return [name for name in dict.fromkeys(goal.names) if name != "_"][:MAX_SHOWN]


def _for(goal: "Pending") -> str:
    return f" for {', '.join(names)}" if (names := _names(goal)) else ""


def _label(goal: "Pending", state: str) -> str:
    names = _names(goal)
    return f"{', '.join(names)} {'is' if len(names) == 1 else 'are'} {state}" if names else ""

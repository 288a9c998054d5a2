"""The rule `unproved`."""

from collections.abc import Iterable, Iterator

from floundercheck.lint.causes import blame, span_of
from floundercheck.lint.faults import Checked, Leftover, Loss
from floundercheck.lint.findings import WARNING, Finding, Rule
from floundercheck.lint.rules.advice import for_leftover
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.messages import distinct, in_file
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.library.traits import trait
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Place

RULE = Rule(
    "unproved",
    WARNING,
    summary="An entry was neither proved nor refuted, or may lose a waiting goal.",
    explanation="""\
The models allow a goal to be left waiting, but no run showed it. That happens when the fault needs a
rare input, when the reason for safety is beyond the types in use, and when only some constraint
solvers would finish. It is reported for declared entries, and with `--strict`
also for directives and for ground calls of exported predicates. With `--confirm`,
it also tells of any witness that SWI-Prolog refutes.""",
    remedy="""\
Follow the notes down to the delay. Then narrow the entry's mode, add a `--domain`, raise `--steps`,
or run with `--confirm`.""",
    fires="""\
% floundercheck: entry watch(+int)
watch(N) :- freeze(R, print(R)), ( N * N =:= 1522756 -> true ; N > 0, R = N ).""",
    silent="""\
% floundercheck: entry watch(+int)
watch(N) :- freeze(R, print(R)), ( N * N =:= 1522756 -> R = 0 ; N > 0, R = N ).""",
)


def check(evidence: Evidence) -> Iterator[Finding]:
    for each in evidence.checked:
        entry, verdict = each.entry, each.verdict
        for span, why in verdict.withdrawn:
            place = in_file((span or entry.span).place, entry)
            yield Finding(
                RULE.name, RULE.severity, place, why, entry=str(entry), is_declared=entry.is_declared
            )
        if entry.needs_proof(strict=evidence.strict):
            if verdict.kind == "unknown" and not verdict.withdrawn:
                yield _undecided(evidence, each)
            yield from _possible_losses(each)


def _undecided(evidence: Evidence, checked: Checked) -> Finding:
    """The finding for an unknown verdict. It is merged into any other finding about the same delay."""
    entry, verdict, usage = checked.entry, checked.verdict, evidence.usage
    *notes, delay = verdict.blame or [Note(entry.span.place, "it may flounder")]
    place, why = in_file(delay.place, entry), delay.message
    doubtful = (each for each in checked.faults if isinstance(each, Leftover) and each.evidence == "witness")
    if left := next(doubtful, None):
        why = for_leftover(usage, left, blame(usage, left)).message
    if verdict.blame and verdict.proof.blame.constraint:
        notes += _labellings(evidence.program, [note.place for note in verdict.blame])
    alike = (e for e in evidence.leftovers if any(span_of(goal, e).place == place for goal in e.goals))
    return Finding(
        RULE.name,
        RULE.severity,
        place,
        f"{entry} is neither proved nor refuted: {why}",
        (*distinct(notes, place), *(Note(place, remark) for remark in verdict.remarks)),
        entry=str(entry),
        follows=tuple(blame(usage, each).span.place for each in alike),
        is_declared=entry.is_declared,
    )


def _labellings(program: Program, places: Iterable[Place]) -> Iterator[Note]:
    """The calls, in the clauses around these places, that are there to decide constraints."""
    places = list(places)
    for clause in program.clauses:
        if clause.span and any(map(clause.span.holds, places)):
            for goal in subgoals(program.body(clause)):
                if type(goal) is Call and goal.span and goal.predicate.key in trait("labelling"):
                    yield Note(goal.span.place, "this labelling may leave a variable out")


def _possible_losses(checked: Checked) -> Iterator[Finding]:
    entry = checked.entry
    losses = [*checked.verdict.losses, *(each.witness for each in checked.faults if isinstance(each, Loss))]
    seen = {each.incident.span.place for each in losses if each.incident.span}
    for loss in checked.verdict.possible_losses:
        if loss.place not in seen:
            message = f"{entry} may lose a waiting goal here: {loss.message}"
            yield Finding(RULE.name, RULE.severity, in_file(loss.place, entry), message, entry=str(entry))

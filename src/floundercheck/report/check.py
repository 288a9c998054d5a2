"""The result of `check`, as text and as JSON."""

from collections.abc import Iterator

from floundercheck.model.claims import Claim
from floundercheck.model.outcomes import ModelStatus, Outcome, Violation
from floundercheck.model.promises import Kind, WrittenPromise
from floundercheck.report.excerpts import span_lines
from floundercheck.report.terminal import Line, message_line, note_json
from floundercheck.syntax.places import Note

_SUMMARIES = {
    ModelStatus.MODEL: ("bold green", "the model holds. Every claim is true of the program"),
    ModelStatus.HOLDS: (
        "bold yellow",
        "the model holds, but its claims are too weak to prove one another clause by clause",
    ),
    ModelStatus.VIOLATED: ("bold red", "the model does not hold"),
    ModelStatus.UNKNOWN: (
        "bold yellow",
        "the model could be neither proved nor refuted",
    ),
}
_STAGES = {Kind.FLOUNDERS: "f", Kind.RAISES: "e", Kind.LEAVES: "sf"}
_UNPROVED = "the model could not be proved with these types, though no run showed it to be false"


def check_json(outcome: Outcome) -> dict[str, object]:
    return {
        "verdict": outcome.verdict.value,
        "violations": [_violation_json(violation) for violation in outcome.violations],
        "strengthening": outcome.strengthening,
        "assumptions": [note_json(note) for note in outcome.assumptions],
        "warnings": [note_json(note) for note in outcome.warnings],
    }


def _violation_json(violation: Violation) -> dict[str, object]:
    claim, example = violation.claim, violation.example
    stage = _STAGES.get(claim.kind, "p") if type(claim) is WrittenPromise else "p"
    return {
        "predicate": str(violation.predicate),
        "stage": claim.subject.stage.name.lower() if type(claim) is Claim else stage,
        **note_json(Note(violation.span.place, violation.message or violation.headline)),
        "claim": note_json(Note(claim.span.place, violation.name)),
        "instance": violation.instance,
        "may_be_artefact": not (violation.certain or example),
        "counterexample": example
        and {"goal": example.goal, "answer": example.answer, "flounders": example.ending == "flounders"},
        "related": [note_json(note) for note in violation.path],
    }


def check_lines(outcome: Outcome, *, passes: bool) -> Iterator[Line]:
    for violations in [] if passes else outcome.slips():
        yield from _slip(violations, outcome.verdict)
        yield []
    if outcome.strengthening:
        yield ["The claims prove one another if you put these in place of those with the same names:"]
        for line in outcome.strengthening:
            yield ["  ", (line, "bold")]
        yield []
    for note in outcome.warnings:
        yield message_line(note.place, "warning", note.message)
    assumptions = (
        [] if outcome.verdict in (ModelStatus.VIOLATED, ModelStatus.UNKNOWN) else outcome.assumptions
    )
    for note in assumptions:
        yield message_line(note.place, "note", note.message)
    style, summary = _SUMMARIES[outcome.verdict]
    is_shown = any(each.certain or each.example for each in outcome.violations)
    yield [
        (f"{outcome.verdict}: ", style),
        _UNPROVED if outcome.verdict is ModelStatus.VIOLATED and not is_shown else summary,
        ", on the assumptions above" * bool(assumptions),
        "; try fewer types"
        * (outcome.verdict is ModelStatus.UNKNOWN and type(outcome.violations[0].claim) is Claim),
        ".",
    ]


def _slip(violations: list[Violation], verdict: ModelStatus) -> Iterator[Line]:
    """One error, with the other lines of the model and the other clauses that it involves."""
    first = violations[0]
    yield message_line(first.span.place, "error", first.headline, verdict.value)
    yield from span_lines(first.span)
    if first.example and first.message:
        yield [f"  {first.message}"]
    elif not (first.certain or first.example) and type(first.claim) is Claim:
        yield ["  this may be only an artefact of the domain, which sees only the types of terms"]
    notes = [*first.path]
    for each in {each.claim.span: each for each in violations}.values():
        notes.append(
            Note(
                each.claim.span.place,
                each.subject
                + ("," * (type(each.claim) is not Claim) + " fails as a result") * each.passed_on,
            )
        )
    others = {each.span: each for each in violations if each.span != first.span and not each.passed_on}
    notes += [Note(each.span.place, f"likewise, {each.message or each.headline}") for each in others.values()]
    for note in notes:
        yield ["  ", *message_line(note.place, "note", note.message)]

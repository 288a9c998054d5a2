"""The result of `check`, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict

from floundercheck.model.checking import ModelStatus, Outcome, Violation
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
        "the model could be neither proved nor refuted within the budget; try fewer types",
    ),
}
_UNPROVED = "the model could not be proved with these types, though no run showed it to be false"


def check_json(outcome: Outcome) -> dict[str, object]:
    return {
        "verdict": outcome.verdict.value,
        "violations": [_violation_json(violation, outcome) for violation in outcome.violations],
        "strengthening": outcome.strengthening,
        "assumptions": [note_json(note) for note in outcome.assumptions],
    }


def _violation_json(violation: Violation, outcome: Outcome) -> dict[str, object]:
    subject = violation.claim.subject
    example = outcome.counterexamples.get(subject)
    return {
        "predicate": str(subject.predicate),
        "stage": subject.stage.name.lower(),
        **note_json(Note(violation.span.place, violation.message)),
        "claim": note_json(Note(violation.claim.span.place, violation.name)),
        "instance": violation.instance,
        "may_be_artefact": not violation.certain,
        "counterexample": asdict(example) if example else None,
    }


def check_lines(outcome: Outcome, *, passes: bool) -> Iterator[Line]:
    for violations in [] if passes else outcome.slips():
        yield from _slip(violations, outcome)
        yield []
    if outcome.strengthening:
        yield ["The claims prove one another if you put these in place of those with the same names:"]
        for line in outcome.strengthening:
            yield ["  ", (line, "bold")]
        yield []
    for note in outcome.assumptions:
        yield message_line(note.place, "note", note.message)
    style, summary = _SUMMARIES[outcome.verdict]
    is_shown = outcome.counterexamples or any(violation.certain for violation in outcome.violations)
    yield [
        (f"{outcome.verdict}: ", style),
        _UNPROVED if outcome.verdict is ModelStatus.VIOLATED and not is_shown else summary,
        ", on the assumptions above" * bool(outcome.assumptions),
        ".",
    ]


def _slip(violations: list[Violation], outcome: Outcome) -> Iterator[Line]:
    """One error, which opens with a real answer if a run found one."""
    first = violations[0]
    shown = next((each for each in violations if each.claim.subject in outcome.counterexamples), None)
    if shown:
        example = outcome.counterexamples[shown.claim.subject]
        ending = "" if example.goal == example.answer else f" as {example.answer}"
        happens = f"{example.goal} {'flounders' if example.flounders else 'succeeds'}{ending}"
        message = f"{happens}, but the claim for {shown.name} says that it cannot"
    else:
        message = first.message
    yield message_line(first.span.place, "error", message, outcome.verdict.value)
    yield from span_lines(first.span)
    if shown:
        yield [f"  {first.message}"]
    elif not first.certain:
        yield ["  this may be only an artefact of the domain, which sees only the types of terms"]
    claims = {each.claim.subject: each for each in violations}
    for each in claims.values():
        how = " fails as a result" if each.passed_on else ""
        yield ["  ", *message_line(each.claim.span.place, "note", f"the claim for {each.name}{how}")]
    others = {each.span: each for each in violations if each.span != first.span and not each.passed_on}
    for each in others.values():
        yield ["  ", *message_line(each.span.place, "note", f"likewise, {each.message}")]

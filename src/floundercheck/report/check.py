"""The result of `check`, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict

from floundercheck.model.checking import ModelStatus, Outcome, Violation
from floundercheck.report.excerpts import span_lines
from floundercheck.report.terminal import Line, message_line, note_json
from floundercheck.syntax.places import Note

_SUMMARIES = {
    ModelStatus.MODEL: ("bold green", "the claims are closed under every clause"),
    ModelStatus.HOLDS: ("bold yellow", "the claims are true, but not closed under every clause"),
    ModelStatus.VIOLATED: ("bold red", "the least model has an atom outside the claims"),
    ModelStatus.UNKNOWN: (
        "bold yellow",
        "the claims are not closed, and the least model was too large to compute; try fewer types",
    ),
}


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
    severity = "note" if passes else "error"
    for violation in outcome.violations:
        yield message_line(violation.span.place, severity, violation.message, outcome.verdict.value)
        yield from span_lines(violation.span)
        yield [f"  the claim is at {violation.claim.span.place}"]
        for remark in _remarks(violation, outcome):
            yield [f"  {remark}"]
        yield []
    if outcome.strengthening:
        yield ["With these in place of your claims of the same names, the model is closed:"]
        for line in outcome.strengthening:
            yield ["  ", (line, "bold")]
        yield []
    for note in outcome.assumptions:
        yield message_line(note.place, "note", note.message)
    style, summary = _SUMMARIES[outcome.verdict]
    yield [
        (f"{outcome.verdict}:", style),
        f" {summary}",
        ", on the assumptions above" * bool(outcome.assumptions),
    ]


def _remarks(violation: Violation, outcome: Outcome) -> Iterator[str]:
    if outcome.verdict is ModelStatus.HOLDS and violation.certain:
        yield "the claims make the body of this instance true, and its head false"
    example = outcome.counterexamples.get(violation.claim.subject)
    if example:
        verb = "flounders" if example.flounders else "succeeds"
        ending = "" if example.goal == example.answer else f" as {example.answer}"
        yield f"the claim is really false: {example.goal} {verb}{ending}"
    elif not violation.certain:
        yield "this may be only an artefact of the domain, which cannot tell apart terms of the same types"

"""The verdict on each entry as plain data, so that a worker process can send it and the cache can keep it."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from floundercheck.lint.entries.entry import Origin, shortened
from floundercheck.lint.faults import Checked, EarlyUse, Fault, Leftover, Loss
from floundercheck.syntax.places import Note, Place, Span


class Conclusion(NamedTuple):
    """An entry's verdict. One whose answers are clean only because a goal was lost is not safe."""

    place: Place
    entry: str
    origin: Origin
    verdict: Literal["safe", "flounders", "unknown"]
    evidence: str | None
    assumptions: tuple[Note, ...]
    delays: bool  # it can reach a delay
    reason: str | None  # unless it is safe with no assumption

    @property
    def is_given(self) -> bool:
        """Whether the entry comes from a flag or the configuration, and so has no text in any file."""
        return self.origin is Origin.DECLARED and self.place[1:3] == self.place[3:]


def conclude(checked: Checked) -> Conclusion:
    entry, verdict = checked.entry, checked.verdict
    kind, reason = _outcome(checked)
    delays = verdict.proof.can_wait or kind != "safe"
    places = ((note, entry.written_at(note.place)) for note in verdict.assumptions)
    # A note whose place stays is not copied, since thousands of verdicts may share it.
    notes = tuple(note if place is note.place else Note(place, note.message) for note, place in places)
    return Conclusion(
        entry.span.place, str(entry), entry.origin, kind, verdict.evidence, notes, delays, reason
    )


def count(conclusions: Iterable[Conclusion]) -> Counter[str]:
    """How many have each verdict. `assuming` counts the safe ones that assume anything."""
    counts = Counter[str]()
    for each in conclusions:
        counts[each.verdict] += 1
        counts["assuming"] += each.verdict == "safe" and bool(each.assumptions)
    return counts


def _outcome(checked: Checked) -> tuple[Literal["safe", "flounders", "unknown"], str | None]:
    verdict = checked.verdict

    def said(note: Note) -> str:
        return f"{note.message} ({checked.entry.written_at(note.place)})"

    if refutations := checked.refutations:
        fault = min(refutations, key=lambda each: bool(each.why_meant))
        return "flounders", _told(fault) + (f", which is meant: {fault.why_meant}" if fault.why_meant else "")
    if verdict.kind != "safe":
        return "unknown", "; ".join([*map(said, verdict.blame[-1:]), *verdict.remarks]) or "it may flounder"
    if verdict.possible_losses:
        return "unknown", said(verdict.possible_losses[0])
    return "safe", said(verdict.assumptions[0]) if verdict.assumptions else None


def _told(fault: Fault) -> str:
    def at(span: Span | None) -> str:
        return f" at {fault.entry.written_at(span.place)}" if span else ""

    if isinstance(fault, Leftover):
        return f"{shortened(fault.witness.text)} leaves a goal waiting{at(fault.goals[0].span)}"
    if isinstance(fault, Loss):
        verb = "drops" if fault.witness.incident.kind == "dropped" else "wrongly commits on"
        return f"{shortened(fault.witness.text)} {verb} a waiting goal{at(fault.witness.incident.span)}"
    assert isinstance(fault, EarlyUse)
    misuse = fault.witness.misuse
    verb = "fails" if misuse.kind == "tested" else "raises an error"
    return f"{shortened(fault.witness.text)} {verb}{at(misuse.span)}, since a goal is still waiting"

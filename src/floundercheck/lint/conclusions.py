"""What became of each entry, in words and places that can cross between processes."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple

from floundercheck.lint.entries.entry import Origin, shortened
from floundercheck.lint.intent import is_error
from floundercheck.lint.rules.evidence import Checked
from floundercheck.syntax.places import Note, Place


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
    notes = tuple(verdict.assumptions)
    return Conclusion(
        entry.span.place, str(entry), entry.origin, kind, verdict.evidence, notes, delays, reason
    )


def count(conclusions: Iterable[Conclusion]) -> Counter[str]:
    """By verdict. `assuming` counts the safe ones that assume anything."""
    counts = Counter[str]()
    for each in conclusions:
        counts[each.verdict] += 1
        counts["assuming"] += each.verdict == "safe" and bool(each.assumptions)
    return counts


def _outcome(checked: Checked) -> tuple[Literal["safe", "flounders", "unknown"], str | None]:
    verdict = checked.verdict
    if witness := verdict.witness:
        first = checked.leftovers[0]
        span = first.goals[0].span
        why = (
            f", which is meant: {first.why_meant}"
            if all(each.why_meant for each in checked.leftovers)
            else ""
        )
        return "flounders", f"{shortened(witness.text)} leaves a goal waiting{_at(span and span.place)}{why}"
    for loss in verdict.faults:
        verb = "drops" if loss.incident.kind == "dropped" else "wrongly commits on"
        where = _at(loss.incident.span and loss.incident.span.place)
        why = f", which is meant: {checked.meant_losses[loss]}" if loss in checked.meant_losses else ""
        return "flounders", f"{shortened(loss.text)} {verb} a waiting goal{where}{why}"
    for raising in (each for each in verdict.misuses if is_error(checked.entry, each.misuse)):
        where = _at(raising.misuse.span and raising.misuse.span.place)
        return "flounders", f"{shortened(raising.text)} raises an error{where}, since a goal is still waiting"
    if verdict.kind != "safe":
        return "unknown", "; ".join([*map(_said, verdict.blame[-1:]), *verdict.remarks]) or "it may flounder"
    if verdict.possible_losses:
        return "unknown", _said(verdict.possible_losses[0])
    return "safe", _said(verdict.assumptions[0]) if verdict.assumptions else None


def _said(note: Note) -> str:
    return f"{note.message} ({note.place})"


def _at(place: Place | None) -> str:
    return f" at {place}" if place else ""

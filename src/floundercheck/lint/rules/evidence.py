"""What the rules judge: a program, and what became of each of its entries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from floundercheck.lint.entries.entries import Entry
from floundercheck.program.program import Program
from floundercheck.syntax.places import Diagnostic, Note, Source

if TYPE_CHECKING:
    from floundercheck.execution.witness.witness import LossWitness
    from floundercheck.verdict.verdicts import Verdict


@dataclass(frozen=True, slots=True)
class Checked:
    entry: Entry
    verdict: "Verdict"
    sightings: "list[LossWitness]" = field(default_factory=list)  # runs that lose a goal, or commit on one
    losses: list[Note] = field(default_factory=list)  # where that was neither seen nor ruled out
    others: "list[Checked]" = field(default_factory=list)  # the same entry, refuted for other causes

    @property
    def conclusion(self) -> str:
        """An entry whose answers are clean only because a goal was lost is not proved."""
        incidents = [each.incident for each in self.sightings if not each.incident.deliberate]
        if self.verdict.witness or any(each.kind == "dropped" or each.refuted for each in incidents):
            return "refuted"
        return "proved" if self.verdict.kind == "safe" and not self.losses else "unknown"


@dataclass(frozen=True, slots=True)
class Evidence:
    program: Program
    sources: Sequence[Source]  # those whose text is to be judged here
    checked: Sequence[Checked]
    strict: bool

    def diagnostics(self, rule: str) -> Iterator[Diagnostic]:
        paths = {source.path for source in self.sources}
        return (each for each in self.program.diagnostics if each.rule == rule and each.place.path in paths)

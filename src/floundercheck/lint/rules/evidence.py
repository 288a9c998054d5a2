"""What the rules judge: a program, and what became of each of its entries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.program.program import Program
from floundercheck.program.roles import Roles
from floundercheck.syntax.places import Diagnostic, Source
from floundercheck.verdict.effort import Effort

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Pending
    from floundercheck.execution.witness.witness import LossWitness, MisuseWitness, Witness
    from floundercheck.verdict.verdicts import Verdict


@dataclass(frozen=True, slots=True)
class Leftover:
    """The goals that a witness leaves waiting for one cause. The first is the one to blame."""

    witness: "Witness"
    goals: "list[Pending]"
    why_meant: str | None

    @property
    def is_constraint(self) -> bool:
        return self.goals[0].constraint


@dataclass(frozen=True, slots=True)
class Checked:
    entry: Entry
    verdict: "Verdict"
    leftovers: list[Leftover]
    meant_losses: "dict[LossWitness, str]"  # each with the reason

    @property
    def is_wrong_guess(self) -> bool:
        """It is a mode of our own making, in which the predicate only waits as it is meant to."""
        excuses = [
            *(each.why_meant for each in self.leftovers),
            *map(self.meant_losses.get, self.verdict.faults),
        ]
        return self.entry.origin is Origin.GUESSED and bool(excuses) and all(excuses)


@dataclass(frozen=True, slots=True)
class Evidence:
    roles: Roles
    sources: Sequence[Source]  # those whose text is to be judged here
    checked: Sequence[Checked]
    strict: bool
    summaries: (
        Summaries  # the program's one table, at the precision "patterns"; `written` has the coarser one
    )
    effort: Effort

    @property
    def program(self) -> Program:
        return self.roles.program

    @property
    def leftovers(self) -> Iterator[tuple[Checked, Leftover]]:
        """Less the doubtful ones that `unproved` tells of, or that rest on how strong our solver is."""
        for each in self.checked:
            for leftover in each.leftovers:
                doubt = leftover.witness.answer.doubt_kind
                if doubt is None or not (doubt == "strength" or each.entry.needs_proof(strict=self.strict)):
                    yield each, leftover

    def misuses(self, *kinds: str) -> "Iterator[tuple[Entry, MisuseWitness]]":
        found = ((each.entry, witness) for each in self.checked for witness in each.verdict.misuses)
        return ((entry, witness) for entry, witness in found if witness.misuse.kind in kinds)

    def diagnostics(self, rule: str) -> Iterator[Diagnostic]:
        paths = {source.path for source in self.sources}
        return (each for each in self.program.diagnostics if each.rule == rule and each.place.path in paths)

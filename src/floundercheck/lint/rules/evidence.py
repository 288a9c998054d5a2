"""What the rules judge: a program, and what became of each of its entries."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.modes import ProgramUsage
from floundercheck.lint.entries.entry import Entry
from floundercheck.lint.faults import Checked, EarlyUse, Fault, Leftover, Loss
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Diagnostic, Note, Source
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.work import Results


@dataclass(frozen=True)
class Evidence:
    usage: ProgramUsage
    sources: Sequence[Source]  # those whose text is to be judged here
    predicates: Container[Predicate]  # those to be summarised: all, unless only an edit is looked at
    checked: Sequence[Checked]
    faults: Sequence[Fault]  # those of the entries, and then the delays that no caller can wake
    strict: bool
    effort: Effort
    results: Results
    confirm: bool = False

    @property
    def program(self) -> Program:
        return self.usage.program

    @property
    def summaries(self) -> Summaries:
        """The program's one table, at the precision "patterns". Its `written` has the coarser one."""
        return self.usage.table

    @cached_property
    def leftovers(self) -> list[Leftover]:
        """The faults that leave goals waiting, other than those that are meant.

        One that another solver might avoid is left to the rule `unproved`, if its entry needs a proof.
        """
        found = (each for each in self.faults if isinstance(each, Leftover) and not each.why_meant)
        return [e for e in found if not (e.witness.answer.doubt and e.entry.needs_proof(strict=self.strict))]

    def losses(self, kind: str) -> Iterator[Loss]:
        return (each for each in self.faults if isinstance(each, Loss) and each.witness.incident.kind == kind)

    def misuses(self, *kinds: str) -> Iterator[EarlyUse]:
        return (e for e in self.faults if isinstance(e, EarlyUse) and e.witness.misuse.kind in kinds)

    def assumptions(self, entry: Entry) -> list[Note]:
        """What the witness of an entry that flounders takes for granted."""
        verdicts = (each.verdict for each in self.checked if each.entry is entry)
        return [note for verdict in verdicts if verdict.witness for note in verdict.assumptions]

    def diagnostics(self, rule: str) -> Iterator[Diagnostic]:
        paths = {source.path for source in self.sources}
        return (each for each in self.program.diagnostics if each.rule == rule and each.place.path in paths)

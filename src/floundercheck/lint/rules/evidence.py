"""What the rules judge: a program, and what became of each of its entries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from floundercheck.lint.entries.entry import Entry
from floundercheck.program.program import Program
from floundercheck.program.roles import Roles
from floundercheck.syntax.places import Diagnostic, Source

if TYPE_CHECKING:
    from floundercheck.verdict.verdicts import Verdict


@dataclass(frozen=True, slots=True)
class Checked:
    entry: Entry
    verdict: "Verdict"


@dataclass(frozen=True, slots=True)
class Evidence:
    roles: Roles
    sources: Sequence[Source]  # those whose text is to be judged here
    checked: Sequence[Checked]
    strict: bool

    @property
    def program(self) -> Program:
        return self.roles.program

    def diagnostics(self, rule: str) -> Iterator[Diagnostic]:
        paths = {source.path for source in self.sources}
        return (each for each in self.program.diagnostics if each.rule == rule and each.place.path in paths)

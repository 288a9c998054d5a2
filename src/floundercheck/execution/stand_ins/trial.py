"""The record of one run with stand-ins."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from floundercheck.execution.stand_ins.clues import Clues
from floundercheck.execution.stand_ins.made_up import Choices, MadeUp, Path
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term

# What a stand-in follows. `guess`: nothing is known of the call, so the run must never support a finding.
Basis = Literal["signature", "asserts", "guess"]


@dataclass(slots=True)
class StandIn:
    """A call that a run did not make, with the results that were made up for it."""

    predicate: Predicate
    span: Span | None
    basis: Basis
    results: dict[Path, Term] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return "the command line" if self.predicate.name == "$arguments" else str(self.predicate)


class Trial:
    """What one run has made up, and how far it got."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.made_up = MadeUp(choices)
        self.clues = Clues(self.made_up)
        self.stand_ins: dict[tuple[Predicate, Span | None], StandIn] = {}
        self.reached: set[Span] = set()  # the places of the goals that it has called
        self.entered: set[Predicate] = set()
        self.calls = 0
        self.streams: dict[str, Path] = {}  # by name: the call that opened it
        self.positions: Counter[str] = Counter()  # how many items each has given

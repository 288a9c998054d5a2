"""The record of one run with stand-ins."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from floundercheck.execution.interpreter.values import Activation
from floundercheck.execution.stand_ins.clues import Clues
from floundercheck.execution.stand_ins.made_up import Choices, MadeUp, Path
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term

# What a stand-in follows. `guess`: nothing is known of the call, so the run must never support a finding.
# `index`: a library exports it. `analysis`: it is the program's own, and known to give ground results.
Basis = Literal["signature", "asserts", "index", "analysis", "guess"]
Outcome = Literal["succeed", "fail", "raise"]


@dataclass(slots=True)
class StandIn:
    """A call that a run did not make, with the results that were made up for it."""

    predicate: Predicate
    span: Span | None
    basis: Basis
    results: dict[Path, Term] = field(default_factory=dict)
    outcome: Outcome = "succeed"  # of its latest call

    @property
    def name(self) -> str:
        return "the command line" if self.predicate.name == "$arguments" else str(self.predicate)


class Record:
    """The stand-ins of one run, and the state of the streams that they have opened."""

    def __init__(self) -> None:
        self.stand_ins: dict[tuple[Predicate, Span | None], StandIn] = {}
        self.current: dict[Activation, tuple[StandIn, Path]] = {}  # each call's, and where its results lie
        self.streams: dict[str, Path] = {}  # by name: the call that opened it
        self.positions: Counter[str] = Counter()  # how many items each has given
        self.has_guessed = False  # the basis of some stand-in is `guess`


class Trial(Record):
    """What one run has made up, and how far it got."""

    def __init__(self, choices: Choices) -> None:
        super().__init__()
        self.choices = choices
        self.made_up = MadeUp(choices)
        self.clues = Clues(self.made_up)
        self.reached: set[Span] = set()  # the places of the goals that it has called
        self.entered: set[Predicate] = set()
        self.calls = 0

"""The faults with waiting goals that checks show, before the policy decides which of them are findings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from floundercheck.lint.entries.entry import Entry, Origin
from floundercheck.lint.findings import EvidenceKind

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Pending
    from floundercheck.execution.stand_ins.trial import StandIn
    from floundercheck.execution.witness.witness import LossWitness, MisuseWitness, Witness
    from floundercheck.verdict.verdicts import Verdict


@dataclass(frozen=True, eq=False, kw_only=True)
class Fault:
    """Something that went wrong with waiting goals. The first of `goals` is the one to blame."""

    entry: Entry
    goals: "Sequence[Pending]"
    evidence: EvidenceKind = "witness"
    stand_ins: "Sequence[StandIn]" = ()
    why_meant: str | None = None  # the reason of the idiom that it follows
    is_meant_if_called: bool = False  # it follows an idiom if another program calls the entry's predicate


@dataclass(frozen=True, eq=False, kw_only=True)
class Leftover(Fault):
    """The goals that an answer leaves waiting for one cause. If no run got there, `witness` has no text."""

    witness: "Witness"
    is_on_every_path: bool = False
    is_printed: bool = False  # the entry also prints, or otherwise uses, a variable before it is settled

    @property
    def is_constraint(self) -> bool:
        return self.goals[0].constraint


@dataclass(frozen=True, eq=False, kw_only=True)
class Loss(Fault):
    """A construct dropped a waiting goal, or committed on it."""

    witness: "LossWitness"


@dataclass(frozen=True, eq=False, kw_only=True)
class EarlyUse(Fault):
    """A built-in got a variable that a constraint or a waiting goal had yet to settle."""

    witness: "MisuseWitness"

    @property
    def is_fatal(self) -> bool:
        """Whether it ends the call in every Prolog, by an error or by failure."""
        return self.witness.misuse.kind != "printed" and not self.witness.misuse.doubt


@dataclass(frozen=True, slots=True)
class Checked:
    """An entry, with its verdict and the faults that its runs showed."""

    entry: Entry
    verdict: "Verdict"
    faults: list[Fault]

    @property
    def refutations(self) -> list[Fault]:
        """The faults that show the entry not to be safe, whether or not they are meant."""
        return [each for each in self.faults if each.evidence == "witness" and _refutes(each)]

    @property
    def is_wrong_guess(self) -> bool:
        """Whether the entry is a guessed mode in which the predicate only waits as it is meant to."""
        left = [each for each in self.faults if isinstance(each, Leftover) and not each.stand_ins]
        excuses = [each.why_meant for each in self.refutations or left]
        return self.entry.origin is Origin.GUESSED and bool(excuses) and all(excuses)


def _refutes(fault: Fault) -> bool:
    if isinstance(fault, Leftover):
        return not fault.witness.answer.doubt
    if isinstance(fault, Loss):
        return fault.witness.is_fault
    return isinstance(fault, EarlyUse) and fault.is_fatal and not fault.why_meant

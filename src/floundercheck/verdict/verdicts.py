"""What is concluded about a goal or a mode, with the evidence."""

from dataclasses import dataclass, field, replace
from typing import Literal

from floundercheck.analysis.proof.attempts import Proof
from floundercheck.domain.modes import Mode
from floundercheck.execution.witness.witness import ErrorWitness, LossWitness, MisuseWitness, Witness
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, has_functor
from floundercheck.syntax.writer import write_term


@dataclass(frozen=True, eq=False)
class Instantiation:
    """Whether a goal, or some call in a mode, raises an instantiation error that nothing catches."""

    kind: Literal["safe", "raises", "unknown"]
    evidence: Literal["model", "run"] | None = None  # if safe
    assumptions: list[Note] = field(default_factory=list)  # what the evidence takes for granted
    witness: ErrorWitness | None = None  # if it raises
    blame: list[Note] = field(default_factory=list)  # the calls down to a site that the models leave open
    remarks: list[str] = field(default_factory=list)  # why runs settled nothing

    @property
    def site(self) -> Note | None:
        """The call that could not be ruled out."""
        return self.blame[-1] if self.blame and self.kind == "unknown" else None

    def blame_in(self, program: Program) -> list[Note]:
        return _in_files(self.blame, program) if self.site else []


@dataclass(frozen=True, eq=False)
class Verdict:
    kind: Literal["safe", "flounders", "unknown"]
    subject: Term | Mode
    module: str
    proof: Proof = field(repr=False)  # what the models say, whatever settled the verdict
    evidence: Literal["model", "run"] | None = None  # if safe
    assumptions: list[Note] = field(default_factory=list)  # what the evidence takes for granted
    witness: Witness | None = None  # if it flounders
    remarks: list[str] = field(default_factory=list)  # why runs settled nothing, or how little they show
    other_witnesses: list[Witness] = field(default_factory=list)  # with other causes than the first
    doubtful: Witness | None = None  # if unknown: it flounders here, but another solver might finish
    losses: list[LossWitness] = field(default_factory=list)  # runs that drop a waiting goal, or commit on one
    possible_losses: list[Note] = field(default_factory=list)  # where that is not ruled out
    misuses: list[MisuseWitness] = field(default_factory=list)  # if every fault was sought
    blocked: list[Term] = field(default_factory=list)  # calls whose runs met a file, a table or the like
    withdrawn: list[tuple[Span | None, str]] = field(
        default_factory=list
    )  # witnesses that SWI-Prolog refutes

    @property
    def goal(self) -> Term | None:
        return goal_of(self.subject)

    @property
    def witnesses(self) -> list[Witness]:
        return [self.witness, *self.other_witnesses] if self.witness else []

    @property
    def faults(self) -> list[LossWitness]:
        """The losses that change what the program does: a goal is dropped, or a commit turns out wrong."""
        return [each for each in self.losses if each.is_fault]

    @property
    def blame(self) -> list[Note]:
        """The calls down to a delay that the models could not discharge, outermost first."""
        return self.proof.blame.chain

    def blame_in(self, program: Program) -> list[Note]:
        """`blame` without the calls in the query's own text, unless the delay itself is there."""
        return _in_files(self.blame, program)

    def cleared(self, assumptions: list[Note], exception: Term | None) -> "Verdict":
        """The verdict made safe, since a run's whole tree is clean.

        An uncaught `exception` may have ended it.
        """
        remarks = []
        if exception is not None:
            remarks.append(f"the run ended in the uncaught exception {_shown(exception)}, so it shows little")
        return replace(
            self, kind="safe", evidence="run", assumptions=assumptions, remarks=remarks, doubtful=None
        )

    def only_raising(self, exception: Term) -> "Verdict":
        remark = f"it has no answer, and ends in the uncaught exception {_shown(exception)}"
        return replace(self, remarks=[*self.remarks, remark])

    def refuted(self, witness: Witness, assumptions: list[Note]) -> "Verdict":
        return replace(
            self, kind="flounders", evidence=None, assumptions=assumptions, witness=witness, remarks=[]
        )

    def doubted(self, remark: str) -> "Verdict":
        """The verdict made unknown, whatever the models said."""
        return replace(self, kind="unknown", evidence=None, remarks=[*self.remarks, remark])


def goal_of(subject: Term | Mode) -> Term | None:
    """The one call that the subject stands for. A mode with arguments stands for many."""
    if isinstance(subject, Mode):
        return None if subject.args else Struct(subject.name)
    return subject


def _in_files(chain: list[Note], program: Program) -> list[Note]:
    paths = {source.path for source in program.sources}
    return [note for note in chain[:-1] if note.place.path in paths] + chain[-1:]


def _shown(exception: Term) -> str:
    return write_term(exception.args[0] if has_functor(exception, "error", 2) else exception)

"""What is concluded about a goal or a mode, with the evidence."""

from dataclasses import dataclass, field
from typing import Literal

from floundercheck.analysis.prover import Proof
from floundercheck.domain.modes import Mode
from floundercheck.execution.witness import Witness
from floundercheck.syntax.places import Note
from floundercheck.syntax.terms import Term


@dataclass(frozen=True, eq=False)
class Verdict:
    kind: Literal["safe", "flounders", "unknown"]
    subject: Term | Mode
    module: str
    proof: Proof = field(repr=False)  # what the models say, whatever settled the verdict
    evidence: Literal["model", "run"] | None = None  # if safe
    assumptions: list[Note] = field(default_factory=list)  # if safe
    witness: Witness | None = None  # if it flounders
    remarks: list[str] = field(default_factory=list)  # why runs settled nothing, or how little they show

    @property
    def blame(self) -> list[Note]:
        """The calls down to a delay that the models could not discharge, outermost first."""
        return [] if self.proof.safe else self.proof.blame.chain

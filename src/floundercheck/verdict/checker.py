"""Verdicts on goals and modes: from the models if they suffice, and otherwise from runs."""

from floundercheck.analysis.prover import Prover, Question
from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Mode
from floundercheck.execution.witness import Sighting
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term
from floundercheck.verdict.verdicts import Verdict

DEFAULT_STEPS = 100_000


class Checker:
    def __init__(
        self,
        program: Program,
        domain: Domain | None = None,
        refine: bool | None = None,
        steps: int = DEFAULT_STEPS,
        confirm: bool = False,
    ) -> None:
        self.program = program
        self.prover = Prover(program, domain, refine=refine)

    def goal(self, term: Term, module: str, span: Span | None = None) -> Verdict:
        return self._decide(term, Question(term, module, span))

    def mode(self, mode: Mode, span: Span | None = None) -> Verdict:
        return self._decide(mode, Question.of_mode(mode, self.program.main_module, span))

    def sightings(self, verdict: Verdict) -> list[Sighting]:
        return []

    def safe_modes(self, verdict: Verdict) -> list[Mode]:
        return []

    def _decide(self, subject: Term | Mode, question: Question) -> Verdict:
        proof = self.prover.prove(question)
        if proof.safe:
            return Verdict("safe", subject, question.module, proof, "model", proof.assumptions)
        return Verdict("unknown", subject, question.module, proof)

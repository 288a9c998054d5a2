"""What SWI-Prolog adds to a verdict: it replays witnesses, and runs what the interpreter cannot."""

from collections.abc import Sequence
from dataclasses import replace

from floundercheck.execution.interpreter.outcomes import Answer, Pending
from floundercheck.execution.swipl.process import Clean, Floundered, SwiProlog
from floundercheck.execution.witness.witness import Witness, pasteable
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import USER
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, variables
from floundercheck.verdict.verdicts import Verdict

TIME_LIMIT = 10  # seconds, for one goal
CANDIDATE_TIME_LIMIT = 3
MAX_CANDIDATES = 6


class Confirmer:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._prolog = SwiProlog(program)

    def replay(self, verdict: Verdict, witness: Witness) -> Verdict:
        outcome = self._prolog.run(witness.goal, witness.module, TIME_LIMIT)
        if isinstance(outcome, Floundered):
            return verdict.refuted(replace(witness, confirmed=True), [])
        why = "no answer flounders in SWI-Prolog" if isinstance(outcome, Clean) else outcome.reason
        return verdict.doubted(f"the witness {witness.text} was not confirmed: {why}")

    def decide(self, verdict: Verdict, goal: Term) -> Verdict:
        outcome = self._prolog.run(goal, verdict.module, TIME_LIMIT)
        if isinstance(outcome, Floundered):
            return verdict.refuted(self._witness(verdict, goal, outcome), [])
        if isinstance(outcome, Clean):
            return verdict.cleared(self._program.caveats, outcome.exception)
        return replace(verdict, remarks=[*verdict.remarks, outcome.reason])

    def search(self, verdict: Verdict, goals: Sequence[Term]) -> Verdict:
        for goal in goals[:MAX_CANDIDATES]:
            outcome = self._prolog.run(goal, verdict.module, CANDIDATE_TIME_LIMIT)
            if isinstance(outcome, Floundered):
                return verdict.refuted(self._witness(verdict, goal, outcome), [])
        return verdict

    def _witness(self, verdict: Verdict, goal: Term, outcome: Floundered) -> Witness:
        """SWI-Prolog does not say where a goal was suspended, so the places are those that models blame."""
        notes = (
            verdict.blame or [note for note in verdict.assumptions if note not in self._program.caveats][:1]
        )
        spans = [span for note in notes if (span := self._span(note))]
        pending = tuple(_pending(each, spans) for each in outcome.pending)
        text = pasteable(self._program, goal, verdict.module)
        return Witness(
            goal, verdict.module, text, Answer(outcome.goal, pending), outcome.number, confirmed=True
        )

    def _span(self, note: Note) -> Span | None:
        place = note.place
        for source in self._program.sources:
            if source.path == place.path:
                return Span(
                    source,
                    source.offset(place.line, place.column),
                    source.offset(place.end_line, place.end_column),
                )
        return None


def _pending(shown: Term, spans: Sequence[Span]) -> Pending:
    goal, module = strip_module(shown, USER)
    name, args = (goal.name, goal.args) if type(goal) is Struct else ("", ())
    return Pending(
        goal=goal,
        span=spans[-1] if spans else None,
        declaration=None,
        awaited=tuple(variables(*args[:1]) if name in ("freeze", "when") else variables(goal)),
        names=(),
        constraint=name == "dif" or module.startswith("clp") or name == "{}",
        calls=tuple(spans[:-1]),
    )

"""Verdicts on goals and modes: from the models if they suffice, and otherwise from runs."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.types import LIST, PARTIAL_LIST, VAR
from floundercheck.execution.shares import Share
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, Var
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.verdicts import Instantiation, Verdict, goal_of
from floundercheck.verdict.work import Results, Work

if TYPE_CHECKING:
    from floundercheck.analysis.proof.error_prover import ErrorProver
    from floundercheck.execution.witness.raising import ErrorSearcher
    from floundercheck.execution.witness.search import Observed, Searcher
    from floundercheck.verdict.confirmation import Confirmer

_MONOTONIC = "assumes that the solver propagates no less in a call whose outputs are partly bound"
_FULL_NAMES = {LIST: "list", PARTIAL_LIST: "incomplete_list", VAR: "var"}


class Checker:
    """Gives verdicts on the goals and modes of one program.

    With `confirm`, SWI-Prolog runs the user's code. With `every_fault`, runs go on after a witness.
    """

    def __init__(
        self,
        program: Program,
        domain: Domain | None = None,
        refine: bool | None = None,
        effort: Effort | None = None,
        *,
        confirm: bool = False,
        every_fault: bool = False,
        summaries: Summaries | None = None,
        results: Results | None = None,
    ) -> None:
        self._results = results or Results()
        self.program = program
        self.effort = effort or Effort()
        self.prover = Prover(program, domain, refine=refine, budget=self.effort.nodes, summaries=summaries)
        self._domain, self._refine, self._every_fault = domain, refine, every_fault
        self._confirmer: Confirmer | None = None
        if confirm:
            from floundercheck.verdict import confirmation

            self._confirmer = confirmation.Confirmer(program)

    @deep_recursion()
    def goal(
        self, term: Term, module: str, span: Span | None = None, effort: Effort | None = None
    ) -> Verdict:
        """Whether the goal can flounder. `span` is the place to show where its own text has none."""
        work = Work.on_goal(term, module, span, effort := effort or self.effort)
        return self._results.result(work, lambda: self._verdict(term, Question(term, module, span), effort))

    @deep_recursion()
    def mode(self, mode: Mode, span: Span | None = None, effort: Effort | None = None) -> Verdict:
        question = Question.of_mode(mode, self.program.main_module, span)
        work = Work.on_mode(mode, span, effort := effort or self.effort)
        return self._results.result(work, lambda: self._verdict(mode, question, effort))

    def _verdict(self, subject: Term | Mode, question: Question, effort: Effort) -> Verdict:
        return self._by_runs(self._by_model(subject, question), effort)

    @deep_recursion()
    def instantiation(
        self, subject: Term | Mode, module: str, span: Span | None = None, effort: Effort | None = None
    ) -> Instantiation:
        """Whether the goal or mode can raise an instantiation error, which is worked out only here."""
        question = (
            Question.of_mode(subject, module, span)
            if isinstance(subject, Mode)
            else Question(subject, module, span)
        )
        proof, steps = self.error_prover.prove_no_error(question), (effort or self.effort).steps
        if proof.safe:
            result = Instantiation("safe", "model", proof.assumptions)
        else:
            result = Instantiation("unknown", blame=proof.blame)
        if not steps or (proof.safe and proof.assumptions == proof.caveats):
            return result
        goal = goal_of(subject)
        if goal is None:
            assert isinstance(subject, Mode)
            places = [note.place for note in proof.blame]
            steps = Share.NO_LEAD.of(steps) if proof.safe else steps
            found = self._error_searcher.in_mode(subject, question.module, steps, places)
        else:
            found = self._error_searcher.in_goal(goal, question.module, steps)
        if found.is_complete:
            return Instantiation("safe", "run", [*proof.run_caveats, *found.assumptions])
        if found.witness:
            result = Instantiation("raises", None, proof.run_caveats, found.witness, proof.blame)
        elif not proof.safe:
            result = replace(result, remarks=list(found.remarks))
        return self._confirmer.errors(result, goal, question.module) if self._confirmer else result

    @cached_property
    def error_prover(self) -> "ErrorProver":
        from floundercheck.analysis.proof.error_prover import ErrorProver  # `lint` does without it

        return ErrorProver(self.program, self._domain, refine=self._refine, budget=self.effort.nodes)

    @cached_property
    def _error_searcher(self) -> "ErrorSearcher":
        from floundercheck.execution.witness import raising

        return raising.ErrorSearcher(self.program, CallGraph(self.prover.written))

    @deep_recursion()
    def safe_modes(self, verdict: Verdict) -> list[Mode]:
        """The weakest modes of the subject's predicate that the models prove with no assumption."""
        subject, module = verdict.subject, verdict.module
        if isinstance(subject, Mode):
            name, arity = subject.name, len(subject.args)
        else:
            call, module = strip_module(subject, module)
            if type(call) is not Struct:
                return []
            name, arity = call.name, len(call.args)
        predicate = self.program.resolve(module, name, arity)
        if predicate.builtin or not predicate.defined:
            return []
        qualifier = None if module == self.program.main_module else module
        modes = [in_full(Mode(name, mode.args, qualifier)) for mode in self.prover.safe_modes(predicate)]
        return [
            mode for mode in modes if not self._is_open(self._by_model(mode, Question.of_mode(mode, module)))
        ]

    @deep_recursion()
    def with_error_noted(self, verdict: Verdict) -> Verdict:
        """Adds a remark if a goal is safe only because it raises an error before any answer."""
        goal, steps = verdict.goal, Share.GLANCE.of(self.effort.steps)
        if verdict.evidence != "model" or goal is None or not steps:
            return verdict
        from floundercheck.execution.interpreter.interpreter import Interpreter

        run = Interpreter(self.program).run(goal, verdict.module, steps=steps)
        if next(iter(run), None):
            return verdict
        if run.stopped and self._confirmer:
            return self._confirmer.with_error_noted(verdict, goal)
        return verdict if run.stopped or run.exception is None else verdict.only_raising(run.exception)

    def _by_model(self, subject: Term | Mode, question: Question) -> Verdict:
        proof = self.prover.prove(question)
        if proof.safe:
            verdict = Verdict("safe", subject, question.module, proof, "model", proof.assumptions)
        else:
            verdict = Verdict("unknown", subject, question.module, proof)
        return replace(verdict, possible_losses=proof.losses)

    def _is_open(self, verdict: Verdict) -> bool:
        """Whether a run could improve the verdict: it is not yet safe, or assumes more than its caveats."""
        return verdict.kind != "safe" or verdict.assumptions != verdict.proof.caveats

    def _by_runs(self, verdict: Verdict, effort: Effort) -> Verdict:
        is_open = self._is_open(verdict)
        may_misuse = self._every_fault and verdict.proof.can_wait
        if not (effort.steps and (is_open or verdict.possible_losses or may_misuse)):
            return verdict
        if verdict.goal is None and not (verdict.proof.may_meet_a_delay or self._confirmer):
            return verdict  # runs cannot prove a mode, and none of them could flounder
        from floundercheck.execution.witness.search import Leads
        from floundercheck.execution.witness.trials import Aim

        aim = Aim(is_open, bool(verdict.possible_losses), self._every_fault)
        subject, module, goal = verdict.subject, verdict.module, verdict.goal
        if goal is not None:
            observed = self._searcher.goal(goal, module, effort.steps, aim)
        else:
            assert isinstance(subject, Mode)
            hints = None if verdict.proof.safe else self.prover.example(Question.of_mode(subject, module))
            chains = [verdict.blame, *([note] for note in verdict.possible_losses)]
            leads = Leads(hints, [[note.place for note in chain] for chain in chains if chain])
            has_outputs = any(arg.type.variables for arg in subject.args)
            has_lead = verdict.proof.can_wait and (aim.residue or aim.losses or has_outputs)
            effort = effort if has_lead else effort.share(Share.NO_LEAD)
            observed = self._searcher.mode(subject, module, effort.steps, aim, leads, effort.reserve)
        possible = _still_possible(verdict, observed)
        verdict = replace(
            verdict,
            losses=observed.losses,
            possible_losses=possible,
            misuses=observed.misuses,
            blocked=observed.blocked,
        )
        verdict = self._settled(verdict, observed) if is_open else verdict
        if verdict.kind == "unknown" and not verdict.doubtful:
            verdict = self._by_general_call(verdict, effort)
        return self._confirmer.replayed(verdict) if self._confirmer else verdict

    def _by_general_call(self, verdict: Verdict, effort: Effort) -> Verdict:
        """A mode with only outputs is safe if its code is pure, and its most general call ends clean."""
        mode, proof = verdict.subject, verdict.proof
        if not (isinstance(mode, Mode) and mode.args and all(arg.is_output for arg in mode.args)):
            return verdict
        if not self.prover.is_pure(Question.of_mode(mode, verdict.module)):
            return verdict
        from floundercheck.execution.witness.trials import Aim

        goal = Struct(mode.name, tuple(Var() for _ in mode.args))
        steps = effort.share(Share.SIDE).steps + effort.reserve
        observed = self._searcher.goal(goal, verdict.module, steps, Aim())
        if not observed.is_complete or observed.exception is not None:
            return verdict
        span = self.program.resolve(verdict.module, mode.name, len(mode.args)).span
        if proof.constrains and span is None:
            return verdict
        solver = [Note(span.place, _MONOTONIC)] if span and proof.constrains else []
        return verdict.cleared([*proof.run_caveats, *observed.assumptions, *solver], None)

    def _settled(self, verdict: Verdict, observed: "Observed") -> Verdict:
        caveats, confirmer = verdict.proof.run_caveats, self._confirmer
        if observed.is_complete:
            return verdict.cleared([*caveats, *observed.assumptions], observed.exception)
        if witnesses := [each for each in observed.witnesses if each.answer.doubt is None]:
            first, *others = witnesses
            return replace(verdict, other_witnesses=others).refuted(first, caveats)
        unfinished = observed.unfinished
        if observed.witnesses:
            doubtful = observed.witnesses[0]
            verdict = replace(verdict.doubted(f"{doubtful.answer.doubt}"), doubtful=doubtful)
            unfinished = [doubtful.goal, *unfinished]
        else:
            verdict = replace(verdict, remarks=observed.remarks)
        if confirmer is None:
            return verdict
        if (goal := verdict.goal) is not None:
            return confirmer.decide(verdict, goal)
        return confirmer.search(verdict, unfinished)

    @cached_property
    def _searcher(self) -> "Searcher":
        from floundercheck.execution.witness import search  # what the models prove need not wait for this

        return search.Searcher(self.program, CallGraph(self.prover.written))


def _still_possible(verdict: Verdict, observed: "Observed") -> list[Note]:
    """The losses that the models allow, less those that the runs rule out or show to be deliberate."""
    incidents = [each.incident for each in observed.losses]
    if observed.is_complete and all(each.deliberate or each.pending.entailed for each in incidents):
        return []
    deliberate = {each.span.place: each.deliberate for each in incidents if each.span}
    return [note for note in verdict.possible_losses if not deliberate.get(note.place)]


def in_full(mode: Mode) -> Mode:
    """The mode with its types' full names, such as `list` for `l`. The short names are for formulas."""
    args = (Argument(arg.type, _FULL_NAMES.get(arg.type, arg.type_name)) for arg in mode.args)
    return replace(mode, args=tuple(args))

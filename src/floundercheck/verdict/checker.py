"""Verdicts on goals and modes: from the models if they suffice, and otherwise from runs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from floundercheck.analysis.proof.prover import Proof, Prover, Question
from floundercheck.domain.domains import Domain
from floundercheck.domain.modes import Argument, Mode
from floundercheck.domain.types import LIST, PARTIAL_LIST, VAR, instances_of
from floundercheck.execution.interpreter.outcomes import Pending, Stop
from floundercheck.execution.witness.witness import LossWitness, Witness, pasteable
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term
from floundercheck.verdict.verdicts import Verdict

if TYPE_CHECKING:
    from floundercheck.execution.witness.search import Runner, Search
    from floundercheck.verdict.confirmation import Confirmer

DEFAULT_STEPS = 200_000
FAIR_SHARE = 4  # of a goal's steps, one in this many is kept for a fair search
MAX_OTHERS = 10  # witnesses of one subject, after the first

_FULL_NAMES = {LIST: "list", PARTIAL_LIST: "incomplete_list", VAR: "var"}


class _Watched(NamedTuple):
    sightings: list[LossWitness]
    is_complete: bool = False  # no run could show more


class Checker:
    """`steps` bounds the runs for each goal or mode. With `confirm`, SWI-Prolog runs the user's code."""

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
        self.steps_used = 0  # by all runs so far
        self._steps = steps
        self._latest: tuple[object, Proof] | None = None
        self._seen: dict[Verdict, _Watched] = {}
        self._confirmer: Confirmer | None = None
        if confirm:
            from floundercheck.verdict import confirmation

            self._confirmer = confirmation.Confirmer(program)

    @deep_recursion()
    def goal(self, term: Term, module: str, span: Span | None = None, steps: int | None = None) -> Verdict:
        """`span` stands in for places that the goal's own text lacks."""
        steps = self._steps if steps is None else steps
        verdict = self._by_model(term, Question(term, module, span))
        return self._by_run(verdict, term, steps) if steps and self._is_open(verdict) else verdict

    @deep_recursion()
    def mode(self, mode: Mode, span: Span | None = None, steps: int | None = None) -> Verdict:
        steps = self._steps if steps is None else steps
        verdict = self._by_model(mode, Question.of_mode(mode, self.program.main_module, span))
        if not (steps and self._is_open(verdict)):
            return verdict
        if mode.args:
            return self._by_search(verdict, mode, steps)
        return self._by_run(verdict, Struct(mode.name), steps)

    @deep_recursion()
    def other_refutations(self, verdict: Verdict, steps: int) -> list[Verdict]:
        """Of the same subject, with goals left waiting at other places and for other reasons."""
        others, latest = list[Verdict](), verdict.witness
        seen: list[Pending] = []
        for _ in range(MAX_OTHERS):
            if latest is None:
                break
            seen += latest.answer.pending
            latest = self._other_witness(verdict, {goal.span for goal in seen}, steps)
            origins = {goal.origins[0].place for goal in seen if goal.origins}
            if latest and not all(g.origins and g.origins[0].place in origins for g in latest.answer.pending):
                others.append(self._refuted(verdict, latest))
        return others

    def sightings(self, verdict: Verdict, steps: int | None = None) -> list[LossWitness]:
        """Runs that lose a waiting goal, or commit on one. That can happen whatever the verdict."""
        return self._watched(verdict, steps).sightings

    def losses(self, verdict: Verdict, steps: int | None = None) -> list[Note]:
        """The proof's `losses`, less those that runs rule out or show to be deliberate."""
        sightings, is_complete = self._watched(verdict, steps)
        deliberate = {
            each.incident.span.place: each.incident.deliberate for each in sightings if each.incident.span
        }
        if is_complete and all(each.incident.deliberate for each in sightings):
            return []
        return [note for note in verdict.proof.losses if not deliberate.get(note.place)]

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

    def _by_model(self, subject: Term | Mode, question: Question) -> Verdict:
        # A question is often put twice in a row: to the models alone, and then with runs.
        asked = (subject, question.module, question.span)
        if self._latest is None or self._latest[0] != asked:
            self._latest = asked, self.prover.prove(question)
        proof = self._latest[1]
        if proof.safe:
            return Verdict("safe", subject, question.module, proof, "model", proof.assumptions)
        return Verdict("unknown", subject, question.module, proof)

    def _is_open(self, verdict: Verdict) -> bool:
        """Whether a run could tell more. It rests on the same reading, so it cannot remove a caveat."""
        return verdict.kind != "safe" or verdict.assumptions != self.prover.caveats

    def _by_run(self, verdict: Verdict, goal: Term, steps: int) -> Verdict:
        trials = self._runner.trials(verdict.module, steps)
        trial = trials.depth_first(goal, steps - steps // FAIR_SHARE)
        stop = trial.run.stopped
        if trial.residue:
            return self._refuted(verdict, trials.witness(trial))
        if stop is None:
            return verdict.cleared(self.prover.caveats, trial.run.exception)
        remarks = [_why_stopped(stop)]
        instances = trials.floundered_instances(goal) if stop.reason == "steps" else []
        if found := trials.best(instances):
            return self._refuted(verdict, trials.witness(found))
        if instances:
            answer = pasteable(self.program, instances[0], verdict.module)
            remarks.append(f"a fair search finds that {answer} flounders, but a depth-first one did not")
        verdict = replace(verdict, remarks=remarks)
        return self._confirmer.decide(verdict, goal) if self._confirmer else verdict

    def _by_search(self, verdict: Verdict, mode: Mode, steps: int) -> Verdict:
        trials, goals, candidates = self._search(mode, verdict.module, steps)
        if found := trials.best(goals):
            return self._refuted(verdict, trials.witness(trials.shrunk(found, candidates.smaller)))
        remarks = [f"no witness was found; calls tried: {trials.tried}"]
        if 2 * len(trials.unmodelled) > trials.tried and (stop := trials.unmodelled[0].run.stopped):
            remarks.append(_why_stopped(stop))
        verdict = replace(verdict, remarks=remarks)
        undecided = [trial.goal for trial in trials.unmodelled]
        return self._confirmer.search(verdict, undecided) if self._confirmer else verdict

    def _other_witness(self, verdict: Verdict, known: set[Span | None], steps: int) -> Witness | None:
        subject, module = verdict.subject, verdict.module
        goals: Iterable[Term]
        if isinstance(subject, Mode):
            trials, goals, _ = self._runner.search(subject, module, steps)
        else:
            trials, goals = self._runner.trials(module, steps), [subject]
        trials.known = known
        found = trials.best(goals)
        return trials.witness(found) if found else None

    def _refuted(self, verdict: Verdict, witness: Witness | None) -> Verdict:
        if witness is None:
            return verdict.doubted("a run floundered, but could not be traced within the steps allowed")
        if self._confirmer:
            return self._confirmer.replay(verdict, witness)
        return verdict.refuted(witness, self.prover.caveats)

    def _watched(self, verdict: Verdict, steps: int | None) -> _Watched:
        steps = self._steps if steps is None else steps
        if not (steps and verdict.proof.losses):
            return _Watched([])
        if verdict not in self._seen:
            self._seen[verdict] = self._watch(verdict.subject, verdict.module, steps)
        return self._seen[verdict]

    @deep_recursion()
    def _watch(self, subject: Term | Mode, module: str, steps: int) -> _Watched:
        if isinstance(subject, Mode) and subject.args:
            trials, goals, _ = self._search(subject, module, steps)
            return _Watched(trials.sightings(trials.each(goals, to_the_end=True)))
        trials = self._runner.trials(module, steps)
        goal = Struct(subject.name) if isinstance(subject, Mode) else subject
        trial = trials.depth_first(goal, steps, to_the_end=True)
        return _Watched(trials.sightings([trial]), trial.run.complete)

    def _search(self, mode: Mode, module: str, steps: int) -> "Search":
        return self._runner.search(mode, module, steps, self._example(mode, module))

    def _example(self, mode: Mode, module: str) -> list[Term] | None:
        """Arguments that a call in the mode may end with, if it flounders."""
        predicate = self.program.resolve(module, mode.name, len(mode.args))
        if predicate.builtin or not predicate.defined:
            return None
        tuples = self.prover.floundering(predicate)
        for position, arg in enumerate(mode.args):
            tuples = tuples.where(tuples.test(position, instances_of(arg.type)))
        return tuples.example()

    def _spend(self, steps: int) -> None:
        self.steps_used += steps

    @cached_property
    def _runner(self) -> "Runner":
        from floundercheck.execution.witness.search import (
            Runner,  # what the models prove need not wait for this
        )

        return Runner(self.program, self._spend)


def _why_stopped(stop: Stop) -> str:
    if stop.reason == "steps":
        return "the run did not end within the steps allowed"
    return f"the run stopped{f' at {stop.span.place}' if stop.span else ''}: {stop.message}"


def in_full(mode: Mode) -> Mode:
    """With `list` for `l`: the short names are for formulas."""
    args = (Argument(arg.type, _FULL_NAMES.get(arg.type, arg.type_name)) for arg in mode.args)
    return replace(mode, args=tuple(args))

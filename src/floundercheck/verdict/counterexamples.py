"""Real answers that a model rules out. They tell a false claim from one that the domain cannot prove."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.modes import OUTPUT, Argument, Mode
from floundercheck.domain.types import GROUND, LIST, SHIPPED, Type, instances_of
from floundercheck.execution.interpreter.outcomes import Answer
from floundercheck.execution.witness.candidates import Candidates
from floundercheck.execution.witness.search import MAX_ROUTES, Leads, Searcher
from floundercheck.execution.witness.trials import START_COST
from floundercheck.execution.witness.witness import ErrorWitness
from floundercheck.graphs import breadth_first
from floundercheck.model.claims import Claim, Model, types_of
from floundercheck.model.instances import term_text
from floundercheck.model.outcomes import Cause, Counterexample, ModelStatus, Outcome, Violation
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Place
from floundercheck.syntax.terms import Struct, Term, Var, variables
from floundercheck.syntax.wording import listed
from floundercheck.verdict.causes import Derivation, Judge, path_through
from floundercheck.verdict.checker import Checker

DEFAULT_STEPS = 2_000  # for one goal
GOALS_PER_MODE = 25  # a mode gets the steps of this many goals
GOALS_IN_ALL = 400  # and the searches of modes get those of this many, all together
MAX_CLAIMS = 20
MAX_MODES = 3  # for one claim
MAX_PLACES = 16  # that the search of one mode is steered to
MAX_UNBOUND = 8  # arguments that are tried unbound, one at a time


class Refuter(Searcher):
    """Runs calls of a predicate until one has an answer that is ruled out, and then finds the cause."""

    def __init__(self, checker: Checker, steps: int, judge_calls: Judge = lambda *_: None) -> None:
        """`judge_calls` is for the calls that a goal leads to."""
        super().__init__(checker.program, CallGraph(checker.prover.written))
        self._checker, self._steps, self._judge_calls = checker, steps, judge_calls
        self._left = steps * GOALS_IN_ALL

    def _spend(self, steps: int) -> None:
        self._left -= steps

    def among(
        self, goals: Iterable[Term], predicate: Predicate, module: str, judge: Judge, *, fair: bool = False
    ) -> Counterexample | None:
        left = self._steps * GOALS_PER_MODE
        for goal in goals:
            if left <= 0:
                break
            run = self._interpreter.run(goal, module, steps=self._steps, fair=fair)
            for number, answer in enumerate(run):
                if _is_wrong(answer, predicate, judge):
                    again = self._interpreter.run(goal, module, steps=4 * self._steps, fair=fair, proofs=True)
                    return self._explained(goal, module, next(islice(again, number, None), answer), judge)
            left -= run.steps_used + START_COST
            self._spend(run.steps_used + START_COST)
        return None

    def in_mode(
        self, mode: Mode, predicate: Predicate, judge: Judge, near: Sequence[Place]
    ) -> Counterexample | None:
        """Searches the mode for an answer that `judge` rules out.

        It tries inputs that lead towards the places `near`, then to each clause in reach, and then the
        smallest.
        """
        module, steps = mode.module or predicate.module, self._steps * GOALS_PER_MODE // 2
        candidates = Candidates(self._graph, predicate, mode.name, [arg.type for arg in mode.args])
        called = breadth_first([predicate], self._graph.callees)
        clauses = (clause.span.place for each in called for clause in each.clauses if clause.span)
        places = [[place] for place in islice(chain(near, clauses), MAX_PLACES)]
        for start in range(0, len(places) or 1, MAX_ROUTES):
            if self._left <= 0:
                break
            leads = Leads(None, places[start : start + MAX_ROUTES])
            inputs = self._narrowed(predicate, candidates.inputs(module), leads, steps, self._spend)
            if found := self.among(candidates.goals(inputs), predicate, module, judge):
                return found
        return None

    def of_witness(self, goal: Term, module: str, number: int, judge: Judge) -> Counterexample | None:
        """The counterexample for a goal that is known to flounder at its answer of that `number`, from 1."""
        run = self._interpreter.run(goal, module, steps=self._checker.effort.steps, proofs=True)
        answer = next(islice(run, number - 1, None), None)
        return self._explained(goal, module, answer, judge) if answer else None

    def of_error(self, witness: ErrorWitness, predicate: Predicate) -> Counterexample:
        goal, cause = term_text(self._program, witness.module, witness.goal), None
        if witness.span and witness.span.source in self._program.sources:
            lacking = listed(witness.names, "or") or "a value"
            message = f"{witness.culprit} needs {lacking}, which is still unbound here"
            cause = Cause(witness.span, message, path_through(self._program, witness.calls), predicate)
        return Counterexample(goal, goal, "raises an instantiation error", cause)

    def of_claim(self, model: Model, claim: Claim, violations: Sequence[Violation]) -> Counterexample | None:
        """Tries the heads that the analysis suggests, and then searches their modes as `query` does."""
        predicate, stage = claim.subject

        def judge(_: Predicate, args: Sequence[Term], flounders: bool) -> bool | None:
            counts = stage is Stage.SF or flounders == (stage is Stage.F)
            return model.allows(predicate, stage, args) if counts else True

        heads = [violation.head for violation in violations if violation.head]
        if stage is Stage.E:
            return self._of_error_claim(model, predicate, heads)
        if found := self.among(_goals(predicate, heads), predicate, predicate.module, judge, fair=True):
            return found
        said = model.columns[claim.subject]
        modes = dict.fromkeys(
            Mode(predicate.name, tuple(map(_argument, head.args, said)), predicate.module) for head in heads
        )
        for mode in islice(modes, MAX_MODES if self._left > 0 else 0):
            for witness in self._checker.mode(mode).witnesses if stage is not Stage.P else ():
                if _is_wrong(witness.answer, predicate, judge):
                    return self.of_witness(witness.goal, witness.module, witness.number, judge)
            if found := self.in_mode(mode, predicate, judge, [each.span.place for each in violations]):
                return found
        return None

    def _of_error_claim(
        self, model: Model, predicate: Predicate, heads: Sequence[Struct]
    ) -> Counterexample | None:
        modes = (Mode(predicate.name, tuple(_argument(arg, ()) for arg in head.args)) for head in heads)
        subjects: list[Term | Mode] = [*_goals(predicate, heads), *islice(dict.fromkeys(modes), MAX_MODES)]
        for subject in subjects:
            witness = self._checker.instantiation(subject, predicate.module).witness
            if witness and witness.state is not None and not model.allows(predicate, Stage.E, witness.state):
                return self.of_error(witness, predicate)
        return None

    def _explained(self, goal: Term, module: str, answer: Answer, judge: Judge) -> Counterexample:
        program = self._program
        cause = Derivation(program, goal, answer, self._judge_calls, judge).cause() if answer.proof else None
        asked, answered = (term_text(program, module, term) for term in (goal, answer.goal))
        return Counterexample(
            asked,
            answered,
            "flounders" if answer.pending else "succeeds",
            cause,
            bool(variables(answer.goal)),
        )


def with_counterexamples(outcome: Outcome, model: Model, refuter: Refuter) -> Outcome:
    """Gives each doubted claim a run. One that a run refutes is blamed where that run went wrong."""
    doubted: dict[Claim, list[Violation]] = {}
    for violation in outcome.violations:
        assert type(violation.claim) is Claim
        doubted.setdefault(violation.claim, []).append(violation)
    examples = {
        claim: refuter.of_claim(model, claim, own) for claim, own in islice(doubted.items(), MAX_CLAIMS)
    }
    if not any(examples.values()):
        return outcome
    shown = (
        _shown(own, example) if (example := examples.get(claim)) else own for claim, own in doubted.items()
    )
    return replace(outcome, verdict=ModelStatus.VIOLATED, violations=[*chain.from_iterable(shown)])


def _shown(violations: list[Violation], example: Counterexample) -> list[Violation]:
    """The violations of one claim, with the one that the run shows first."""
    if (cause := example.cause) is None:
        return [replace(each, example=example) for each in violations]
    if any(each.span == cause.span for each in violations):
        ordered = sorted(violations, key=lambda each: each.span != cause.span)
        return [replace(each, example=example) for each in ordered]
    first = violations[0]
    message = cause.message or f"this gives {cause.wrong} an answer that the model rules out"
    is_passed_on = cause.wrong is not first.predicate
    return [
        replace(
            first,
            span=cause.span,
            message=message,
            instance=None,
            certain=True,
            passed_on=is_passed_on,
            example=example,
        )
    ]


def _is_wrong(answer: Answer, predicate: Predicate, judge: Judge) -> bool:
    assert type(answer.goal) is Struct
    return answer.doubt is None and judge(predicate, answer.goal.args, bool(answer.pending)) is False


def _goals(predicate: Predicate, heads: Sequence[Struct]) -> Iterator[Struct]:
    """The goals to try: the heads, the first with each argument unbound, and the most general goal."""
    yield from heads
    for head in heads[:1]:
        for position in range(min(predicate.arity, MAX_UNBOUND)):
            yield head.with_args([*head.args[:position], Var(), *head.args[position + 1 :]])
    yield Struct(predicate.name, tuple(Var() for _ in range(predicate.arity)))


def _argument(term: Term, said: Sequence[Type]) -> Argument:
    """The argument of a mode for this term: an input of a type that holds it, or else an output.

    Types that the claim speaks of come first.
    """
    own = [each for each in said if each not in SHIPPED.values() and instances_of(each) is each]
    holding = types_of(term, [*own, GROUND, LIST])
    return next((Argument(each, "") for each in chain(own, [GROUND, LIST]) if each in holding), OUTPUT)

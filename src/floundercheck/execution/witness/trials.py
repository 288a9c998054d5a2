"""The search for witnesses: many depth-first runs, which share one allowance of steps."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.outcomes import Incident, Pending
from floundercheck.execution.witness.witness import LossWitness, Witness, pasteable
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term

START_COST = 50  # in steps: what it takes to set up a run
PATIENCE = 30  # answers or goals that are still tried for something better than what has been found
MAX_CANDIDATES = 1000
MAX_UNMODELLED = 30  # runs that the interpreter has to give up before the whole search is


class Residue(IntEnum):
    """What an answer leaves waiting. The higher, the better a witness."""

    NOTHING = 0
    CONSTRAINTS = 1
    GOALS = 2

    @staticmethod
    def of(pending: Iterable[Pending]) -> "Residue":
        kinds = (Residue.CONSTRAINTS if each.constraint else Residue.GOALS for each in pending)
        return max(kinds, default=Residue.NOTHING)


@dataclass(frozen=True, eq=False)
class Trial:
    """One run. Its `number`-th answer is the first with its worst residue."""

    goal: Term
    run: Run
    residue: Residue = Residue.NOTHING
    number: int = 0


class Trials:
    """`spend` is told of the steps that each run takes."""

    def __init__(
        self,
        interpreter: Interpreter,
        program: Program,
        module: str,
        steps: int,
        spend: Callable[[int], None],
    ) -> None:
        self._spend = spend
        self._interpreter = interpreter
        self._program = program
        self._module = module
        self._steps = self._left = steps
        self.tried = 0  # candidates
        self.unmodelled: list[Trial] = []  # those that the interpreter had to give up
        self.known: Container[Span | None] = ()  # goals left waiting at these places do not count

    def depth_first(self, goal: Term, steps: int, *, to_the_end: bool = False) -> Trial:
        run = self._interpreter.run(goal, self._module, steps=max(min(steps, self._left), 0))
        trial = Trial(goal, run)
        for number, answer in enumerate(run, 1):
            residue = Residue.of(each for each in answer.pending if each.span not in self.known)
            if residue > trial.residue:
                trial = Trial(goal, run, residue, number)
            is_enough = residue is Residue.GOALS or (trial.residue and number > trial.number + PATIENCE)
            if is_enough and not to_the_end:
                break
        self._charge(run)
        return trial

    def floundered_instances(self, goal: Term) -> list[Term]:
        """Floundered answers that a fair search finds. A real Prolog need not reach them."""
        run = self._interpreter.run(goal, self._module, steps=max(self._left // 2, 0), fair=True)
        found = list(islice((answer.goal for answer in run if answer.pending), PATIENCE // 3))
        self._charge(run)
        return found

    def each(self, goals: Iterable[Term], *, to_the_end: bool = False) -> Iterator[Trial]:
        """Early goals get more steps, in case every call of the predicate takes many."""
        for number, goal in enumerate(islice(goals, MAX_CANDIDATES)):
            if self._left <= 0 or len(self.unmodelled) >= MAX_UNMODELLED:
                return
            steps = max(self._steps // min(8 << number, 100), START_COST)
            trial = self.depth_first(goal, steps, to_the_end=to_the_end)
            self.tried += 1
            if trial.run.stopped and trial.run.stopped.reason == "unmodelled":
                self.unmodelled.append(trial)
            yield trial

    def best(self, goals: Iterable[Term]) -> Trial | None:
        """The first that flounders, unless it leaves only constraints and a later one leaves more."""
        trials = self.each(goals)
        first = next((trial for trial in trials if trial.residue), None)
        if first and first.residue is Residue.CONSTRAINTS:
            return next((t for t in islice(trials, PATIENCE) if t.residue is Residue.GOALS), first)
        return first

    def shrunk(self, trial: Trial, smaller: Callable[[Struct], Iterable[Struct]]) -> Trial:
        steps = 2 * trial.run.steps_used + START_COST
        while type(trial.goal) is Struct:
            attempts = (self.depth_first(goal, steps) for goal in smaller(trial.goal) if self._left > 0)
            better = next((attempt for attempt in attempts if attempt.residue >= trial.residue), None)
            if better is None:
                break
            trial = better
        return trial

    def witness(self, trial: Trial) -> Witness | None:
        """None only if tracing takes more steps than the run did."""
        run = self._traced(trial)
        answer = next(islice(run, trial.number - 1, None), None)
        if answer is None:
            return None
        text = pasteable(self._program, trial.goal, self._module)
        return Witness(trial.goal, self._module, text, answer, trial.number, tuple(run.incidents))

    def sightings(self, trials: Iterable[Trial]) -> list[LossWitness]:
        """The most telling incident at each construct."""
        chosen: dict[object, tuple[Trial, Incident]] = {}
        latest = 0
        for number, trial in enumerate(trials):
            for key, incident in _by_construct(trial.run).items():
                if key not in chosen or _weight(incident) > _weight(chosen[key][1]):
                    chosen[key], latest = (trial, incident), number
            if chosen and number > latest + PATIENCE:
                break
        traced = {trial: self._traced_incidents(trial) for trial in {trial for trial, _ in chosen.values()}}
        return [
            LossWitness(
                trial.goal,
                self._module,
                pasteable(self._program, trial.goal, self._module),
                traced[trial].get(key, incident),
            )
            for key, (trial, incident) in chosen.items()
        ]

    def _charge(self, run: Run) -> None:
        self._left -= run.steps_used + START_COST
        self._spend(run.steps_used + START_COST)

    def _traced(self, trial: Trial) -> Run:
        steps = 2 * trial.run.steps_used + 100 * START_COST
        return self._interpreter.run(trial.goal, self._module, steps=steps, trace=True)

    def _traced_incidents(self, trial: Trial) -> dict[object, Incident]:
        run = self._traced(trial)
        for _ in run:
            pass
        return _by_construct(run)


def _by_construct(run: Run) -> dict[object, Incident]:
    losses = [incident for incident in run.incidents if incident.kind != "duplicated"]
    found: dict[object, Incident] = {}
    for incident in losses:
        key = incident.kind, incident.span
        found[key] = max(found.get(key, incident), incident, key=_weight)
    return found


def _weight(incident: Incident) -> tuple[bool, ...]:
    return not incident.deliberate, incident.refuted, not incident.pending.constraint

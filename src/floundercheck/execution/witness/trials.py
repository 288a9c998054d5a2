"""Depth-first runs that share one allowance of steps, and the faults that they show."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice
from math import inf
from typing import NamedTuple

from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.outcomes import Answer, Incident, Misuse, Stop
from floundercheck.execution.shares import Share
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term

START_COST = 50  # in steps: what it takes to set up a run
PATIENCE = 30  # answers, or goals, that are still tried after the last one that showed something new
MAX_CANDIDATES = 1000
MAX_UNFINISHED = 6  # goals that get a second, longer run
MAX_RESIDUES = 10
BRIEF_LABELLING = 500  # steps
BRIEF_ANSWERS = 4


def traced_again(interpreter: Interpreter, goal: Term, module: str, run: Run) -> Run:
    """A second run of the goal that keeps its trace, with steps enough to get as far as the first."""
    return interpreter.run(goal, module, steps=2 * run.steps_used + 100 * START_COST, trace=True)


class Aim(NamedTuple):
    """What the runs look for."""

    residue: bool = True  # the models leave it open whether an answer flounders
    losses: bool = False  # they leave it open whether a waiting goal is dropped or committed on
    every_fault: bool = False  # one witness is not enough, and misuses of built-ins are sought too

    @property
    def is_brief(self) -> bool:
        """Whether only misuses are sought. Most show at the first call, so a short search will do."""
        return not (self.residue or self.losses)


class Residue(IntEnum):
    """What an answer leaves waiting. The higher, the better a witness."""

    NOTHING = 0
    DOUBTFUL = 1  # another solver might leave nothing
    BOUND_ELSEWHERE = 2  # only constraints whose variables were labelled on other branches
    CONSTRAINTS = 3
    GOALS = 4

    @staticmethod
    def of(answer: Answer) -> "Residue":
        if not answer.pending:
            return Residue.NOTHING
        if answer.doubt:
            return Residue.DOUBTFUL
        if not all(each.constraint for each in answer.pending):
            return Residue.GOALS
        is_tried = all(each.bound_elsewhere for each in answer.pending)
        return Residue.BOUND_ELSEWHERE if is_tried else Residue.CONSTRAINTS


@dataclass(frozen=True, eq=False)
class Trial:
    """A run whose `number`-th answer leaves goals waiting at `places`."""

    goal: Term
    run: Run
    number: int
    residue: Residue
    places: frozenset[Span | None]

    @staticmethod
    def of(goal: Term, run: Run, number: int, answer: Answer) -> "Trial":
        return Trial(goal, run, number, Residue.of(answer), frozenset(each.span for each in answer.pending))

    def covers(self, other: "Trial") -> bool:
        return self.residue >= other.residue and self.places >= other.places


class Trials:
    def __init__(self, interpreter: Interpreter, module: str, steps: int, aim: Aim) -> None:
        self._interpreter = interpreter
        self._module = module
        self.aim = aim
        self.steps = self.left = steps
        self._answers = 0
        self._news = 0  # how often a run has shown something new
        self.stops: list[tuple[Term, Stop | None]] = []  # for each goal that was tried
        self.blocked: dict[Term, int] = {}  # the goals that stand-ins may take further, with the steps taken
        self.misuses: dict[Span | None, tuple[Term, Run, Misuse]] = {}  # the surest at each place
        self.residues: list[Trial] = []  # none is covered by an earlier one
        self.losses: dict[object, tuple[Term, Run, Incident]] = {}  # the most telling, for each construct

    @property
    def is_satisfied(self) -> bool:
        """Whether more runs could add nothing that is wanted."""
        if self.aim.is_brief:
            return self._answers >= BRIEF_ANSWERS
        if self.aim.every_fault:
            return len(self.residues) >= MAX_RESIDUES
        return any(each.residue is Residue.GOALS for each in self.residues)

    def spend(self, steps: int) -> None:
        self.left -= steps

    def attempt(self, goal: Term, steps: int) -> Run:
        run = self._start(goal, steps)
        latest = 0
        for number, answer in enumerate(run, 1):
            self._answers += 1
            if answer.pending and self._note(Trial.of(goal, run, number, answer)):
                latest = number
                if answer.doubt is None:
                    run.shorten(Share.SIDE.of(self.steps))
            if self.is_satisfied or (self.residues and number >= latest + PATIENCE):
                break
        self.spend(run.steps_used + START_COST)
        if is_unmodelled(run.stopped) or run.machine.has_empty_table:
            self.blocked[goal] = run.steps_used
        self.stops.append((goal, run.stopped))
        for misuse in run.misuses if self.aim.every_fault else ():
            known = self.misuses.get(misuse.span)
            if known is None or (known[2].doubt and not misuse.doubt):
                self.misuses[misuse.span] = goal, run, misuse
                self._news += 1
        picks = {("picked", span): each for span, each in run.machine.picks.items() if self.aim.every_fault}
        for key, incident in [*by_construct(run).items(), *picks.items()]:
            if key not in self.losses or _weight(incident) > _weight(self.losses[key][2]):
                self.losses[key] = goal, run, incident
                self._news += 1
        return run

    def attempt_each(self, goals: Iterable[Term]) -> None:
        """Runs the goals in turn.

        Early ones get more steps, in case every call of the predicate takes many.
        """
        latest = unmodelled = 0
        for number, goal in enumerate(islice(goals, MAX_CANDIDATES)):
            news = self._news
            run = self.attempt(goal, max(self.steps // min(8 << number, 100), START_COST))
            latest = number if self._news > news else latest
            unmodelled += is_unmodelled(run.stopped)
            is_settled = self.residues or ((self._news or not self.aim.losses) and not self.aim.residue)
            if self.left <= 0 or self.is_satisfied or unmodelled >= PATIENCE:
                break
            if is_settled and number >= latest + PATIENCE:
                break

    def attempt_unfinished(self, reserve: int) -> None:
        """Runs again the goals that ran out of steps, with those that are left and `reserve` more."""
        unfinished = [goal for goal, stop in self.stops if stop and stop.reason == "steps"][:MAX_UNFINISHED]
        self.left = max(self.left, 0) + reserve
        for goal in unfinished:
            if self.left <= 0 or any(each.residue > Residue.DOUBTFUL for each in self.residues):
                break
            self.stops = [each for each in self.stops if each[0] is not goal]
            self.attempt(goal, self.left if goal is unfinished[-1] else self.left // 2)

    def floundered_instances(self, goal: Term) -> list[Term]:
        """Floundered answers that a fair search finds. A real Prolog need not reach them."""
        run = self._interpreter.run(goal, self._module, steps=max(self.left // 2, 0), fair=True)
        found = list(islice((each.goal for each in run if each.pending and not each.doubt), MAX_RESIDUES))
        self.spend(run.steps_used + START_COST)
        return found

    def changed(self, trial: Trial, variants: Callable[[Struct], Iterable[Struct]]) -> Trial:
        """The trial, replaced again and again by one of its `variants` that shows the same fault."""
        steps = 2 * trial.run.steps_used + START_COST
        self.left = max(self.left, Share.SIDE.of(self.steps))
        while type(trial.goal) is Struct:
            attempts = (self._like(trial, goal, steps) for goal in variants(trial.goal) if self.left > 0)
            if (better := next(filter(None, attempts), None)) is None:
                break
            trial = better
        return trial

    def _like(self, trial: Trial, goal: Term, steps: int) -> Trial | None:
        run = self._start(goal, steps)
        answers = (Trial.of(goal, run, *each) for each in enumerate(islice(run, trial.number + PATIENCE), 1))
        found = next((t for t in answers if t.residue >= trial.residue and t.places & trial.places), None)
        self.spend(run.steps_used + START_COST)
        return found

    def _start(self, goal: Term, steps: int) -> Run:
        labelling = BRIEF_LABELLING if self.aim.is_brief else inf
        steps = max(min(steps, self.left), 0)
        return self._interpreter.run(goal, self._module, steps=steps, labelling_steps=labelling)

    def _note(self, trial: Trial) -> bool:
        if any(each.covers(trial) for each in self.residues):
            return False
        self.residues.append(trial)
        self._news += 1
        return True


def is_unmodelled(stop: Stop | None) -> bool:
    return stop is not None and stop.reason == "unmodelled"


def by_construct(run: Run) -> dict[object, Incident]:
    """The most telling loss at each construct."""
    found: dict[object, Incident] = {}
    for incident in run.incidents:
        if incident.kind != "duplicated":
            key = incident.kind, incident.span
            found[key] = max(found.get(key, incident), incident, key=_weight)
    return found


def _weight(incident: Incident) -> tuple[bool, ...]:
    goal = incident.pending
    matters = not (incident.deliberate or goal.entailed or goal.bound_elsewhere)
    return not incident.deliberate, matters, not incident.doubt, incident.refuted, not goal.constraint

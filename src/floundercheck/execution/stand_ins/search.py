"""Finds stand-ins with which a goal gets far, by running it again with the changes that its runs ask for."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.outcomes import Answer
from floundercheck.execution.shares import Share
from floundercheck.execution.stand_ins.calls import Calls
from floundercheck.execution.stand_ins.clues import Change
from floundercheck.execution.stand_ins.made_up import Choices
from floundercheck.execution.stand_ins.trial import StandIn, Trial
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term

PATIENCE = 80  # trials that are made after the last one that got further
FOLLOW_UPS = 2  # changes in a row that may reach no new goal
BREADTH = 3  # how many of them are tried at each step
TRIAL_COST = 100  # in steps: what it takes to set one up

OnTrial: TypeAlias = Callable[[Trial, Run, Answer | None], None]  # given each trial, with its first answer


class _Attempt(NamedTuple):
    """Choices to try, with what the trials that led to them have asked for and reached."""

    choices: Choices
    asked: frozenset[Change]
    reached: frozenset[Span]
    follow_ups: int


class StandInRun(NamedTuple):
    """A run whose inputs are made up. Once it has used a stand-in, it is never `complete`."""

    run: Run
    trial: Trial

    @property
    def stand_ins(self) -> list[StandIn]:
        """The stand-ins that the run has used so far, in the directives and set-up before its goal too."""
        return list(self.trial.stand_ins.values())

    @property
    def entered(self) -> set[Predicate]:
        """The predicates that it has called so far."""
        return self.trial.entered


class StandInSearch:
    """Searches for stand-ins, and keeps the program's compiled clauses between searches."""

    def __init__(self, program: Program, *, stops_at_guess: bool = False) -> None:
        """With `stops_at_guess`, a run ends at the first call of which nothing is known."""
        self._calls = Calls(stops_at_guess=stops_at_guess)
        self._interpreter = Interpreter(program, self._calls.handlers)

    def choose(self, goal: Term, module: str, steps: int, on_trial: OnTrial | None = None) -> Choices:
        """The shapes of the stand-ins with which the goal has an answer, and reaches most of the program.

        Every change that the furthest trial asks for is tried. One that gets less far is followed up for a
        while with the changes that are new to it, since it may take several to get past a check.
        """
        best: Choices = {}
        best_score, furthest, idle, left = (False, -1, 0), -1, 0, steps
        tried: set[frozenset[object]] = set()
        stack = [_Attempt(best, frozenset(), frozenset(), FOLLOW_UPS)]
        while stack and left > 0 and idle < PATIENCE:
            attempt = stack.pop()
            if (key := frozenset(attempt.choices.items())) in tried:
                continue
            tried.add(key)
            run, trial = self.run(goal, module, attempt.choices, steps=min(left, Share.TRIAL.of(steps)))
            answer = next(iter(run), None)
            if on_trial:
                on_trial(trial, run, answer)
            score = answer is not None, len(trial.reached), len(trial.entered)
            left -= max(run.steps_used + self._interpreter.startup.steps_used, trial.calls) + TRIAL_COST
            idle += 1
            if score > best_score:
                best, best_score, idle = attempt.choices, score, 0
            asked = trial.clues.changes()
            follow_ups = attempt.follow_ups - 1 if trial.reached <= attempt.reached else FOLLOW_UPS
            if len(trial.reached) > furthest:
                furthest, idle, changes = len(trial.reached), 0, [*asked, *trial.clues.guesses()]
            elif follow_ups <= 0:
                changes = []
            elif len(trial.reached) == furthest and not score[0]:  # one goal may need several at once
                changes = asked[:BREADTH]
            else:
                changes = [each for each in asked if each not in attempt.asked][:BREADTH]
            seen = attempt.asked.union(asked), attempt.reached | trial.reached
            stack += (
                _Attempt({**attempt.choices, **dict(each)}, *seen, follow_ups) for each in changes[::-1]
            )
        return best

    def run(
        self,
        goal: Term,
        module: str,
        choices: Choices,
        *,
        steps: int,
        fair: bool = False,
        trace: bool = False,
    ) -> StandInRun:
        """A run with these choices. They always give the same run, so a fault can be traced afterwards.

        An earlier run of this search cannot go on once this one has been made.
        """
        trial = self._calls.start(choices)
        self._interpreter.start_alone()
        return StandInRun(self._interpreter.run(goal, module, steps=steps, fair=fair, trace=trace), trial)

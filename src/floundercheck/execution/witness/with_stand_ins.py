"""Runs a goal with stand-ins, to gather the faults with waiting goals that lie beyond a plain run."""

from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from floundercheck.execution.interpreter.interpreter import Run
from floundercheck.execution.interpreter.outcomes import Answer
from floundercheck.execution.shares import Share
from floundercheck.execution.stand_ins.made_up import ONE, Choices, Shape, generalised
from floundercheck.execution.stand_ins.search import TRIAL_COST, StandInSearch
from floundercheck.execution.stand_ins.trial import StandIn, Trial
from floundercheck.execution.witness.trials import by_construct
from floundercheck.execution.witness.witness import LossWitness, MisuseWitness, Witness, pasteable
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term

SEVERAL = Shape("number", 3)
MAX_LARGER = 20  # trials in which some of the made-up numbers are larger than 1
MAX_TRACED = 3


class Sightings(NamedTuple):
    """What one run showed. Its goal cannot be pasted into Prolog, since it rests on the `stand_ins`."""

    witnesses: list[Witness]
    losses: list[LossWitness]
    misuses: list[MisuseWitness]
    stand_ins: list[StandIn]


class _Trials:
    """Notes which trials of a search show something new, and how far the search gets."""

    def __init__(self) -> None:
        self.telling: list[Choices] = []
        self.entered: set[Predicate] = set()  # by trials that have an answer
        self._seen: set[object] = set()

    def note(self, trial: Trial, run: Run, answer: Answer | None) -> None:
        """Records a trial if it shows something new, unless it rests on a call of which nothing is known."""
        if not trial.stand_ins or trial.has_guessed:
            return
        self.entered |= trial.entered if answer else set()
        losses = ((key, each) for key, each in by_construct(run).items() if not each.deliberate)
        shown = {
            *((each.span, answer and not answer.doubt) for each in (answer.pending if answer else ())),
            *(key for key, each in losses if not each.pending.entailed),
            *((each.kind, each.span) for each in run.misuses),
        }
        if not shown <= self._seen:
            self._seen |= shown
            self.telling.append(trial.choices)


class StandInRuns:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._search = StandInSearch(program, stops_at_guess=True)

    def observe(self, goal: Term, module: str, steps: int) -> tuple[list[Sightings], set[Predicate]]:
        """What the trials of a search for stand-ins show, and the predicates that they get through."""
        trials = _Trials()
        best = self._search.choose(goal, module, steps, trials.note)
        run, plainest = self._search.run(goal, module, best, steps=Share.TRIAL.of(steps))
        answer, left = next(iter(run), None), steps // 2
        # What goes well on the plainest data may go wrong on uneven rows only because those make no sense.
        troubled = {each.span for each in run.misuses} | {g.span for g in (answer.pending if answer else ())}
        passed = {each for each in plainest.reached if answer and each not in troubled}
        for choices in islice(_larger(plainest), MAX_LARGER):
            run, trial = self._search.run(goal, module, choices, steps=min(left, Share.TRIAL.of(steps)))
            trials.note(trial, run, next(iter(run), None))
            if (left := left - run.steps_used - TRIAL_COST) <= 0:
                break
        traced = (
            self._traced(goal, module, each, steps, passed if _is_uneven(each, best) else set())
            for each in trials.telling[::-1][:MAX_TRACED]
        )
        return list(traced), trials.entered

    def _traced(self, goal: Term, module: str, choices: Choices, steps: int, passed: set[Span]) -> Sightings:
        made_up = self._search.run(goal, module, choices, steps=Share.SIDE.of(steps), trace=True)
        run, text = made_up.run, pasteable(self._program, goal, module)
        answers = [each for each in islice(run, 1) if not {g.span for g in each.pending} <= passed]
        return Sightings(
            [Witness(goal, module, text, each, 1, tuple(run.incidents)) for each in answers],
            [LossWitness(goal, module, text, each) for each in by_construct(run).values()],
            [MisuseWitness(goal, module, text, each) for each in run.misuses if each.span not in passed],
            made_up.stand_ins,
        )


def _larger(trial: Trial) -> Iterator[Choices]:
    """The trial's choices with one or two made-up numbers raised, since 1 gives many a loop nothing to do."""
    ones = dict.fromkeys(generalised(path) for path, part in trial.made_up.parts.items() if part.shape == ONE)
    for paths in (*combinations(ones, 1), *combinations(ones, 2)):
        yield {**trial.choices, **dict.fromkeys(paths, SEVERAL)}


def _is_uneven(choices: Choices, plainest: Choices) -> bool:
    """Whether it changes the value of some single element, and not only sizes or all elements alike."""
    changed = (
        path for path, shape in choices.items() if shape.kind != "list" and plainest.get(path) != shape
    )
    return any(path != generalised(path) for path in changed)

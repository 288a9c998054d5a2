"""Sets up the runs that try a goal, or search a mode for a witness."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from floundercheck.domain.modes import Mode
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.witness.candidates import Candidates
from floundercheck.execution.witness.narrowing import Narrower
from floundercheck.execution.witness.trials import Trials
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term

NARROWING_SHARE = 3  # of a mode's steps, one in this many goes to finding inputs


class Search(NamedTuple):
    trials: Trials
    goals: Iterator[Struct]
    candidates: Candidates


class Runner:
    """Keeps compiled clauses from one question to the next. `spend` is told of all steps that are used."""

    def __init__(self, program: Program, spend: Callable[[int], None]) -> None:
        self._program = program
        self._spend = spend
        self._interpreter = Interpreter(program)

    def trials(self, module: str, steps: int) -> Trials:
        return Trials(self._interpreter, self._program, module, steps, self._spend)

    def search(self, mode: Mode, module: str, steps: int, example: list[Term] | None = None) -> Search:
        """`example` holds arguments that a call in the mode may end with, if it flounders."""
        predicate = self._program.resolve(module, mode.name, len(mode.args))
        candidates = Candidates(self._program, predicate, mode.name, [arg.type for arg in mode.args], example)
        narrowing = steps // NARROWING_SHARE
        goals = candidates.goals(self._narrower, module, narrowing)
        return Search(self.trials(module, steps - narrowing), goals, candidates)

    @cached_property
    def _narrower(self) -> Narrower:
        return Narrower(self._program, self._spend)

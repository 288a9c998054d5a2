"""The goals that may be waiting at a point of a clause, and what becomes of them at its end."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from floundercheck.analysis.horn.formulas import Both, Either, Formula, Test, variables_of
from floundercheck.analysis.sites import Site, Status
from floundercheck.analysis.summaries.domain.conditions import may_hold
from floundercheck.analysis.summaries.domain.facts import FREE, GROUND
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.analysis.summaries.summary import NEVER_WOKEN
from floundercheck.domain.types import VAR
from floundercheck.syntax.terms import Struct, Term, Var


@dataclass(slots=True, eq=False)
class Pending:
    """The goals of some delays. They are still waiting only for as long as `condition` holds."""

    sites: Sequence[Site]
    condition: Formula

    def may_wait(self, paths: Iterable[State]) -> bool:
        return any(may_hold(state, self.condition) for state in paths)


class Exit:
    """One path at the end of a clause, whose arguments are `args`."""

    def __init__(self, state: State, args: Sequence[Term], pending: Collection[Pending]) -> None:
        self._state, self._args, self._pending = state, args, pending
        self._positions = {part: n for n, arg in enumerate(args) for part in _open_parts(state, arg)}

    def judge(self, pending: Pending) -> tuple[Status, int]:
        """How the delays stand, and the arguments that end them once they are ground, as bits."""
        if not may_hold(self._state, pending.condition):
            return Status.MET, 0
        if (arguments := self._ending(pending.condition)) != NEVER_WOKEN:
            return Status.LATENT, arguments
        return Status.MANIFEST if self._is_out_of_reach(pending.condition) else Status.OPEN, NEVER_WOKEN

    def _ending(self, condition: Formula) -> int:
        if not may_hold(self._state, condition):
            return 0
        arguments = 0
        match condition:
            case Test() if condition.holds == (condition.type is VAR) and self._fails_if_ground(condition):
                for part in _open_parts(self._state, condition.term):
                    arguments |= 1 << self._positions[part] if part in self._positions else NEVER_WOKEN
                return arguments
            case Either():
                for each in condition.parts:
                    arguments |= self._ending(each)
                return arguments
            case Both():
                found = [each for each in map(self._ending, condition.parts) if each != NEVER_WOKEN]
                return min(found, key=int.bit_count, default=NEVER_WOKEN)
        return NEVER_WOKEN

    def _fails_if_ground(self, test: Test) -> bool:
        state = State(self._state.meter, (GROUND, None))
        return not may_hold(state, Test(test.type, Var(), test.holds))

    def _is_out_of_reach(self, condition: Formula) -> bool:
        state = self._state
        awaited = state.open(variables_of(condition))
        if not awaited or any(state.cells.get(var, state.unmet)[0] != FREE for var in awaited):
            return False
        # Another goal that holds the variable may bind it, if the caller can wake that one.
        held = frozenset[Var]().union(*(group for group in state.watched if not group.isdisjoint(awaited)))
        return held.isdisjoint(self._given) or (len(self._pending) == 1 and self._given.isdisjoint(awaited))

    @cached_property
    def _given(self) -> set[Var]:
        return set(self._state.reached(self._args))


def _open_parts(state: State, term: Term) -> list[Var]:
    """The variables that are surely in the term, such that it is ground if they are."""
    found, seen, queue = [], set(), [term]
    for each in queue:
        end, facts, _ = state.followed(each)
        if facts & GROUND != GROUND and end not in seen:
            seen.add(end)
            if type(end) is Struct:
                queue += end.args
            elif type(end) is Var and not state.is_ground(end):
                found.append(end)
    return found

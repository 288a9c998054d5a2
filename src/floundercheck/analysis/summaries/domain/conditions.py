"""What a state says of a condition, and what it can learn from one. A condition is a formula of tests."""

from functools import reduce

from floundercheck.analysis.horn.formulas import Both, Either, Equal, Formula, Test
from floundercheck.analysis.summaries.domain.facts import FREE, OF_TYPE, of_members
from floundercheck.analysis.summaries.domain.joins import join
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.domain import types


def decide(state: State, test: Test, *, now: bool) -> bool | None:
    """Whether the test holds, or None if that is not known. Unless it is made `now`, it is about the end."""
    type_, holds = (types.NONVAR, not test.holds) if test.type is types.VAR else (test.type, test.holds)
    facts = state.facts(test.term)
    if now and facts & FREE:
        return type_.variables == holds
    if (needed := OF_TYPE.get(type_)) and facts & needed == needed:
        return holds
    if now and type_ is types.GROUND and state.free_variables(test.term):
        return not holds
    return None


def assume(state: State, condition: Formula, *, now: bool = False) -> bool:
    """Changes the state so that the condition holds; false if it cannot."""
    match condition:
        case Test():
            if (outcome := decide(state, condition, now=now)) is not None:
                return outcome
            if condition.type is types.VAR:
                return condition.holds or state.learn(condition.term, OF_TYPE[types.NONVAR])
            return not condition.holds or state.learn(condition.term, of_members(condition.type))
        case Both():
            return all(assume(state, part, now=now) for part in condition.parts)
        case Either():
            copies = [(state.copy(), part) for part in condition.parts]
            if not (left := [copy for copy, part in copies if assume(copy, part, now=now)]):
                return False
            joined = reduce(join, left)
            state.cells, state.watched = joined.cells, joined.watched
        case Equal():
            return state.unify(condition.variable, condition.term) is not False
    return True


def may_hold(state: State, condition: Formula, *, now: bool = False) -> bool:
    """Whether the condition may hold, either now or at any later time."""
    match condition:
        case Test():
            return decide(state, condition, now=now) is not False
        case Both() if not any(type(part) is Equal for part in condition.parts):
            return all(may_hold(state, part, now=now) for part in condition.parts)
        case Either():
            return any(may_hold(state, part, now=now) for part in condition.parts)
    return assume(state.copy(), condition, now=now)

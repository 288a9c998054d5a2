"""The variables that a call is the first to use. They are unbound, and nothing waits on them."""

from collections.abc import Sequence

from floundercheck.program.core.goals import Call, Catch, Collect, Goal, MetaCall, Unify, Wait, subgoals
from floundercheck.syntax.terms import Term, Var, variables


def fresh_variables(head: Sequence[Term], body: Goal) -> dict[Goal, list[Var]]:
    seen = set(variables(*head))
    delayed: set[Goal] = set()  # these may run after the goals to their right
    fresh: dict[Goal, list[Var]] = {}
    for goal in subgoals(body):
        if type(goal) is Wait and goal not in delayed:
            delayed.update(subgoals(goal))
        new = [var for var in variables(*_own_terms(goal)) if var not in seen]
        seen.update(new)
        if type(goal) is Call and goal not in delayed and not goal.predicate.meta_arguments:
            fresh[goal] = new
    return fresh


def _own_terms(goal: Goal) -> tuple[Term, ...]:
    match goal:
        case Call():
            return goal.args
        case MetaCall():
            return (goal.closure, *goal.extra)
        case Unify():
            return (goal.left, goal.right)
        case Wait():
            return (goal.shown,)
        case Collect():
            return (goal.result, goal.tail)
        case Catch():
            return (goal.catcher,)
    return ()

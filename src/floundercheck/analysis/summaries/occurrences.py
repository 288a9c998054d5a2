"""Where in a clause each variable is first and last used."""

from collections.abc import Sequence

from floundercheck.analysis.horn.conditions import waiting
from floundercheck.analysis.horn.formulas import variables_of
from floundercheck.program.core.goals import (
    Call,
    Catch,
    Collect,
    Goal,
    MetaCall,
    Unify,
    Wait,
    inner_goals,
    subgoals,
)
from floundercheck.syntax.terms import Term, Var, variables


class Occurrences:
    """The first and the last goal of a clause in which each variable occurs.

    Goals are numbered from left to right. One with goals inside has a second number, after theirs.
    """

    def __init__(self, head: Sequence[Term], body: Goal) -> None:
        self.end: dict[Goal, int] = {}
        self.first: dict[Var, int] = {}
        self.last: dict[Var, int] = {}
        self.new: dict[
            Goal, list[Var]
        ] = {}  # for a call that is not delayed, the variables that it is first to use
        given = variables(*head)
        self.first.update(dict.fromkeys(given, 0))
        stack: list[tuple[Goal, bool, bool]] = [(body, False, False)]
        number = 0
        while stack:
            goal, is_delayed, is_done = stack.pop()
            number += 1
            own = variables(*own_terms(goal))
            is_plain = type(goal) is Catch or (type(goal) is Call and not goal.predicate.meta_arguments)
            if is_plain and not is_delayed:
                self.new[goal] = [var for var in own if var not in self.first]
            self.first |= {var: number for var in own if var not in self.first}
            self.last.update(dict.fromkeys(own, number))
            if is_done or not (inner := inner_goals(goal)):
                self.end.setdefault(goal, number)  # a macro may put one goal in several places
            else:
                stack.append((goal, is_delayed, True))
                stack += [(each, is_delayed or type(goal) is Wait, False) for each in reversed(inner)]
        self.last.update(dict.fromkeys(given, number + 1))


def own_terms(goal: Goal) -> tuple[Term, ...]:
    """The terms of a goal, other than those of the goals inside it."""
    match goal:
        case Call():
            return goal.args
        case MetaCall():
            return (goal.closure, *goal.extra)
        case Unify():
            return (goal.left, goal.right)
        case Wait():
            return (goal.shown, *variables_of(waiting(goal.condition, lambda term: term)))
        case Collect():
            return (goal.template, goal.goal_term, *goal.hidden, goal.result, goal.tail)
        case Catch():
            return (goal.catcher,)
    return ()


def all_terms(goal: Goal) -> list[Term]:
    return [term for each in subgoals(goal) for term in own_terms(each)]

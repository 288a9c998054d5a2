"""Recognises the branches and clauses that are written for another mode than that of the call.

A predicate that runs both ways picks its direction by a test such as `atom(Text)`. Where the summaries do not
know the argument, they follow both, and the wrong direction then needs the call's output.
"""

from collections.abc import Iterator

from floundercheck.analysis.summaries.domain.facts import UNBOUND
from floundercheck.analysis.summaries.domain.shapes import Shapes
from floundercheck.analysis.summaries.rules import Rule
from floundercheck.program.core.goals import And, Call, Cut, Goal, Not, Or
from floundercheck.syntax.terms import Term

_SORT_TESTS = frozenset(
    {"nonvar", "ground", "atomic", "atom", "string", "number", "integer", "float", "rational", "compound"}
    | {"callable", "is_list", "is_dict", "is_stream", "blob"}
)


def doubted(test: Goal, *, succeeds: bool) -> Iterator[Term]:
    """The terms that may be unbound, or not of the sort that is tested for, if the test has this outcome."""
    if type(test) is Not:
        yield from doubted(test.goal, succeeds=not succeeds)
    elif isinstance(test, And | Or):
        for part in test.goals:
            yield from doubted(part, succeeds=succeeds)
    elif type(test) is Call and test.predicate.builtin and test.args:
        name = test.predicate.name
        if name == "var" if succeeds else name in _SORT_TESTS:
            yield test.args[0]


def commits_on_sort(rule: Rule, shapes: Shapes) -> bool:
    """Whether the rule commits once an argument that is not known to be unbound has passed such a test."""
    goals = rule.goal.goals if type(rule.goal) is And else ()
    count = next((n for n, goal in enumerate(goals) if type(goal) is Cut), 0)
    unbound = [arg for arg, shape in zip(rule.head, shapes, strict=True) if shape == UNBOUND]
    return any(term not in unbound for term in doubted(And(goals[:count]), succeeds=False))

"""Which goal of a clause may bind a variable after some other goal has used it."""

from collections.abc import Iterator

from floundercheck.analysis.summaries.occurrences import own_terms
from floundercheck.program.core.goals import And, Call, Collect, Goal, IfThenElse, Not, Unify, inner_goals
from floundercheck.syntax.terms import Struct, Var, has_functor, variables

_STORES = frozenset({"assert", "asserta", "assertz", "recorda", "recordz", "nb_setval"})


def is_store(call: Call) -> bool:
    """Whether the call puts a copy of a term in the database or a global variable."""
    return call.predicate.builtin and call.predicate.name in _STORES


def reads_back(store: Goal | None, later: Goal) -> bool:
    """Whether the later goal fetches the copy that was stored, as `nb_getval/2` does after `nb_setval/2`."""
    if not (type(store) is Call and store.args and type(later) is Call and later.args):
        return False
    if type(key := store.args[0]) is not Struct:
        return False
    return (key.name, len(key.args)) == later.predicate.key or has_functor(
        later.args[0], key.name, len(key.args)
    )


def _binds_nothing(call: Call) -> bool:
    return call.predicate.has_trait("observer") or (is_store(call) and call.predicate.arity == 1)


def binder(body: Goal, goal: Goal, variable: Var) -> Goal | None:
    """The first goal that follows `goal` on some path, has the variable, and is no mere test."""
    stack = list(following(body, goal))[::-1]
    while stack:
        later = stack.pop()
        if type(later) is Collect:
            if variable in variables(later.result):
                return later
        elif type(later) is Unify:
            if variable is later.left or variable is later.right:
                return later
        elif type(later) is not Not and not (type(later) is Call and _binds_nothing(later)):
            if variable in variables(*own_terms(later)):
                return later
            stack += inner_goals(later)[::-1]
    return None


def following(body: Goal, goal: Goal) -> Iterator[Goal]:
    """The goals that may run after it, nearest first, as far as a construct that undoes it."""
    parents = {}
    stack = [body]
    while stack and goal not in parents:
        outer = stack.pop()
        stack += (inner := inner_goals(outer))
        parents.update(dict.fromkeys(inner, outer))
    while (around := parents.get(goal)) and not isinstance(around, Not | Collect):
        if type(around) is And:
            yield from around.goals[around.goals.index(goal) + 1 :]
        elif type(around) is IfThenElse and goal is around.test:
            yield from (around.then, around.otherwise)
        goal = around

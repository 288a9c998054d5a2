"""The ground terms, written in the program, to one of which a call must bind an argument.

With `step(up, succ). step(down, pred).`, that makes the goal in `step(Way, G), call(G, X, Y)` known.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from floundercheck.program.core.goals import And, Call, Goal, IfThenElse, Or, Scope, Unify
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var, variables, variant_key

MAX_VALUES = 40
MAX_CALLS = 3  # within one another, which also ends recursion
MAX_NESTING = 40  # of control constructs

_Values: TypeAlias = list[Term] | None  # None if it may be anything else


class WrittenValues:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[tuple[Predicate, int, int], _Values] = {}

    def after(self, goal: Goal) -> Iterator[tuple[Var, list[Term]]]:
        """The arguments of a call that have such values once it has succeeded."""
        if type(goal) is Call and not goal.predicate.builtin:
            for position, arg in enumerate(goal.args):
                if type(arg) is Var and (values := self._of_argument(goal.predicate, position, MAX_CALLS)):
                    yield arg, values

    def _of_argument(self, predicate: Predicate, position: int, calls: int) -> _Values:
        key = (predicate, position, calls)
        if key not in self._known:
            is_known = calls and position not in predicate.meta_arguments and self._is_as_written(predicate)
            self._known[key] = _union(self._of_clauses(predicate, position, calls)) if is_known else None
        return self._known[key]

    def _is_as_written(self, predicate: Predicate) -> bool:
        """Each answer comes from one of its clauses, and that has run by the time that the call returns."""
        return bool(predicate.clauses) and not (
            predicate.builtin
            or predicate.delays
            or predicate.dynamic
            or predicate.multifile
            or predicate.aggregated
            or predicate.opaque
            or predicate in self._program.assertions
        )

    def _of_clauses(self, predicate: Predicate, position: int, calls: int) -> Iterator[_Values]:
        for clause in predicate.clauses:
            arg = clause.args[position]
            if type(arg) is Var:
                yield self._of_variable(arg, self._program.body(clause), calls - 1, MAX_NESTING)
            else:
                yield _written(arg)

    def _of_variable(self, var: Var, goal: Goal, calls: int, nesting: int) -> _Values:
        def inside(part: Goal) -> _Values:
            return self._of_variable(var, part, calls, nesting - 1) if nesting else None

        match goal:
            case Unify(left, right) if var is left or var is right:
                return _written(right if var is left else left)
            case Call(predicate, args):
                return _first(
                    self._of_argument(predicate, n, calls) for n, at in enumerate(args) if at is var
                )
            case And(goals):
                return _first(map(inside, goals))
            case Or(goals):
                return _union(map(inside, goals))
            case IfThenElse(test, then, otherwise):
                return _union(map(inside, (And((test, then)), otherwise)))
            case Scope(inner):
                return inside(inner)
        return None


def _written(term: Term) -> _Values:
    return [term] if type(term) is Struct and not variables(term) else None


def _first(conjuncts: Iterable[_Values]) -> _Values:
    return next((values for values in conjuncts if values is not None), None)


def _union(alternatives: Iterable[_Values]) -> _Values:
    found: dict[object, Term] = {}
    for values in alternatives:
        if values is None:
            return None
        found.update((variant_key(value), value) for value in values)
        if len(found) > MAX_VALUES:
            return None
    return list(found.values())

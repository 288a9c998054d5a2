"""The arithmetic predicates."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import count

from floundercheck.execution.interpreter.errors import instantiation_error
from floundercheck.execution.interpreter.long_numbers import sum_cost
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Number, is_atom
from floundercheck.execution.primitives.evaluation import evaluate
from floundercheck.execution.primitives.registry import Registry, integer, natural, optional
from floundercheck.syntax.terms import Term

PRIMITIVES = Registry()
_COMPARISONS = {
    "=:=": operator.eq,
    "=\\=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
}


def _compare(holds: Callable[[Number, Number], bool], machine: Machine, left: Term, right: Term) -> bool:
    first, second = evaluate(machine, left), evaluate(machine, right)
    if type(first) is Fraction or type(second) is Fraction:
        machine.charge(sum_cost(first, second))
    return holds(first, second)


PRIMITIVES.update({(name, 2): partial(_compare, holds) for name, holds in _COMPARISONS.items()})


@PRIMITIVES.define("is/2")
def _is(machine: Machine, result: Term, expression: Term) -> bool:
    return machine.unify(result, evaluate(machine, expression))


@PRIMITIVES.define("succ/2")
def _succ(machine: Machine, lower: Term, upper: Term) -> bool:
    low, high = optional(natural, lower), optional(natural, upper)
    if low is not None:
        return machine.unify(upper, low + 1)
    if high is None:
        raise instantiation_error()
    return high > 0 and machine.unify(lower, high - 1)


@PRIMITIVES.define("plus/3")
def _plus(machine: Machine, left: Term, right: Term, total: Term) -> bool:
    match [optional(integer, term) for term in (left, right, total)]:
        case int(first), int(second), _:
            return machine.unify(total, first + second)
        case int(first), None, int(whole):
            return machine.unify(right, whole - first)
        case None, int(second), int(whole):
            return machine.unify(left, whole - second)
    raise instantiation_error()


@PRIMITIVES.define("between/3")
def _between(machine: Machine, lower: Term, upper: Term, value: Term) -> bool:
    low = integer(lower)
    high = None if is_atom(upper) and upper.name in ("inf", "infinite") else integer(upper)
    if (given := optional(integer, value)) is not None:
        return low <= given and (high is None or given <= high)
    return machine.choose((value,), zip(count(low) if high is None else range(low, high + 1)))

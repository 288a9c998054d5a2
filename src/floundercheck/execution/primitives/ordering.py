"""The standard order of terms: comparing and sorting."""

import operator
from collections.abc import Callable, Sequence
from functools import cmp_to_key, partial
from typing import Any

from floundercheck.execution.interpreter.errors import Unmodelled, domain_error, type_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.store import order_key
from floundercheck.execution.interpreter.values import Ref, deref, is_compound
from floundercheck.execution.primitives.registry import Registry, atom_name, elements
from floundercheck.syntax.terms import Struct, Term, has_functor, make_list

PRIMITIVES = Registry()
_ORDERS = "=><"  # indexed by the result of a comparison
_TESTS = {
    "==": operator.eq,
    "\\==": operator.ne,
    "@<": operator.lt,
    "@>": operator.gt,
    "@=<": operator.le,
    "@>=": operator.ge,
}


def _test(holds: Callable[[int, int], bool], machine: Machine, left: Term, right: Term) -> bool:
    return holds(machine.compare(left, right), 0)


PRIMITIVES.update({(name, 2): partial(_test, holds) for name, holds in _TESTS.items()})


@PRIMITIVES.define("compare/3")
def _compare(machine: Machine, order: Term, left: Term, right: Term) -> bool:
    if type(order) is not Ref and atom_name(order) not in tuple(_ORDERS):
        raise domain_error("order", order)
    return machine.unify(order, Struct(_ORDERS[machine.compare(left, right)]))


def sort_terms(
    machine: Machine,
    items: Sequence[Term],
    keys: Sequence[Term] | None = None,
    *,
    unique: bool,
    descending: bool = False,
) -> list[Term]:
    """A stable sort, on `keys` if given. Of items with equal keys, `unique` keeps the first."""
    keys = [deref(key) for key in (items if keys is None else keys)]
    machine.charge(len(keys) * len(keys).bit_length() // 2)
    rank: Callable[[Term], Any] = cmp_to_key(machine.compare) if any(map(is_compound, keys)) else order_key
    ranks = [rank(key) for key in keys]
    order = sorted(range(len(items)), key=ranks.__getitem__, reverse=descending)
    return [
        items[at] for n, at in enumerate(order) if not (unique and n and ranks[at] == ranks[order[n - 1]])
    ]


@PRIMITIVES.define("sort/2")
def _sort(machine: Machine, items: Term, result: Term) -> bool:
    return machine.unify(result, make_list(sort_terms(machine, elements(machine, items), unique=True)))


@PRIMITIVES.define("msort/2")
def _msort(machine: Machine, items: Term, result: Term) -> bool:
    return machine.unify(result, make_list(sort_terms(machine, elements(machine, items), unique=False)))


@PRIMITIVES.define("keysort/2")
def _keysort(machine: Machine, pairs: Term, result: Term) -> bool:
    items, keys = elements(machine, pairs), []
    for item in items:
        if not has_functor(item, "-", 2):
            raise type_error("pair", item)
        keys.append(item.args[0])
    return machine.unify(result, make_list(sort_terms(machine, items, keys, unique=False)))


@PRIMITIVES.define("sort/4")
def _sort_on_key(machine: Machine, key: Term, order: Term, unsorted: Term, result: Term) -> bool:
    if type(key) is not int or key < 0 or atom_name(order) not in ("@<", "@=<", "@>", "@>="):
        raise Unmodelled("this key or order of sort/4 is not modelled")
    position, name, items = key, atom_name(order), elements(machine, unsorted)
    keys = [_argument(item, position) for item in items] if position else None
    ordered = sort_terms(machine, items, keys, unique="=" not in name, descending=">" in name)
    return machine.unify(result, make_list(ordered))


def _argument(term: Term, position: int) -> Term:
    if not is_compound(term) or position > len(term.args):
        raise Unmodelled("an element has no such key for sort/4")
    return term.args[position - 1]

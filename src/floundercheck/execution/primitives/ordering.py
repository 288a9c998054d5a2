"""The standard order of terms: comparing and sorting."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cmp_to_key, partial, reduce
from typing import Any

from floundercheck.execution.interpreter.errors import (
    Unmodelled,
    domain_error,
    type_error,
)
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.store import order_key
from floundercheck.execution.interpreter.values import Ref, deref, is_atom, is_compound
from floundercheck.execution.primitives.dicts import KEY_ORDER
from floundercheck.execution.primitives.registry import Registry, atom_name, elements
from floundercheck.syntax.dicts import dict_pairs, is_dict
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor, make_list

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
    is_identity = holds in (operator.eq, operator.ne)
    return holds(machine.compare(left, right) if is_identity else _order(machine, left, right), 0)


def _order(machine: Machine, left: Term, right: Term) -> int:
    """Like `Store.compare`, but it notes where a dict decides: SWI-Prolog's order of keys is not ours."""
    order = machine.compare(left, right)
    stack, seen = [(left, right)] if order else [], set()
    while stack:
        left, right = pair = tuple(map(deref, stack.pop()))
        if not (is_compound(left) and is_compound(right)):
            if order_key(left) != order_key(right):
                break
        elif left is not right and pair not in seen:
            if is_dict(left) or is_dict(right):
                if machine.compare(left, right):
                    machine.choose_outcome(KEY_ORDER)
                    break
            elif order_key(left) != order_key(right):
                break
            else:
                seen.add(pair)
                stack += zip(reversed(left.args), reversed(right.args), strict=True)
    return order


PRIMITIVES.update({(name, 2): partial(_test, holds) for name, holds in _TESTS.items()})


@PRIMITIVES.define("compare/3")
def _compare(machine: Machine, order: Term, left: Term, right: Term) -> bool:
    if type(order) is not Ref and atom_name(order) not in tuple(_ORDERS):
        raise domain_error("order", order)
    return machine.unify(order, Struct(_ORDERS[_order(machine, left, right)]))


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
    is_costly = any(is_compound(key) or type(key) is Fraction for key in keys)  # `_order` charges for them
    rank: Callable[[Term], Any] = cmp_to_key(partial(_order, machine)) if is_costly else machine.order_key
    ranks = [rank(key) for key in keys]
    order = sorted(range(len(items)), key=ranks.__getitem__, reverse=descending)
    return [
        items[at] for n, at in enumerate(order) if not (unique and n and ranks[at] == ranks[order[n - 1]])
    ]


@PRIMITIVES.define("sort/2")
def _sort(machine: Machine, items: Term, result: Term) -> bool:
    return machine.unify(result, make_list(sort_terms(machine, _to_sort(machine, items), unique=True)))


@PRIMITIVES.define("msort/2")
def _msort(machine: Machine, items: Term, result: Term) -> bool:
    return machine.unify(result, make_list(sort_terms(machine, _to_sort(machine, items), unique=False)))


@PRIMITIVES.define("keysort/2")
def _keysort(machine: Machine, pairs: Term, result: Term) -> bool:
    items, keys = _to_sort(machine, pairs), []
    for item in items:
        if not has_functor(item, "-", 2):
            raise type_error("pair", item)
        keys.append(item.args[0])
    return machine.unify(result, make_list(sort_terms(machine, items, keys, unique=False)))


@PRIMITIVES.define("sort/4")
def _sort_on_key(machine: Machine, key: Term, order: Term, unsorted: Term, result: Term) -> bool:
    if atom_name(order) not in ("@<", "@=<", "@>", "@>="):
        raise Unmodelled("this order of sort/4 is not modelled")
    name, items = atom_name(order), elements(machine, unsorted)
    steps, end = machine.split(key)
    path = steps if steps and has_functor(end, NIL, 0) else [key]
    keys = None if type(key) is int and key == 0 else [reduce(_argument, path, item) for item in items]
    if not items and not all(is_atom(step) or (type(step) is int and step >= 0) for step in path):
        raise Unmodelled("this key of sort/4 is not modelled")
    ordered = sort_terms(machine, items, keys, unique="=" not in name, descending=">" in name)
    return machine.unify(result, make_list(ordered))


def _argument(term: Term, key: Term) -> Term:
    """The argument at a position of a compound term, or the value of a key of a dict."""
    if is_dict(term := deref(term)):
        for pair in dict_pairs(term):
            if order_key(pair.args[0]) == order_key(key):
                return pair.args[1]
    elif is_compound(term) and type(key) is int and 0 < key <= len(term.args):
        return term.args[key - 1]
    raise Unmodelled("an element has no such key for sort/4")


def _to_sort(machine: Machine, items: Term) -> list[Term]:
    """SWI-Prolog calls a list that ends in an attributed variable a type error, which is left rough."""
    is_attributed = type(tail := machine.split(items)[1]) is Ref and (tail.attribute or tail.waiting_goals())
    return elements(machine, items) if is_attributed else machine.items(items)

"""Copies variables together with all the constraints that connect them."""

import copy
from collections.abc import Callable
from functools import cache
from typing import Any, cast

from floundercheck.execution.constraints.network import IntVar, Propagator, constant
from floundercheck.execution.interpreter.store import STEP, Store
from floundercheck.execution.interpreter.values import Attribute, Ref, deref


class Copier:
    """Makes the attributes for one copy of a term. `fresh` gives the copy of a variable of the program."""

    def __init__(self, store: Store, fresh: Callable[[Ref], Ref]) -> None:
        self._store, self._fresh = store, fresh
        self._variables: dict[IntVar, IntVar] = {}
        self._propagators: dict[Propagator, Propagator] = {}
        self._unfinished: list[IntVar] = []

    def __call__(self, attribute: Attribute) -> Attribute:
        assert type(attribute) is IntVar
        result = self._variable(attribute)
        while self._unfinished:
            old = self._unfinished.pop()
            new = self._variables[old]
            new.moved = old.moved
            new.alias = old.alias and self._variable(old.alias)
            for name in ("on_value", "on_bounds", "on_domain"):
                getattr(new, name).extend(self._part(each) for each in getattr(old, name) if each.alive)
        return result

    def _variable(self, old: IntVar) -> IntVar:
        if old.value is not None:
            return constant(old.value)
        if old not in self._variables:
            self._store.charge(2 * STEP)
            ref = old.ref and deref(old.ref)
            self._variables[old] = IntVar(
                old.domain, self._fresh(ref) if type(ref) is Ref else None, old.since
            )
            self._unfinished.append(old)
        return self._variables[old]

    def _part(self, part: Any) -> Any:
        if type(part) is IntVar:
            return self._variable(part)
        if type(part) is tuple:
            self._store.charge(len(part))
            return tuple(map(self._part, part))
        if not isinstance(part, Propagator):
            return part
        if part not in self._propagators:
            self._store.charge(4 * STEP)
            new = self._propagators[part] = copy.copy(part)
            for name in _slots(cast(type, type(part))):
                setattr(new, name, self._part(getattr(part, name)))
        return self._propagators[part]


@cache
def _slots(kind: type) -> list[str]:
    return [name for base in kind.__mro__ for name in getattr(base, "__slots__", ())]

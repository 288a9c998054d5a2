"""Looks for solutions of the constraints alone, without running any goal of the program.

Solutions are the same in every solver, so what they show does not depend on how much ours propagates.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from floundercheck.execution.constraints.domains import INF, SUP, Domain, clip, is_finite, size
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator
from floundercheck.execution.interpreter.errors import OutOfSteps

Solution: TypeAlias = dict[IntVar, int]

WINDOWS = (12, 1_000, 10**7)  # how many values of an infinite domain are tried, in successive rounds
HALVED_ABOVE = 24  # a larger domain is split in two, not tried value by value


@dataclass(slots=True)
class Component:
    """Unbound variables that constraints connect."""

    variables: list[IntVar]
    propagators: list[Propagator]


def components(network: Network, seeds: Iterable[IntVar]) -> Iterator[Component]:
    seen: set[IntVar] = set()
    for seed in seeds:
        if seed.value is None and seed not in seen:
            seen.add(seed)
            variables = [seed]
            propagators: dict[Propagator, None] = {}
            for variable in variables:  # grows
                for propagator in variable.propagators():
                    if propagator not in propagators:
                        propagators[propagator] = None
                        network.store.charge(2 + len(propagator.variables) // 2)
                        for other in propagator.variables:
                            if other.value is None and other not in seen:
                                seen.add(other)
                                variables.append(other)
            yield Component(variables, list(propagators))


@contextmanager
def undone(network: Network) -> Iterator[None]:
    """Whatever is done to the network inside is undone, and wakes no goal."""
    store = network.store
    height, touched, store.touched = len(store.trail), store.touched, []
    try:
        yield
    finally:
        network.abandon()
        store.undo(height)
        store.touched = touched


def first_solutions(network: Network, variables: Sequence[IntVar], count: int) -> list[Solution]:
    """Up to `count` solutions that differ in the program's variables. Fewer means that there are no more.

    Raises `OutOfSteps` if that cannot be told.
    """
    found: dict[tuple[int, ...], Solution] = {}
    for window in WINDOWS:
        search = _Search(network, variables, window)
        with undone(network):
            for solution in search:
                found.setdefault(tuple(value for each, value in solution.items() if each.ref), solution)
                if len(found) == count:
                    return list(found.values())
        if search.exhaustive:
            return list(found.values())
    raise OutOfSteps


class _Search:
    def __init__(self, network: Network, variables: Sequence[IntVar], window: int) -> None:
        self.exhaustive = True
        self._network, self._variables, self._window = network, variables, window

    def __iter__(self) -> Iterator[Solution]:
        network, store = self._network, self._network.store
        choices: list[tuple[int, IntVar | None, Domain, Sequence[IntVar]]] = [
            (len(store.trail), None, (), self._variables)
        ]
        while choices:
            height, variable, domain, unbound = choices.pop()
            store.undo(height)
            try:
                if variable:
                    network.update(variable, domain)
                network.propagate()
            except Inconsistent:
                network.abandon()
                continue
            store.charge(8 + len(unbound))
            if unbound := [each for each in unbound if each.value is None]:
                variable = min(unbound, key=_difficulty)
                choices += [
                    (len(store.trail), variable, part, unbound) for part in self._parts(variable.domain)
                ]
            else:
                yield {each: each.low for each in self._variables}

    def _parts(self, domain: Domain) -> list[Domain]:
        """Splits a domain into the parts to search, of which the last is tried first."""
        low, end = domain[0], domain[-1]
        if is_finite(domain):
            middle = (low + end) // 2 if end - low > HALVED_ABOVE else low + 1
            parts = [clip(domain, middle, end), clip(domain, low, middle)]
            return parts[::-1] if middle <= 0 else parts
        self.exhaustive = False
        ends = [boundary for boundary in domain if boundary is not INF and boundary is not SUP]
        centre = 0 if not ends else low if low is not INF else end if end is not SUP else min(ends, key=abs)
        return [clip(domain, centre - self._window, centre + self._window)]


def _difficulty(variable: IntVar) -> tuple[bool, int]:
    domain = variable.domain
    return variable.ref is None, size(domain) if is_finite(domain) else SUP

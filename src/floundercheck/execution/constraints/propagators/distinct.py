"""Variables that all differ."""

from collections.abc import Sequence

from floundercheck.execution.constraints.domains import complement, is_finite, of_values, size, values
from floundercheck.execution.constraints.network import Inconsistent, Network, Propagator


class AllDifferent(Propagator):
    """Removes the value of each bound variable from the others."""

    __slots__ = ()
    wakes_on = "on_value"

    def run(self, network: Network) -> None:
        taken = [each.value for each in self.variables if each.value is not None]
        if not taken:
            return
        if len(set(taken)) < len(taken):
            raise Inconsistent
        others = tuple([each for each in self.variables if each.value is None])
        network.store.assign(self, "variables", others)
        network.store.charge(len(others) * len(taken))
        if len(others) < 2:
            network.retire(self)
        for variable in others:
            for value in taken:
                network.remove(variable, value)


class Matching(Propagator):
    """Removes each value that no assignment of distinct values uses (Régin, 1994).

    It looks only at the unbound variables, so it needs an `AllDifferent` beside it.
    """

    __slots__ = ()
    wakes_on = "on_domain"
    slow = True

    def run(self, network: Network) -> None:
        unbound = list({each.root: each for each in self.variables if each.value is None}.values())
        if len(unbound) < 3:
            network.retire(self)
            return
        # Only variables with fewer values than there are variables can use up a set of values.
        tight = [each for each in unbound if size(each.domain) < len(unbound)]
        if len(tight) < 2:
            return
        network.store.charge(16 + 2 * sum(size(each.domain) for each in tight) + len(tight) ** 2 // 4)
        choices = [list(values(each.domain)) for each in tight]
        owner = _match(choices)
        free = len(tight)
        reach = _closure([[owner.get(value, free) for value in each] for each in choices])
        # A variable that cannot make way, however the others move, keeps its value from all that can.
        used_up = {value: index for value, index in owner.items() if not reach[index] >> free}
        if not used_up:
            return
        for index, variable in enumerate(tight):
            for value in choices[index]:
                if value in used_up and not reach[used_up[value]] >> index & 1:
                    network.remove(variable, value)
        remaining, done = complement(of_values(used_up)), set(tight)
        for variable in unbound:
            if variable not in done and is_finite(variable.domain):
                network.restrict(variable, remaining)


def _match(choices: Sequence[Sequence[int]]) -> dict[int, int]:
    """A value for each variable, as a map from the value to the variable's index."""
    owner: dict[int, int] = {}

    def place(index: int, seen: set[int]) -> bool:
        for value in choices[index]:
            if value not in owner:
                owner[value] = index
                return True
        for value in choices[index]:
            if value not in seen:
                seen.add(value)
                if place(owner[value], seen):
                    owner[value] = index
                    return True
        return False

    if not all(place(index, set()) for index in range(len(choices))):
        raise Inconsistent
    return owner


def _closure(successors: Sequence[Sequence[int]]) -> list[int]:
    """For each node, the set of those that it reaches, as bits."""
    reach = [sum(1 << each for each in set(targets)) for targets in successors]
    for middle in range(len(reach)):
        bit, onward = 1 << middle, reach[middle]
        reach = [each | onward if each & bit else each for each in reach]
    return reach


class SingleCycle(Propagator):
    """The graph of possible successors, numbered from 1, is strongly connected."""

    __slots__ = ()
    wakes_on = "on_domain"
    slow = True

    def run(self, network: Network) -> None:
        network.store.charge(len(self.variables) ** 2)
        successors = [[value - 1 for value in values(each.domain)] for each in self.variables]
        everything = (1 << len(successors)) - 1
        if any(each != everything for each in _closure(successors)):
            raise Inconsistent
        if all(each.value is not None for each in self.variables):
            network.retire(self)

"""Constraints on how often values occur, and on the order of lists."""

from collections.abc import Sequence

from floundercheck.execution.constraints.domains import INF, SUP, contains
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator


class Count(Propagator):
    """`count` of the items are `value`."""

    __slots__ = ("value",)
    wakes_on = "on_domain"

    def __init__(self, items: Sequence[IntVar], value: int, count: IntVar) -> None:
        super().__init__((*items, count))
        self.value = value

    def run(self, network: Network) -> None:
        *items, count = self.variables
        value = self.value
        network.store.fuel -= len(items)
        possible = [each for each in items if each.value is None and contains(each.domain, value)]
        least = sum(each.value == value for each in items)
        network.bound(count, least, least + len(possible))
        if count.value in (least, least + len(possible)):
            network.retire(self)
            for each in possible:
                (network.remove if count.value == least else network.fix)(each, value)


class DistinctCount(Propagator):
    """The items have `count` different values."""

    __slots__ = ()
    wakes_on = "on_value"

    def __init__(self, items: Sequence[IntVar], count: IntVar) -> None:
        super().__init__((*items, count))

    def run(self, network: Network) -> None:
        *items, count = self.variables
        known = [each.value for each in items if each.value is not None]
        if len(known) == len(items):
            network.retire(self)
            network.fix(count, len(set(known)))
        else:
            network.bound(count, 0, len(items))


class Lexical(Propagator):
    """The first list comes no later than the second, as words in a dictionary do."""

    __slots__ = ("pairs", "same_length")

    def __init__(self, first: Sequence[IntVar], second: Sequence[IntVar]) -> None:
        super().__init__((*first, *second))
        self.pairs, self.same_length = tuple(zip(first, second, strict=False)), len(first) == len(second)

    def run(self, network: Network) -> None:
        for x, y in self.pairs:
            network.bound(x, INF, y.high)
            network.bound(y, x.low, SUP)
            if x.high < y.low:
                break
            if x.value is None or y.value is None:
                return
        else:
            if not self.same_length:
                raise Inconsistent
        network.retire(self)

"""Linear equations, inequalities and disequations."""

from collections.abc import Sequence

from floundercheck.execution.constraints.domains import INF, SUP, contains, is_finite
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Offset, Propagator

Terms = Sequence[tuple[int, IntVar]]  # coefficients, none of them zero, with their variables


class Linear(Propagator):
    """Compares the sum of `terms` with `total`."""

    __slots__ = ("plain", "terms", "total")

    def __init__(self, terms: Terms, total: int, *, plain: bool = False) -> None:
        """If it is `plain`, SWI-Prolog has no auxiliaries in it, and so sees when it comes to `X = Y`."""
        super().__init__([variable for _, variable in terms])
        self.terms, self.total, self.plain = tuple(terms), total, plain

    def excess(self) -> tuple[int, int]:
        """The least and the greatest value of the sum less the total."""
        low = high = -self.total
        for factor, variable in self.terms:
            domain = variable.domain
            if factor > 0:
                low += factor * domain[0]
                high += factor * (domain[-1] - 1)
            else:
                low += factor * (domain[-1] - 1)
                high += factor * domain[0]
        return low, high

    def remainder(self) -> tuple[list[tuple[int, IntVar]], int]:
        """The terms that are not yet known, and what they are compared with."""
        unknown, total = [], self.total
        for term in self.terms:
            if (value := term[1].value) is None:
                unknown.append(term)
            else:
                total -= term[0] * value
        return unknown, total

    def compares_aliases(self) -> bool:
        if not self.plain or self.total or len(self.terms) != 2:
            return False
        (a, x), (b, y) = self.terms
        return a == -b and abs(a) == 1 and x.root is y.root

    def is_equal(self) -> bool | None:
        unknown, total = self.remainder()
        if not unknown:
            return total == 0
        if len(unknown) == 1 and abs(unknown[0][0]) == 1:
            return None if contains(unknown[0][1].domain, total * unknown[0][0]) else False
        low, high = self.excess()
        if low > 0 or high < 0:
            return False
        return True if self.compares_aliases() else None


def _bound_above(network: Network, terms: Terms, total: int) -> None:
    """Propagate `sum =< total` where some domain is infinite."""
    least = [factor * (variable.low if factor > 0 else variable.high) for factor, variable in terms]
    endless = [index for index, each in enumerate(least) if each is INF]
    if len(endless) > 1:
        return
    slack = total - sum(each for each in least if each is not INF)
    for index in endless or range(len(terms)):
        factor, variable = terms[index]
        if endless:  # SWI-Prolog rounds towards zero here
            most = slack // abs(factor) if slack >= 0 else -(-slack // abs(factor))
        else:
            most = (slack + least[index]) // abs(factor)
        network.bound(variable, *((INF, most) if factor > 0 else (-most, SUP)))


class AtMost(Linear):
    __slots__ = ()

    def run(self, network: Network) -> None:
        low, high = self.excess()
        if high <= 0:
            network.retire(self)
        elif low > 0:
            raise Inconsistent
        elif low is INF or high is SUP:
            _bound_above(network, self.terms, self.total)
        else:
            for factor, variable in self.terms:
                first, last = variable.domain[0], variable.domain[-1] - 1
                if factor * (last - first) > -low:
                    network.bound(variable, first, first + -low // factor)
                elif factor * (first - last) > -low:
                    network.bound(variable, last - low // factor, last)

    def holds(self) -> bool | None:
        low, high = self.excess()
        return True if high <= 0 else False if low > 0 else None


class Equal(Linear):
    __slots__ = ()

    def run(self, network: Network) -> None:
        unknown, total = self.remainder()
        if len(unknown) > 2 or not self._simplify(network, unknown, total):
            self._narrow(network, unknown, total)

    def _simplify(self, network: Network, unknown: Terms, total: int) -> bool:
        if len(unknown) == 2:
            (a, x), (b, y) = unknown
            if abs(a) != 1 or abs(b) != 1 or x is y:
                return False
            if self.plain and a != b and not total:
                network.retire(self)
                network.equate(x, y)
            else:
                network.replace(self, Offset(x, y, a * total, mirrored=a == b))
            return True
        if total % unknown[0][0] if unknown else total:
            raise Inconsistent
        network.retire(self)
        if unknown:
            network.fix(unknown[0][1], total // unknown[0][0])
        return True

    def _narrow(self, network: Network, unknown: Terms, total: int) -> None:
        low = high = -total
        spans = []
        for factor, variable in unknown:
            first, last = variable.domain[0], variable.domain[-1] - 1
            spans.append((factor, variable, first, last))
            if factor > 0:
                low += factor * first
                high += factor * last
            else:
                low += factor * last
                high += factor * first
        network.store.fuel -= 2 * len(unknown)
        if low > 0 or high < 0:
            raise Inconsistent
        if low is INF or high is SUP:
            _bound_above(network, unknown, total)
            _bound_above(network, [(-factor, variable) for factor, variable in unknown], -total)
            return
        slack = min(-low, high)
        for factor, variable, first, last in spans:
            if factor * (last - first) > slack:
                network.bound(variable, last - high // factor, first + -low // factor)
            elif factor * (first - last) > slack:
                network.bound(variable, last - low // factor, first + high // -factor)

    def holds(self) -> bool | None:
        return self.is_equal()


class Unequal(Linear):
    __slots__ = ()
    wakes_on = "on_value"

    def run(self, network: Network) -> None:
        total, last = self.total, None
        for term in self.terms:
            if (value := term[1].value) is not None:
                total -= term[0] * value
            elif last is None:
                last = term
            elif (last[1].alias or term[1].alias or last[1] is term[1]) and self.compares_aliases():
                raise Inconsistent
            else:
                return
        if last and abs(last[0]) > 1 and not is_finite(last[1].domain):
            return  # SWI-Prolog removes nothing then
        network.retire(self)
        if last is None:
            if not total:
                raise Inconsistent
        elif not total % last[0]:
            network.remove(last[1], total // last[0])

    def holds(self) -> bool | None:
        return None if (equal := self.is_equal()) is None else not equal


def comparison(relation: str, terms: Terms, total: int, *, plain: bool = False) -> Linear:
    """The propagator for `sum(terms) relation total`, where the relation is spelt as in `#=<`."""
    if relation in ("#=", "#\\="):
        return (Equal if relation == "#=" else Unequal)(terms, total, plain=plain)
    if relation in ("#>", "#>="):
        terms, total = [(-factor, variable) for factor, variable in terms], -total
    return AtMost(terms, total - 1 if relation in ("#<", "#>") else total)


OPPOSITES = {"#=": "#\\=", "#\\=": "#=", "#<": "#>=", "#>=": "#<", "#>": "#=<", "#=<": "#>"}

"""Truth values of constraints, and the connectives between them."""

from floundercheck.execution.constraints.domains import Domain, intersection
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator


class Member(Propagator):
    __slots__ = ("allowed",)

    def __init__(self, variable: IntVar, allowed: Domain) -> None:
        super().__init__((variable,))
        self.allowed = allowed

    def run(self, network: Network) -> None:
        network.retire(self)
        network.restrict(self.variables[0], self.allowed)

    def holds(self) -> bool | None:
        domain = self.variables[0].domain
        common = intersection(domain, self.allowed)
        return True if common == domain else None if common else False


class Reified(Propagator):
    """`truth` is 1 if `positive` holds, and 0 if `negative` does."""

    __slots__ = ("negative", "positive", "truth")
    wakes_on = "on_domain"

    def __init__(self, truth: IntVar, positive: Propagator, negative: Propagator) -> None:
        super().__init__((truth, *positive.variables))
        self.truth, self.positive, self.negative = truth, positive, negative

    def run(self, network: Network) -> None:
        network.store.fuel -= 4
        if self.truth.value is not None:
            network.replace(self, self.positive if self.truth.value else self.negative)
        elif (holds := self.positive.holds()) is not None:
            network.retire(self)
            network.fix(self.truth, int(holds))


class Conditional(Propagator):
    """`then` must hold if `condition` is 1, and does nothing until then."""

    __slots__ = ("then",)
    wakes_on = "on_value"

    def __init__(self, condition: IntVar, then: Propagator) -> None:
        super().__init__((condition, *then.variables))
        self.then = then

    def run(self, network: Network) -> None:
        if (condition := self.variables[0].value) == 1:
            network.replace(self, self.then)
        elif condition == 0:
            network.retire(self)


class Connective(Propagator):
    """`truth` is `table[2 * left + right]`."""

    __slots__ = ("table",)
    wakes_on = "on_value"

    def __init__(self, table: tuple[int, ...], left: IntVar, right: IntVar, truth: IntVar) -> None:
        super().__init__((left, right, truth))
        self.table = table

    def run(self, network: Network) -> None:
        left, right, truth = self.variables
        if left.value is None and right.value is None and truth.value is None:
            return
        rows = [
            (first, second, result)
            for first in ((0, 1) if left.value is None else (left.value,))
            for second in ((0, 1) if right.value is None else (right.value,))
            if (result := self.table[2 * first + second]) == truth.value or truth.value is None
        ]
        if not rows:
            raise Inconsistent
        network.store.fuel -= 8
        columns = [set(column) for column in zip(*rows, strict=True)]
        if len(rows) == len(columns[0]) * len(columns[1]) * len(columns[2]):
            network.retire(self)
        for variable, column in zip(self.variables, columns, strict=True):
            if len(column) == 1:
                network.fix(variable, column.pop())


TRUTH_TABLES = {
    "#/\\": (0, 0, 0, 1),
    "#\\/": (0, 1, 1, 1),
    "#\\": (0, 1, 1, 0),
    "#==>": (1, 1, 0, 1),
    "#<==": (1, 0, 1, 1),
    "#<==>": (1, 0, 0, 1),
}

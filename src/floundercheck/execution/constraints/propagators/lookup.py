"""Constraints that look values up in a list or a table."""

from collections.abc import Sequence

from floundercheck.execution.constraints.domains import contains, of_values, union, values
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator


class Element(Propagator):
    """`result` is the item at `index`, counted from 1."""

    __slots__ = ()
    wakes_on = "on_domain"

    def __init__(self, index: IntVar, items: Sequence[IntVar], result: IntVar) -> None:
        super().__init__((index, *items, result))

    def run(self, network: Network) -> None:
        variables = self.variables
        index, result = variables[0], variables[-1]
        if index.value is not None:
            network.retire(self)
            network.equate(variables[index.value], result)
            return
        positions = list(values(index.domain))
        network.store.fuel -= 8 + 4 * len(positions)
        possible = [each for each in positions if _may_be_equal(variables[each], result)]
        if len(possible) < len(positions):
            network.update(index, of_values(possible))
        if result.value is None:
            network.restrict(result, union(variables[each].domain for each in possible))


def _may_be_equal(x: IntVar, y: IntVar) -> bool:
    if x.value is not None:
        return contains(y.domain, x.value)
    if y.value is not None:
        return contains(x.domain, y.value)
    return x.domain[0] < y.domain[-1] and y.domain[0] < x.domain[-1]


class Table(Propagator):
    """The variables are one of the rows."""

    __slots__ = ("rows",)
    wakes_on = "on_domain"

    def __init__(self, variables: Sequence[IntVar], rows: Sequence[tuple[int, ...]]) -> None:
        super().__init__(variables)
        self.rows = tuple(row for row in rows if len(row) == len(variables))

    def _possible_rows(self) -> Sequence[tuple[int, ...]]:
        rows: Sequence[tuple[int, ...]] = self.rows
        for column, variable in enumerate(self.variables):
            allowed = {value for value in {row[column] for row in rows} if contains(variable.domain, value)}
            rows = [row for row in rows if row[column] in allowed]
        return rows

    def run(self, network: Network) -> None:
        network.store.charge(len(self.rows) * len(self.variables))
        if not (rows := self._possible_rows()):
            raise Inconsistent
        if len(rows) < len(self.rows):
            network.store.assign(self, "rows", tuple(rows))
        if len(rows) == 1 or all(each.value is not None for each in self.variables):
            network.retire(self)
        for variable, column in zip(self.variables, zip(*rows, strict=True), strict=True):
            network.restrict(variable, of_values(column))

    def holds(self) -> bool | None:
        if not self._possible_rows():
            return False
        return True if all(each.value is not None for each in self.variables) else None


class Outside(Propagator):
    """The variables are none of the rows. It waits until all are bound."""

    __slots__ = ("rows",)
    wakes_on = "on_value"

    def __init__(self, variables: Sequence[IntVar], rows: Sequence[tuple[int, ...]]) -> None:
        super().__init__(variables)
        self.rows = tuple(rows)

    def run(self, network: Network) -> None:
        if None not in (row := tuple(each.value for each in self.variables)):
            network.retire(self)
            if row in self.rows:
                raise Inconsistent

"""Systems of linear constraints: equations by substitution, inequalities by Fourier-Motzkin elimination.

The method is complete, as the solvers of CLP(Q) and CLP(R) are: a system that has no solution is refused, and
every variable that has only one value left is found.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.values import Ref
from floundercheck.execution.linear.polynomials import Scalar, is_zero

Sum: TypeAlias = dict[Ref | None, Scalar]  # coefficients that are not zero; that of None is the constant
Relation: TypeAlias = Literal["=", "=\\=", "=<", "<"]
Charge: TypeAlias = Callable[[int], None]

MAX_ROWS = 400  # elimination can square the number of inequalities with each variable
_COST = 8  # of one operation on a coefficient


class Row(NamedTuple):
    """The constraint that compares a sum with zero."""

    sum: Sum
    relation: Relation

    @property
    def holds(self) -> bool:
        """Whether it is true, given that it has no variables."""
        value = self.sum.get(None, 0)
        return {"=": value == 0, "=\\=": value != 0, "=<": value <= 0, "<": value < 0}[self.relation]

    @property
    def negated(self) -> "Row":
        if self.relation in ("=", "=\\="):
            return Row(self.sum, "=" if self.relation == "=\\=" else "=\\=")
        return Row(combined({}, self.sum, -1), "<" if self.relation == "=<" else "=<")


class System(NamedTuple):
    """A system that has a solution. It is never changed, so backtracking only has to restore an older one."""

    solved: dict[Ref, Sum]  # these variables occur in no sum and in no row
    rows: tuple[Row, ...]  # none is an equation, nor do they imply one

    def plus(self, row: Row, charge: Charge) -> "System | None":
        """The system with one more constraint, or None if that has no solution."""
        row = Row(_substituted(row.sum, self.solved, charge), row.relation)
        if is_constant(row.sum):
            return self if row.holds else None
        if row.relation == "=":
            return self._solved_for(row.sum, charge)
        return System(self.solved, (*self.rows, row))._checked(row.sum, charge)

    def without(self, variable: Ref) -> "System":
        """The system, once a solved variable is of no more interest."""
        return System({each: value for each, value in self.solved.items() if each is not variable}, self.rows)

    def infimum(self, objective: Sum, charge: Charge) -> Scalar | None:
        """The greatest lower bound of a sum, or None if it has none."""
        bound = Ref()
        row = Row(combined(_substituted(objective, self.solved, charge), {bound: -1}, 1), "=<")
        left = _projected(_connected([*self.rows, row], row.sum), charge, kept=bound) or []
        return max((each.sum.get(None, 0) / -each.sum[bound] for each in left), default=None)

    def _solved_for(self, equation: Sum, charge: Charge) -> "System | None":
        pivot = next(each for each in equation if each)
        value = combined(
            {}, {each: k for each, k in equation.items() if each is not pivot}, -1 / equation[pivot]
        )
        solved = {each: _substituted(old, {pivot: value}, charge) for each, old in self.solved.items()}
        rows = [Row(_substituted(row.sum, {pivot: value}, charge), row.relation) for row in self.rows]
        if not all(row.holds for row in rows if is_constant(row.sum)):
            return None
        system = System({**solved, pivot: value}, tuple(row for row in rows if not is_constant(row.sum)))
        return system._checked(value, charge) if any(pivot in row.sum for row in self.rows) else system

    def _checked(self, changed: Sum, charge: Charge) -> "System | None":
        """The system with the equations that its inequalities imply, now that those on a sum have changed."""
        rows = _connected(self.rows, changed)
        if _projected([Row(row.sum, "<") for row in rows], charge) is not None:
            return self
        if _projected(rows, charge) is None:
            return None
        for row in rows:
            if row.relation == "=<" and _projected([*rows, Row(row.sum, "<")], charge) is None:
                return self._solved_for(row.sum, charge)
        return self


def is_constant(total: Sum) -> bool:
    return not any(total)


def combined(first: Sum, second: Sum, factor: Scalar | int) -> Sum:
    """`first + factor * second`."""
    total = dict(first)
    for variable, coefficient in second.items():
        total[variable] = total.get(variable, 0) + factor * coefficient
    return {variable: coefficient for variable, coefficient in total.items() if not is_zero(coefficient)}


def _substituted(total: Sum, values: dict[Ref, Sum], charge: Charge) -> Sum:
    charge(len(total))
    for variable in [each for each in total if each and each in values]:
        charge(_COST * (len(total) + len(values[variable])))
        others = {each: coefficient for each, coefficient in total.items() if each is not variable}
        total = combined(others, values[variable], total.get(variable, 0))
    return total


def _connected(rows: Sequence[Row], start: Sum) -> list[Row]:
    """The inequalities that share a variable with the sum, or with another that does."""
    found, reached = list[Row](), set(start) - {None}
    left = [row for row in rows if row.relation != "=\\="]
    while joined := [row for row in left if not reached.isdisjoint(row.sum)]:
        left = [row for row in left if reached.isdisjoint(row.sum)]
        found += joined
        reached.update(each for row in joined for each in row.sum if each)
    return found


def _projected(rows: Iterable[Row], charge: Charge, kept: Ref | None = None) -> list[Row] | None:
    """What inequalities say of the variable `kept` alone. None if they have no solution."""
    rows = list(rows)
    while True:
        if not all(row.holds for row in rows if is_constant(row.sum)):
            return None
        rows = [row for row in rows if not is_constant(row.sum)]
        sides: dict[Ref, tuple[list[Row], list[Row]]] = {}
        for row in rows:
            charge(len(row.sum))
            for each, coefficient in row.sum.items():
                if each and each is not kept:
                    sides.setdefault(each, ([], []))[coefficient > 0].append(row)
        if not sides:
            return rows
        variable = min(sides, key=lambda each: len(sides[each][0]) * len(sides[each][1]))
        lower, upper = sides[variable]
        if len(rows) + len(lower) * len(upper) > MAX_ROWS:
            raise Unmodelled("so many linear inequalities are not modelled")
        rows = [row for row in rows if variable not in row.sum]
        for low in lower:
            for high in upper:
                charge(_COST * (len(low.sum) + len(high.sum)))
                total = combined(high.sum, low.sum, -high.sum[variable] / low.sum[variable])
                total.pop(variable, None)
                rows.append(Row(total, "<" if "<" in (low.relation, high.relation) else "=<"))

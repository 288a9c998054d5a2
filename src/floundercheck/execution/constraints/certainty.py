"""Decides whether what a run has seen of the constraints is what every correct solver would show."""

from collections.abc import Callable, Iterable, Sequence

from floundercheck.execution.constraints.domains import is_finite
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network
from floundercheck.execution.constraints.propagators.linear import Unequal
from floundercheck.execution.constraints.rays import is_endless
from floundercheck.execution.constraints.solutions import (
    Component,
    Solution,
    components,
    first_solutions,
    undone,
)
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown, Unmodelled
from floundercheck.execution.interpreter.outcomes import Doubt
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.values import Ref, deref

NO_SOLUTION = Doubt("no_solution", "the constraints that are left have no solution, so the answer is false")
ONE_SOLUTION = Doubt(
    "one_solution", "the constraints have exactly one solution, which a stronger solver might have found"
)
UNDECIDED = Doubt("undecided", "how many solutions the constraints have was not found out within the budget")


class Evidence:
    """Solutions of the present constraints. Each method gives a doubt, or None if its claim is shown."""

    def __init__(self, network: Network, steps: int) -> None:
        """The work is charged to the run: at most `steps`, and at most half of what it has left."""
        self._network = network
        self._fuel = min(steps * STEP, network.store.fuel // 2)
        self._known: dict[IntVar, tuple[Component, list[Solution]]] = {}

    def solvable(self, variables: Iterable[IntVar]) -> Doubt | None:
        return self._within_budget(lambda: self._solve(variables))

    def undisturbed(self, variables: Iterable[IntVar]) -> Doubt | None:
        """Tries to show that there is a solution, and that no solver would wake a goal on its variables."""
        if doubt := self.solvable(variables):
            return doubt
        refs = {each: deref(each.ref) for each in self._known if each.ref}
        return self.unbound([each for each, ref in refs.items() if type(ref) is Ref and ref.waiting_goals()])

    def ambiguous(self, variables: Sequence[IntVar]) -> Doubt | None:
        """Tries to show that there are two solutions."""

        def show() -> Doubt | None:
            if doubt := self._solve(variables):
                return doubt
            parts = {id(known[0]): known[0] for each in variables if (known := self._known.get(each))}
            for part in sorted(parts.values(), key=lambda part: len(part.propagators)):
                if not part.propagators or len(first_solutions(self._network, part.variables, 2)) > 1:
                    return None
            return ONE_SOLUTION

        return self._within_budget(show)

    def unbound(self, variables: Sequence[IntVar], *, apart: bool = False) -> Doubt | None:
        """Tries to show that each variable can take two values; with `apart`, also that they can differ."""

        def show() -> Doubt | None:
            if doubt := self._solve(variables):
                return doubt
            for index, variable in enumerate(variables):
                part, solutions = self._known[variable]
                others = [each for each in variables[:index] if apart and each in solutions[0]]
                for other in (None, *others):
                    if part.propagators and not self._varies(variable, other):
                        return _resting(variable, "bound" if other is None else "unified")
            return None

        return self._within_budget(show)

    def unbounded(self, variable: IntVar) -> Doubt | None:
        """Tries to show that the variable takes infinitely many values."""

        def show() -> Doubt | None:
            if doubt := self._solve([variable]):
                return doubt
            part, solutions = self._known[variable]
            if not is_finite(variable.domain) and is_endless(self._network, part, solutions[0], variable):
                return None
            return _resting(variable, "bounded")

        return self._within_budget(show)

    def _solve(self, variables: Iterable[IntVar]) -> Doubt | None:
        for part in components(self._network, (each for each in variables if each not in self._known)):
            if not (solutions := first_solutions(self._network, part.variables, 1)):
                return NO_SOLUTION
            self._known.update(dict.fromkeys(part.variables, (part, solutions)))
        return None

    def _varies(self, variable: IntVar, other: IntVar | None) -> bool:
        """Whether in some solution the variable differs from `other`, or else from its first value."""
        network, (part, solutions) = self._network, self._known[variable]
        first = solutions[0][variable]
        network.store.charge(len(solutions))
        if any(each[variable] != (each[other] if other else first) for each in solutions):
            return True
        with undone(network):
            try:
                network.add(
                    Unequal([(1, variable), (-1, other)], 0) if other else Unequal([(1, variable)], first)
                )
                network.propagate()
            except Inconsistent:
                return False
            solutions += (found := first_solutions(network, part.variables, 1))
        return bool(found)

    def _within_budget(self, show: Callable[[], Doubt | None]) -> Doubt | None:
        store = self._network.store
        rest, store.fuel = store.fuel - self._fuel, self._fuel
        try:
            return show()
        except (OutOfSteps, Unmodelled, Thrown):
            return UNDECIDED
        finally:
            self._fuel = max(store.fuel, 0)
            store.fuel = rest + self._fuel


def _resting(variable: IntVar, done: str) -> Doubt:
    name = variable.ref.name if variable.ref and variable.ref.name != "_" else "a variable"
    return Doubt(
        "strength", f"a stronger solver might have {done} {name}, and the run rests on its not being so"
    )

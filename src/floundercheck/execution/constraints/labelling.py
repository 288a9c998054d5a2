"""Labelling and optimisation. Their choices are the machine's own, so goals wake between any two of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from floundercheck.execution.constraints.domains import INF, SUP, is_finite, size
from floundercheck.execution.constraints.network import IntVar
from floundercheck.execution.constraints.posting.arguments import unknown
from floundercheck.execution.constraints.posting.posting import attribute
from floundercheck.execution.constraints.solver import FiniteDomainSolver, solver_of
from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.control import Exit
from floundercheck.execution.interpreter.errors import OutOfSteps, instantiation_error
from floundercheck.execution.interpreter.machine import Machine, TooLong
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.values import Activation, Frame, Ref
from floundercheck.program.core.goals import Cut
from floundercheck.syntax.terms import Term

# The variable with the least key is labelled next.
SELECTIONS: dict[str, Callable[[IntVar], object] | None] = {
    "leftmost": None,
    "ff": lambda each: size(each.domain),
    "ffc": lambda each: (size(each.domain), -len(each.on_value) - len(each.on_bounds) - len(each.on_domain)),
    "anti_first_fail": lambda each: -size(each.domain),
    "min": lambda each: each.domain[0],
    "max": lambda each: -each.domain[-1],
}


@dataclass(slots=True)
class Strategy:
    selection: str = "leftmost"
    down: bool = False
    branching: str = "step"  # or enum, or bisect
    objectives: tuple[tuple[int, IntVar], ...] = ()  # each with 1 to minimise it, or -1 to maximise it
    all_solutions: bool = True  # or only the first of the best


@dataclass(slots=True)
class Search:
    """One call of a labelling predicate. `best` is the objective's value in the last solution found."""

    strategy: Strategy
    variables: Sequence[IntVar]
    activation: Activation
    trail_height: int
    fuel: int
    best: int | None = None


@dataclass(slots=True)
class Label:
    """An instruction: narrow `variable`, if one is given, and go on with the variables from `start`."""

    search: Search
    start: int = 0
    variable: IntVar | None = None
    low: int = 0
    high: int = 0
    again: bool = False  # whether the same variable comes next, whatever the selection


@dataclass(slots=True)
class Improve(Exit):
    """An instruction: note a solution's value, and fail in search of a better one."""

    search: Search


@dataclass(slots=True)
class Optimal:
    """An instruction: give the solutions with the best value, or if `worse`, all the others."""

    search: Search
    worse: bool = False


def check_finite(terms: Sequence[Term]) -> list[IntVar]:
    """The variables among terms that are to be labelled."""
    variables = []
    for term in terms:
        if type(ref := unknown(term)) is Ref:
            if (variable := attribute(ref)) is None or not is_finite(variable.domain):
                raise instantiation_error(unbounded=ref)
            variables.append(variable)
    return variables


def label(machine: Machine, terms: Sequence[Term], strategy: Strategy) -> bool:
    variables = check_finite(terms)
    machine.assign(machine, "labelled_at", machine.clock)
    for variable in variables:
        variable.bound_elsewhere = True  # even if there is no solution, the program has not forgotten it
    machine.labellings += 1
    if SELECTIONS[strategy.selection] and len(variables) > 1 and any(map(IntVar.propagators, variables)):
        machine.assign(solver_of(machine), "reordered_at", len(machine.trail))
    return _begin(machine, Search(strategy, variables, machine.activation, len(machine.trail), machine.fuel))


def _begin(machine: Machine, search: Search) -> bool:
    frame = machine.frame
    if search.strategy.objectives:
        height = len(machine.choices)
        machine.push_choice(Optimal(search), frame, alternative=False)
        machine.push(Improve(frame, height, search), frame)
    machine.push(Label(search), frame)
    return True


def _label(machine: Machine, step: Label, frame: Frame) -> bool:
    search, solver = step.search, solver_of(machine)
    strategy, variables, start = search.strategy, search.variables, step.start
    machine.activation = search.activation
    if step.variable:
        machine.length += 1
        if machine.length > machine.bound:
            raise TooLong
        if search.fuel - machine.fuel > machine.labelling_steps * STEP:
            raise OutOfSteps
        if not solver.change(_narrow, solver, step, step.variable):
            return False
        if machine.touched:
            machine.push(Label(search, start), frame)
            return True
    while start < len(variables) and variables[start].value is not None:
        start += 1
    if start == len(variables):
        if not strategy.objectives:
            solver.note_bindings(search.trail_height)
        return True
    variable = variables[start]
    if step.again and step.variable and step.variable.value is None:
        variable = step.variable
    elif key := SELECTIONS[strategy.selection]:
        machine.fuel -= 2 * (len(variables) - start)
        variable = min([each for each in variables[start:] if each.value is None], key=key)  # type: ignore[arg-type]
    low, high = variable.domain[0], variable.domain[-1] - 1
    middle = high - 1 if strategy.down else low
    if strategy.branching == "bisect":
        middle = min(-(-(low + high) // 2) if low + high < 0 else (low + high) // 2, high - 1)
    again = strategy.branching == "enum"
    first, second = (
        Label(search, start, variable, low, middle),
        Label(search, start, variable, middle + 1, high),
    )
    if strategy.down:
        first, second = second, first
    second.again = again
    machine.push_choice(second, frame)
    machine.push(first, frame)
    return True


def _narrow(solver: FiniteDomainSolver, step: Label, variable: IntVar) -> None:
    solver.network.bound(variable, step.low, step.high)
    if (best := step.search.best) is not None:
        sign, objective = step.search.strategy.objectives[0]
        solver.network.bound(objective, *((INF, best - 1) if sign > 0 else (best + 1, SUP)))


def _improve(machine: Machine, step: Improve, _: Frame) -> bool:
    search = step.search
    objective = search.strategy.objectives[0][1]
    if objective.value is None:
        machine.activation = search.activation
        solver = solver_of(machine)
        raise instantiation_error(*solver.sources(objective))
    search.best = objective.value
    return False


def _optimal(machine: Machine, step: Optimal, frame: Frame) -> bool:
    search, solver = step.search, solver_of(machine)
    strategy = search.strategy
    if search.best is None:
        return False
    objective = strategy.objectives[0][1]
    if step.worse:
        consistent = solver.change(solver.network.remove, objective, search.best)
    else:
        if strategy.all_solutions:
            machine.push_choice(Optimal(search, worse=True), frame)
        strategy = replace(strategy, objectives=strategy.objectives[1:])
        consistent = solver.change(solver.network.fix, objective, search.best)
        if not strategy.all_solutions:
            machine.push(Cut(None), machine.scope({}, frame.activation))
    return consistent and _begin(machine, replace(search, strategy=strategy, best=None))


HANDLERS: Handlers = {Label: _label, Improve: _improve, Optimal: _optimal}

"""`{}/1` and the other predicates of library(clpq) and library(clpr), as primitives of the interpreter."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations
from typing import cast

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled, type_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import attach
from floundercheck.execution.interpreter.values import Attached, Bindings, Frame, Ref, deref, is_number
from floundercheck.execution.linear.polynomials import (
    ONE,
    Expander,
    Polynomial,
    Scalar,
    Undefined,
    variable_of,
    variables_in,
)
from floundercheck.execution.linear.systems import Relation, Row, Sum, System, combined, is_constant
from floundercheck.execution.primitives.registry import Registry
from floundercheck.program.core.conditions import AllOf, IsVar, Undecided
from floundercheck.program.core.goals import Call, Wait
from floundercheck.program.core.predicates import SYSTEM
from floundercheck.syntax.terms import Struct, Term, Var, struct

PRIMITIVES = Registry()

# Each comparison as a relation to zero, and whether that is of its right side less its left.
_COMPARISONS: dict[str, tuple[Relation, bool]] = {
    "=": ("=", False),
    "=:=": ("=", False),
    "=\\=": ("=\\=", False),
    "=<": ("=<", False),
    "<=": ("=<", False),
    "<": ("<", False),
    ">=": ("=<", True),
    ">": ("<", True),
}


@dataclass(slots=True, eq=False)
class Linear(Attached):
    """The attribute of a variable that is in the system of linear constraints."""


def _library(machine: Machine) -> str:
    """The library that the program uses: `clpq` or `clpr`."""
    names = {name.removeprefix("clp/") for name in machine.program.loaded_libraries} & {"clpq", "clpr"}
    if len(names) != 1:
        raise Unmodelled("a run cannot tell whether this constraint is one of CLP(Q) or of CLP(R)")
    if "clpr" in names:
        machine.assume(machine.activation.span, "how CLP(R) rounds its numbers decides nothing")
    if not machine.program.dialect.loads_in_swi:
        machine.choose_outcome("this dialect's solver may leave open what ours binds")
    return names.pop()


def _system(machine: Machine) -> System:
    return cast(System, machine.linear_system or System({}, ()))


def _compared(machine: Machine, constraint: Term) -> tuple[Polynomial, Relation]:
    library = _library(machine)
    if type(constraint) is not Struct or len(constraint.args) != 2 or constraint.name not in _COMPARISONS:
        raise type_error(f"{library}_constraint", constraint)
    relation, is_reversed = _COMPARISONS[constraint.name]
    difference = Struct("-", constraint.args[::-1] if is_reversed else constraint.args)
    return Expander(machine, library).expand(difference), relation


def _as_sum(polynomial: Polynomial) -> Sum | None:
    """The polynomial as a sum, or None if it is not linear."""
    if any(monomial and not variable_of(monomial) for monomial in polynomial):
        return None
    return {variable_of(monomial): value for monomial, value in polynomial.items()}


@PRIMITIVES.define("$real_constraint/1")
def _constrain(machine: Machine, constraint: Term) -> bool:
    try:
        polynomial, relation = _compared(machine, constraint)
    except Undefined:
        if (caller := machine.activation.caller) and type(caller.activation.site) is Wait:
            raise Unmodelled("whether the solver still sees this division by zero is not modelled") from None
        return False
    if (total := _as_sum(polynomial)) is not None:
        return _post(machine, Row(total, relation))
    _delay(machine, constraint, polynomial, relation)
    return True


def _delay(machine: Machine, constraint: Term, polynomial: Polynomial, relation: Relation) -> None:
    """Post the constraint again once a binding, or the unification of two variables, may make it linear."""
    nonlinear = [monomial for monomial in polynomial if monomial and not variable_of(monomial)]
    if relation == "=" and len(nonlinear) == 1 == len(nonlinear[0]):  # as in 4 = X * X, or 0 = sin(X)
        if len(polynomial.keys() - {ONE}) == 1:
            raise Unmodelled("whether the solver inverts this function is not modelled")
        nonlinear = list(polynomial)
    needed = set(variables_in(tuple(nonlinear)))
    whole = Var("Constraint")
    awaited: Bindings = {Var(): ref for ref in machine.unbound(constraint) if ref in needed}
    again = Call(machine.program.library["$real_constraint", 1], (whole,), SYSTEM, None)
    machine.charge(len(awaited) ** 2)
    distinct = (Undecided(*pair) for pair in combinations(awaited, 2))
    wait = Wait(AllOf((*map(IsVar, awaited), *distinct)), again, struct("{}", whole), False, SYSTEM, None)
    machine.push(wait, machine.scope({**awaited, whole: constraint}, machine.activation))


def _post(machine: Machine, row: Row, bound: Ref | None = None) -> bool:
    """Add a linear constraint, and bind the variables that then have one value. `bound` leaves the system."""
    library = _library(machine)
    for ref in row.sum:
        if ref and ref is not bound and not any(type(each) is Linear for each in ref.attachments()):
            if ref.attribute:
                raise Unmodelled("a variable of both CLP(FD) and CLP(Q) or CLP(R) is not modelled")
            attach(machine, Linear(machine.activation, module=library), ref)
    if (system := _system(machine).plus(row, machine.charge)) is None:
        return False
    for ref, value in system.solved.items():
        if ref is bound:
            system = system.without(ref)
        elif ref.value is None and is_constant(value):
            system = system.without(ref)
            for each in ref.attachments():
                if type(each) is Linear:
                    machine.assign(each, "watched", ())
            machine.bind(ref, _term(value.get(None, 0), library))
    machine.assign(machine, "linear_system", system)
    return True


def _term(value: Scalar | int, library: str) -> Term:
    if library == "clpr":
        return float(value) + 0.0  # which is never -0.0
    return int(value) if value == int(value) else Fraction(value)


def _hear_of_binding(machine: Machine, attribute: Linear, _: Frame) -> bool:
    """The program has bound a variable of the system, or unified it with another."""
    if not attribute.watched:
        return True
    (ref,) = attribute.watched
    machine.activation, value = attribute.activation, deref(ref)
    is_rational = attribute.module == "clpq"
    if type(value) is not Ref and (not is_number(value) or (is_rational and type(value) is float)):
        raise type_error("rational" if is_rational else "real", value)
    expander = Expander(machine, attribute.module)
    other = _as_sum(expander.expand(value)) or {}
    return _post(machine, Row(combined({ref: expander.one}, other, -1), "="), ref)


def _linear(polynomial: Polynomial) -> Sum:
    if (total := _as_sum(polynomial)) is None:
        raise Unmodelled("asking about an expression that is not linear is not modelled")
    return total


@PRIMITIVES.define("entailed/1")
def _entailed(machine: Machine, constraint: Term) -> bool:
    if type(constraint) is Struct and constraint.name in (",", ";"):
        raise Unmodelled("whether several constraints are entailed is not modelled")
    try:
        polynomial, relation = _compared(machine, constraint)
    except Undefined:
        raise Unmodelled("whether a division by zero is entailed is not modelled") from None
    _refuse_waiting(machine)
    return _system(machine).plus(Row(_linear(polynomial), relation).negated, machine.charge) is None


@PRIMITIVES.define("$infimum/3")
def _infimum(machine: Machine, expression: Term, sign: Term, result: Term) -> bool:
    """`result` is the infimum of the expression, or with the sign -1 its supremum."""
    assert type(sign) is int
    library = _library(machine)
    try:
        objective = _linear(Expander(machine, library).expand(struct("*", sign, expression)))
    except Undefined:
        return False
    _refuse_waiting(machine)
    bound = _system(machine).infimum(objective, machine.charge)
    return bound is not None and _constrain(machine, struct("=", result, _term(sign * bound, library)))


def _refuse_waiting(machine: Machine) -> None:
    """Stops a run that asks about variables that goals wait on, since the real solver may wake those."""
    system = _system(machine)
    sums = [*system.solved.values(), *(row.sum for row in system.rows)]
    if any(ref and ref.waiting_goals() for ref in chain(system.solved, *sums)):
        raise Unmodelled("asking the solver about variables that goals wait on is not modelled")


HANDLERS: Handlers = {Linear: _hear_of_binding}

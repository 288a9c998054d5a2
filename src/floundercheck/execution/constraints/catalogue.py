"""The primitives and instructions of a program that loads a finite-domain library."""

from collections.abc import Mapping
from functools import partial

from floundercheck.execution.constraints import goals, labelling
from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref
from floundercheck.program.library.tables import trait
from floundercheck.syntax.terms import Term

HANDLERS = labelling.HANDLERS


def with_constraints(ordinary: Mapping[tuple[str, int], Primitive]) -> dict[tuple[str, int], Primitive]:
    primitives = {**ordinary, **goals.PRIMITIVES}
    for kind, test in (("tests_variable", _test_variable), ("tests_variables", _test_variables)):
        primitives.update({key: partial(test, ordinary[key]) for key in trait(kind) if key in ordinary})
    return primitives


def _test_variable(primitive: Primitive, machine: Machine, term: Term) -> bool:
    """The library's own tests only choose between ways to the same answers."""
    if type(term) is Ref and term.attribute and machine.solver and machine.activation.site.span:
        machine.solver.rely_on_unbound([term])
    return primitive(machine, term)


def _test_variables(primitive: Primitive, machine: Machine, *args: Term) -> bool:
    if machine.solver:
        machine.solver.rely_on_unbound(machine.unbound(*args))
    return primitive(machine, *args)

"""The primitives and instructions of a program that loads a finite-domain library."""

from collections.abc import Mapping
from functools import partial

from floundercheck.execution.constraints import labelling
from floundercheck.execution.constraints.dialects import eclipse, gnu, sicstus, swi
from floundercheck.execution.constraints.instantiation_tests import announcing
from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.program.core.modules import Key
from floundercheck.syntax.terms import Term

HANDLERS = labelling.HANDLERS

# The solvers that ours is not known to be weaker than, by dialect.
_UNMATCHED = {"gnu": gnu.PRIMITIVES, "sicstus": sicstus.PRIMITIVES, "eclipse": eclipse.PRIMITIVES}


def with_constraints(ordinary: Mapping[Key, Primitive], dialect_name: str) -> dict[Key, Primitive]:
    primitives = dict(ordinary)
    if unmatched := _UNMATCHED.get(dialect_name):
        primitives.update({key: partial(_cautiously, primitive) for key, primitive in unmatched.items()})
    else:
        primitives.update(swi.PRIMITIVES)
    return primitives | announcing(primitives)


def _cautiously(primitive: Primitive, machine: Machine, *args: Term) -> bool:
    """Runs another dialect's constraint, and notes that its solver may be weaker or raise other errors."""
    clock = machine.clock
    try:
        succeeded = primitive(machine, *args)
    except Thrown as thrown:
        if thrown.unbounded and not machine.program.dialect.own_built_ins:
            raise
        raise Unmodelled("what this dialect's solver does with such arguments is not modelled") from None
    if machine.clock > clock or (machine.solver and not succeeded):
        machine.choose_outcome("this dialect's solver may leave open what ours binds")
    return succeeded

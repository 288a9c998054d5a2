"""Wraps the built-ins that test what is bound, such as `var/1`, so that they first tell the solver.

Another solver may have bound more by then, so the run's outcome may be in doubt.
"""

from collections.abc import Callable
from functools import partial

from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref
from floundercheck.program.core.goals import Call
from floundercheck.program.core.modules import Key
from floundercheck.program.library.traits import trait
from floundercheck.syntax.terms import Struct, Term, Var, subterms


def _tested_variable(machine: Machine, term: Term) -> list[Ref]:
    """The variable that a test in the user's text looks at. The library's own tests change no answer."""
    return [term] if type(term) is Ref and machine.activation.site.span else []


def _tested_variables(machine: Machine, *terms: Term) -> list[Ref]:
    return machine.unbound(*terms)


def _compared_variables(machine: Machine, left: Term, right: Term) -> list[Ref]:
    """The constrained variables by which a solver could make the terms identical, if it could."""
    pairs = machine.unifier(left, right) or []
    sides = [side for pair in pairs for side in pair if type(side) is not int]
    refs = [side for side in sides if type(side) is Ref and side.attribute]
    return refs if len(refs) == len(sides) else []


def _collected_variables(machine: Machine, term: Term, *_: Term) -> list[Ref]:
    """The variables that a built-in collects, unless its list is only given domains and labelled."""
    site, caller = machine.activation.site, machine.activation.caller
    if type(site) is Call and type(result := site.args[1]) is Var and caller and (clause := caller.clause):
        terms = subterms(Struct("", clause.args), clause.body)
        users = [
            (each.name, len(each.args)) for each in terms if type(each) is Struct and result in each.args
        ]
        if len([key for key in users if key not in trait("labelling") and key != ("ins", 2)]) == 1:
            return []
    return machine.unbound(term)


_KINDS: dict[str, Callable[..., list[Ref]]] = {
    "tests_variable": _tested_variable,
    "tests_variables": _tested_variables,
    "tests_identity": _compared_variables,
    "collects_variables": _collected_variables,
}


def _run(at_stake: Callable[..., list[Ref]], primitive: Primitive, machine: Machine, *args: Term) -> bool:
    if machine.solver and (refs := at_stake(machine, *args)):
        machine.solver.rely_on_unbound(refs)
    if machine.solver and machine.activation.site.span:
        machine.solver.rely_on_bound(args)
    return primitive(machine, *args)


def announcing(primitives: dict[Key, Primitive]) -> dict[Key, Primitive]:
    """A replacement for each such primitive."""
    return {
        key: partial(_run, at_stake, primitives[key])
        for kind, at_stake in _KINDS.items()
        for key in trait(kind)
        if key in primitives
    }

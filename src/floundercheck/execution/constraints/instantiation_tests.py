"""Built-ins whose outcome depends on what the solver has bound so far tell it so, before they run."""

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
    """The library's own tests only choose between ways to the same answers."""
    return [term] if type(term) is Ref and machine.activation.site.span else []


def _tested_variables(machine: Machine, *terms: Term) -> list[Ref]:
    return machine.unbound(*terms)


def _compared_variables(machine: Machine, left: Term, right: Term) -> list[Ref]:
    """None, unless a solver could make the terms identical."""
    pairs = machine.unifier(left, right) or []
    sides = [side for pair in pairs for side in pair if type(side) is not int]
    refs = [side for side in sides if type(side) is Ref and side.attribute]
    return refs if len(refs) == len(sides) else []


def _collected_variables(machine: Machine, term: Term, *_: Term) -> list[Ref]:
    """None if the list is only given domains and labelled, which passes over those that are bound."""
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

"""Decides whether a goal must wait, and for which variables."""

from dataclasses import fields, is_dataclass
from typing import NamedTuple

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Activation, Bindings, Ref, deref
from floundercheck.program.core.conditions import (
    AllOf,
    AnyOf,
    Condition,
    IsVar,
    Matches,
    NonGround,
    Opaque,
    Undecided,
)
from floundercheck.program.core.goals import Call, Wait
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var, variables


class Block(NamedTuple):
    refs: list[Ref]
    declaration: Span | None


def find_block(machine: Machine, activation: Activation, *, every: bool = False) -> Block | None:
    """What holds a goal back, if anything does.

    Like SWI-Prolog, this names only enough variables to notice a change, unless asked for `every` one.
    """
    site = activation.site
    if type(site) is Wait:
        refs = _holds(machine, site.condition, wait_bindings(machine, site, activation), every)
        return None if refs is None else Block(refs, None)
    blocks = []
    for delay in site.predicate.delays if type(site) is Call else ():
        bindings = dict(zip(delay.params, activation.args, strict=True))
        if (refs := _holds(machine, delay.condition, bindings, every)) is not None:
            blocks.append(Block(refs, delay.span))
            if not every:
                return blocks[0]
    return Block([ref for block in blocks for ref in block.refs], blocks[0].declaration) if blocks else None


def _holds(machine: Machine, condition: Condition, bindings: Bindings, every: bool) -> list[Ref] | None:
    """The variables whose binding could end the condition, or None if it does not hold."""
    machine.fuel -= 2
    match condition:
        case IsVar():
            value = deref(machine.build(condition.term, bindings))
            return (machine.unbound(value) or None) if type(value) is Ref else None
        case AllOf():
            refs = []
            for part in condition.parts:
                if (found := _holds(machine, part, bindings, every)) is None:
                    return None
                refs += found
            return refs
        case AnyOf():
            holding = None
            for part in condition.parts:
                if (found := _holds(machine, part, bindings, every)) is not None:
                    if not every:
                        return found
                    holding = (holding or []) + found
            return holding
        case NonGround():
            return machine.unbound(machine.build(condition.term, bindings), first=not every) or None
        case Undecided():
            unifier = machine.unifier(*machine.build_all((condition.left, condition.right), bindings))
            return [side for pair in unifier or () for side in pair if type(side) is Ref] or None
        case Matches():
            value = machine.build(condition.term, bindings)
            return [] if machine.matches(condition.pattern, value, bindings) else None
        case Opaque():
            raise Unmodelled("the delay condition makes a test that is not modelled")


def wait_variables(machine: Machine, wait: Wait) -> list[Var]:
    """Every variable in a waiting construct: the parameters of the unnamed predicate that it stands for."""
    if wait not in machine.wait_variables:
        terms: list[Term] = []
        stack: list[object] = [wait]
        while stack:
            part = stack.pop()
            if isinstance(part, Var | Struct):
                terms.append(part)
            elif type(part) is tuple:
                stack += part
            elif is_dataclass(part) and not isinstance(part, Predicate):
                stack += [getattr(part, field.name) for field in fields(part)]
        machine.wait_variables[wait] = variables(*terms)
    return machine.wait_variables[wait]


def wait_bindings(machine: Machine, wait: Wait, activation: Activation) -> Bindings:
    return dict(zip(wait_variables(machine, wait), activation.args, strict=True))


def shown_goal(machine: Machine, activation: Activation) -> Term:
    """The goal as the user would recognise it."""
    site = activation.site
    if isinstance(site, Wait):
        return machine.build(site.shown, wait_bindings(machine, site, activation))
    return Struct(site.predicate.name if isinstance(site, Call) else "call", activation.args)

"""Changing the arguments of a term in place. `Store.mutable` says what that asks of the other operations."""

from floundercheck.execution.interpreter.errors import Unmodelled, instantiation_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import copy_term
from floundercheck.execution.interpreter.values import Ref, deref, is_compound
from floundercheck.execution.primitives.registry import Registry, natural
from floundercheck.syntax.terms import Struct, Term

PRIMITIVES = Registry()


def _target(machine: Machine, position: Term, term: Term) -> tuple[Struct, int] | None:
    index = natural(position) - 1
    if type(term) is Ref:
        raise instantiation_error(term)
    if not is_compound(term):
        raise Unmodelled("whether changing an argument of a constant fails or raises is not modelled")
    if not machine.mutable or term in machine.shared or not term.name.isprintable():
        raise Unmodelled("which other terms change along with this one is not modelled")
    if not 0 <= index < len(term.args):
        return None
    if type(old := deref(term.args[index])) is Ref and old.is_attributed:
        raise Unmodelled("replacing a variable that a goal waits on is not modelled")
    machine.choose_outcome("what else changes with a term depends on how Prolog has laid it out in memory")
    return term, index


def _replaced(term: Struct, index: int, value: Term) -> tuple[Term, ...]:
    return (*term.args[:index], value, *term.args[index + 1 :])


@PRIMITIVES.define("setarg/3")
def _setarg(machine: Machine, position: Term, compound: Term, value: Term) -> bool:
    if (target := _target(machine, position, compound)) is None:
        return False
    term, index = target
    if type(old := deref(term.args[index])) is Ref:
        return machine.unify(old, value)
    machine.charge(len(term.args) // 32)
    machine.assign(term, "args", _replaced(term, index, value))
    machine.backtrackably_set.add(term)
    return True


@PRIMITIVES.define("nb_setarg/3")
def _nb_setarg(machine: Machine, position: Term, compound: Term, value: Term) -> bool:
    if (target := _target(machine, position, compound)) is None:
        return False
    term, index = target
    if term in machine.backtrackably_set or any(ref.is_attributed for ref in machine.unbound(value)):
        raise Unmodelled("nb_setarg/3 is not modelled after setarg/3, or where a goal waits on the value")
    machine.require_order()
    machine.charge(len(term.args) // 32)
    copy = copy_term(machine, value, with_goals=False).term
    if type(old := deref(term.args[index])) is Ref:
        # A variable is one cell of memory. If that cell is this argument, the variable is bound for good.
        if old is not term.args[index] or old.name != "_":
            raise Unmodelled("whether nb_setarg/3 binds the variable that it replaces is not modelled")
        old.value = copy
    term.args = _replaced(term, index, copy)
    machine.pin_copies()
    return True

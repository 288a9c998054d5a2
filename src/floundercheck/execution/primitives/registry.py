"""Tables of primitives, and the checks that they make of their arguments."""

from collections.abc import Callable
from typing import TypeVar

from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.errors import (
    Unmodelled,
    domain_error,
    rough_error,
    rough_type_error,
    type_error,
)
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.values import Ref, is_atom
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor

_Function = TypeVar("_Function", bound=Primitive)


class Registry(dict[tuple[str, int], Primitive]):
    def define(self, indicators: str) -> Callable[[_Function], _Function]:
        """Decorate the function that runs the predicates, given as in "succ/2 plus/3"."""

        def register(function: _Function) -> _Function:
            for indicator in indicators.split():
                name, _, arity = indicator.rpartition("/")
                self[name, int(arity)] = function
            return function

        return register


def integer(term: Term) -> int:
    if type(term) is not int:
        raise type_error("integer", term)
    return term


def natural(term: Term) -> int:
    if (value := integer(term)) < 0:
        raise domain_error("not_less_than_zero", value)
    return value


def optional(check: Callable[[Term], int], term: Term) -> int | None:
    return None if type(term) is Ref else check(term)


def refuse_open(machine: Store, *terms: Term) -> None:
    """Stops the run at an argument that is not ground, and that a primitive would otherwise pass over."""
    if machine.unbound(*terms, first=True):
        raise Unmodelled("what this built-in makes of an argument that is not ground is not modelled")


def atom_name(term: Term) -> str:
    if has_functor(term, NIL, 0):
        raise Unmodelled("whether this built-in takes [] for an atom is not modelled")
    if not is_atom(term):
        raise type_error("atom", term)
    return term.name


def check_partial_list(store: Store, term: Term) -> None:
    """An argument that is to receive a list must be able to become one."""
    tail = store.split(term)[1]
    if type(tail) is not Ref and not has_functor(tail, NIL, 0):
        raise Unmodelled("whether this built-in fails or raises on what cannot be a list is not modelled")


def elements(store: Store, term: Term) -> list[Term]:
    """The elements of a list, or else an error. It is rough for a bad tail, on which built-ins differ."""
    items, tail = store.split(term)
    if has_functor(tail, NIL, 0):
        return items
    if not items:
        raise type_error("list", tail)
    raise rough_error(Struct("instantiation_error")) if type(tail) is Ref else rough_type_error("list", term)

"""Run-time terms: syntax terms whose variables are all `Ref`s, and so can be bound."""

from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, in_module

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.frames import Suspension

Bindings: TypeAlias = dict[Var, Term]  # the values of a clause's variables, each added when first needed
Number: TypeAlias = int | float | Fraction
Watchers: TypeAlias = "tuple[Suspension, Watchers] | None"  # a linked list, newest first

EMPTY_LIST = Struct(NIL)

next_age = count().__next__


class Ref(Var):
    """A variable of a running program."""

    __slots__ = ("age", "value", "watchers")

    def __init__(self, name: str = "_") -> None:
        self.name = name
        self.value: Term | None = None
        self.watchers: Watchers = None
        self.age = next_age()

    def waiting_goals(self) -> "list[Suspension]":
        """The goals that binding this variable would wake, oldest first."""
        goals, link = [], self.watchers
        while link:
            goal, link = link
            if goal.waiting:
                goals.append(goal)
        return goals[::-1]


def deref(term: Term) -> Term:
    while type(term) is Ref and term.value is not None:
        term = term.value
    return term


def is_atom(term: Term) -> TypeGuard[Struct]:
    """As in SWI-Prolog, the empty list is a constant but not an atom."""
    return type(term) is Struct and not term.args and term.name != NIL


def is_compound(term: Term) -> TypeGuard[Struct]:
    return type(term) is Struct and bool(term.args)


def is_number(term: Term) -> TypeGuard[Number]:
    return type(term) in (int, float, Fraction)


def qualify(goal: Term, module: str) -> Term:
    return goal if has_functor(deref(goal), ":", 2) else in_module(module, goal)

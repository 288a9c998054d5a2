"""Run-time terms, whose variables are `Ref`s, and the records of a derivation that those point to."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import TypeAlias, TypeGuard

from floundercheck.program.core.goals import Call, MetaCall, Wait
from floundercheck.program.core.predicates import SYSTEM, Clause
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, in_module

Bindings: TypeAlias = dict[Var, Term]  # the values of a clause's variables, each added when first needed
Number: TypeAlias = int | float | Fraction
Watchers: TypeAlias = "tuple[Suspension, Watchers] | None"  # a linked list, newest first

EMPTY_LIST = Struct(NIL)

next_age = count().__next__


class Attribute:
    """What a constraint solver keeps on a variable. `Machine.solver` has the hooks that act on it."""

    __slots__ = ("bound_elsewhere", "posted")

    posted: "list[Posted]"  # the constraints that the program has put on the variable
    bound_elsewhere: bool  # whether any branch has bound it, other than in the midst of a failing search


class Ref(Var):
    """A variable of a running program."""

    __slots__ = ("age", "attribute", "value", "watchers")

    def __init__(self, name: str = "_") -> None:
        self.name = name
        self.value: Term | None = None
        self.watchers: Watchers = None
        self.attribute: Attribute | None = None
        self.age = next_age()

    @property
    def is_attributed(self) -> bool:
        return bool(self.watchers or self.attribute)

    def all_watchers(self) -> "list[Suspension]":
        """What has been attached to this variable, oldest first, with the goals that have run since."""
        goals, link = [], self.watchers
        while link:
            goal, link = link
            goals.append(goal)
        return goals[::-1]

    def attachments(self) -> "list[Attached]":
        """The attributes that the program or a library has put on this variable, oldest first."""
        return [each for each in self.all_watchers() if isinstance(each, Attached)]

    def waiting_goals(self) -> "list[Suspension]":
        """The goals that binding this variable would wake, oldest first."""
        return [goal for goal in self.all_watchers() if goal.waiting]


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


# What is left to do: a goal or a machine's own instruction, its frame, and the rest.
Continuation: TypeAlias = "tuple[object, Frame, Continuation] | None"


@dataclass(slots=True, eq=False)
class Activation:
    """One execution of a goal. The `args` of a `Wait` are the values of its variables."""

    site: Call | MetaCall | Wait
    args: tuple[Term, ...]
    caller: "Frame | None"  # None for the query
    woken: "Suspension | None"  # the innermost delayed goal that this runs as a part of

    def ancestry(self) -> "Iterator[Activation]":
        """This activation, its caller's, and so on. A woken goal descends from where it was called."""
        activation = self
        yield activation
        while activation.caller:
            activation = activation.caller.activation
            yield activation

    def as_written(self) -> "Activation":
        """The innermost activation whose goal is in the user's text."""
        return next((each for each in self.ancestry() if each.site.span), self)

    @property
    def span(self) -> Span | None:
        return self.as_written().site.span

    @property
    def module(self) -> str:
        """The module in which the goal was called. A delay inside the library counts as its caller's."""
        for each in self.ancestry():
            if each.site.module != SYSTEM or not isinstance(each.site, Wait):
                return each.site.module
        raise AssertionError("every derivation begins with a call")


@dataclass(slots=True, eq=False)
class Frame:
    """An instance of a clause body, or of a part of one to which cuts are local."""

    bindings: Bindings
    height: int  # how many choice points a cut leaves
    since: int  # the machine's clock when it began
    activation: Activation
    clause: Clause | None = None


@dataclass(slots=True, eq=False)
class Suspension:
    """A delayed goal. Its changes are trailed."""

    activation: Activation
    stamp: int = 0  # the machine's clock when it was suspended
    earlier: "Suspension | None" = None  # the derivation's previous one
    cause: "Suspension | None" = None  # the delayed goal that was running then
    waiting: bool = True
    watched: tuple[Ref, ...] = ()
    commits: tuple[object, ...] = ()  # the keys of the incidents in which it was committed on
    has_run: bool = False  # on some branch, perhaps one that has been undone; this is not trailed


@dataclass(slots=True, eq=False)
class Posted(Suspension):
    """A constraint that the program posted. The solver runs it; it counts as waiting while it is open."""

    origin: int = 0  # its stamp, or that of the constraint of which it is a copy
    trail_height: int = 0  # once it was posted
    entailed: bool = False  # it told the solver nothing new
    decided_since: float = math.inf  # the stamp of the oldest constrained variable that posting it bound

    def open_variables(self) -> list[Ref]:
        return list(dict.fromkeys(ref for ref in map(deref, self.watched) if type(ref) is Ref))


@dataclass(slots=True, eq=False)
class Attached(Suspension):
    """An attribute that `put_attr/3` has set, with that call as its `activation`.

    It stands among the variable's watchers, since its hook runs in turn with their goals. It is not itself a
    goal, so it never counts as `waiting`. The `earlier` of one is the derivation's previous attribute.
    """

    waiting: bool = False
    module: str = ""
    value: Term = EMPTY_LIST


@dataclass(slots=True, eq=False)
class Choice:
    """Where to go on failure."""

    continuation: Continuation
    trail_height: int
    length: int  # of the derivation so far
    alternative: bool  # whether it can lead to a solution, as opposed to keeping the machine's books
    on_cut: tuple[object, Frame] | None = None  # an instruction for when it is removed


@dataclass(slots=True, eq=False)
class Copy:
    """A record that a construct made these variables as copies."""

    refs: list[Ref]
    construct: str
    span: Span | None
    advice: str | None = None  # what to say of the variables instead

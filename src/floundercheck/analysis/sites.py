"""A site is a place in a program that bears on a verdict: a delay, a construct that can lose or copy one,
code that is not known, or a call that needs a value."""

from enum import Enum, IntEnum, auto
from typing import NamedTuple

from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import Span


class Risk(Enum):
    """What may go wrong at a site."""

    WAITS = auto()  # a goal may be left waiting
    NEEDS = auto()  # a built-in raises an error unless an argument is bound
    RAISES = auto()  # code that is not followed may raise an instantiation error
    SUSPENDS = auto()  # code that is not known may leave goals waiting
    UNSOLVED = auto()  # an equation stays unsolved if one of its variables is an expression
    DISTURBS = auto()  # a copy is made, which matters only if a goal is waiting
    STORES = auto()  # such a copy outlasts the goal that makes it
    FETCHES = auto()  # what a directive STORES may be brought back
    MUTATES = auto()  # a term is changed in place, so that what was known of it may no longer hold
    CATCHES = auto()  # an error is caught, and its term holds a copy of its culprit
    LOSES = auto()  # a waiting goal may be dropped or committed on; answers are clean all the same
    CUTS = auto()  # a cut loses in that way if a goal to its left in the clause is still waiting

    __hash__ = object.__hash__  # an enum's own is slow, and every site is hashed


class Site(NamedTuple):
    """A place that bears on a verdict, and the risk there.

    `message` completes "assumes that". A site inside the built-in library has no `span`.
    """

    risk: Risk
    message: str
    span: Span | None
    is_conditional: bool = False  # it matters only in some states, which the models may rule out
    is_absent: bool = False  # it is about code that was not read, so no run of ours can go into it
    within: Clause | None = None  # the clause of the built-in library that has it, if one does

    @property
    def original(self) -> "Site":
        """The site as its own clause has it, before it was placed at a call."""
        return self._replace(span=None) if self.within else self

    def at(self, span: Span | None) -> "Site":
        """The site, placed at the call that leads to it if it has no place of its own."""
        return self if self.span or not span else self._replace(span=span)


class Status(IntEnum):
    """How a site stands in one summary. Where paths differ, the greatest counts."""

    MET = 0  # what it asks for surely holds
    LATENT = 1  # that depends on an argument, so it is for the callers to settle
    OPEN = 2  # too little is known
    MANIFEST = 3  # on some path its variable is unbound, and no caller can reach that variable

"""A caveat says how the program may differ from its text, and its scope says which code can differ."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from floundercheck.syntax.places import Note, Span


class Scope(NamedTuple):
    """The code that a caveat can affect. All other code means what it is read as."""

    names: frozenset[str] = frozenset()  # the predicates so named, and the clauses whose bodies name them
    modules: frozenset[str] = frozenset()  # all the code in these
    state: bool = False  # dynamic predicates, and what is fetched from global variables and records
    libraries: bool = False  # the predicates of libraries, other than those that have a model of their own
    is_about_libraries: bool = False  # it only doubts what they do, which bears on proofs and not on findings


# A scope is worked out when it is first needed, since that takes the whole program. None is all of it.
FindScope: TypeAlias = Callable[[], Scope | None]


def everywhere() -> None:
    """Gives None, which as a scope means that the caveat may affect any code."""


def about(*names: str, state: bool = False, libraries: bool = False) -> FindScope:
    return lambda: Scope(frozenset(names), state=state, libraries=libraries, is_about_libraries=libraries)


class Caveat(NamedTuple):
    span: Span
    message: str
    scope: FindScope = everywhere

    @property
    def note(self) -> Note:
        return Note(self.span.place, self.message)

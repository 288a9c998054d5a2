"""Definite clauses with disjunction: the programs on which SF and F are defined, and their results."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Struct, Term


@dataclass(slots=True, eq=False)
class Atom:
    """A call that gets an `_sf` or `_f` name."""

    definition: "Definition"
    args: tuple[Term, ...]


@dataclass(slots=True, eq=False)
class Plain:
    """A goal that is printed as it is."""

    goal: Struct


@dataclass(slots=True, eq=False)
class Waiting:
    """The body of a delay clause: where `condition` holds, a goal is left waiting."""

    condition: "Body"


@dataclass(slots=True, eq=False)
class Conjunction:
    parts: "tuple[Body, ...]"


@dataclass(slots=True, eq=False)
class Disjunction:
    parts: "tuple[Body, ...]"


@dataclass(slots=True, eq=False)
class Raises:
    """Where `condition` holds, an instantiation error is raised. Only E(P) has this and the next three."""

    condition: "Body"


@dataclass(slots=True, eq=False)
class Undone:
    """A goal that is run and then undone."""

    goal: "Body"


@dataclass(slots=True, eq=False)
class Woken:
    """A goal that may run at any later time, but only once `condition` holds."""

    goal: "Body"
    condition: "Body"


@dataclass(slots=True, eq=False)
class Caught:
    """A goal whose instantiation errors are caught."""

    goal: "Body"


Body: TypeAlias = Atom | Plain | Waiting | Conjunction | Disjunction | Raises | Undone | Woken | Caught

ALWAYS = Conjunction(())
NEVER = Disjunction(())


class PureClause(NamedTuple):
    args: tuple[Term, ...]
    body: Body


@dataclass(slots=True, eq=False)
class Definition:
    """A predicate's clauses, delay clauses first. `stem` is its name, or that of a specialised copy."""

    predicate: Predicate
    stem: str
    clauses: list[PureClause] = field(default_factory=list)


def plain(name: str, *args: Term) -> Plain:
    return Plain(Struct(name, args))


def all_of(bodies: Iterable[Body]) -> Body:
    parts = _flattened(bodies, Conjunction)
    if NEVER in parts:
        return NEVER
    return ALWAYS if not parts else parts[0] if len(parts) == 1 else Conjunction(parts)


def any_of(bodies: Iterable[Body]) -> Body:
    parts = tuple(dict.fromkeys(_flattened(bodies, Disjunction)))
    return NEVER if not parts else parts[0] if len(parts) == 1 else Disjunction(parts)


def waiting(condition: Body) -> Body:
    return NEVER if condition is NEVER else Waiting(condition)


def _flattened(bodies: Iterable[Body], kind: type[Conjunction | Disjunction]) -> tuple[Body, ...]:
    parts: list[Body] = []
    for body in bodies:
        parts += body.parts if isinstance(body, kind) else [body]
    return tuple(parts)


def walk(body: Body) -> Iterator[Body]:
    """The body and all its parts, left to right."""
    stack = [body]
    while stack:
        body = stack.pop()
        yield body
        if isinstance(body, Waiting | Raises | Woken):
            stack.append(body.condition)
        if isinstance(body, Undone | Woken | Caught):
            stack.append(body.goal)
        elif isinstance(body, Conjunction | Disjunction):
            stack += reversed(body.parts)

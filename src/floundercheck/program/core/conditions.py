"""Delay conditions. Every dialect's form ends as one of these: a call waits while it holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from floundercheck.syntax.terms import Term


@dataclass(slots=True, eq=False)
class IsVar:
    term: Term


@dataclass(slots=True, eq=False)
class NonGround:
    term: Term


@dataclass(slots=True, eq=False)
class Undecided:
    """The terms unify but are not identical: what `dif/2` and `?=` wait on."""

    left: Term
    right: Term


@dataclass(slots=True, eq=False)
class Matches:
    """`term` is an instance of `pattern`, whose variables then name its parts in the tests that follow."""

    term: Term
    pattern: Term


@dataclass(slots=True, eq=False)
class Opaque:
    """A test outside the theory. The analysis takes it that it may hold; a run cannot decide it."""

    test: Term


@dataclass(slots=True, eq=False)
class AllOf:
    """A conjunction of conditions. With no parts, it always holds."""

    parts: "tuple[Condition, ...]"


@dataclass(slots=True, eq=False)
class AnyOf:
    """A disjunction of conditions. With no parts, it never holds."""

    parts: "tuple[Condition, ...]"


Condition: TypeAlias = IsVar | NonGround | Undecided | Matches | Opaque | AllOf | AnyOf


def holds(condition: Condition, test: Callable[[Condition], bool]) -> bool:
    """Whether the condition holds, given a `test` of each part that is no conjunction or disjunction."""
    if isinstance(condition, AllOf | AnyOf):
        parts = [holds(part, test) for part in condition.parts]
        return all(parts) if type(condition) is AllOf else any(parts)
    return test(condition)

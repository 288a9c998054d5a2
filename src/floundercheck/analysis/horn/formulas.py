"""Programs as the analysis sees them: Horn clauses over the states that terms have at the very end."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from floundercheck.domain.types import Type
from floundercheck.program.core.predicates import Clause, Delay, Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var, variables


@dataclass(slots=True, eq=False)
class Relation:
    """A predicate, a copy of one that is specialised on closures, or (with no predicate) a helper."""

    predicate: Predicate | None
    arity: int
    like: "Relation | None" = None  # a relation whose arguments' features this one shares


@dataclass(slots=True, eq=False)
class Atom:
    relation: Relation
    args: tuple[Term, ...]
    span: Span | None = None


@dataclass(slots=True, eq=False)
class Equal:
    variable: Var
    term: Term


@dataclass(slots=True, eq=False)
class Test:
    """`term` is in `type`, or is not."""

    type: Type
    term: Term
    holds: bool = True


@dataclass(slots=True, eq=False)
class MayUnify:
    left: Term
    right: Term


@dataclass(slots=True, eq=False)
class Both:
    parts: "tuple[Formula, ...]"


@dataclass(slots=True, eq=False)
class Either:
    parts: "tuple[Formula, ...]"


@dataclass(slots=True, eq=False)
class Waiting:
    """The goal `shown` is left waiting, which needs `body`. This is a delay clause, so P has none."""

    body: "Formula"
    shown: Term
    constraint: bool
    span: Span | None


@dataclass(slots=True, eq=False)
class Woken:
    """`body`, which may run long after the goals to its left, but only once `awake` holds."""

    body: "Formula"
    awake: "Formula"


@dataclass(slots=True, eq=False)
class Floundered:
    """The answers of `body` that leave a goal waiting."""

    body: "Formula"


@dataclass(slots=True, eq=False)
class Settled:
    """The answers of `body`, with whatever they leave waiting forgotten."""

    body: "Formula"


@dataclass(slots=True, eq=False)
class Aside:
    """`body` is run and then undone, so as a relation this is true."""

    body: "Formula"


class Risk(Enum):
    """How something outside the theory bears on a verdict."""

    SUSPENDS = auto()  # it may leave goals waiting by itself
    UNSOLVED = auto()  # an equation may stay unsolved, but only if the trigger holds at the very end too
    DISTURBS = auto()  # it matters only if something else suspends: a copy
    STORES = auto()  # a copy that outlasts the goal that makes it
    FETCHES = auto()  # it may bring back what a directive STORES
    MUTATES = auto()  # it disturbs, and can also lead to goals that the terms as written rule out
    CATCHES = auto()  # it disturbs if anything RAISES, since an error term holds a copy of its culprit
    RAISES = auto()
    TRUSTS_TERM = auto()  # a closure is taken to stay as it is written, which MUTATES can belie
    LOSES = auto()  # a waiting goal may be dropped or committed on; answers are clean all the same
    CUTS = auto()  # it loses if a goal to its left in the clause is still waiting


@dataclass(slots=True, eq=False)
class Hazard:
    """True as a relation. It matters if `trigger` can hold at the moment when it is reached.

    `message` completes "assumes that".
    """

    risk: Risk
    message: str
    span: Span | None
    trigger: "Formula | None" = None


Formula: TypeAlias = (
    Atom | Equal | Test | MayUnify | Both | Either | Waiting | Woken | Floundered | Settled | Aside | Hazard
)
WITH_BODY = (Waiting, Woken, Floundered, Settled)

ALWAYS = Both(())
NEVER = Either(())
TRUSTS_TERM = Hazard(Risk.TRUSTS_TERM, "", None)
MAY_RAISE = Hazard(Risk.RAISES, "", None)


@dataclass(slots=True, eq=False)
class HornClause:
    head: tuple[Term, ...]
    body: Formula
    span: Span | None = None
    origin: Clause | Delay | None = None


def both(parts: Iterable[Formula]) -> Formula:
    flat: list[Formula] = []
    for part in parts:
        if type(part) is Both:
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Both(tuple(flat))


def either(parts: Iterable[Formula]) -> Formula:
    flat: list[Formula] = []
    for part in parts:
        if type(part) is Either:
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Either(tuple(flat))


def walk(formula: Formula, *, asides: bool = False) -> Iterator[Formula]:
    """The formula and all that its meaning rests on, left to right. With `asides`, also what is undone."""
    stack = [formula]
    while stack:
        formula = stack.pop()
        yield formula
        if isinstance(formula, Both | Either):
            stack += reversed(formula.parts)
        elif isinstance(formula, WITH_BODY) or (asides and type(formula) is Aside):
            stack.append(formula.body)


def terms_of(formula: Formula) -> tuple[Term, ...]:
    """The terms in this very formula, and not in its parts."""
    match formula:
        case Atom():
            return formula.args
        case Equal():
            return (formula.variable, formula.term)
        case Test():
            return (formula.term,)
        case MayUnify():
            return (formula.left, formula.right)
    return ()


def variables_of(formula: Formula) -> list[Var]:
    return variables(*(terms_of(formula) or [term for part in walk(formula) for term in terms_of(part)]))

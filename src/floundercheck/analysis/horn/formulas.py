"""Programs as the analysis sees them: Horn clauses over the states that terms have at the very end."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from floundercheck.domain.types import GROUND, Type
from floundercheck.program.core.predicates import Clause, Delay, Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import CONS, Struct, Term, Var, variables


@dataclass(slots=True, eq=False)
class Relation:
    """A predicate, a copy of one that is specialised on closures, or (with no predicate) a helper."""

    predicate: Predicate | None
    arity: int
    like: "Relation | None" = None  # a relation whose arguments' features this one shares
    collects: "Collection | None" = None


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
    """`body`, which may run long after the goals to its left, but only once `awake` holds.

    It runs at once unless `deferred` holds when it is reached.
    """

    body: "Formula"
    awake: "Formula"
    deferred: "Formula"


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
    is_absent: bool = False  # it is about code that was not read, so no run of ours can go into it


@dataclass(slots=True, eq=False)
class Guarded:
    """`body`, and a hazard that is about it."""

    hazard: Hazard
    body: "Formula"


@dataclass(slots=True, eq=False)
class Now:
    """True as a relation. The goals after it are reached only if `condition` holds at this very moment."""

    condition: "Formula"


@dataclass(slots=True, eq=False)
class Binds:
    """True as a relation. From here on, the terms may be bound or shared in ways that no formula shows."""

    terms: tuple[Term, ...]
    has_goals: bool = False  # which may be run at any later time, as a cleanup is


@dataclass(slots=True, eq=False)
class Constrains:
    """True as a relation. The variables that `term` has at this moment can become only integers."""

    term: Term


@dataclass(slots=True, eq=False)
class Boolean:
    """True as a relation. The goals after it are reached only if `term`'s variables have domains within 0..1.

    Unless it `holds`, they are reached only if that is not so. No type can say this: all variables are alike.
    """

    term: Term
    holds: bool = True


@dataclass(slots=True, eq=False)
class Renamed:
    """True as a relation. Each of a lambda's own variables is either fresh or a copy of its original.

    A copy shares with its original whatever variables that has in common with the value of `free`.
    """

    originals: tuple[Term, ...]
    copies: tuple[Term, ...]
    free: Term


Remark: TypeAlias = Hazard | Aside | Now | Binds | Constrains | Boolean | Renamed  # true as relations
Formula: TypeAlias = (
    Atom | Equal | Test | MayUnify | Both | Either | Waiting | Woken | Guarded | Floundered | Settled | Remark
)
REMARKS = frozenset({Hazard, Aside, Now, Binds, Constrains, Boolean, Renamed})
_WITH_PARTS = (Both, Either)
WITH_BODY = (Waiting, Woken, Guarded, Floundered, Settled)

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
    # If the head matches, the later clauses are tried only if this holds then. A cut sees to that.
    passes_over: Formula | None = None


@dataclass(slots=True, eq=False)
class Collection:
    """What an all-solutions call gathers: `template`, for each answer of `body`."""

    template: Term
    body: Formula
    copied: Term  # the template, and for `bagof/3` its free variables, which it binds
    keeps_goals: bool  # the copies have the goals that wait on the originals

    def rules(self, results: Relation) -> list[HornClause]:
        """Each element is the template in some answer, or anything if it was copied while a goal waited."""
        rest, tail = Var("Rest"), Var("Tail")
        others = Atom(results, (rest, tail))
        unfinished = both([Floundered(self.body), Test(GROUND, self.copied, holds=False)])
        return [
            HornClause((tail, tail), ALWAYS),
            HornClause((Struct(CONS, (self.template, rest)), tail), both([Settled(self.body), others])),
            HornClause(
                (Struct(CONS, (Var(), rest)), tail),
                both([unfinished if self.keeps_goals else Settled(unfinished), others]),
            ),
        ]


def both(parts: Iterable[Formula]) -> Formula:
    flat: list[Formula] = []
    for part in parts:
        if type(part) is Both:
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Both(tuple(flat)) if flat else ALWAYS


def either(parts: Iterable[Formula]) -> Formula:
    flat: list[Formula] = []
    for part in parts:
        if type(part) is Either:
            flat += part.parts
        else:
            flat.append(part)
    return flat[0] if len(flat) == 1 else Either(tuple(flat)) if flat else NEVER


def walk(formula: Formula, *, asides: bool = False) -> Iterator[Formula]:
    """The formula and all that its meaning rests on, left to right. With `asides`, also what is undone."""
    stack = [formula]
    while stack:
        formula = stack.pop()
        yield formula
        if isinstance(formula, _WITH_PARTS):
            stack += formula.parts[::-1]
        elif isinstance(formula, WITH_BODY) or (asides and type(formula) is Aside):
            stack.append(formula.body)
            if type(formula) is Guarded:
                stack.append(formula.hazard)


def parts_of(formula: Formula) -> tuple[Formula, ...]:
    """The formulas that its meaning rests on directly."""
    if isinstance(formula, _WITH_PARTS):
        return formula.parts
    return (formula.body,) if isinstance(formula, WITH_BODY) else ()


def terms_of(formula: Formula) -> tuple[Term, ...]:
    """The terms in this very formula, and not in its parts."""
    if type(formula) is Atom:
        return formula.args
    if type(formula) is Equal:
        return (formula.variable, formula.term)
    if type(formula) is Test:
        return (formula.term,)
    return (formula.left, formula.right) if type(formula) is MayUnify else ()


def variables_of(formula: Formula) -> list[Var]:
    return variables(*(terms_of(formula) or [term for part in walk(formula) for term in terms_of(part)]))


def mentioned(formula: Formula) -> list[Var]:
    """The variables that the formula's goals are given, whether or not it says anything of them."""
    terms: list[Term] = []
    for part in walk(formula, asides=True):
        terms += terms_of(part)
        match part:
            case Binds(own):
                terms += own
            case Renamed(own, _, free):
                terms += (*own, free)
            case (
                Constrains(term)
                | Hazard(trigger=Test(term=term))
                | Atom(Relation(collects=Collection(copied=term)))
            ):
                terms.append(term)
            case Now(condition):
                terms += variables_of(condition)
    return variables(*terms)

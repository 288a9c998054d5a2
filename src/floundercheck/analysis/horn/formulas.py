"""Programs as the analysis sees them: Horn clauses over the states that terms have at the very end."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from floundercheck.analysis.sites import Site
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
    _rules: "list[HornClause]" = field(default_factory=list)
    make_rules: Callable[[], None] | None = None  # if given, it sets the rules when they are first needed

    @property
    def rules(self) -> "list[HornClause]":
        if make := self.make_rules:
            self.make_rules = None
            make()
        return self._rules

    @rules.setter
    def rules(self, rules: "list[HornClause]") -> None:
        self._rules = rules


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


@dataclass(slots=True, eq=False)
class Hazard:
    """A marker for a site in a clause.

    As a formula it is true. The site matters only if `trigger` can hold when it is reached. A cut has no
    trigger: it matters if a goal to its left is still waiting.
    """

    site: Site
    trigger: "Formula | None" = None


@dataclass(slots=True, eq=False)
class Guarded:
    """`body`, and a hazard that is about it."""

    hazard: Hazard
    body: "Formula"


Remark: TypeAlias = Hazard | Aside  # true as relations
Formula: TypeAlias = (
    Atom | Equal | Test | MayUnify | Both | Either | Waiting | Woken | Guarded | Floundered | Settled | Remark
)
REMARKS = frozenset({Hazard, Aside})
_WITH_PARTS = (Both, Either)
WITH_BODY = (Waiting, Woken, Guarded, Floundered, Settled)

ALWAYS = Both(())
NEVER = Either(())


@dataclass(slots=True, eq=False)
class HornClause:
    head: tuple[Term, ...]
    body: Formula
    span: Span | None = None
    origin: Clause | Delay | None = None


def collection(template: Term, body: Formula, copied: Term, *, keeps_goals: bool) -> Relation:
    """The relation between the results of an all-solutions call and their tail.

    Each element is `template` in some answer of `body`, or anything if a goal waited on `copied` as that was
    copied. With `keeps_goals`, the copy has that goal too.
    """
    results, rest, tail = Relation(None, 2), Var("Rest"), Var("Tail")
    others = Atom(results, (rest, tail))
    unfinished = both([Floundered(body), Test(GROUND, copied, holds=False)])
    results.rules = [
        HornClause((tail, tail), ALWAYS),
        HornClause((Struct(CONS, (template, rest)), tail), both([Settled(body), others])),
        HornClause(
            (Struct(CONS, (Var(), rest)), tail),
            both([unfinished if keeps_goals else Settled(unfinished), others]),
        ),
    ]
    return results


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

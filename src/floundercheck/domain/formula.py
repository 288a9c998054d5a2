"""Formulas over the types of a relation's arguments. Negation stands only at the leaves."""

from dataclasses import dataclass
from typing import TypeAlias

from floundercheck.domain.space import Bdd
from floundercheck.domain.states import states
from floundercheck.domain.tuples import Signature
from floundercheck.domain.types import Type


@dataclass(frozen=True, slots=True)
class Member:
    """The argument at `position` is in the type, or if not `positive`, is not."""

    position: int
    type: Type
    positive: bool = True


@dataclass(frozen=True, slots=True)
class And:
    parts: "tuple[Formula, ...]"


@dataclass(frozen=True, slots=True)
class Or:
    parts: "tuple[Formula, ...]"


@dataclass(frozen=True, slots=True)
class Iff:
    left: "Formula"
    right: "Formula"


@dataclass(frozen=True, slots=True)
class Part:
    """Another set, which the reader knows by name: `reverse_f(X, Y)` in the formula of `reverse_sf`."""

    bdd: Bdd


@dataclass(frozen=True, slots=True)
class Diagram:
    """What has no short formula, and is written node by node. A formula has at most one."""

    bdd: Bdd
    signature: Signature
    width: int  # of a slot


@dataclass(frozen=True, slots=True)
class Omitted:
    """Stands for what `abridge` left out."""


Formula: TypeAlias = Member | And | Or | Iff | Part | Diagram | Omitted

TRUE = And(())
FALSE = Or(())
_UNREADABLE = 1 << 20


def join(kind: type[And] | type[Or], parts: "list[Formula]") -> Formula:
    """`kind(parts)`, flattened."""
    flat = [leaf for part in parts for leaf in (part.parts if isinstance(part, kind) else (part,))]
    return flat[0] if len(flat) == 1 else kind(tuple(flat))


def negate(formula: Formula) -> Formula:
    match formula:
        case Member(position, type_, positive):
            return Member(position, type_, not positive)
        case And(parts):
            return Or(tuple([negate(part) for part in parts]))
        case Or(parts):
            return And(tuple([negate(part) for part in parts]))
        case Iff(left, right):
            return Iff(left, negate(right))
        case Diagram(bdd, signature, width):
            return Diagram(~bdd, signature, width)
    raise ValueError(f"{formula} has no negation")


def leaves(formula: Formula) -> list[Formula]:
    match formula:
        case And(parts) | Or(parts):
            return [leaf for part in parts for leaf in leaves(part)]
        case Iff(left, right):
            return leaves(left) + leaves(right)
    return [formula]


def size(formula: Formula) -> int:
    """The number of type tests and names to read. A diagram counts as more than any formula without one."""
    return sum(_UNREADABLE if isinstance(leaf, Diagram) else 1 for leaf in leaves(formula))


def reading_order(formula: Formula) -> tuple[bool, list[int]]:
    """A key that puts single tests first, and then goes by the arguments from left to right."""
    positions = sorted(leaf.position for leaf in leaves(formula) if isinstance(leaf, Member))
    return len(positions) != 1, positions or [_UNREADABLE]


def conjoin(formulas: list[Formula]) -> Formula:
    """Their conjunction, with the single tests first, less those that another implies."""
    whole = join(And, formulas)
    if not isinstance(whole, And):
        return whole
    tests: dict[int, list[Member]] = {}
    for test in whole.parts:
        if isinstance(test, Member):
            others = tests.setdefault(test.position, [])
            if not any(_implies(other, test) for other in others):
                others[:] = [*(other for other in others if not _implies(test, other)), test]
    rest = [part for part in whole.parts if not isinstance(part, Member)]
    return join(And, [*(test for position in sorted(tests) for test in tests[position]), *rest])


def _implies(premise: Member, conclusion: Member) -> bool:
    possible = states((premise.type, conclusion.type))
    return possible is not None and premise.positive | (not conclusion.positive) << 1 not in possible


def abridge(formula: Formula, limit: int) -> Formula:
    """The formula if its size is within `limit`; else its simplest parts, and `Omitted` for the rest."""
    if size(formula) <= limit:
        return formula
    if not isinstance(formula, And | Or):
        return Omitted()
    room, kept = limit * 2 // 3, set()
    for length, index in sorted((size(part), index) for index, part in enumerate(formula.parts)):
        room -= length
        if room >= 0:
            kept.add(index)
    return join(type(formula), [*(formula.parts[index] for index in sorted(kept)), Omitted()])

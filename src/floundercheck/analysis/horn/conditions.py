"""Unifications and delay conditions as formulas over final states."""

from collections.abc import Callable

from floundercheck.analysis.horn.formulas import ALWAYS, NEVER, Equal, Formula, MayUnify, Test, both, either
from floundercheck.domain.types import GROUND, VAR
from floundercheck.program.core.conditions import (
    AllOf,
    AnyOf,
    Condition,
    IsVar,
    Matches,
    NonGround,
    Undecided,
)
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, variant_key


def equations(left: Term, right: Term) -> list[Equal] | None:
    """What is left of a unification once matching functors are taken apart; None if two clash."""
    found = []
    stack = [(left, right)]
    while stack:
        left, right = stack.pop()
        if left is right:
            continue
        if isinstance(left, Var):
            found.append(Equal(left, right))
        elif isinstance(right, Var):
            found.append(Equal(right, left))
        elif type(left) is Struct and has_functor(right, left.name, len(left.args)):
            stack += reversed(list(zip(left.args, right.args, strict=True)))
        elif type(left) is Struct or type(right) is Struct or variant_key(left) != variant_key(right):
            return None
    return found


def unified(left: Term, right: Term) -> Formula:
    found = equations(left, right)
    return NEVER if found is None else both(found)


def nonground(term: Term) -> Formula:
    return Test(GROUND, term, holds=False)


def waiting(condition: Condition, term: Callable[[Term], Term]) -> Formula:
    """A formula that holds whenever the delay condition does. `term` maps the condition's terms."""
    match condition:
        case IsVar():
            return Test(VAR, term(condition.term))
        case NonGround():
            return nonground(term(condition.term))
        case Undecided():
            return _undecided(term(condition.left), term(condition.right))
        case Matches():
            return unified(term(condition.term), term(condition.pattern))
        case AllOf():
            return both([waiting(part, term) for part in condition.parts])
        case AnyOf():
            return either([waiting(part, term) for part in condition.parts])
    return ALWAYS


def awake(condition: Condition, term: Callable[[Term], Term]) -> Formula:
    """A formula that holds from the moment when the delay condition stops holding."""
    match condition:
        case IsVar():
            return Test(VAR, term(condition.term), holds=False)
        case NonGround():
            return Test(GROUND, term(condition.term))
        case AllOf():
            return either([awake(part, term) for part in condition.parts])
        case AnyOf():
            return both([awake(part, term) for part in condition.parts])
    return ALWAYS


def _undecided(left: Term, right: Term) -> Formula:
    """Terms that unify without being identical: every pair of parts can meet, and one is still open."""
    pairs = equations(left, right)
    if pairs is None:
        return NEVER
    still_open: list[Formula] = []
    for pair in pairs:
        if isinstance(pair.term, Var) or (type(pair.term) is Struct and pair.term.args):
            still_open += (nonground(pair.variable), nonground(pair.term))
        else:
            still_open.append(Test(VAR, pair.variable))
    return both([either(still_open), *(MayUnify(pair.variable, pair.term) for pair in pairs)])

"""The conditions of `when/2`, turned from "run when" into "wait while"."""

from floundercheck.program.core.conditions import AllOf, AnyOf, Condition, IsVar, NonGround, Undecided
from floundercheck.program.core.limits import MAX_NESTING
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, operands


def waiting_condition(term: Term, depth: int = 0) -> Condition | None:
    """What holds while `when(term, _)` waits. None if `term` is malformed, or not known yet."""
    match term:
        case Struct(name="nonvar", args=(arg,)):
            return IsVar(arg)
        case Struct(name="ground", args=(arg,)):
            return NonGround(arg)
        case Struct(name="?=", args=(left, right)):
            return Undecided(left, right)
        case Struct(name="," | ";", args=(_, _)):
            if depth > MAX_NESTING:
                raise InputError.at(term.span, f"a condition is nested more than {MAX_NESTING:,} deep")
            parts = [waiting_condition(part, depth + 1) for part in operands(term, term.name)]
            known = tuple(part for part in parts if part is not None)
            return None if len(known) < len(parts) else AnyOf(known) if term.name == "," else AllOf(known)
    return None


def malformed_conditions(term: Term) -> list[Term]:
    """The parts of a `when/2` condition that no later binding can make legal."""
    malformed, stack = [], [term]
    while stack:
        term = stack.pop()
        if has_functor(term, ",", 2) or has_functor(term, ";", 2):
            stack += reversed(term.args)
        elif type(term) is not Var and waiting_condition(term) is None:
            malformed.append(term)
    return malformed

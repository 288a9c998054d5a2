"""The rows of a built-in: what the paper's models take from its signature.

A row is a clause whose body every answer satisfies. Its hazards come first, since they are about the
arguments as the call finds them. What the call gives comes last, since it need not hold in a goal it calls.
"""

from floundercheck.program.core.argument_types import Degree
from floundercheck.program.core.predicates import SYSTEM, Clause
from floundercheck.program.core.signatures import Act, Effect, Signature, Typed
from floundercheck.syntax.terms import Struct, Term, Var, conjunction, has_functor, struct

_HAZARDS = {
    Act.COPIES: "copy",
    Act.STORES: "store",
    Act.FETCHES: "fetch",
    Act.STRIPS: "strip",
    Act.MUTATES: "mutate",
    Act.ATTRIBUTES: "attribute",
    Act.UNMODELLED: "unmodelled",
    Act.CATCHES: "catch",
    Act.SOLVES: "expression",
    Act.LOOKS_UP: "function",
}
_LISTS = {("int",): "$integers", ("atom",): "$atoms", ("list",): "$lists"}  # by what the members are


def rows_of(signature: Signature) -> list[Clause]:
    """A row for each case of the signature, and then the general one. An `exact` built-in has none."""
    return [] if "exact" in signature.traits else [_row(each) for each in (*signature.cases, signature)]


def _row(signature: Signature) -> Clause:
    goals = [goal for effect in signature.effects for goal in _goals(effect)]
    if "never_returns" in signature.traits:
        goals.append(Struct("fail"))
    else:
        goals += [*(test for each in signature.gives for test in tests_of(each)), *signature.relation]
    return Clause(signature.args, conjunction(goals), SYSTEM, None)


def _goals(effect: Effect) -> list[Term]:
    act, term = effect
    match act:
        case Act.CALLS:
            return [_called(term)]
        case Act.MAY_CALL:
            return [struct(";", Struct("true"), _called(term))]
        case Act.TRIES:
            return [struct("findall", Struct("x"), term, Var())]
        case Act.COLLECTS:
            assert has_functor(term, "^", 2)
            return [struct("findall", *term.args, Var())]
        case Act.CONSTRAINS:
            return [struct("$constrains", term)]
    return [struct("$hazard", Struct(_HAZARDS[act]), term)] if act in _HAZARDS else []


def _called(goal: Term) -> Term:
    return struct("call", goal) if type(goal) is Var else goal


def tests_of(typed: Typed) -> list[Term]:
    """The goals of a row that say that a term has a type, as far as the models can."""
    term, type_ = typed
    names = type_.implies
    if names and (element := type_.element):
        if element.implies in _LISTS:
            return [struct(_LISTS[element.implies], term)]
        names += ("ground",) if element.degree is Degree.GROUND else ("flat",) * (element.name == "fd")
    return [struct("$in", Struct(name), term) for name in names]

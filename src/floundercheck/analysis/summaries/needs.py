"""Judges whether the arguments of a built-in are as bound as its signature says that they must be."""

from collections.abc import Container, Sequence

from floundercheck.analysis.sites import Status
from floundercheck.analysis.summaries.domain.facts import FREE, GROUND, LIST, NONVAR, UNBOUND
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.program.core.argument_types import ArgumentType, Degree
from floundercheck.program.core.signatures import Signature
from floundercheck.syntax.terms import CONS, Term, Var, has_functor

_ENOUGH = {Degree.ANY: 0, Degree.NONVAR: NONVAR, Degree.FINITE: GROUND, Degree.GROUND: GROUND}


def judge(state: State, signature: Signature, args: Sequence[Term]) -> Status:
    """Whether a built-in's arguments are bound enough. `args` are those of the clause that calls it."""
    if any(all(_is_met(state, *each) for each in way) for way in signature.suffices):
        return Status.MET
    given = state.reached(args).keys()
    if lacking(state, signature, given):
        return Status.MANIFEST
    needed = state.open(each.term for way in signature.suffices for each in way)
    return Status.LATENT if needed.keys() <= given else Status.OPEN


def lacking(state: State, signature: Signature, besides: Container[Var] = ()) -> set[Var]:
    """The unbound variables for want of which the call surely raises an error; none if it need not."""
    ways = [{var for var in way if var not in besides} for way in lacking_ways(state, signature)]
    return set().union(*ways) if all(ways) else set()


def lacking_ways(state: State, signature: Signature) -> list[list[Var]]:
    """For each way of meeting the call's need, the variables that are surely too unbound for it."""
    return [
        list(dict.fromkeys(var for each in way for var in unbound_parts(state, *each)))
        for way in signature.needs
    ]


def _is_met(state: State, term: Term, type_: ArgumentType) -> bool:
    if type_.degree is Degree.COMPLETE:
        is_plain = type_.element is None or type_.element.degree is Degree.ANY
        enough = LIST if is_plain else LIST | GROUND
    else:
        enough = _ENOUGH[type_.degree]
    return state.facts(term) & enough == enough


def unbound_parts(state: State, term: Term, type_: ArgumentType) -> list[Var]:
    """The variables that are surely unbound, and that the type asks to be bound."""
    if type_.degree is Degree.GROUND:
        return state.free_variables(term)
    found = []
    end, facts, _ = state.followed(term)
    while type_.element and has_functor(end, CONS, 2):
        found += unbound_parts(state, end.args[0], type_.element)
        end, facts, _ = state.followed(end.args[1])
    is_lacking = (
        facts == UNBOUND if type_.degree is Degree.FINITE else facts & FREE and type_.degree is not Degree.ANY
    )
    return [*found, end] if is_lacking and type(end) is Var else found

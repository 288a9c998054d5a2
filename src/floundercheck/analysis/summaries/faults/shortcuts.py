"""Skips the calls that need not be followed in the search for faults. This loses only precision."""

from collections.abc import Sequence

from floundercheck.analysis.horn.type_tests import ROW_TYPES
from floundercheck.analysis.summaries.domain.facts import of_members
from floundercheck.analysis.summaries.walk import Walk
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.core.signatures import Act
from floundercheck.syntax.terms import Term

_PLAIN = frozenset(
    {
        Act.COPIES,
        Act.STORES,
        Act.FETCHES,
        Act.STRIPS,
        Act.PRINTS,
        Act.COMPUTES,
        Act.ATTRIBUTES,
        Act.UNMODELLED,
    }
)


def by_signature(walk: Walk, predicate: Predicate, args: Sequence[Term]) -> bool:
    """If a built-in only binds its arguments, takes in the types that it gives them, without its row."""
    signature = predicate.signature
    assert signature
    if not (predicate.builtin and predicate.relation) or signature.cases or signature.closures:
        return False
    if not signature.traits.isdisjoint(("observer", "never_returns")):
        return False
    if any(effect.act not in _PLAIN for effect in signature.effects):
        return False
    walk.release(args)
    for own, type_ in signature.gives:
        facts = 0
        for name in type_.implies if own in signature.args else ():
            facts |= of_members(ROW_TYPES[name])
        if facts:
            walk.paths = [
                state for state in walk.paths if state.learn(args[signature.args.index(own)], facts)
            ]
    return True


def passed_over(walk: Walk, predicate: Predicate, args: Sequence[Term]) -> bool:
    """In code outside the table's focus, passes over a call that gets nothing from the call pattern."""
    table = walk.table
    if predicate.builtin or not walk.is_out_of_focus or not table.may_return(predicate):
        return False
    given = [arg for arg, shape in zip(walk.args, walk.shapes, strict=True) if shape]
    for state in walk.paths if given else ():
        ends = {state.followed(each)[0] for each in given}.union(*map(state.free_variables, given))
        if any(
            state.followed(arg)[0] in ends or not ends.isdisjoint(state.free_variables(arg)) for arg in args
        ):
            return False
    walk.release(args)
    return True

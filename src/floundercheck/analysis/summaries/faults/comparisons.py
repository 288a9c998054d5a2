"""Notes the negations and comparisons that decide on an unbound variable, and says how they come out."""

from collections import Counter
from collections.abc import Sequence

from floundercheck.analysis.summaries.domain.facts import UNBOUND
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.analysis.summaries.faults.directions import doubted
from floundercheck.analysis.summaries.faults.noting import (
    name_of,
    note_named,
    unbound,
)
from floundercheck.analysis.summaries.faults.records import (
    OTHER_MODE,
    Use,
)
from floundercheck.analysis.summaries.occurrences import own_terms
from floundercheck.analysis.summaries.walk import Context, Walk
from floundercheck.program.core.goals import Call, Goal, Not, subgoals
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    variables,
    variant_key,
)

_MEMBERSHIP = ("member", "memberchk")
COMPARISONS = frozenset({"\\=", "==", "\\==", "@<", "@>", "@=<", "@>="})


def at_negation(walk: Walk, goal: Not, at: Context) -> None:
    """Notes the variables that a negation may have been meant to test, and not to search for.

    One that several goals inside it share is its own. So is a result of the clause, where the negated goal
    has inputs to search on: that asks whether another way of getting the result applies.
    """
    inner = [each for each in subgoals(goal.goal) if type(each) is Not or own_terms(each)]
    if at.depth or goal.written not in ("\\+", "not") or any(type(each) is Not for each in inner):
        return
    if all(type(each) is Call and each.predicate.has_trait("observer") for each in inner):
        return
    counts = Counter(var for each in inner for var in variables(*own_terms(each)) if var.name[0] != "_")
    members = [
        each.args[0]
        for each in inner
        if type(each) is Call and each.args and each.predicate.name in _MEMBERSHIP
    ]
    results = variables(*walk.rule.head) if len(counts) > 1 else []
    tested = [var for var, count in counts.items() if count == 1 and (var not in results or var in members)]
    note_named(walk, Use("tested", goal.written, goal.span), [var for var in tested if at.term(var) is var])


def at_comparison(walk: Walk, call: Call) -> None:
    """Notes a comparison of an unbound variable. Comparing two is fine: it asks if they are the same."""
    if call.predicate.name == "\\=" and walk.is_negated:
        return  # `\+ X \= Y` asks whether they can be unified
    if call.predicate.name == "\\=" or not any(len(unbound(state, call.args)) > 1 for state in walk.paths):
        inside = variables(*call.args) if call.predicate.name == "==" else []
        new = walk.rule.occurrences.new.get(call, ())
        note_named(
            walk,
            Use("tested", name_of(call), call.span),
            list(dict.fromkeys([*call.args, *(var for var in inside if var in new)])),
        )


def outcome(state: State, test: Goal, at: Context) -> bool | None:
    """Whether a comparison succeeds, if it is of two known atoms or of a variable that is unbound."""
    if type(test) is Not:
        inner = outcome(state, test.goal, at)
        return None if inner is None else not inner
    if (
        type(test) is not Call
        or not test.predicate.builtin
        or test.predicate.name not in ("==", "\\==", "\\=")
    ):
        return None
    if len(args := [at.term(arg) for arg in test.args]) != 2:
        return None
    ends = [state.followed(arg)[0] for arg in args]
    if all(type(end) is Struct and not end.args for end in ends):
        return (variant_key(ends[0]) == variant_key(ends[1])) == (test.predicate.name == "==")
    if test.predicate.name == "\\=":
        return False if unbound(state, args) else None
    if ends[0] is ends[1]:
        return test.predicate.name == "=="
    return test.predicate.name != "==" if _unmatched(state, args) else None


def _unmatched(state: State, sides: Sequence[Term]) -> list[Var]:
    """The unbound variables that are on one side alone, so that the two are not identical."""
    return [
        var
        for one, other in (sides, sides[::-1])
        for var in state.free_variables(one)
        if state.facts(var) == UNBOUND and var not in state.reached([other])
    ]


def after_test(walk: Walk, test: Goal, at: Context, *, succeeds: bool) -> None:
    """Marks the paths that this outcome of a type test shows to be for another mode (`directions.py`)."""
    terms = [at.term(each) for each in doubted(test, succeeds=succeeds)]
    for state in walk.paths if terms else ():
        if len(unbound(state, terms)) < len(terms):
            state.trail = OTHER_MODE._replace(before=state.trail)

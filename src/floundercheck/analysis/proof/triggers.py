"""Searches the models, from the entries down, for the sites that can really go wrong.

A delay is judged as the computation ends. The states for a hazard are not final ones, but those of the
moment when it is reached. That is sound since the goals to its left have just finished, or are waiting, so
their models hold of this very moment. What is known of a call is closed under instantiation, so it holds for
as long as the call runs. In E(P) every goal of a rule is about one and the same moment, so nothing need be
left out or closed there.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Literal, NamedTuple

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.horn.formulas import (
    REMARKS,
    Aside,
    Atom,
    Both,
    Either,
    Floundered,
    Formula,
    Guarded,
    Hazard,
    HornClause,
    Relation,
    Waiting,
    Woken,
    both,
    walk,
)
from floundercheck.analysis.sites import Site
from floundercheck.analysis.summaries.reach import Reach
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.domain.space import TOO_LARGE, OverBudget
from floundercheck.domain.tuples import Tuples

MAX_CONTEXT = 24  # goals to the left that are taken into account, which keeps long bodies linear
MAX_BRANCHING = 16  # the parts of one such goal
MAX_EVALUATIONS = 4000  # one counts again for each 50 goals that it takes into account

_Site = tuple[Atom | Hazard | Waiting, list[Formula]]
_Moment = Literal["reached", "raised", "ended"]


class OpenSite(NamedTuple):
    """A goal that the models do not rule out."""

    goal: Hazard | Waiting
    calls: list[Atom]  # those that lead there, outermost first
    context: Formula  # what holds of its rule's variables if it goes wrong


def triggered(
    analysis: Analysis, reach: Reach, entries: Iterable[Summary], candidates: Collection[Site]
) -> set[Site]:
    """Those of the conditional `candidates` that some call of the entries may trigger."""
    left, sought = set(candidates), reach.mask_of(candidates)

    def leads_on(relation: Relation) -> bool:
        # A helper relation only restates goals that an `Aside` has in their real context.
        return isinstance(relation, Summary) and reach.reaches(relation, sought)

    try:
        for found in _search(analysis, _any_call(analysis, entries), "reached", leads_on, left.__contains__):
            assert type(found.goal) is Hazard
            left.remove(found.goal.site)
            sought &= ~reach.mask_of([found.goal.site])
    except OverBudget:
        left.clear()
    return set(candidates) - left


def open_sites(analysis: Analysis, errors: Relation) -> Iterator[tuple[Site, list[Atom]]]:
    """The places where a relation of E(P) allows an error, nearest first, each with calls that lead there.

    It raises `OverBudget` once it has looked at too many goals.
    """
    found = _search(analysis, _any_call(analysis, [errors]), "raised")
    return ((each.goal.site, each.calls) for each in found if type(each.goal) is Hazard)


def open_delays(analysis: Analysis, relation: Relation, answers: Tuples) -> Iterator[OpenSite]:
    """The delays that may still be waiting in these answers, nearest first."""
    return _search(analysis, {relation: answers}, "ended")


def open_goal(analysis: Analysis, errors: Relation, calls: Tuples) -> Formula | None:
    """A goal of the relation's own rules that may raise in one of the `calls`, by preference a built-in."""
    called = analysis.given(errors, calls)
    sites = [(rule, *each) for rule in errors.rules for each in enumerate(_sites(rule.body, [], [], list))]
    for rule, number, (goal, before) in sorted(sites, key=lambda each: type(each[2][0]) is Atom):
        is_recursive = type(goal) is Atom and goal.relation.like is errors.like
        if not is_recursive and _states_at(
            analysis, called, rule, ("raised", number), (goal, [*before, goal])
        ):
            return goal
    return None


def _any_call(analysis: Analysis, entries: Iterable[Relation]) -> dict[Relation, Tuples]:
    return {entry: Tuples.all(analysis.space, analysis.signature(entry)) for entry in entries}


def _search(
    analysis: Analysis,
    calls: dict[Relation, Tuples],
    moment: _Moment,
    leads_on: Callable[[Relation], bool] = lambda _: True,
    is_sought: Callable[[Site], bool] = lambda _: True,
) -> Iterator[OpenSite]:
    queue: dict[Relation, list[Atom]] = {entry: [] for entry in calls}
    allowed = MAX_EVALUATIONS + MAX_CONTEXT * len(calls)
    while queue:
        chain = queue.pop(relation := next(iter(queue)))
        if not leads_on(relation):
            continue
        called = analysis.given(relation, calls[relation])
        for rule in relation.rules:
            sites: Iterable[_Site] = (
                _floundering(analysis, rule.body, [])
                if moment == "ended"
                else _sites(rule.body, [], [], list if moment == "raised" else _context)
            )
            for number, (goal, holds) in enumerate(sites):
                if (allowed := allowed - 1 - len(holds) // 50) < 0:
                    raise OverBudget
                holds += [goal] * (moment == "raised")
                states = partial(_states_at, analysis, called, rule, (moment, number), (goal, holds))
                if not isinstance(goal, Atom):
                    if (isinstance(goal, Waiting) or is_sought(goal.site)) and states():
                        yield OpenSite(goal, chain, both([Atom(called, rule.head), *holds]))
                elif leads_on(callee := goal.relation) and _add_call(
                    analysis, calls, callee, states, closes=moment == "reached"
                ):
                    queue.setdefault(callee, [] if moment == "reached" else [*chain, goal])


def _states_at(
    analysis: Analysis, called: Relation, rule: HornClause, key: tuple[_Moment, int], site: _Site
) -> Tuples:
    """The states in which a rule makes a call, or its goal goes wrong. `key` names the site."""
    goal, holds = site
    args, signature = (goal.args, analysis.signature(goal.relation)) if type(goal) is Atom else ((), ())
    return analysis.evaluate_once(
        (called, rule, key), lambda: HornClause(args, both([Atom(called, rule.head), *holds])), signature
    )


def _add_call(
    analysis: Analysis,
    calls: dict[Relation, Tuples],
    callee: Relation,
    states: Callable[[], Tuples],
    *,
    closes: bool,
) -> bool:
    signature = analysis.signature(callee)
    old = calls.get(callee)
    if old is not None and not ~old:
        return False
    new = states()
    if not new or (old is not None and new <= old):
        return False
    try:
        new = new.with_instances() if closes else new
        calls[callee] = new if old is None else old | new
    except TOO_LARGE:
        analysis.space.tidy()
        calls[callee] = Tuples.all(new.space, signature)
    return True


def _sites(
    formula: Formula,
    before: list[Formula],
    found: list[_Site],
    context: Callable[[list[Formula]], list[Formula]],
) -> list[_Site]:
    """The calls and conditional hazards, each with what holds when it is reached, or triggered."""
    match formula:
        case Atom():
            found.append((formula, context(before)))
        case Hazard(trigger=None):
            found.append((formula, [Floundered(both(before))]))
        case Hazard(trigger=trigger) if trigger:
            found.append((formula, [*context(before), trigger]))
        case Both():
            count = len(before)
            for part in formula.parts:
                _sites(part, before, found, context)
                if type(part) not in REMARKS:
                    before.append(part)
            del before[count:]
        case Either():
            for part in formula.parts:
                _sites(part, before, found, context)
        case Aside():
            _sites(formula.body, before, found, context)
        case Guarded():
            _sites(formula.hazard, before, found, context)
            _sites(formula.body, before, found, context)
        case Woken():
            # Goals that were woken along with this one may not have run yet.
            _sites(formula.body, [formula.awake], found, context)
    return found


def _floundering(analysis: Analysis, formula: Formula, others: list[Formula]) -> Iterator[_Site]:
    """The delays and the calls that may flounder, each with what holds in the end if it does."""
    match formula:
        case Waiting() | Atom() if isinstance(formula, Waiting) or analysis.models(formula.relation).f:
            yield formula, [*others, Floundered(formula)]
        case Woken() | Guarded() | Floundered():
            yield from _floundering(analysis, formula.body, others)
        case Both() | Either():
            for n, part in enumerate(formula.parts):
                beside = (*formula.parts[:n], *formula.parts[n + 1 :]) if type(formula) is Both else ()
                yield from _floundering(analysis, part, [*others, *beside])


def _context(before: list[Formula]) -> list[Formula]:
    """The goals to the left that are cheap enough to use. Leaving one out loses only precision."""
    return [goal for goal in before[-MAX_CONTEXT:] if not any(islice(walk(goal), MAX_BRANCHING, None))]

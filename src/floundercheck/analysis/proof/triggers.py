"""Which hazards can really be triggered, found top-down from the entries.

The states here are not final ones, but those of the moment when a goal is reached. That is sound since
the goals to its left have just finished, or are waiting, so their models hold of this very moment. What
is known of a call is closed under instantiation, so it holds for as long as the call runs. In E(P) every
goal of a rule is about one and the same moment, so nothing need be left out or closed there.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import islice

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
MAX_EVALUATIONS = 4000

_Site = tuple[Atom | Hazard, list[Formula]]


def triggered(
    analysis: Analysis, reach: Reach, entries: Iterable[Summary], candidates: Collection[Site]
) -> set[Site]:
    """Those of the conditional `candidates` that some call of the entries may trigger."""
    left, sought = set(candidates), reach.mask_of(candidates)

    def leads_on(relation: Relation) -> bool:
        # A helper relation only restates goals that an `Aside` has in their real context.
        return isinstance(relation, Summary) and reach.reaches(relation, sought)

    try:
        for site, _ in _search(analysis, entries, leads_on, left.__contains__, is_one_moment=False):
            left.remove(site)
            sought &= ~reach.mask_of([site])
    except OverBudget:
        left.clear()
    return set(candidates) - left


def open_sites(analysis: Analysis, errors: Relation) -> Iterator[tuple[Site, list[Atom]]]:
    """The places where a relation of E(P) allows an error, nearest first, each with calls that lead there.

    It raises `OverBudget` once it has looked at too many goals.
    """
    return _search(analysis, [errors], lambda _: True, lambda _: True, is_one_moment=True)


def open_goal(analysis: Analysis, errors: Relation, calls: Tuples) -> Atom | Hazard | None:
    """A goal of the relation's own rules that may raise in one of the `calls`, by preference a built-in."""
    called = analysis.given(errors, calls)
    sites = [(rule, *each) for rule in errors.rules for each in enumerate(_sites(rule.body, [], [], list))]
    for rule, number, (goal, before) in sorted(sites, key=lambda each: type(each[2][0]) is Atom):
        is_recursive = type(goal) is Atom and goal.relation.like is errors.like
        if not is_recursive and _states_at(analysis, called, rule, number, (goal, [*before, goal])):
            return goal
    return None


def _search(
    analysis: Analysis,
    entries: Iterable[Relation],
    leads_on: Callable[[Relation], bool],
    is_sought: Callable[[Site], bool],
    *,
    is_one_moment: bool,
) -> Iterator[tuple[Site, list[Atom]]]:
    calls = {entry: Tuples.all(analysis.space, analysis.signature(entry)) for entry in entries}
    chains: dict[Relation, list[Atom]] = {entry: [] for entry in calls}
    queue = deque(calls)
    allowed = MAX_EVALUATIONS + MAX_CONTEXT * len(calls)
    while queue:
        if not leads_on(relation := queue.popleft()):
            continue
        called = analysis.given(relation, calls[relation])
        for rule in relation.rules:
            sites = _sites(rule.body, [], [], list if is_one_moment else _context)
            for number, (goal, before) in enumerate(sites):
                if (allowed := allowed - 1) < 0:
                    raise OverBudget
                before += [goal] * is_one_moment
                states = partial(_states_at, analysis, called, rule, number, (goal, before))
                if isinstance(goal, Hazard):
                    if is_sought(goal.site) and states():
                        yield goal.site, chains[relation]
                elif leads_on(callee := goal.relation) and _add_call(
                    analysis, calls, callee, states, closes=not is_one_moment
                ):
                    chains.setdefault(callee, [*chains[relation], goal] if is_one_moment else [])
                    if callee not in queue:
                        queue.append(callee)


def _states_at(analysis: Analysis, called: Relation, rule: HornClause, number: int, site: _Site) -> Tuples:
    """Those in which a rule's call is made, or its hazard is triggered. `number` counts the rule's sites."""
    goal, before = site
    args, signature = (goal.args, analysis.signature(goal.relation)) if type(goal) is Atom else ((), ())
    return analysis.evaluate_once(
        (called, rule, number), lambda: HornClause(args, both([Atom(called, rule.head), *before])), signature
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


def _context(before: list[Formula]) -> list[Formula]:
    """The goals that are worth their cost. Leaving one out only makes more seem possible."""
    return [goal for goal in before[-MAX_CONTEXT:] if not any(islice(walk(goal), MAX_BRANCHING, None))]

"""Which conditional hazards can really be triggered, found top-down from the entries.

The states here are not final ones, but those of the moment when a goal is reached. That is sound since
the goals to its left have just finished, or are waiting, so their models hold of this very moment. What
is known of a call is closed under instantiation, so it holds for as long as the call runs.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable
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
from floundercheck.domain.space import TOO_LARGE
from floundercheck.domain.tuples import Tuples

MAX_CONTEXT = 24  # goals to the left that are taken into account, which keeps long bodies linear
MAX_BRANCHING = 16  # the parts of one such goal
MAX_EVALUATIONS = 4000

_Site = tuple[Atom | Hazard, list[Formula]]


def triggered(
    analysis: Analysis, reach: Reach, entries: Iterable[Summary], candidates: Collection[Site]
) -> set[Site]:
    """Those of the conditional `candidates` that some call of the entries may trigger."""
    calls = {entry: Tuples.all(analysis.space, analysis.signature(entry)) for entry in entries}
    queue = deque(calls)
    found: set[Site] = set()
    sought = reach.mask_of(candidates)
    allowed = MAX_EVALUATIONS + MAX_CONTEXT * len(calls)
    while queue and len(found) < len(candidates):
        summary = queue.popleft()
        if not reach.reaches(summary, sought):
            continue
        called = analysis.given(summary, calls[summary])
        for rule in summary.rules:
            for number, (goal, before) in enumerate(_sites(rule.body, [], [])):
                if (allowed := allowed - 1) < 0:
                    return set(candidates)
                states = partial(_states_at, analysis, called, rule, number, (goal, before))
                if isinstance(goal, Hazard):
                    if goal.site in candidates and goal.site not in found and states():
                        found.add(goal.site)
                        sought &= ~reach.mask_of([goal.site])
                elif isinstance(callee := goal.relation, Summary) and reach.reaches(callee, sought):
                    has_grown = _add_call(analysis, calls, callee, states)
                    if has_grown and callee not in queue:
                        queue.append(callee)
    return found


def _states_at(analysis: Analysis, called: Relation, rule: HornClause, number: int, site: _Site) -> Tuples:
    """Those in which a rule's call is made, or its hazard is triggered. `number` counts the rule's sites."""
    goal, before = site
    args, signature = (goal.args, analysis.signature(goal.relation)) if type(goal) is Atom else ((), ())
    return analysis.evaluate_once(
        (called, rule, number), lambda: HornClause(args, both([Atom(called, rule.head), *before])), signature
    )


def _add_call(
    analysis: Analysis, calls: dict[Summary, Tuples], callee: Summary, states: Callable[[], Tuples]
) -> bool:
    signature = analysis.signature(callee)
    old = calls.get(callee)
    if old is not None and not ~old:
        return False
    new = states()
    if not new or (old is not None and new <= old):
        return False
    try:
        new = new.with_instances()
        calls[callee] = new if old is None else old | new
    except TOO_LARGE:
        analysis.space.tidy()
        calls[callee] = Tuples.all(new.space, signature)
    return True


def _sites(formula: Formula, before: list[Formula], found: list[_Site]) -> list[_Site]:
    """The calls and conditional hazards, each with what holds when it is reached, or triggered."""
    match formula:
        case Atom(
            Summary()
        ):  # a helper relation only restates goals that an `Aside` has in their real context
            found.append((formula, _context(before)))
        case Hazard(trigger=None):
            found.append((formula, [Floundered(both(before))]))
        case Hazard(trigger=trigger) if trigger:
            found.append((formula, [*_context(before), trigger]))
        case Both():
            count = len(before)
            for part in formula.parts:
                _sites(part, before, found)
                if type(part) not in REMARKS:
                    before.append(part)
            del before[count:]
        case Either():
            for part in formula.parts:
                _sites(part, before, found)
        case Aside():
            _sites(formula.body, before, found)
        case Guarded():
            _sites(formula.hazard, before, found)
            _sites(formula.body, before, found)
        case Woken():
            # Goals that were woken along with this one may not have run yet.
            _sites(formula.body, [formula.awake], found)
    return found


def _context(before: list[Formula]) -> list[Formula]:
    """The goals that are worth their cost. Leaving one out only makes more seem possible."""
    return [goal for goal in before[-MAX_CONTEXT:] if not any(islice(walk(goal), MAX_BRANCHING, None))]

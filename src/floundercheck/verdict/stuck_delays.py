"""Finds the delays that no caller can wake, since their variables never leave their clause."""

from collections.abc import Collection, Iterator
from functools import partial
from typing import NamedTuple

from floundercheck.analysis.horn.conditions import waiting
from floundercheck.analysis.horn.formulas import Both, Either, Formula, Test, variables_of
from floundercheck.analysis.sites import Status
from floundercheck.analysis.summaries.pending import Exit, Pending
from floundercheck.analysis.summaries.summary import NEVER_WOKEN
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.transfer import transfer
from floundercheck.analysis.summaries.walk import Context, Walk, same
from floundercheck.domain.space import OverBudget
from floundercheck.domain.types import GROUND, VAR
from floundercheck.program.core.goals import TRUE, And, Call, Goal, MetaCall, Wait
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Var, occurrences, variables


class StuckDelay(NamedTuple):
    """A goal that may leave a delay waiting at the end of its clause, for a variable that does not escape."""

    predicate: Predicate
    clause: Clause
    span: Span
    wait: Wait | None = None  # the goal, if it is a delay that never wakes on any path,
    unbound: tuple[Var, ...] = ()  # because these variables occur nowhere else


def stuck_delays(table: Summaries, predicate: Predicate, steps: int) -> Iterator[StuckDelay]:
    """The predicate's stuck delays. If it takes more than `steps` to summarise, only the plainest."""
    if not table.reach.can_wait(table.written.relation(predicate)):
        return
    try:
        summary = table.relation(predicate, steps)
    except OverBudget:
        yield from _plainly_stuck(table.program, predicate)
        return
    found: dict[Span, StuckDelay] = {}
    rules = table.rules(summary) if NEVER_WOKEN in summary.leaves.values() else []
    looking = {
        rule: partial(_look, predicate, rule.origin, {}, found)
        for rule in rules
        if rule.goal is not TRUE and isinstance(rule.origin, Clause) and not rule.unknown
    }
    table.follow(summary, looking)
    yield from found.values()


def _plainly_stuck(program: Program, predicate: Predicate) -> Iterator[StuckDelay]:
    """The delays outside any control construct that wait for a variable which occurs nowhere else."""
    for clause in predicate.usual or ():
        body = program.body(clause)
        for goal in body.goals if type(body) is And else [body]:
            if type(goal) is not Wait or not goal.span:
                continue
            if unbound := _never_bound(clause, goal, waiting(goal.condition, same)):
                yield StuckDelay(predicate, clause, goal.span, goal, unbound)


def _look(
    predicate: Predicate,
    clause: Clause,
    made_by: dict[Pending, Call | MetaCall | Wait],
    found: dict[Span, StuckDelay],
    walk: Walk,
    goal: Goal,
    at: Context,
) -> Formula:
    """Follows a goal as the solver does. It notes which goal makes each delay, and judges them at the end."""
    formula = transfer(walk, goal, at)
    if not at.depth and isinstance(goal, Call | MetaCall | Wait):
        made_by |= {each: goal for each in walk.pending if each not in made_by}
    if goal is walk.rule.goal and not at.depth:
        ends = [Exit(state, walk.args, walk.pending) for state in walk.paths]
        for pending, maker in made_by.items():
            if not (ends and maker.span and pending in walk.pending):
                continue
            if type(maker) is Wait and (unbound := _never_bound(clause, maker, pending.condition)):
                found[maker.span] = StuckDelay(predicate, clause, maker.span, maker, unbound)
            elif any(end.judge(pending)[0] is Status.MANIFEST for end in ends):
                found.setdefault(maker.span, StuckDelay(predicate, clause, maker.span))
    return formula


def _never_bound(clause: Clause, wait: Wait, condition: Formula) -> tuple[Var, ...]:
    """The variables that only this delay has, if they are enough to keep it waiting."""
    everywhere, own = occurrences(*clause.args, clause.body), occurrences(wait.shown)
    local = [each for each in variables_of(condition) if each in own and own[each] == everywhere[each]]
    return tuple(local) if not wait.constraint and _holds(condition, local) else ()


def _holds(condition: Formula, unbound: Collection[Var]) -> bool:
    match condition:
        case Test() if condition.type is VAR and condition.holds:
            return type(condition.term) is Var and condition.term in unbound
        case Test() if condition.type is GROUND and not condition.holds:
            return any(each in unbound for each in variables(condition.term))
        case Either(parts):
            return any(_holds(each, unbound) for each in parts)
        case Both(parts):
            return all(_holds(each, unbound) for each in parts)
    return False

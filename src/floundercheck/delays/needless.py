"""Finds the delays whose condition is met at every call, by the summaries."""

from collections.abc import Iterator, Sequence
from functools import partial

from floundercheck.analysis.horn.conditions import waiting
from floundercheck.analysis.horn.formulas import Formula
from floundercheck.analysis.summaries.occurrences import own_terms
from floundercheck.analysis.summaries.rules import query_rule
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.transfer import transfer
from floundercheck.analysis.summaries.walk import Context, Walk
from floundercheck.delays.sites import has_delay, is_delay
from floundercheck.delays.uses import Callers
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import reachable, unreached
from floundercheck.program.core.goals import Call, Goal, Wait, subgoals
from floundercheck.program.core.predicates import Clause, Delay, Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import functor_names


def needless_delays(table: Summaries, steps: int) -> list[Span]:
    """The delays that are reached and never wait; none if summarising some caller takes more than `steps`."""
    waits: dict[Span, bool] = {}
    delayed = set(filter(has_delay, table.program.predicates))
    try:
        for summary in reachable(_roots(table, Callers(table.program).of(delayed), steps), Summary.callees):
            rules = table.rules(summary) if summary.predicate in delayed else []
            table.follow(summary, {rule: partial(_look, waits, type(rule.origin) is Delay) for rule in rules})
    except OverBudget:
        return []
    return [span for span, may_wait in waits.items() if not may_wait]


def _roots(table: Summaries, leading: set[str], steps: int) -> Iterator[Summary]:
    """The summaries to start from: the directives, and each predicate that may have unseen callers."""
    program = table.program
    calls: dict[Predicate, list[Predicate]] = {p: [] for p in program.predicates if p.name in leading}
    data = set(program.unread_names)
    owners: dict[Predicate | None, Sequence[Clause]] = {None: program.directives}
    for predicate, clauses in (owners | {each: each.clauses for each in calls}).items():
        for clause in clauses:
            for goal in subgoals(program.body(clause)):
                data |= set() if type(goal) is Wait else functor_names(*own_terms(goal))
                if predicate and type(goal) is Call and goal.predicate in calls:
                    calls[predicate].append(goal.predicate)
    data |= functor_names(*(arg for clause in program.clauses for arg in clause.args))
    started = {g.predicate for d in program.directives for g in subgoals(program.body(d)) if type(g) is Call}
    tops = {each for group in unreached(calls) if started.isdisjoint(group) for each in group}
    for each in calls:
        if each in tops or each in program.exported or each.name in data or each.dynamic or each.multifile:
            yield table.relation(each, steps)
    for directive in (each for each in program.directives if not leading.isdisjoint(each.names)):
        yield table.question(query_rule(program, directive.body, directive.module, directive.span), {}, steps)


def _look(waits: dict[Span, bool], is_declaration: bool, walk: Walk, goal: Goal, at: Context) -> Formula:
    """Follows a goal as the summaries do, and notes in `waits` whether a delay may wait there."""
    if type(goal) is Wait and goal.span and (is_declaration or is_delay(goal.shown)):
        waits[goal.span] = waits.get(goal.span, False) or walk.may_hold(waiting(goal.condition, at.term))
    return transfer(walk, goal, at)

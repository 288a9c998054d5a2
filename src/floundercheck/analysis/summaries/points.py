"""What the summaries know of each variable just before the goals on one line of a program."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from floundercheck.analysis.horn.formulas import Formula
from floundercheck.analysis.summaries import needs
from floundercheck.analysis.summaries.domain import shapes
from floundercheck.analysis.summaries.domain.shapes import Shape
from floundercheck.analysis.summaries.occurrences import own_terms
from floundercheck.analysis.summaries.rules import query_rule
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.transfer import transfer
from floundercheck.analysis.summaries.walk import Context, Walk
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import reachable
from floundercheck.program.core.goals import Call, Collect, Goal, MetaCall, Unify, Wait
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.program import Program
from floundercheck.syntax.places import Source, Span
from floundercheck.syntax.terms import variables


@dataclass(slots=True)
class Point:
    """One goal, in one summary of its clause. A variable has a shape for each path that gets there."""

    summary: Summary
    span: Span
    variables: dict[str, list[Shape]] = field(default_factory=dict)
    lacking: list[str] = field(
        default_factory=list
    )  # on some path the goal needs these, and they are unbound


@deep_recursion()
def points_on(program: Program, source: Source, line: int, steps: int) -> list[Point]:
    """The goals that start on the line and are reached, from any call of a predicate or from a directive.

    Each of those starts may take `steps`, and is passed over if it needs more.
    """
    table = Summaries(program).refined("patterns")
    found: list[Point] = []
    for summary in reachable(_roots(table, steps), Summary.callees):
        for rule in table.rules(summary):
            if (
                rule.span
                and rule.span.source is source
                and rule.span.place.line <= line <= rule.span.place.end_line
            ):
                table.follow(summary, {rule: partial(_look, found, summary, source, line)})
    return found


def _roots(table: Summaries, steps: int) -> Iterator[Summary]:
    for predicate in table.program.predicates:
        with suppress(OverBudget):
            yield table.relation(predicate, steps)
    for each in table.program.directives:
        with suppress(OverBudget):
            yield table.question(query_rule(table.program, each.body, each.module, each.span), {}, steps)


def _look(
    found: list[Point], summary: Summary, source: Source, line: int, walk: Walk, goal: Goal, at: Context
) -> Formula:
    if isinstance(goal, Call | MetaCall | Unify | Wait | Collect) and goal.span and not at.call:  # noqa: SIM102
        if goal.span.source is source and goal.span.place.line == line:
            found.append(_point(Point(summary, goal.span), walk, goal, at))
    return transfer(walk, goal, at)


def _point(point: Point, walk: Walk, goal: Goal, at: Context) -> Point:
    """Fills in what is known of the goal's variables, and of earlier ones that are used again after it."""
    occurrences = walk.rule.occurrences
    position = occurrences.end.get(goal, len(occurrences.end) * 2)
    earlier = [var for var, last in occurrences.last.items() if occurrences.first[var] < position < last]
    for var in (each for each in variables(*own_terms(goal), *earlier) if each.name != "_"):
        known = (shapes.of_answer(state.copy(), [at.term(var)])[0] for state in walk.paths)
        point.variables.setdefault(var.name, list(dict.fromkeys(known)))
    if type(goal) is Call and goal.predicate.signature:
        signature = goal.predicate.signature.of_call([at.term(arg) for arg in goal.args])
        for state in walk.paths:
            lacking = needs.lacking(state, signature)
            written = (
                var for var in variables(*goal.args) if not lacking.isdisjoint(state.reached([at.term(var)]))
            )
            point.lacking += [var.name for var in written if var.name not in point.lacking]
    return point

"""The cause of a fault is the place where its variable should have been bound. A finding stands there."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from floundercheck.analysis.usage.arguments import Role
from floundercheck.analysis.usage.modes import ProgramUsage
from floundercheck.graphs import reachable, unreached
from floundercheck.lint.entries.entry import GOAL_TEXT
from floundercheck.lint.faults import EarlyUse, Fault, Loss
from floundercheck.program.core.predicates import Clause
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Var, variables

if TYPE_CHECKING:
    from floundercheck.execution.interpreter.outcomes import Pending

MAX_GOALS = 200  # of one answer, that are searched for causes

# Besides the interpreter's kinds: `construct` loses a goal, `use` is the built-in that got the variable, and
# `delay` is a waiting goal that would itself compute what it waits for, or that is woken too early.
Kind = Literal["copy", "lambda", "branch", "labelling", "clause", "goal", "construct", "use", "delay"]


class Blame(NamedTuple):
    kind: Kind
    span: Span
    name: str = ""  # of the variable there, if that is known
    detail: str = ""  # as in the interpreter's `Cause`


def blame(usage: ProgramUsage, fault: Fault) -> Blame:
    if isinstance(fault, EarlyUse):
        return _for_use(usage, fault)
    if isinstance(fault, Loss):
        return _for_loss(usage.program, fault)
    return _for_waiting(usage, fault)


def span_of(goal: "Pending", fault: Fault) -> Span:
    """Where a goal waits, or else the nearest thing to that in a file."""
    spans = (goal.span, goal.declaration)
    return next((span for span in spans if span and span.source.path != GOAL_TEXT), fault.entry.span)


def clause_at(program: Program, span: Span | None) -> Clause | None:
    around = (c for c in program.clauses if span and c.span and c.span.source is span.source)
    return next((c for c in around if span and c.span and c.span.start <= span.start < c.span.end), None)


def computing(usage: ProgramUsage, goals: "Sequence[Pending]") -> "Pending | None":
    """The first of the goals that would compute a variable for which the first one waits."""
    results = ((each, usage.arguments.in_goal(each.goal, each.module, Role.COMPUTED)) for each in goals)
    return next((each for each, computed in results if not computed.isdisjoint(goals[0].awaited)), None)


def _for_waiting(usage: ProgramUsage, fault: Fault) -> Blame:
    goal = fault.goals[0]
    causes = [each.cause for each in fault.goals[: None if goal.finite_domain else 1] if each.cause]
    if copy := next((each for each in causes if each.kind in ("copy", "lambda")), None):
        return _in_file(Blame(*copy), fault)
    if not goal.constraint and computing(usage, fault.goals):
        return Blame("delay", goal.declaration or span_of(goal, fault))
    # Any clause that prints a constrained variable leaves it unbound, so that is no sign of a mistake.
    kinds = ("branch", "labelling") if goal.finite_domain else ("branch", "clause")
    if goal.cause and goal.cause.kind in kinds and goal.cause.name:
        return _in_file(Blame(*goal.cause), fault)
    return _owner(goal, fault)


def _owner(goal: "Pending", fault: Fault) -> Blame:
    if goal.owner and goal.owner.span != goal.span:
        return Blame(*goal.owner)
    return Blame("goal", span_of(goal, fault))


def _for_loss(program: Program, loss: Loss) -> Blame:
    """Where to blame a lost goal: at the construct, or at another clause that owns its variable."""
    goal, construct = loss.goals[0], loss.witness.incident.span
    if construct is None or construct.source.path == GOAL_TEXT:
        return Blame("construct", span_of(goal, loss))
    if goal.owner and not goal.constraint:
        own, path = clause_at(program, construct), (*goal.calls, goal.span)
        if own is not clause_at(program, goal.owner.span) and own in (clause_at(program, at) for at in path):
            return Blame(*goal.owner)
    return Blame("construct", construct)


def _for_use(usage: ProgramUsage, use: EarlyUse) -> Blame:
    misuse = use.witness.misuse
    if misuse.kind == "woken":
        return Blame("delay", span_of(misuse.pending[0], use))
    if misuse.kind == "tested" and use.goals:
        # The test wanted a result, which a predicate that is declared to wait is likely to hold back.
        found, declaration = _for_waiting(usage, use), use.goals[0].declaration
        return Blame("delay", declaration) if declaration and found.kind == "goal" else found
    if misuse.giver and misuse.kind != "printed":
        return Blame(*misuse.giver)
    return _in_file(Blame("use", misuse.span or use.entry.span), use)


def _in_file(found: Blame, fault: Fault) -> Blame:
    return found._replace(span=fault.entry.span) if found.span.source.path == GOAL_TEXT else found


def grouped(program: Program, pending: "Sequence[Pending]") -> "Iterator[list[list[Pending]]]":
    """The goals of an answer in groups with one cause each: first of delays, and then of constraints."""
    goals = [each for each in pending if not each.constraint]
    constraints = [each for each in pending if each.constraint and not each.finite_domain]
    finite = sorted((each for each in pending if each.finite_domain), key=lambda each: each.bound_elsewhere)
    yield _by_first_goal(goals)
    yield [*_by_first_goal(constraints), *_by_network(program, finite)]


def _by_first_goal(goals: "Sequence[Pending]") -> "list[list[Pending]]":
    """Each goal that waits for no other, followed by those that wait for it or with it."""
    goals = goals[:MAX_GOALS]
    holders: dict[Var, list[Pending]] = {}
    for goal in goals:
        for variable in variables(goal.goal):
            holders.setdefault(variable, []).append(goal)
    holds_up: dict[Pending, list[Pending]] = {goal: [] for goal in goals}
    for goal in goals:
        for holder in dict.fromkeys(each for variable in goal.awaited for each in holders.get(variable, ())):
            holds_up[holder].append(goal)
    groups: dict[tuple[Span | None, Span | None], list[Pending]] = {}
    for circle in sorted(unreached(holds_up), key=lambda circle: min(map(goals.index, circle))):
        first = min(circle, key=goals.index)
        is_repeat = first.owner is None and any(key == first.span for key, *_ in groups)  # it was not traced
        if not is_repeat:
            groups.setdefault(
                (first.span, first.owner.span if first.owner else None),
                reachable([first], holds_up.__getitem__),
            )
    return list(groups.values())


def _by_network(program: Program, goals: "Sequence[Pending]") -> "list[list[Pending]]":
    """Groups constraints that share variables, or that one clause could label together."""
    on: dict[Var, list[Pending]] = {}
    for goal in goals:
        for variable in goal.awaited:
            on.setdefault(variable, []).append(goal)
    keys: dict[Pending, Clause | None] = {}
    key = None
    for goal in (each for each in goals if each not in keys):
        key = clause_at(program, goal.owner.span) if goal.owner else key
        network = reachable([goal], lambda each: [other for var in each.awaited for other in on.pop(var, ())])
        keys |= dict.fromkeys(network, key)
    groups: dict[Clause | None, list[Pending]] = {}
    for goal in goals:
        groups.setdefault(keys[goal], []).append(goal)
    return list(groups.values())

"""Estimates how far a point of a run is from some target goals, so that the run can be steered to them."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.execution.interpreter.control import ExitCatch, ExitNegation, ExitTest
from floundercheck.execution.interpreter.resolution import Retry
from floundercheck.execution.interpreter.values import (
    Activation,
    Choice,
    Continuation,
    Frame,
    Suspension,
    deref,
)
from floundercheck.program.core.goals import (
    And,
    Call,
    Goal,
    IfThenElse,
    MetaCall,
    Or,
    Scope,
    Wait,
    inner_goals,
    subgoals,
)
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Source, Span
from floundercheck.syntax.terms import Struct, Term, has_functor

# A distance counts the targets that are skipped, then the calls that are entered, then the goals passed.
CALL = 1000
DETOUR = CALL // 2  # for a choice point that is tried only if a later one fails too
TARGET = 100 * CALL
FAR = 1000 * TARGET

MAX_AHEAD = 80  # goals of a continuation that are looked at
MAX_CHOICES = 8  # choice points that are looked at
MAX_RULES = 60  # of one predicate
MAX_THROWER_DEPTH = 3

Targets: TypeAlias = tuple[Span, ...]


class Atlas:
    """Facts about a program's text that every `Course` needs, such as which predicates lead to a place."""

    def __init__(self, program: Program, graph: CallGraph) -> None:
        self.program = program
        self.graph = graph
        self._clauses: dict[Source, list[tuple[Span, Clause, Predicate | None]]] = {}
        for predicate in (*program.predicates, None):
            for clause in predicate.clauses if predicate else program.directives:
                if clause.span:
                    self._clauses.setdefault(clause.span.source, []).append((clause.span, clause, predicate))
        self._depths: dict[Span, dict[Predicate, int]] = {}
        self._ends: dict[tuple[Goal, int], str] = {}
        self._called: dict[Goal, set[Predicate]] = {}
        self._higher_order: dict[Goal, bool] = {}

    def around(self, span: Span) -> list[tuple[Clause, Predicate | None]]:
        """The clauses in whose text the span lies."""
        return [(c, p) for own, c, p in self._clauses.get(span.source, ()) if is_within(span, own)]

    def depths(self, target: Span) -> dict[Predicate, int]:
        """For each predicate that may lead to the target, through how many calls."""
        if target not in self._depths:
            depths = self._depths[target] = {each: 0 for _, each in self.around(target) if each}
            queue = [*depths]
            for callee in queue:
                for caller in self.graph.callers(callee):
                    if caller not in depths:
                        depths[caller] = depths[callee] + 1
                        queue.append(caller)
        return self._depths[target]

    def end(self, goal: Goal, depth: int = 0) -> str:
        """`throws` or `fails` if the goal plainly never succeeds, and otherwise nothing."""
        if (known := self._ends.get((goal, depth))) is None:
            known = self._ends[goal, depth] = self._end(goal, depth)
        return known

    def _end(self, goal: Goal, depth: int) -> str:
        if type(goal) is Call:
            return self._end_of(goal.predicate, depth)
        if type(goal) is And or type(goal) is Scope:
            return next(filter(None, (self.end(each, depth) for each in inner_goals(goal))), "")
        if type(goal) is Or or type(goal) is IfThenElse:
            ends = [self.end(each, depth) for each in inner_goals(goal)[type(goal) is IfThenElse :]]
            return max(ends, default="fails") if all(ends) else ""
        return ""

    def _end_of(self, predicate: Predicate, depth: int) -> str:
        if predicate.has_trait("never_returns"):
            return "throws"
        if not 0 < len(predicate.clauses) <= 2 or predicate.dynamic or depth == MAX_THROWER_DEPTH:
            return ""
        ends = [self.end(self.program.body(each), depth + 1) for each in predicate.clauses]
        return max(ends) if all(ends) else ""

    def called(self, goal: Goal) -> set[Predicate]:
        """What the goal calls, itself or through one of the program's clauses."""
        if goal not in self._called:
            direct = {each.predicate for each in subgoals(goal) if type(each) is Call}
            self._called[goal] = direct.union(
                *(self.graph.callees(each) for each in direct if not each.builtin)
            )
        return self._called[goal]

    def is_higher_order(self, goal: Goal) -> bool:
        if goal not in self._higher_order:
            self._higher_order[goal] = any(
                type(each) is MetaCall or (type(each) is Call and each.predicate.meta_arguments)
                for each in subgoals(goal)
            )
        return self._higher_order[goal]


class Course:
    """The distances to some targets, the earlier of which count as nearer.

    With `to_the_end`, reaching an answer is one last target.
    """

    def __init__(self, atlas: Atlas, targets: Targets, *, to_the_end: bool) -> None:
        self.targets = targets
        self.atlas = atlas
        self._end = len(targets) * TARGET if to_the_end else FAR
        self._depths = [atlas.depths(each) for each in targets]
        self._goals: dict[Goal, int] = {}
        self._closures: dict[tuple[object, ...], int] = {}
        self._rest: dict[Span, Course] = {}

    def without(self, target: Span) -> "Course":
        if target not in self._rest:
            rest = tuple(each for each in self.targets if each != target)
            self._rest[target] = Course(self.atlas, rest, to_the_end=self._end < FAR)
        return self._rest[target]

    def of_predicate(self, predicate: Predicate) -> int:
        for at, depths in enumerate(self._depths):
            if predicate in depths:
                return at * TARGET + min(depths[predicate] + 1, 90) * CALL
        return FAR

    def of_clause(self, clause: Clause, activation: Activation) -> int:
        if clause.span in self.targets:
            return self.targets.index(clause.span) * TARGET
        return self._of_goal_in(self.atlas.program.body(clause), activation)

    def ahead(self, continuation: Continuation, choices: Sequence[Choice], *, raising: bool = False) -> int:
        """The distance from a continuation, if all its goals succeed. `raising`: it begins with an error."""
        best = FAR
        for passed in range(MAX_AHEAD):
            if continuation is None:
                return best if raising else min(best, self._end + passed)
            step, frame, continuation = continuation
            if type(step) is ExitCatch and raising:
                step, raising = step.goal.recovery, False
            elif raising:
                continue
            elif type(step) is ExitTest:
                step = step.goal.then
            elif type(step) is ExitNegation:
                return min(best, self.on_failure(choices[: step.height]))
            elif type(step) is Retry:
                rules = step.rules[step.index : step.index + MAX_RULES]
                site = step.activation.site
                if type(site) is Call and (
                    site.predicate.meta_arguments or self.of_predicate(site.predicate) < FAR
                ):
                    best = min(best, *(self.of_clause(each.clause, step.activation) for each in rules))
                if all(self.atlas.end(self.atlas.program.body(each.clause)) for each in rules):
                    return best
            elif type(step) is Suspension and type(step.activation.site) is Wait:
                step = step.activation.site.goal
            if isinstance(step, Goal):
                best = min(best, self._of_goal_in(step, frame.activation) + passed)
                end = self.atlas.end(step)
                if best < CALL or end == "fails":
                    return best
                raising = end == "throws"
        return min(best, self._end + MAX_AHEAD)

    def is_negated(self, continuation: Continuation) -> bool:
        """Whether success ends an odd number of negations before it gets near a target."""
        is_odd = False
        for step, frame, _ in links(continuation):
            goal = step.goal.then if type(step) is ExitTest else step
            if isinstance(goal, Goal) and self._of_goal_in(goal, frame.activation) < FAR:
                break
            is_odd ^= type(step) is ExitNegation
        return is_odd

    def on_failure(self, choices: Sequence[Choice]) -> int:
        best = FAR
        for at in range(len(choices) - 1, max(len(choices) - MAX_CHOICES, 0) - 1, -1):
            detour = DETOUR * (at < len(choices) - 1)
            best = min(best, self.ahead(choices[at].continuation, choices[:at]) + detour)
            if best < CALL:
                break
        return best

    def _of_goal_in(self, goal: Goal, activation: Activation) -> int:
        """The distance from a goal. One that calls a closure may lead wherever its clause's closures do."""
        distance = self.of_goal(goal)
        if distance and self.atlas.is_higher_order(goal):
            return min(
                [distance, *(self._of_closure(arg, activation.site.module) for arg in activation.args)]
            )
        return distance

    def of_goal(self, goal: Goal) -> int:
        if (known := self._goals.get(goal)) is not None:
            return known
        span: Span | None = getattr(goal, "span", None)
        best = self.targets.index(span) * TARGET if span in self.targets else FAR
        if type(goal) is Call:
            closures = (self._of_closure(goal.args[at], goal.module) for at in goal.predicate.meta_arguments)
            best = min(best, self.of_predicate(goal.predicate), *closures)
        elif type(goal) is MetaCall:
            best = min(best, self._of_closure(goal.closure, goal.module))
        for passed, part in enumerate(inner_goals(goal)):
            best = min(best, self.of_goal(part) + min(passed, MAX_AHEAD))
            if type(goal) is And and self.atlas.end(part):
                break
        self._goals[goal] = best
        return best

    def _of_closure(self, closure: Term, module: str) -> int:
        while has_functor(closure := deref(closure), ":", 2):
            closure = closure.args[1]
        if type(closure) is not Struct or (span := closure.span) is None:
            return FAR
        if (key := (span, module)) not in self._closures:
            named = self.atlas.graph.called_through(closure, module)
            inside = (at * TARGET + CALL for at, each in enumerate(self.targets) if is_within(each, span))
            self._closures[key] = min([FAR, *inside, *map(self.of_predicate, named)])
        return self._closures[key]


def links(continuation: Continuation) -> Iterator[tuple[object, Frame, Continuation]]:
    for _ in range(MAX_AHEAD):
        if continuation is None:
            return
        yield continuation
        continuation = continuation[2]


def is_within(inner: Span, outer: Span) -> bool:
    return inner.source is outer.source and outer.start <= inner.start and inner.end <= outer.end

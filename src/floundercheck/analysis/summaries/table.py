"""The solver of the summaries: top-down, with a table of one summary for each predicate and call pattern.

A summary starts as "never returns" and then only allows more, so the work ends. Each rule was last followed
with the final summaries of its calls.
"""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import accumulate
from typing import Literal

from floundercheck.analysis.horn.conditions import waiting
from floundercheck.analysis.horn.formulas import ALWAYS, NEVER, Formula, HornClause, both
from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.sites import Status
from floundercheck.analysis.summaries import transfer
from floundercheck.analysis.summaries.answers import Answers, outlined
from floundercheck.analysis.summaries.domain import shapes
from floundercheck.analysis.summaries.domain.conditions import assume, may_hold
from floundercheck.analysis.summaries.domain.facts import FINE_SORTS, GROUND, UNBOUND, Facts, lasting
from floundercheck.analysis.summaries.domain.shapes import Shapes
from floundercheck.analysis.summaries.domain.state import NEW, UNKNOWN, Meter, State
from floundercheck.analysis.summaries.faults import passing, uses
from floundercheck.analysis.summaries.faults.directions import commits_on_sort
from floundercheck.analysis.summaries.faults.records import OTHER_MODE, Faults
from floundercheck.analysis.summaries.pending import Exit
from floundercheck.analysis.summaries.reach import Reach
from floundercheck.analysis.summaries.rules import Closures, Rule, open_facts, query_rule, rules_of
from floundercheck.analysis.summaries.summary import (
    CALLS_UNKNOWN,
    COPIES,
    EVERY_EFFECT,
    RAISES,
    SOLVES,
    TESTS_KINDS,
    WAITS,
    Effects,
    Pattern,
    Summary,
)
from floundercheck.analysis.summaries.walk import Context, Transfer, Trusted, Walk, same
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import breadth_first, reachable
from floundercheck.program.core.goals import TRUE, Wait
from floundercheck.program.core.limits import MAX_PRUNED_CLAUSES, deep_recursion
from floundercheck.program.core.predicates import Clause, Delay, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var, rename, substitute, variables, variant_key

MAX_DEPTH = 100  # of calls that are followed at once; deeper ones wait their turn
MANY_FACTS = 500  # a predicate with more has one call pattern, since each would take a copy of them all
MAX_CLOSURE_STEPS = 4_000_000  # for the closures that one question leads to; past it, they are not known

Precision = Literal["closures", "patterns", "data", "faults"]


@dataclass(slots=True, eq=False)
class _Definition:
    """A predicate, specialised on some closures."""

    predicate: Predicate
    positions: tuple[int, ...]
    arity: int
    rules: list[Rule]
    has_many_facts: bool
    is_table: bool  # it has only ground facts, so every call leaves its arguments the same
    effects: Effects | None = None  # of all that it may lead to


@dataclass(slots=True, eq=False)
class _Task:
    """One rule of a summary that is being worked out, with what is known by the time that it is tried."""

    summary: Summary
    rule: Rule
    shapes: Shapes
    amid_delays: bool
    is_for_other_mode: bool = False  # an earlier rule commits if some argument is of a sort that it tests
    is_due: bool = True  # it has yet to be followed with what is now known of its calls
    walk: Walk | None = None  # the latest
    body: Formula = ALWAYS


@dataclass(slots=True)
class _Unfinished:
    key: object
    tasks: list[_Task] = field(default_factory=list)
    callers: dict[_Task, None] = field(default_factory=dict)
    answers: Answers = field(default_factory=Answers)


class Summaries(Horn):
    """The summaries of one program, which its questions share.

    With the precision "closures", a call pattern has closures and nothing else, and no goal is left out: the
    relations are the program as it is written, which the paper's models are about. The finer tables are made
    by `refined`. "patterns" also knows how far each argument is bound, and "data" knows any written argument.
    "faults" knows only which arguments are unbound and the sorts of the others, and proves nothing.
    """

    follow_goal = staticmethod(transfer.transfer)
    assumed_effects: Effects = 0  # patterns are kept as if every callee had these

    def __init__(
        self, program: Program, precision: Precision = "closures", written: "Summaries | None" = None
    ) -> None:
        super().__init__(program)
        self.prunes, self.follows_data = precision != "closures", precision == "data"
        self.finds_faults = precision == "faults"
        self.written: Summaries = written or self
        self.reach: Reach = written.reach if written else Reach()
        self._definitions: dict[object, _Definition] = written._definitions if written else {}
        self._summaries: dict[object, Summary] = {}
        self._rules: dict[Summary, list[Rule]] = {}
        self._rule_count = 0
        self._reaches_more: dict[int, dict[Summary, bool]] = {}
        self._unfinished: dict[Summary, _Unfinished] = {}
        self._queue: dict[_Task, None] = {}
        self._active: list[_Task] = []
        self.focus: Container[Predicate] | None = None  # if given: the predicates whose faults are sought
        self._too_costly: set[Predicate] = set()
        self._meter, self._steps_left = Meter(), 0
        self.follows_closures = True
        self.trusted: Trusted | None = None

    def refined(self, precision: Precision) -> "Summaries":
        return type(self)(self.program, precision, self)

    def relation(self, predicate: Predicate, steps: int | None = None) -> Summary:
        """The summary for a call of which nothing is known.

        Past `steps`, it raises `OverBudget`. It does so at once if the predicate reaches far too much code.
        """
        is_limited = steps is not None and self.prunes and not self.finds_faults
        if is_limited and self.written.reaches_more_than(
            self.written.relation(predicate), MAX_PRUNED_CLAUSES
        ):
            raise OverBudget
        return self._general(self._definition(predicate, {}), steps)

    def query(self, goal: Term, module: str, span: Span | None, given: Formula = ALWAYS) -> Summary:
        """A summary without arguments, for the answers of `goal` of which `given` is true."""
        return self.question(query_rule(self.program, goal, module, span, given), {})

    def question(
        self,
        rule: Rule,
        start: Mapping[Var, Facts],
        steps: int | None = None,
        *,
        checks_equations: bool = False,
    ) -> Summary:
        """The summary of a query whose variables start with these facts.

        Past `steps`, it raises `OverBudget`.
        """
        known = tuple([start.get(var, UNBOUND) for var in variables(*rule.head)]) if self.prunes else ()
        pattern = Pattern(known, False, checks_equations)
        return self._solved(lambda: self._begin(Summary(None, 0, pattern=pattern), None, [rule]), steps)

    def follow(self, summary: Summary, rule: Rule, transfer: Transfer) -> None:
        """Follows one rule of a finished summary again, for the sake of what `transfer` sees on the way."""
        for task in self._tasks(summary, self._rules[summary]):
            if task.rule is rule:
                self._solved(partial(self._walked, task, transfer), None)

    def has_followed(self, predicate: Predicate) -> bool:
        """Whether this table, or another of its program, has begun a summary of the predicate."""
        return predicate in self._definitions

    def rules(self, summary: Summary) -> list[Rule]:
        return self._rules[summary]

    def reaches_more_than(self, summary: Summary, clauses: int) -> bool:
        """Whether it leads to more than so many clauses. A question does if one of its callees does."""
        if self._rule_count <= clauses:
            return False
        known = self._reaches_more.setdefault(clauses, {})
        if summary not in known:
            called = breadth_first([summary], Summary.callees)
            sizes = (clauses + 1 if known.get(e) else min(len(self._rules[e]), MANY_FACTS) for e in called)
            shared = () if summary.predicate else summary.callees()
            known[summary] = any(self.reaches_more_than(each, clauses) for each in shared) or any(
                total > clauses for total in accumulate(sizes)
            )
        return known[summary]

    def called(self, predicate: Predicate) -> frozenset[int]:
        """The arguments that the predicate may call, or take a goal from."""
        definition = self._definition(predicate, {})
        return (
            self.written._general(definition) if self.prunes else self._needed(definition, Pattern(()))
        ).called

    def may_return(self, predicate: Predicate) -> bool:
        """False only if each of its clauses plainly fails or raises an error."""
        return bool(self.written.relation(predicate).gives)

    def callee(self, predicate: Predicate, closures: Closures, known: Shapes, walk: Walk) -> Summary:
        definition = self._definition(predicate, closures)
        if not self.prunes:
            return self._needed(definition, Pattern(()))
        if self.finds_faults:
            return self._outlined(definition, known)
        # What nothing in the callee can tell apart would only make more summaries.
        effects = self._effects(definition) | self.assumed_effects
        if definition.has_many_facts:
            known = (0,) * len(known)
        elif effects & (WAITS | TESTS_KINDS) != WAITS | TESTS_KINDS:
            known = tuple([shapes.keeping(shape, GROUND | UNBOUND) for shape in known])
        else:
            known = tuple([shapes.keeping(shape, ~FINE_SORTS) for shape in known])
        amid_delays = bool(effects & COPIES) and walk.may_be_waiting()
        return self._needed(
            definition, Pattern(known, amid_delays, walk.checks_equations and bool(effects & SOLVES))
        )

    def _outlined(self, definition: _Definition, known: Shapes) -> Summary:
        """The summary for faults. An argument's sort is in its pattern only if a goal may refuse it."""
        general = self._needed(definition, Pattern((0,) * len(known), True))
        if definition.has_many_facts or definition.is_table or definition.predicate in self._too_costly:
            return general
        outlines = enumerate(map(shapes.outline, known))
        known = tuple(
            [
                each if shapes.holes(each) or (n, each) in general.faults.refusable else 0
                for n, each in outlines
            ]
        )
        summary = self._needed(definition, Pattern(known, True))
        summary.faults.general = general.faults
        return summary

    def _effects(self, definition: _Definition) -> Effects:
        if self.follows_data:
            return EVERY_EFFECT
        if definition.effects is None:
            effects = self.reach.effects(self.written._general(definition))
            definition.effects = (
                EVERY_EFFECT if effects & CALLS_UNKNOWN else effects
            )  # we may come to know the goal
        return definition.effects

    def _definition(self, predicate: Predicate, closures: Closures) -> _Definition:
        key = (predicate, *closures, variant_key(*closures.values())) if closures else predicate
        if key not in self._definitions:
            fresh: dict[Var, Term] = {}
            own = {position: rename(closure, fresh) for position, closure in closures.items()}
            rules = rules_of(self.program, predicate, own, is_own=predicate in self.written._own)
            has_many_facts = sum(rule.goal is TRUE for rule in rules) > MANY_FACTS
            is_table = all(rule.goal is TRUE and not variables(*rule.head) for rule in rules)
            self._definitions[key] = _Definition(
                predicate,
                tuple(own),
                predicate.arity - len(own) + len(fresh),
                rules,
                has_many_facts,
                is_table,
            )
        return self._definitions[key]

    @cached_property
    def _own(self) -> set[Predicate]:
        return set(self.program.predicates)

    def _general(self, definition: _Definition, steps: int | None = None) -> Summary:
        pattern = Pattern((0,) * definition.arity, True) if self.prunes else Pattern(())
        return self._summaries.get((definition, pattern)) or self._solved(
            partial(self._needed, definition, pattern), steps
        )

    @deep_recursion()
    def _solved(self, begin: Callable[[], Summary], steps: int | None) -> Summary:
        self._steps_left = MAX_CLOSURE_STEPS if steps is None else steps
        try:
            result = begin()
            while self._queue:
                self._work(self._queue.popitem()[0])
            self._finish_all(but=())
            return result
        except OverBudget:
            self._finish_all(but=self._cut_short())
            if self.finds_faults:
                self._too_costly.update(each.predicate for each in self._unfinished if each.predicate)
            if self.prunes:
                raise
        finally:
            for summary, unfinished in self._unfinished.items():
                self._summaries.pop(unfinished.key, None)
                del self._rules[summary]
            self._unfinished, self._queue, self._active = {}, {}, []
        self.follows_closures = False
        try:
            return self._solved(begin, steps)
        finally:
            self.follows_closures = True

    def _finish_all(self, but: Container[Summary]) -> None:
        for summary in [each for each in self._unfinished if each not in but]:
            _finish(summary, self._unfinished.pop(summary).tasks)

    def _cut_short(self) -> set[Summary]:
        """The summaries that have work left, and those that rest on them. All others are worth keeping."""
        waiting = [summary for summary, each in self._unfinished.items() if any(t.is_due for t in each.tasks)]
        waiting += [task.summary for task in self._active if task.summary in self._unfinished]
        return set(reachable(waiting, lambda each: (task.summary for task in self._unfinished[each].callers)))

    def _needed(self, definition: _Definition, pattern: Pattern) -> Summary:
        """The summary, as far as it is known. The rule that asks is followed again if it changes."""
        key = (definition, pattern)
        if (summary := self._summaries.get(key)) is None:
            summary = Summary(
                definition.predicate, definition.arity, pattern=pattern, closures=definition.positions
            )
            self._summaries[key] = summary
            is_plain = self.finds_faults and not definition.positions
            asserted = open_facts(self.program, definition.predicate) if is_plain else []
            is_folded = self.finds_faults and definition.has_many_facts
            self._begin(summary, key, (_folded(definition) if is_folded else definition.rules) + asserted)
        if self._active and (unfinished := self._unfinished.get(summary)):
            unfinished.callers[self._active[-1]] = None
        return summary

    def _begin(self, summary: Summary, key: object, rules: list[Rule]) -> Summary:
        tasks = self._tasks(summary, rules)
        if self.finds_faults:
            summary.faults = Faults(summary.predicate, not (summary.closures or _is_built_in(summary)))
        self._rule_count += len(rules)
        self._rules[summary], self._unfinished[summary] = rules, _Unfinished(key, tasks)
        if len(self._active) >= MAX_DEPTH and self._active:
            self._queue.update(dict.fromkeys(reversed(tasks)))
            return summary
        # The callee is solved before the caller goes on. Otherwise each provisional result would lead to call
        # patterns that are never used again.
        others, self._queue = self._queue, dict.fromkeys(reversed(tasks))
        while own := [task for task in tasks if task in self._queue]:
            for task in own:
                self._queue.pop(task, None)
                self._work(task)
        others.update(self._queue)
        self._queue = others
        return summary

    def _tasks(self, summary: Summary, rules: list[Rule]) -> list[_Task]:
        """A task for each rule, up to the first rule that surely commits."""
        known, amid_delays, _ = summary.pattern
        tasks, is_other = [], False
        for rule in rules:
            if self.prunes and type(rule.origin) is Delay and type(rule.goal) is Wait:
                tasks.append(_Task(summary, rule, known, amid_delays))
                state = State(self._meter)
                _enter(state, rule, summary.pattern.shapes)
                if may_hold(state, waiting(rule.goal.condition, partial(substitute, bindings=rule.values))):
                    known, amid_delays = tuple(map(shapes.when_woken, known)), True
                continue
            tasks.append(_Task(summary, rule, known, amid_delays, is_other))
            is_other = is_other or (self.finds_faults and commits_on_sort(rule, known))
            if self.prunes and rule.passes_over is not None:
                args, outcome = _enter(state := State(self._meter), rule, known)
                if outcome:
                    if not assume(state, rule.passes_over, now=True):
                        break
                    learnt = zip(known, map(state.facts, args), strict=True)
                    known = tuple(
                        [
                            old | lasting(new) if type(old) is int and old != UNBOUND else old
                            for old, new in learnt
                        ]
                    )
        return tasks

    def _work(self, task: _Task) -> None:
        summary, spent = task.summary, self._meter.steps
        task.is_due = False
        self._walked(task, self.follow_goal)
        assert task.walk
        if self.prunes or (summary.closures and self.follows_closures):
            self._steps_left -= self._meter.steps - spent + 1
            self._meter.steps = spent  # so that the caller is not charged for it again
            if self._steps_left < 0:
                task.is_due = True
                raise OverBudget
        if self._take(summary, task.walk):
            for caller in self._unfinished[summary].callers:
                self._queue[caller], caller.is_due = None, True

    def _walked(self, task: _Task, follow: Transfer) -> Summary:
        rule, state = task.rule, State(self._meter, NEW if self.prunes else UNKNOWN)
        walk = task.walk = Walk(self, rule, state, follow)
        walk.amid_delays, walk.checks_equations = task.amid_delays, task.summary.pattern.checks_equations
        if self.prunes:
            walk.args, outcome = _enter(state, rule, task.shapes)
            walk.paths, walk.shapes = [] if outcome is False else [state], task.shapes
            walk.is_general = self.finds_faults and not any(task.summary.pattern.shapes)
            state.trail = OTHER_MODE if task.is_for_other_mode else None
            if self.finds_faults and walk.paths and _must_match(rule) and task.summary.predicate:
                walk.paths = walk.paths if uses.at_matching_head(walk, task.summary.predicate) else []
        if self.focus is not None and (predicate := task.summary.predicate):
            walk.is_out_of_focus = predicate not in self.focus
        walk.effects = RAISES * rule.raises
        self._active.append(task)
        task.body = walk.to_the_end(partial(_body, walk))
        self._active.pop()
        return task.summary

    def _take(self, summary: Summary, walk: Walk) -> bool:
        """Takes in what a rule leaves; true if that is news to the callers."""
        gives, leaves, called = (
            summary.gives,
            summary.leaves.copy() if walk.pending else summary.leaves,
            summary.called,
        )
        summary.called |= walk.called
        new_needs = [need for need in walk.faults.latent if need not in summary.faults.latent]
        summary.faults.latent.update((need, []) for need in new_needs)
        is_news = bool(new_needs) or not walk.faults.refusable <= summary.faults.refusable
        summary.faults.refusable |= walk.faults.refusable
        for state in walk.paths:
            if walk.pending:
                _leave(summary, walk, Exit(state, walk.args, walk.pending))
            if self.finds_faults:
                passing.at_exit(walk, state)
                answer = shapes.of_answer(state, walk.args, cells=1)
                self._give(summary, answer if walk.rule.goal is TRUE else tuple(map(outlined, answer)))
            elif self.prunes:
                self._give(summary, shapes.of_answer(state, walk.args))
            elif summary.predicate:
                self._give(summary, tuple([shapes.written(state, arg) or 0 for arg in walk.args]))
        walk.paths, walk.pending = [], {}
        return is_news or (gives, leaves, called) != (summary.gives, summary.leaves, summary.called)

    def _give(self, summary: Summary, new: Shapes) -> None:
        summary.gives = self._unfinished[summary].answers.add(new, for_faults=self.finds_faults)


def _folded(definition: _Definition) -> list[Rule]:
    """The rules, with one that gives any terms in place of all the ground facts, which can have no fault."""
    head = tuple(Var() for _ in range(definition.arity))
    others = (rule for rule in definition.rules if rule.goal is not TRUE or variables(*rule.head))
    return [Rule(head, TRUE, None, unknown=head), *others]


def _leave(summary: Summary, walk: Walk, end: Exit) -> None:
    for pending in walk.pending:
        status, awaited = end.judge(pending)
        for site in pending.sites if status is not Status.MET else ():
            summary.leaves[site] = summary.leaves.get(site, 0) | awaited
            if site in walk.sites or status is Status.MANIFEST:
                walk.reach(site, status)


def _is_built_in(summary: Summary) -> bool:
    return bool(summary.predicate and summary.predicate.builtin)


def _must_match(rule: Rule) -> bool:
    return isinstance(rule.origin, Clause) and rule.origin.matching


def _enter(state: State, rule: Rule, known: Shapes) -> tuple[list[Term], bool | None]:
    """Unifies a head with a call. Gives the call's arguments, and the outcome as `State.unify` does."""
    args: list[Term] = []
    for arg, shape in zip(rule.head, known, strict=True):
        if type(arg) is Var and type(shape) is int and arg not in state.cells:
            state.cells[arg] = (shape, None)
            args.append(arg)
        else:
            args.append(shapes.instance(state, shape))
    outcomes = [state.unify(arg, own) for arg, own in zip(args, rule.head, strict=True) if arg is not own]
    return args, False if False in outcomes else all(outcomes) or None


def _body(walk: Walk) -> Formula:
    rule = walk.rule
    for site in rule.sites:
        walk.reach(site)
    walk.release(rule.unknown)
    walk.assume(rule.given)
    if not walk.paths:
        return NEVER
    at = Context(partial(substitute, bindings=rule.values) if rule.values else same)
    stated, follow = walk.stated(*rule.head), walk.step(rule.goal, at)
    if rule.awake is None:
        body = ALWAYS if rule.goal is TRUE else follow()
    else:
        body = (transfer.once_awake if walk.prunes else transfer.woken)(walk, rule.awake, follow)
    return both([rule.given, stated, body, walk.stated(*rule.head)])


def _finish(summary: Summary, tasks: Iterable[_Task]) -> None:
    for task in tasks:
        walk, rule = task.walk, task.rule
        assert walk
        if walk.table.finds_faults:
            summary.faults.add(walk.faults)
            for callee in (each for each, _ in walk.calls if each.faults.general is summary.faults.general):
                for n, shape in enumerate(callee.pattern.shapes if summary.faults.general else ()):
                    summary.faults.passed[n] = summary.faults.passed.get(n, False) or bool(
                        shapes.holes(shape)
                    )
        elif task.body is not NEVER or not walk.prunes:
            summary.rules.append(
                HornClause(rule.head if summary.predicate else (), task.body, rule.span, rule.origin)
            )
        for site, status in walk.sites.items():
            summary.sites[site] = max(status, summary.sites.get(site, status))
        summary.calls.update(dict.fromkeys(walk.calls))
        summary.named.update(dict.fromkeys(walk.named))
        summary.effects |= walk.effects
        summary.woken += walk.woken

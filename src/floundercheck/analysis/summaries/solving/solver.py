"""The solver of the summaries: top-down, with a table of one summary for each definition and call pattern.

A summary starts as "never returns" and then only allows more, so the work ends. Summaries that call one
another form a group, which is finished as soon as nothing in it waits for an older summary. Each rule was
last followed with the final summaries of its calls.
"""

from abc import abstractmethod
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NoReturn

from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.summaries import transfer
from floundercheck.analysis.summaries.answers import Answers
from floundercheck.analysis.summaries.domain.state import Meter
from floundercheck.analysis.summaries.faults.records import Faults
from floundercheck.analysis.summaries.rules import Rule
from floundercheck.analysis.summaries.solving.definitions import Definition, Definitions, Request
from floundercheck.analysis.summaries.solving.tasks import Task, finish, tasks_of
from floundercheck.analysis.summaries.summary import Pattern, Summary
from floundercheck.analysis.summaries.walk import Table, Transfer
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import breadth_first
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program

MAX_DEPTH = 100  # of calls that are followed at once; deeper ones wait their turn
MAX_CLOSURE_STEPS = 1_000_000  # for the closures that one question leads to

Precision = Literal["closures", "patterns", "data", "faults"]


@dataclass(slots=True)
class _Unfinished:
    position: int  # among the unfinished summaries, oldest first
    tasks: list[Task] = field(default_factory=list)
    callers: dict[Task, None] = field(default_factory=dict)
    answers: Answers = field(default_factory=Answers)
    steps: int = 0


@dataclass(slots=True, eq=False)
class _Group:
    """What it took to solve a group, and the other groups that it asked for on the way."""

    first: Summary
    steps: int
    below: "list[_Group]"
    _total: int | None = None

    def takes_more_than(self, steps: int) -> bool:
        """Whether it does, together with all that it leads to."""
        if self._total is None:
            self._total = sum(each.steps for each in breadth_first([self], lambda each: each.below))
        return self._total > steps


class Solver(Horn, Table):
    """Solves summaries as they are asked for."""

    follow_goal = staticmethod(transfer.transfer)

    def __init__(self, program: Program, precision: Precision, definitions: Definitions) -> None:
        super().__init__(program)
        self.precision, self.definitions = precision, definitions
        self.prunes, self.follows_data = precision != "closures", precision == "data"
        self.finds_faults = precision == "faults"
        self.follows_closures = True
        self.focus: Container[Predicate] | None = None  # if given: the predicates whose faults are sought
        self.too_costly: frozenset[Predicate] = frozenset()  # those that were at work when steps ran out
        self.rule_count = 0
        self.solved = self.reused = 0  # how many summaries of predicates came about in each way
        self._summaries: dict[Request, Summary] = {}
        self._origins: dict[Summary, Definition | Rule] = {}
        self._groups: dict[Summary, _Group] = {}
        self._too_large: dict[Request, int] = {}  # each takes more than so many steps
        self._meter, self._all_steps = Meter(), 0
        self._reuses = True
        # A question is then charged for what it needs of earlier ones, so that they make no difference to it.
        self._counts_earlier_work = self.prunes and not self.finds_faults

        # While it is solving:
        self._steps: int | None = None  # that the question may take, if it has a limit of its own
        self._steps_left = 0
        self._unfinished: dict[Summary, _Unfinished] = {}  # oldest first
        self._active: list[Task | None] = []  # none stands for a record that is being checked
        self._queue: dict[Task, None] = {}
        # Since the newest unfinished summary was begun:
        self._requests: dict[Request, Summary] = {}
        self._oldest = 0  # the position of the oldest unfinished summary that was asked for

    def specialises(self, predicate: Predicate) -> bool:
        return self.follows_closures and predicate not in self.definitions.unspecialised

    def is_out_of_focus(self, predicate: Predicate | None) -> bool:
        return not (self.focus is None or predicate is None or predicate in self.focus)

    def rules(self, summary: Summary) -> list[Rule]:
        if isinstance(origin := self._origins[summary], Rule):
            return [origin]
        return origin.rules(for_faults=self.finds_faults)

    @deep_recursion()
    def follow(self, summary: Summary, steps: Mapping[Rule, Transfer]) -> None:
        """Follows some rules of a finished summary again, each for the sake of what its step sees."""
        tasks = tasks_of(self, self._meter, summary, self.rules(summary)) if steps else []
        self._again(summary, {task: steps[task.rule] for task in tasks if task.rule in steps})

    def _general(self, definition: Definition, steps: int | None = None) -> Summary:
        pattern = Pattern((0,) * definition.arity, True) if self.prunes else Pattern(())
        if (summary := self._summaries.get((definition, pattern))) is None:
            return self._solving(partial(self._needed, definition, pattern), steps)
        return self._within(summary, steps)

    def _asked(self, rule: Rule, pattern: Pattern, steps: int | None) -> Summary:
        """The summary of a question, which is in no table."""
        return self._solving(lambda: self._begin(Summary(None, 0, pattern=pattern), rule), steps)

    @deep_recursion()
    def _solving(self, begin: Callable[[], Summary], steps: int | None) -> Summary:
        """Runs `begin` with so many steps, and clears up after it.

        If closures use up the steps, it tries again, and the predicates that were at work on them are no
        longer specialised. If only built-ins were, this question knows no closures at all.
        """
        self._steps, self._steps_left = steps, MAX_CLOSURE_STEPS if steps is None else steps
        known, reused = len(self._summaries), self.reused
        try:
            return self._within(begin(), steps)
        except OverBudget:
            if self._counts_earlier_work:
                raise
            follows_closures = True
            if self.reused > reused:  # where the steps run out must not depend on the store
                while len(self._summaries) > known:
                    self._summaries.popitem()
            elif self.finds_faults:
                self.too_costly |= {each.predicate for each in self._unfinished if each.predicate}
                raise
            else:
                specialised = (each.predicate for each in self._unfinished if each.closures)
                blamed = {each for each in specialised if each and not each.builtin}
                self.definitions.unspecialised |= blamed
                follows_closures = bool(blamed)
        finally:
            for summary in self._unfinished:
                if isinstance(origin := self._origins.pop(summary), Definition):
                    self._summaries.pop((origin, summary.pattern), None)
            self._unfinished, self._active, self._queue, self._requests = {}, [], {}, {}
        self._reuses, self.follows_closures = False, follows_closures
        try:
            return self._solving(begin, steps)
        finally:
            self._reuses = self.follows_closures = True

    def _within(self, summary: Summary, steps: int | None) -> Summary:
        """The summary, unless it and all that it asked for took more than `steps`.

        What earlier questions have solved counts too, so that they make no difference to this one.
        """
        if steps is None or steps >= self._all_steps or not self._counts_earlier_work:
            return summary
        groups = [self._groups[summary]]
        if not groups[0].takes_more_than(steps):
            return summary
        while inner := next((each for each in groups[-1].below if each.takes_more_than(steps)), None):
            groups.append(inner)
        self._give_up((each.first for each in groups), steps)

    def _give_up(self, summaries: Iterable[Summary], steps: int) -> NoReturn:
        """Notes that each takes more than `steps`, so that a later question which needs one ends at once."""
        for summary in summaries:
            if isinstance(origin := self._origins[summary], Definition):
                key = origin, summary.pattern
                self._too_large[key] = max(steps, self._too_large.get(key, 0))
        raise OverBudget

    def _needed(self, definition: Definition, pattern: Pattern) -> Summary:
        """The summary, as far as it is known. The rule that asks is followed again if it changes."""
        key = definition, pattern
        if self._too_large and self._steps is not None and self._too_large.get(key, -1) >= self._steps:
            self._give_up(self._unfinished, self._steps)
        if (summary := self._summaries.get(key)) is None:
            summary = self._summaries[key] = self._new(definition, pattern)
            self._begin(summary, definition)
        self._requests[key] = summary
        if unfinished := self._unfinished.get(summary):
            self._oldest = min(self._oldest, unfinished.position)
            if task := self._active[-1]:
                unfinished.callers[task] = None
        return summary

    def _new(self, definition: Definition, pattern: Pattern) -> Summary:
        predicate, closures = definition.predicate, tuple(definition.closures)
        summary = Summary(predicate, definition.arity, pattern=pattern, closures=closures)
        if self.finds_faults:
            summary.faults = Faults(predicate, not (closures or predicate.builtin))
        return summary

    def _begin(self, summary: Summary, origin: Definition | Rule) -> Summary:
        """Solves a new summary, as far as can be done before the older unfinished ones go on.

        If the caller went on sooner, each provisional result would lead to patterns that are not used again.
        """
        if self.finds_faults and not summary.predicate:
            summary.faults = Faults(None)
        position = len(self._unfinished)
        self._origins[summary], self._unfinished[summary] = origin, _Unfinished(position)
        if self._active and len(self._active) >= MAX_DEPTH:
            self._queue.update(dict.fromkeys(reversed(self._tasks(summary))))
            return summary
        queue, requests, oldest = self._queue, self._requests, self._oldest
        self._queue, self._requests, self._oldest = {}, {}, position
        with self.program.noting_lookups() as lookups:
            if not (isinstance(origin, Definition) and self._reuses and self._reuse(summary, origin)):
                self._solve(summary, position)
                if self._oldest == position:
                    self._finish(position)
        if summary in self._unfinished:
            queue.update(self._queue)
            requests.update(self._requests)
            self.program.lookups |= lookups
        self._queue, self._requests, self._oldest = queue, requests, min(oldest, self._oldest)
        return summary

    def _tasks(self, summary: Summary) -> list[Task]:
        summary.size = len(rules := self.rules(summary))
        self.rule_count += summary.size
        tasks = self._unfinished[summary].tasks = tasks_of(self, self._meter, summary, rules)
        return tasks

    def _solve(self, summary: Summary, position: int) -> None:
        tasks = self._tasks(summary)
        self._queue.update(dict.fromkeys(reversed(tasks)))
        while own := [task for task in tasks if task in self._queue]:
            for task in own:
                self._queue.pop(task, None)
                self._work(task)
        while self._queue and self._oldest == position:
            self._work(self._queue.popitem()[0])

    def _work(self, task: Task) -> None:
        summary, spent = task.summary, self._meter.steps
        unfinished = self._unfinished[summary]
        self._active.append(task)
        task.follow(self, self._meter, self.follow_goal)
        self._active.pop()
        steps, self._meter.steps = self._meter.steps - spent + 1, spent  # so that no caller is charged again
        if self.prunes or (summary.closures and self.follows_closures):
            unfinished.steps += steps
            self._charge(steps)
        if task.report(unfinished.answers):
            self._queue.update(unfinished.callers)

    def _charge(self, steps: int) -> None:
        self._all_steps += steps
        self._steps_left -= steps
        if self._steps_left < 0:
            raise OverBudget

    def _finish(self, position: int) -> None:
        """Finishes the group of the summaries from this position on, and stores it."""
        members = dict(
            reversed([self._unfinished.popitem() for _ in range(len(self._unfinished) - position)])
        )
        for summary, unfinished in members.items():
            finish(summary, unfinished.tasks)
        steps = sum(each.steps for each in members.values())
        self._note_group([*members], steps)
        self.solved += sum(1 for each in members if each.predicate)
        self._store([*members], steps)

    @abstractmethod
    def _store(self, members: Sequence[Summary], steps: int) -> None:
        """Is told of each group that has been solved, while `_requests` has what it asked for."""

    @abstractmethod
    def _reuse(self, summary: Summary, definition: Definition) -> bool:
        """Finishes the new summary and its group without solving them, if it can."""

    def _note_group(self, members: Sequence[Summary], steps: int) -> None:
        below = dict.fromkeys(filter(None, map(self._groups.get, self._requests.values())))
        self._groups.update(dict.fromkeys(members, _Group(members[0], steps, [*below])))

    def _again(self, summary: Summary, steps: Mapping[Task, Transfer]) -> list[Task]:
        def follow() -> Summary:
            for task, step in steps.items():
                self._active.append(task)
                task.follow(self, self._meter, step)
                self._active.pop()
            return summary

        self._solving(follow, None)
        return [*steps]

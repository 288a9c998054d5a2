"""The solver of the summaries: top-down, with a table of one summary for each definition and call pattern.

A summary starts as "never returns" and then only allows more, so the work ends. Summaries that call one
another form a group, which is finished as soon as nothing in it waits for an older summary. Each rule was
last followed with the final summaries of its calls.
"""

from abc import abstractmethod
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NoReturn

from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.summaries import transfer
from floundercheck.analysis.summaries.answers import Answers
from floundercheck.analysis.summaries.definitions import Definition
from floundercheck.analysis.summaries.domain.state import Meter
from floundercheck.analysis.summaries.faults.records import Faults
from floundercheck.analysis.summaries.rules import Rule
from floundercheck.analysis.summaries.stored import Member, Record, Request, StoredSummaries
from floundercheck.analysis.summaries.summary import Pattern, Summary
from floundercheck.analysis.summaries.tasks import Task, finish, keep_details, tasks_of
from floundercheck.analysis.summaries.walk import Table, Transfer
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import breadth_first
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.anchors import Changed

MAX_DEPTH = 100  # of calls that are followed at once; deeper ones wait their turn
MAX_CLOSURE_STEPS = 4_000_000  # for the closures that one question leads to; past it, they are not known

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
    """Solves summaries as they are asked for. With `stored`, it reuses and stores each group."""

    follow_goal = staticmethod(transfer.transfer)

    def __init__(self, program: Program, precision: Precision, stored: StoredSummaries | None) -> None:
        super().__init__(program)
        self.precision, self.stored = precision, stored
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

    @abstractmethod
    def as_written(self, definition: Definition) -> Summary:
        """The definition's summary at the precision "closures"."""

    @abstractmethod
    def learnt_from(self, written: Summary) -> str:
        """All that this table may learn from a summary at the precision "closures"."""

    def is_out_of_focus(self, predicate: Predicate | None) -> bool:
        return not (self.focus is None or predicate is None or predicate in self.focus)

    def rules(self, summary: Summary) -> list[Rule]:
        if isinstance(origin := self._origins[summary], Rule):
            return [origin]
        return origin.rules_for_faults if self.finds_faults else origin.rules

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
        """Runs `begin` with so many steps, and clears up after it."""
        self._steps, self._steps_left = steps, MAX_CLOSURE_STEPS if steps is None else steps
        known, reused = len(self._summaries), self.reused
        try:
            return self._within(begin(), steps)
        except OverBudget:
            if self._counts_earlier_work:
                raise
            if is_in_doubt := self.reused > reused:  # where the steps run out must not depend on the store
                while len(self._summaries) > known:
                    self._summaries.popitem()
            elif self.finds_faults:
                self.too_costly |= {each.predicate for each in self._unfinished if each.predicate}
                raise
        finally:
            for summary in self._unfinished:
                if isinstance(origin := self._origins.pop(summary), Definition):
                    self._summaries.pop((origin, summary.pattern), None)
            self._unfinished, self._active, self._queue, self._requests = {}, [], {}, {}
        follows_closures, self._reuses, self.follows_closures = self.follows_closures, False, is_in_doubt
        try:
            return self._solving(begin, steps)
        finally:
            self._reuses, self.follows_closures = True, follows_closures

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

    def _written(self, definition: Definition) -> Summary:
        summary = self._requests[definition, None] = self.as_written(definition)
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
            if not (isinstance(origin, Definition) and self._reuse(summary, origin)):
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
        requests = {key: each for key, each in self._requests.items() if each not in members}
        steps = sum(each.steps for each in members.values())
        self._note_group([*members], steps)
        self.solved += sum(1 for each in members if each.predicate)
        if self.stored and self.follows_closures and all(each.predicate for each in members):
            answered = [(key, each, self._answer(key, each)) for key, each in requests.items()]
            group = [self._member(each) for each in members]
            with suppress(ValueError):  # it has a site in a clause that has no name
                self.stored.put(self.precision, group, steps, self.program.lookups, answered)

    def _note_group(self, members: Sequence[Summary], steps: int) -> None:
        below = dict.fromkeys(filter(None, map(self._groups.get, self._requests.values())))
        self._groups.update(dict.fromkeys(members, _Group(members[0], steps, [*below])))

    def _member(self, summary: Summary) -> Member:
        definition = self._origins[summary]
        assert isinstance(definition, Definition)
        return Member(definition, summary, self._treatment(definition.predicate))

    def _treatment(self, predicate: Predicate) -> int:
        """What this table does differently for the predicate, as bits."""
        return self.is_out_of_focus(predicate) + 2 * (predicate in self.too_costly)

    def _answer(self, request: Request, summary: Summary) -> str:
        """All that a group learns by the request, as a text that can be compared."""
        assert self.stored
        if request[1] is None:
            return self.learnt_from(summary)
        return self.stored.answer(summary) + "!" * (request[0].predicate in self.too_costly)

    def _reuse(self, summary: Summary, definition: Definition) -> bool:
        """Takes the summary's group from the store, if all that its record rests on is still the same."""
        found = self.stored and self._reuses and self.stored.find(self.precision, self._member(summary))
        if not found:
            return False
        self._active.append(None)
        is_restored = False
        with suppress(Changed):
            requested = self._requested_again(found[0])
            is_restored = requested is not None and self._restore(*found, summary, requested)
        self._active.pop()
        return is_restored

    def _requested_again(self, record: Record) -> list[Summary] | None:
        """Makes the record's requests, as solving it would. It gives up at the first other answer."""
        assert self.stored
        requested = []
        for (definition, pattern), answer in self.stored.requests(record):
            found = self._needed(definition, pattern) if pattern else self._written(definition)
            if found in self._unfinished or self._answer((definition, pattern), found) != answer:
                return None
            requested.append(found)
        return requested

    def _restore(self, record: Record, number: int, asked: Summary, requested: list[Summary]) -> bool:
        """Fills in the group, unless one of its other members has been begun, or is now treated otherwise."""
        assert self.stored
        others = {}
        for n, (definition, pattern, treatment) in enumerate(self.stored.members(record)):
            if n == number:
                continue
            if (definition, pattern) in self._summaries or treatment != self._treatment(definition.predicate):
                return False
            others[definition, pattern] = self._new(definition, pattern)
        members = [*others.values()]
        members.insert(number, asked)
        self.stored.fill(record, members, requested)
        self.reused += len(members)
        self._charge(record.steps)
        del self._unfinished[asked]
        for (definition, pattern), summary in others.items():
            self._summaries[definition, pattern], self._origins[summary] = summary, definition
        for summary in members:
            self.rule_count += summary.size
            add_details = partial(self._add_details, summary, self.focus, self.too_costly)
            if self.finds_faults:
                summary.faults.find_paths = add_details
            else:
                summary.make_rules = add_details
        self._note_group(members, record.steps)
        return True

    @deep_recursion()
    def _add_details(
        self, summary: Summary, focus: Container[Predicate] | None, too_costly: frozenset[Predicate]
    ) -> None:
        """Follows each rule of a restored summary once, for what its record leaves out."""
        now, (self.focus, self.too_costly) = (self.focus, self.too_costly), (focus, too_costly)
        try:
            tasks = tasks_of(self, self._meter, summary, self.rules(summary))
            keep_details(summary, self._again(summary, dict.fromkeys(tasks, self.follow_goal)))
        finally:
            self.focus, self.too_costly = now

    def _again(self, summary: Summary, steps: Mapping[Task, Transfer]) -> list[Task]:
        def follow() -> Summary:
            for task, step in steps.items():
                self._active.append(task)
                task.follow(self, self._meter, step)
                self._active.pop()
            return summary

        self._solving(follow, None)
        return [*steps]

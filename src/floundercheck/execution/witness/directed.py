"""Runs that confirm a fault which the analysis suspects, or else dismiss it.

A steered run on unknown inputs looks for the fault, and is made again with some decision changed until it
finds it. The unknowns then get values, and an exact run on those has the last word.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown, Unmodelled
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.interpreter.main_loop import solve
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.values import Bindings
from floundercheck.execution.shares import Share
from floundercheck.execution.stand_ins.directed import DirectedStandIns, Grounds, Script, Site
from floundercheck.execution.unknowns.decisions import Decisions, Overrides
from floundercheck.execution.witness.course import FAR, Atlas, Course
from floundercheck.execution.witness.exact_run import MAX_ANSWERS, ExactRun
from floundercheck.execution.witness.leads import Lead, Shown
from floundercheck.execution.witness.steering import WORST, SteeredMachine
from floundercheck.execution.witness.watching import Sighted, Watcher
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.goals import Call
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    split_list,
    substitute,
    variables,
    variant_key,
)

__all__ = ["DirectedRuns", "Grounds", "Lead", "Shown"]

MIN_STEPS = 500  # for one run
RUN_COST = 25  # in steps: what it takes to set one up
MAX_SEED = 12
MAX_SUSPECTS = 12  # of one run
# What a change costs, beyond its place among the suspects. The cheapest plan is tried first.
GAIN = -12  # its run got further than any before
SETBACK = 3  # its run got less far
LONGER = 1  # it gives the run more steps
LAST_RESORT = 2  # it stands in for one of the program's own predicates


class _Plan(NamedTuple):
    """How a run is to differ from the one that takes every decision as steering prefers."""

    overrides: Overrides
    skipped: frozenset[Site]
    seed: int = 0
    share: int = Share.STEERED.value

    def skipping(self, site: Site) -> "_Plan":
        return self._replace(skipped=self.skipped | {site})


class _Search(NamedTuple):
    """A steered run that has ended."""

    machine: SteeredMachine
    stand_ins: DirectedStandIns
    goal: Term  # with the unknowns in it
    is_sighted: bool
    stop: Exception | None  # why it could not go on


class DirectedRuns:
    """Tries to show suspected faults in runs of one program.

    One of the program's own predicates gets a stand-in only if `grounds` says that it leaves its arguments
    ground.
    """

    def __init__(
        self,
        program: Program,
        grounds: Grounds | None = None,
        graph: CallGraph | None = None,
        interpreter: Interpreter | None = None,
    ) -> None:
        self._program = program
        self._grounds = grounds
        self._graph = graph or CallGraph(Summaries(program))
        self._interpreter = interpreter or Interpreter(program)

    @cached_property
    def _atlas(self) -> Atlas:
        return Atlas(self._program, self._graph)

    @deep_recursion()
    def attempt(self, lead: Lead, steps: int) -> Shown | None:
        """A run that shows the lead's fault, if one is found within about so many steps."""
        watcher, targets = Watcher.of(lead, self._atlas), tuple(dict.fromkeys((*lead.route, lead.site)))
        course = Course(self._atlas, targets, to_the_end=lead.kind == "waits")
        order, left, best, floor = count(), steps, WORST, 0
        plans = [(0, next(order), _Plan({}, frozenset()))]
        seen: set[object] = set()
        reached: set[Span] = set()
        while plans and left > 0:
            cost, _, plan = heappop(plans)
            if (key := (frozenset(plan.overrides.items()), *plan[1:])) in seen:
                continue
            seen.add(key)
            allowed = min(left, max(min(steps // plan.share, left * 7 // 8), MIN_STEPS))  # leave some over
            search = self._search(watcher, course, plan, allowed)
            machine = search.machine
            left -= (used := allowed - max(machine.fuel, 0) // STEP) + RUN_COST
            if search.is_sighted and (shown := self._exact(watcher, search, 8 * used + MIN_STEPS)):
                return shown
            if (taken := (tuple(machine.decisions.taken.items()), *plan[1:])) in seen:
                continue
            seen.add(taken)
            if machine.best < best:
                best, reached = machine.best, set()
                cost = floor = floor + GAIN
            elif machine.best > best:
                cost += SETBACK
            elif not machine.reached <= reached:
                cost = floor
            reached |= machine.reached if machine.best == best else set()
            for extra, changed in self._changes(search, plan, course):
                heappush(plans, (cost + 1 + extra, next(order), changed))
        return None

    def _search(self, watcher: Watcher, course: Course, plan: _Plan, steps: int) -> _Search:
        lead, bindings = watcher.lead, Bindings()
        goal, module = lead.goal[0] if lead.goal else _general_goal(lead), lead.module
        stand_ins = self._stand_ins(Script(plan.skipped, plan.seed), goal)
        machine = SteeredMachine(
            self._interpreter.code, steps, Decisions(plan.overrides), course, stand_ins, watcher
        )
        machine.directives_run, machine.seed = self._interpreter.schedule.position(goal), plan.seed
        if not lead.goal:
            inputs = (arg for at, arg in enumerate(variables(goal)) if at not in lead.outputs)
            bindings = {arg: machine.unknown() for arg in inputs}
        inputs_only, is_sighted, stop = dict(bindings), False, None
        try:
            machine.start(compile_goal(self._program, goal, module, None, head=variables(goal)), bindings)
            for _ in range(MAX_ANSWERS):
                if not solve(machine) or (is_sighted := bool(watcher.left_waiting(machine))):
                    break
                if not machine.backtrack():
                    break
        except Sighted:
            is_sighted = True
        except (OutOfSteps, Unmodelled, InputError, Thrown) as cause:
            stop, fuel, machine.fuel = cause, machine.fuel, steps * STEP
            with suppress(OutOfSteps):
                machine.note_failure()
            machine.fuel = fuel
        return _Search(machine, stand_ins, substitute(goal, inputs_only), is_sighted, stop)

    def _changes(self, search: _Search, plan: _Plan, course: Course) -> Iterator[tuple[int, _Plan]]:
        """The plans that differ from this one in one point, each with its cost."""
        machine = search.machine
        if isinstance(stop := search.stop, OutOfSteps | Unmodelled):
            ancestry = (each.site for each in machine.activation.ancestry())
            calls = [each for each in ancestry if type(each) is Call and each.span]
            if calls and calls[0].predicate.builtin and type(stop) is Unmodelled:
                yield 0, plan.skipping((calls[0].predicate, calls[0].span))
            aside = [each for each in calls if not each.predicate.builtin and course.of_goal(each) >= FAR]
            if type(stop) is not Unmodelled:  # the outermost call takes the most steps
                aside.reverse()
            sites = dict.fromkeys((each.predicate, each.span) for each in aside if self._grounds)
            for rank, site in enumerate(islice(sites, MAX_SUSPECTS)):
                yield rank + LAST_RESORT, plan.skipping(site)
        if isinstance(stop, OutOfSteps) and plan.share > 1:
            yield (LONGER if machine.decisions.taken else -1), plan._replace(share=plan.share // 4)
        for site in search.stand_ins.consulted[-2:]:
            yield 2, plan.skipping(site)
        if machine.random and plan.seed < MAX_SEED:
            yield 1, plan._replace(seed=plan.seed + 1)
        suspects = (key for key in machine.suspects() if key not in plan.overrides)
        for rank, key in enumerate(islice(suspects, MAX_SUSPECTS)):
            for later, option in enumerate(machine.decisions.untried[key]):
                yield rank + 2 * later, plan._replace(overrides={**plan.overrides, key: option})

    def _stand_ins(self, script: Script, goal: Term) -> DirectedStandIns:
        return DirectedStandIns(script, self._grounds, partial(self._interpreter.startup.database_for, goal))

    def _exact(self, watcher: Watcher, search: _Search, steps: int) -> Shown | None:
        lead, lazy, script = watcher.lead, search.machine, search.stand_ins.script
        lazy.fuel = steps * STEP
        try:
            lazy.fix_all(
                search.goal, *script.values.values(), *(row for rows in script.rows.values() for row in rows)
            )
            goal = lead.goal[0] if lead.goal else lazy.snapshot(search.goal)
            values = {path: lazy.snapshot(value) for path, value in script.values.items()}
            rows = {site: [*map(lazy.snapshot, each)] for site, each in script.rows.items()}
        except (OutOfSteps, Unmodelled):
            return None
        stand_ins = partial(self._stand_ins, replace(script, values=values, rows=rows), goal)
        shown = ExactRun(self._interpreter, watcher, goal, stand_ins).shown(steps)
        match shown and shown.error:
            case Struct(args=(Struct(args=(_, culprit)), _)) if lead.kind == "refused":
                invented = {*map(variant_key, lazy.invented)}
                parts = culprit.args[:1] if has_functor(culprit, "/", 2) else split_list(culprit)[0]
                return shown if invented.isdisjoint(map(variant_key, (culprit, *parts))) else None
        return shown


def _general_goal(lead: Lead) -> Struct:
    """The call with a variable for each argument. An output is named as it is in a head, if it is."""
    predicate, args = lead.predicate, list[Var]()
    for at in range(predicate.arity):
        names = (arg.name for each in predicate.clauses[:8] if type(arg := each.args[at]) is Var)
        unused = (name for name in names if name[0] != "_" and all(name != each.name for each in args))
        args.append(Var(next(unused, "_") if at in lead.outputs else "_"))
    return Struct(predicate.name, tuple(args))

"""Declarative debugging of a goal that raises an error, or that runs past its budget.

Such a goal has no proof, only a chain of calls that never returned. A call is erroneous if it was given
enough to finish, and otherwise inadmissible. The bug is where the chain goes from the one to the other.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Literal, NamedTuple

from floundercheck.analysis.bdd.solver import Stage
from floundercheck.execution.debugger import Truth
from floundercheck.execution.interpreter.blocking import shown_goal, wait_variables
from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import OutOfSteps, Unmodelled, is_instantiation_error
from floundercheck.execution.interpreter.interpreter import HANDLERS, Interpreter
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Activation, Frame, Suspension
from floundercheck.model.claims import Model
from floundercheck.program.core.goals import Call, Wait
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, has_functor

DEEP = 50  # calls within one another; in a run that goes deeper, that is taken to be what never ends
REPEATS = 2  # calls from one place that are kept in the chain


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    """A call, or a `freeze/2` or `when/2` (then `predicate` is None), as it was when it began to run."""

    goal: Term
    predicate: Predicate | None
    span: Span | None


class Unfinished(NamedTuple):
    """The calls that never returned, outermost first, and the built-in that raised, if one did."""

    links: Sequence[Link]
    built_in: Link | None
    exception: Term | None  # None if the run used all its steps


class Blame(NamedTuple):
    """The bug. `at` is the delay that is too weak, or else the erroneous call, and it led to `call`."""

    kind: Literal["delay", "modes", "logic"]
    at: Link
    call: Link
    span: Span


def unfinished_calls(program: Program, goal: Term, module: str, steps: int) -> Unfinished:
    """The calls that never returned. One run finds them, and a second copies their arguments at the call."""
    finder = _Numbering(program)
    run = finder.interpreter.run(goal, module, steps=steps)
    for _ in run:
        pass
    last = run.machine.activation
    is_deep = run.exception is None and finder.depths.get(finder.deepest, 0) >= DEEP
    seen: dict[object, int] = {}
    chain = []
    for each in reversed([*(finder.deepest if finder.deepest and is_deep else last).ancestry()]):
        seen[each.site] = seen.get(each.site, 0) + 1
        if each in finder.numbers and (seen[each.site] <= REPEATS or run.exception is not None):
            chain.append(finder.numbers[each])
    written, built_in = last.as_written(), None
    if run.exception is not None and written not in finder.numbers and type(written.site) is Call:
        run.machine.fuel = steps
        shown = run.machine.snapshot(shown_goal(run.machine, written))
        built_in = Link(shown, written.site.predicate, written.span)
    copier = _Numbering(program, set(chain))
    for _ in copier.interpreter.run(goal, module, steps=2 * steps):
        pass
    return Unfinished([copier.links[n] for n in chain if n in copier.links], built_in, run.exception)


class _Numbering:
    """Numbers the program's own calls and delays as they start or wake. It copies those that are `wanted`."""

    def __init__(self, program: Program, wanted: set[int] | None = None) -> None:
        handlers: Handlers = {**HANDLERS, Call: self._start, Wait: self._start, Suspension: self._resume}
        self.interpreter = Interpreter(program, handlers)
        self.numbers: dict[Activation, int] = {}
        self.depths: dict[Activation | None, int] = {}
        self.deepest: Activation | None = None
        self.links: dict[int, Link] = {}
        self._wanted, self._count = wanted, count()

    def _start(self, machine: Machine, goal: Call | Wait, frame: Frame) -> bool:
        if not _is_own(goal):
            return HANDLERS[type(goal)](machine, goal, frame)
        terms = goal.args if isinstance(goal, Call) else wait_variables(machine, goal)
        number = self._number(
            machine, Activation(goal, machine.build_all(terms, frame.bindings), frame, None)
        )
        result = HANDLERS[type(goal)](machine, goal, frame)
        self.numbers[activation := machine.activation] = number
        parent = next((each for each in frame.activation.ancestry() if each in self.depths), None)
        self.depths[activation] = self.depths.get(parent, 0) + 1
        if self.depths[activation] > self.depths.get(self.deepest, 0):
            self.deepest = activation
        return result

    def _resume(self, machine: Machine, goal: Suspension, frame: Frame) -> bool:
        if goal.waiting and goal.activation in self.numbers:
            self.numbers[goal.activation] = self._number(machine, goal.activation)
        return HANDLERS[Suspension](machine, goal, frame)

    def _number(self, machine: Machine, activation: Activation) -> int:
        number, site = next(self._count), activation.site
        if self._wanted is not None:
            if number > max(self._wanted, default=-1):
                raise OutOfSteps
            if number in self._wanted:
                with suppress(Unmodelled):  # a term that is cyclic, or too large to show
                    goal = machine.snapshot(shown_goal(machine, activation))
                    self.links[number] = Link(goal, site.predicate if type(site) is Call else None, site.span)
        return number


def _is_own(goal: Call | Wait) -> bool:
    return not goal.predicate.builtin if isinstance(goal, Call) else bool(goal.span) and not goal.constraint


def blame(unfinished: Unfinished, oracle: Callable[[Link], Truth | None]) -> Blame | None:
    """Finds the bug by bisecting the chain of calls.

    None if the goal itself makes an inadmissible call, which no delay holds back.
    """
    links = unfinished.links
    calls = [n for n, link in enumerate(links) if link.predicate]
    low, high = -1, len(calls)  # the last call known to be erroneous, and the first known to be inadmissible
    while high - low > 1:
        middle = 0 if low < 0 else high - 1 if high == len(calls) else (low + high) // 2
        if (truth := oracle(links[calls[middle]])) is None:
            del calls[middle]
            high -= 1
        else:
            low, high = (middle, high) if truth is Truth.ERRONEOUS else (low, middle)
    first = calls[high] if high < len(calls) else len(links)
    call = links[first] if first < len(links) else unfinished.built_in
    parent = links[first - 1] if first else None
    ball = unfinished.exception
    is_early = first < len(links) or (ball is not None and is_instantiation_error(ball))
    if call and is_early:
        if call is unfinished.built_in and parent and first - 1 not in calls and parent.predicate:
            call = parent if parent.predicate.delays else call  # nothing says that it was given enough
        if call.predicate and call.predicate.delays and (span := call.predicate.delays[0].span):
            return Blame("delay", call, call, span)
        if parent and parent.predicate is None and parent.span:
            return Blame("delay", parent, call, parent.span)
        after = links[first + 1 : first + 2]
        if after and after[0].predicate is None and after[0].span and _is_wrapper(call):
            return Blame("delay", after[0], call, after[0].span)
    owners = [each for each in links[:first] if each.predicate]
    if call is None and len(owners) > 1 and unfinished.exception is None:  # a recursion that never ends
        call = owners.pop()
    if not owners or (span := _clause_of(owners[-1], call)) is None:
        return None
    return Blame("modes" if is_early else "logic", owners[-1], call or owners[-1], span)


def model_oracle(model: Model) -> Callable[[Link], Truth | None]:
    """A call is inadmissible if the model allows it to raise or to flounder."""

    def judge(link: Link) -> Truth | None:
        assert link.predicate and type(link.goal) is Struct
        said = {model.allows(link.predicate, stage, link.goal.args) for stage in (Stage.E, Stage.F)}
        return Truth.INADMISSIBLE if True in said else Truth.ERRONEOUS if False in said else None

    return judge


def _is_wrapper(link: Link) -> bool:
    clauses = link.predicate.clauses if link.predicate else []
    return len(clauses) == 1 and any(has_functor(clauses[0].body, name, 2) for name in ("freeze", "when"))


def _clause_of(owner: Link, call: Link | None) -> Span | None:
    assert owner.predicate
    spans = (clause.span for clause in owner.predicate.clauses if clause.span)
    return next(
        (each for each in spans if call and call.span and each.holds(call.span.place)), owner.predicate.span
    )

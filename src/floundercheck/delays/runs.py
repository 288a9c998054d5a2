"""Runs a goal, and notes what goes wrong and which goals ran before they had what they need."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, TypeAlias

from floundercheck.execution.interpreter.blocking import wait_variables
from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import is_instantiation_error
from floundercheck.execution.interpreter.interpreter import HANDLERS, Interpreter, Run
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import IncidentKind, Pending
from floundercheck.execution.interpreter.suspensions import still_waiting
from floundercheck.execution.interpreter.values import Activation, Frame, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call, MetaCall, Wait
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var, functor_names, has_functor, operands, variables, variant_key

MAX_ANSWERS = 40  # a goal with more is taken to have no end
MAX_CHAIN = 12  # goals around an early one that are remembered
MAX_ANCESTORS = 200  # that are looked at to find them

Fault: TypeAlias = Literal["raises", "loops", "flounders", "commits", "fails"]
Chain: TypeAlias = tuple[Call | MetaCall | Wait, ...]  # a goal and those that it runs within, innermost first
Answers: TypeAlias = frozenset[tuple[object, ...]]

_DECIDING = {"==", "\\==", "\\=", "@<", "@>", "@=<", "@>=", "compare"}


@dataclass(frozen=True, slots=True, eq=False)
class Case:
    """A goal to run. If it binds arguments after a call, it is `expected` to get the plain call's answers."""

    goal: Term
    module: str
    steps: int
    every_answer: bool = True  # if not, the first one ends the run
    must_succeed: bool = False
    expected: Answers | None = None


@dataclass(slots=True)
class Outcome:
    """What the run of a case showed. One with no fault may still be undecided, if it was cut short."""

    fault: Fault | None = None
    is_decided: bool = True
    answers: dict[tuple[object, ...], Term] = field(default_factory=dict)  # the clean ones
    pending: tuple[Pending, ...] = ()  # what the first floundered answer leaves waiting
    # How often each goal has run with these unbound: the positions of a call, or the variables of a delay.
    calls: Counter[tuple[Call | Wait, frozenset[int] | frozenset[Var]]] = field(default_factory=Counter)
    early: dict[Span | None, Chain] = field(default_factory=dict)  # tests of variables, and commits
    raised: Chain = ()  # the goal that raised the error
    # The goals that were waiting at such a test, or at the error.
    held: dict[Call | MetaCall | Wait, None] = field(default_factory=dict)
    reached: set[Predicate] = field(default_factory=set)
    has_waited: bool = False
    steps: int = 0

    @property
    def is_clean(self) -> bool:
        return self.fault is None and self.is_decided


class Runner:
    """Runs cases against the program as it is when the runner is made."""

    def __init__(self, program: Program) -> None:
        handlers: Handlers = {**HANDLERS, Call: self._call, Wait: self._wait, Suspension: self._resume}
        self._interpreter = Interpreter(program, handlers)
        self._outcome = Outcome()

    def proofs(self, case: Case) -> Run:
        """A run of the case whose answers have their proof trees."""
        self._outcome = Outcome()
        return self._interpreter.run(case.goal, case.module, steps=case.steps, proofs=True)

    def outcome(self, case: Case) -> Outcome:
        outcome = self._outcome = Outcome()
        run = self._interpreter.run(case.goal, case.module, steps=case.steps)
        run.machine.on_incident = self._incident
        count = 0
        for answer in islice(run, MAX_ANSWERS if case.every_answer else 1):
            count += 1
            if waiting := tuple(each for each in answer.pending if not each.constraint):
                outcome.pending = outcome.pending or waiting
            else:
                call = answer.goal if case.expected is None else operands(answer.goal, ",")[0]
                outcome.answers[variant_key(call)] = call
        outcome.steps, outcome.has_waited = run.steps_used, run.machine.clock > 0
        lost = [
            e for e in run.incidents if e.kind != "duplicated" and not (e.deliberate or e.pending.constraint)
        ]
        if run.exception is not None and _lacks_a_value(run.exception, outcome):
            outcome.fault, outcome.raised = "raises", _chain(run.machine.activation)
            self._note_held(run.machine)
        elif count == MAX_ANSWERS or (run.stopped and run.stopped.reason == "steps"):
            outcome.fault = "flounders" if outcome.pending and count == MAX_ANSWERS else "loops"
        elif outcome.pending:
            outcome.fault = "flounders"
        elif run.exception is not None or (run.stopped and not run.has_ended):
            outcome.is_decided = False
            outcome.fault = "fails" if case.must_succeed and not run.stopped else None
        elif lost or (case.expected is not None and case.expected != outcome.answers.keys()):
            outcome.fault, outcome.pending = "commits", tuple(each.pending for each in lost)
        elif case.must_succeed and not count:
            outcome.fault = "fails"
        return outcome

    def _call(self, machine: Machine, goal: Call, frame: Frame) -> bool:
        if goal.span is None and goal.predicate.builtin:
            return HANDLERS[Call](machine, goal, frame)
        values = frame.bindings
        unbound = frozenset(
            [n for n, a in enumerate(goal.args) if type(a) is Var and type(deref(values.get(a, _NEW))) is Ref]
        )
        predicate, clock = goal.predicate, machine.clock
        self._outcome.reached.add(predicate)
        result = HANDLERS[Call](machine, goal, frame)
        if not (predicate.delays and machine.clock > clock):
            self._outcome.calls[goal, unbound] += 1
        if unbound and predicate.builtin and predicate.name in _DECIDING:
            is_result = predicate.arity == 3 and unbound == {0}
            if not is_result and goal.span not in self._outcome.early:
                self._outcome.early[goal.span] = _chain(machine.activation)
                self._note_held(machine)
        return result

    def _wait(self, machine: Machine, goal: Wait, frame: Frame) -> bool:
        clock = machine.clock
        result = HANDLERS[Wait](machine, goal, frame)
        if machine.clock == clock:
            self._outcome.calls[goal, _unbound(machine, machine.activation)] += 1
        return result

    def _resume(self, machine: Machine, goal: Suspension, frame: Frame) -> bool:
        site, was_waiting = goal.activation.site, goal.waiting
        unbound = _unbound(machine, goal.activation)
        result = HANDLERS[Suspension](machine, goal, frame)
        if was_waiting and not goal.waiting and not isinstance(site, MetaCall):
            self._outcome.calls[site, unbound] += 1
        return result

    def _note_held(self, machine: Machine) -> None:
        goals = still_waiting(machine)[-MAX_CHAIN:]
        self._outcome.held |= {each.activation.site: None for each in goals if type(each) is not Posted}

    def _incident(self, kind: IncidentKind, span: Span | None, goal: Suspension) -> None:
        if kind != "duplicated" and type(goal) is not Posted and span not in self._outcome.early:
            self._outcome.early[span] = _chain(goal.activation)


_NEW = Ref()


def _unbound(machine: Machine, activation: Activation) -> frozenset[int] | frozenset[Var]:
    found = [n for n, arg in enumerate(activation.args) if type(deref(arg)) is Ref]
    if type(activation.site) is Wait:
        return frozenset(map(wait_variables(machine, activation.site).__getitem__, found))
    return frozenset(found)


def _lacks_a_value(ball: Term, outcome: Outcome) -> bool:
    """Whether an error is due to an unbound variable.

    That of a `=>` rule which does not match yet counts, as in `sum_list/2` on an open list. Once a goal has
    waited, so does any error with a variable in it.
    """
    is_about_variable = has_functor(ball, "error", 2) and bool(variables(ball.args[0]))
    is_unmatched = is_about_variable and "matching_rule" in functor_names(ball)
    return is_instantiation_error(ball) or is_unmatched or (is_about_variable and outcome.has_waited)


def _chain(activation: Activation) -> Chain:
    sites = (each.site for each in islice(activation.ancestry(), MAX_ANCESTORS))
    return tuple(dict.fromkeys(each for each in sites if each.span))[:MAX_CHAIN]

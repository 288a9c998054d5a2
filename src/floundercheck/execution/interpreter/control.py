"""The control constructs. Each handler executes one goal or instruction, and says whether it succeeded."""

from dataclasses import dataclass

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled, is_instantiation_error, is_rough
from floundercheck.execution.interpreter.incidents import (
    Construct,
    adopt,
    report,
    report_commit,
    report_copy,
    report_pick,
)
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.misuses import raised
from floundercheck.execution.interpreter.suspensions import copy_term, waiting_within
from floundercheck.execution.interpreter.values import Choice, Frame
from floundercheck.program.core.goals import (
    FAIL,
    TRUE,
    And,
    Call,
    Catch,
    Cut,
    Goal,
    IfThenElse,
    Not,
    Or,
    Scope,
    Unify,
)
from floundercheck.syntax.terms import Term, Var, has_functor


@dataclass(slots=True)
class Exit:
    """An instruction that ends a construct. `inner` is the frame of the construct's goal."""

    inner: Frame
    height: int  # the number of choice points when the construct began


@dataclass(slots=True)
class ExitTest(Exit):
    goal: IfThenElse
    otherwise: Choice


@dataclass(slots=True)
class ExitNegation(Exit):
    goal: Not


@dataclass(slots=True)
class ExitCatch(Exit):
    """While this is in the continuation, the catch is active."""

    goal: Catch
    trail_height: int


def _and(machine: Machine, goal: And, frame: Frame) -> bool:
    continuation = machine.continuation
    for part in reversed(goal.goals):
        continuation = part, frame, continuation
    machine.continuation = continuation
    machine.fuel -= len(goal.goals) // 4
    return True


def _or(machine: Machine, goal: Or, frame: Frame) -> bool:
    if not goal.goals:
        return False
    machine.charge(len(goal.goals))
    for part in goal.goals[:0:-1]:
        machine.push_choice(part, frame, alternative=part is not FAIL)
    machine.push(goal.goals[0], frame)
    return True


def _unify(machine: Machine, goal: Unify, frame: Frame) -> bool:
    return machine.unify(*machine.build_all((goal.left, goal.right), frame.bindings))


def _scope(machine: Machine, goal: Scope, frame: Frame) -> bool:
    machine.push(goal.goal, machine.scope(frame.bindings, frame.activation))
    return True


def _cut(machine: Machine, goal: Cut, frame: Frame) -> bool:
    if machine.solver and has_alternative(machine, frame.height):
        rely_on_success(machine, frame.height)
        first = next(choice for choice in machine.choices[frame.height :] if choice.alternative)
        report_pick(machine, Construct("!", goal.span, frame.activation), frame, first.trail_height)
    if machine.clock > frame.since and has_alternative(machine, frame.height):
        oldest = next(choice for choice in machine.choices[frame.height :] if choice.alternative)
        report_commit(machine, Construct("!", goal.span, frame.activation), frame, oldest.trail_height)
    machine.cut(frame.height)
    return True


def rely_on_success(machine: Machine, height: int, *, in_order: bool = True) -> None:
    """The constraints that were posted since the choice point at this height are taken to hold."""
    if machine.solver:
        machine.solver.rely_on_success(machine.choices[height].trail_height, in_order=in_order)


def has_alternative(machine: Machine, height: int) -> bool:
    return any(choice.alternative for choice in machine.choices[height:])


def _if_then_else(machine: Machine, goal: IfThenElse, frame: Frame) -> bool:
    height = len(machine.choices)
    otherwise = machine.push_choice(goal.otherwise, frame, alternative=goal.otherwise is not FAIL)
    inner = machine.scope(frame.bindings, frame.activation)
    machine.push(ExitTest(inner, height, goal, otherwise), frame)
    machine.push(goal.test, inner)
    return True


def _exit_test(machine: Machine, step: ExitTest, frame: Frame) -> bool:
    goal = step.goal
    if (machine.clock > step.inner.since or machine.solver) and (
        goal.otherwise is not FAIL if goal.soft else has_alternative(machine, step.height)
    ):
        if machine.solver:
            machine.solver.rely_on_success(step.otherwise.trail_height)
            construct = Construct(goal.written, goal.span, frame.activation)
            report_pick(machine, construct, step.inner, step.otherwise.trail_height)
        report_commit(machine, Construct(goal.written, goal.span, frame.activation), step.inner)
    machine.push(goal.then, frame)
    if goal.soft:
        disarm(machine, step.otherwise, frame)
    else:
        machine.cut(step.height)
    return True


def disarm(machine: Machine, choice: Choice, frame: Frame) -> bool:
    """Make a choice point lead nowhere, for good, leaving those above it alone."""
    choice.continuation, choice.alternative = (FAIL, frame, None), False
    if machine.choices and machine.choices[-1] is choice:
        machine.choices.pop()
    return True


def _not(machine: Machine, goal: Not, frame: Frame) -> bool:
    height = len(machine.choices)
    machine.push_choice(TRUE, frame)
    if type(goal.goal) is Not and goal.written != "forall":
        machine.assign(machine, "deliberate", True)
    inner = machine.scope(frame.bindings, frame.activation)
    machine.push(ExitNegation(inner, height, goal), frame)
    machine.push(goal.goal, inner)
    return True


def _exit_negation(machine: Machine, step: ExitNegation, frame: Frame) -> bool:
    rely_on_success(machine, step.height, in_order=False)
    if machine.clock > step.inner.since:
        construct = Construct(step.goal.written, step.goal.span, frame.activation)
        report(machine, "dropped", construct, waiting_within(machine, step.inner), step.inner.since)
    machine.push(FAIL, frame)
    machine.cut(step.height)
    return machine.has_cleanups


def _catch(machine: Machine, goal: Catch, frame: Frame) -> bool:
    inner = machine.scope(frame.bindings, frame.activation)
    machine.push(ExitCatch(inner, inner.height, goal, len(machine.trail)), frame)
    machine.push(goal.goal, inner)
    return True


def throw(machine: Machine, thrown: Thrown) -> Term | None:
    """Resume at the recovery goal of the innermost catch that fits. If none does, return the ball."""
    if machine.on_throw:
        machine.on_throw(machine, thrown)
    thrower = Construct.primitive(machine.activation)
    if machine.solver and not (thrown.unbound or thrown.unbounded) and is_instantiation_error(thrown.ball):
        thrown.unbound = machine.unbound(*machine.activation.as_written().args)
    copied = copy_term(machine, thrown.ball, with_goals=machine.program.dialect.copies_goals)
    continuation = machine.continuation
    while continuation:
        step, frame, continuation = continuation
        machine.charge(1)
        if type(step) is not ExitCatch:
            continue
        catcher = machine.build(step.goal.catcher, frame.bindings)
        if is_rough(thrown.ball) and _inspects_errors(step.goal.catcher):
            raise Unmodelled("which error this built-in raises is not modelled")
        if machine.unifier(catcher, copied.term) is None:  # SWI-Prolog looks before it undoes any binding
            continue
        solver = machine.solver
        if halts(step.goal.recovery):
            doubt = solver.state_doubt(thrown.unbound, thrown.unbounded) if solver else None
            machine.fatal_misuse = raised(machine, thrown, doubt.text if doubt else None)
        if solver:
            solver.rely_on_success(step.trail_height)
            if any(ref.attribute for ref in (*thrown.unbound, *thrown.unbounded)):
                solver.rest_on(solver.state_doubt(thrown.unbound, thrown.unbounded))
        machine.pin_copies()
        machine.undo(step.trail_height)
        report_copy(machine, thrower, copied, step.inner.since)
        adopt(machine, Construct(thrower.name, thrower.as_written()[1], frame.activation), copied)
        machine.pin_copies()
        machine.unify(catcher, copied.term)
        machine.continuation = continuation
        machine.push(step.goal.recovery, Frame(frame.bindings, step.height, machine.clock, frame.activation))
        machine.cut(step.height)
        return None
    return copied.term


def catching(machine: Machine, ball: Term) -> ExitCatch | None:
    """The catch that would take this ball, if it were thrown now."""
    continuation = machine.continuation
    while continuation:
        step, frame, continuation = continuation
        if type(step) is ExitCatch:
            catcher = machine.build(step.goal.catcher, dict(frame.bindings))
            if machine.unifier(catcher, ball) is not None:
                return step
    return None


def halts(recovery: Goal) -> bool:
    """Whether a handler ends in `halt/1`, as in `catch(main, E, (print_message(error, E), halt(1)))`."""
    last = recovery.goals[-1] if type(recovery) is And and recovery.goals else recovery
    return type(last) is Call and last.predicate.key == ("halt", 1)


def _inspects_errors(catcher: Term) -> bool:
    parts = catcher.args if has_functor(catcher, "error", 2) else (catcher,) if type(catcher) is Var else ()
    return not all(type(part) is Var and part.name == "_" for part in parts)


HANDLERS: Handlers = {
    And: _and,
    Or: _or,
    Unify: _unify,
    Scope: _scope,
    Cut: _cut,
    IfThenElse: _if_then_else,
    ExitTest: _exit_test,
    Choice: disarm,
    Not: _not,
    ExitNegation: _exit_negation,
    Catch: _catch,
    ExitCatch: lambda *_: True,
}

"""`setup_call_cleanup/3`. A choice point stands for the cleanup until the goal has no more solutions."""

from dataclasses import dataclass

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled, type_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.values import Frame, Ref, deref
from floundercheck.execution.primitives.registry import Registry
from floundercheck.program.core.goals import FAIL, TRUE, IfThenElse, MetaCall
from floundercheck.syntax.terms import Struct, Term, Var

PRIMITIVES = Registry()

_GOAL = Var("Goal")


@dataclass(slots=True)
class Start:
    """An instruction: the setup has succeeded."""

    goal: Term
    cleanup: Term


@dataclass(slots=True)
class ExitGoal:
    """An instruction: the goal has succeeded. `height` counts the choice points below the cleanup's."""

    height: int


@dataclass(slots=True)
class CleanUp:
    """An instruction: run the cleanup once, whether or not it succeeds."""

    goal: Term


@dataclass(slots=True)
class Unchanged:
    """An instruction: the cleanup must have bound none of these variables."""

    refs: list[Ref]


@PRIMITIVES.define("setup_call_cleanup/3")
def _setup_call_cleanup(machine: Machine, setup: Term, goal: Term, cleanup: Term) -> bool:
    activation = machine.activation
    frame = machine.scope({_GOAL: setup}, activation)
    machine.push(Start(goal, cleanup), frame)
    machine.push(IfThenElse(MetaCall(_GOAL, (), activation.module, None), TRUE, FAIL, False, None), frame)
    return True


@PRIMITIVES.define("call_cleanup/2")
def _call_cleanup(machine: Machine, goal: Term, cleanup: Term) -> bool:
    return _setup_call_cleanup(machine, Struct("true"), goal, cleanup)


def _start(machine: Machine, step: Start, frame: Frame) -> bool:
    if type(goal := strip_module(machine, step.cleanup, "")[0]) is not Struct:
        raise type_error("callable", goal)
    height, cleanup = len(machine.choices), CleanUp(step.cleanup)
    choice = machine.push_choice(cleanup, frame, alternative=False)
    choice.continuation, choice.on_cut = (cleanup, frame, (FAIL, frame, None)), (cleanup, frame)
    machine.has_cleanups = True
    machine.push(ExitGoal(height), frame)
    call = MetaCall(_GOAL, (), frame.activation.module, None)
    machine.push(call, machine.scope({_GOAL: step.goal}, frame.activation))
    return True


def _exit_goal(machine: Machine, step: ExitGoal, _: Frame) -> bool:
    if len(machine.choices) == step.height + 1:
        machine.cut(step.height)
    return True


def _clean_up(machine: Machine, step: CleanUp, frame: Frame) -> bool:
    machine.push(Unchanged(machine.unbound(step.goal)), frame)
    once = IfThenElse(MetaCall(_GOAL, (), frame.activation.module, None), TRUE, TRUE, False, None)
    machine.push(once, machine.scope({_GOAL: step.goal}, frame.activation))
    return True


def _unchanged(machine: Machine, step: Unchanged, frame: Frame) -> bool:
    if any(deref(ref) is not ref for ref in step.refs):
        machine.activation = frame.activation
        raise Unmodelled("this cleanup binds a variable, and when it runs depends on the Prolog's indexing")
    return True


HANDLERS: Handlers = {Start: _start, ExitGoal: _exit_goal, CleanUp: _clean_up, Unchanged: _unchanged}

"""The machine's main loop, and what a bound on derivations does to it."""

from floundercheck.execution.interpreter.control import Exit, ExitTest, disarm, throw
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown
from floundercheck.execution.interpreter.machine import Machine, OutOfOrder, TooLong
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.waking import wake
from floundercheck.program.core.goals import And, Cut, IfThenElse, Or
from floundercheck.program.core.limits import deep_recursion


@deep_recursion()
def solve(machine: Machine) -> bool:
    """Run to the next solution, or return False if there is none. Raises `Thrown` if nothing catches it."""
    while True:
        try:
            return _execute(machine)
        except Thrown as thrown:
            if (ball := throw(machine, thrown)) is None:
                continue
            if machine.truncated:  # a branch that was skipped comes first
                return False
            thrown.ball = ball
            raise
        except TooLong:
            _truncate(machine)
            if not machine.backtrack():
                return False
        except OutOfOrder:
            return False


def _execute(machine: Machine) -> bool:
    handlers = machine.handlers
    while True:
        if machine.touched and not wake(machine):
            if machine.backtrack():
                continue
            return False
        if machine.continuation is None:
            return True
        machine.fuel -= STEP
        if machine.fuel < 0:
            raise OutOfSteps
        goal, frame, machine.continuation = machine.continuation
        machine.frame = frame
        if not handlers[type(goal)](machine, goal, frame) and not machine.backtrack():
            return False


def _truncate(machine: Machine) -> None:
    """Give up a branch, together with every choice that following it might have removed.

    It has not failed, so no else branch, negation, later clause or list of solutions may take it that it has.
    """
    machine.truncated = True
    height, continuation = len(machine.choices), machine.continuation
    while continuation and height:
        step, frame, continuation = continuation
        machine.charge(1)
        if type(step) is ExitTest and step.goal.soft:
            disarm(machine, step.otherwise, frame)
        elif isinstance(step, Exit):
            height = min(height, step.height)
        if _may_cut(step.goal if type(step) is ExitTest else step):
            height = min(height, frame.height)
    del machine.choices[height:]


def _may_cut(goal: object) -> bool:
    """Whether a goal holds a cut that reaches its frame."""
    stack = [goal]
    while stack:
        match stack.pop():
            case Cut():
                return True
            case And(goals=goals) | Or(goals=goals):
                stack += goals
            case IfThenElse(then=then, otherwise=otherwise):
                stack += then, otherwise
    return False

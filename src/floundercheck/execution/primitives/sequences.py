"""`limit/2`, which counts answers across backtracking."""

import sys
from dataclasses import dataclass

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.control import Exit, has_alternative, rely_on_success
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.incidents import Construct, report_commit
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Frame
from floundercheck.execution.primitives.registry import Registry
from floundercheck.program.core.goals import MetaCall
from floundercheck.program.core.predicates import USER
from floundercheck.syntax.terms import Term, Var, has_functor

PRIMITIVES = Registry()


@dataclass(slots=True)
class ExitLimit(Exit):
    left: int  # answers


@PRIMITIVES.define("limit/2")
def _limit(machine: Machine, count: Term, goal: Term) -> bool:
    if has_functor(count, "infinite", 0) or has_functor(count, "inf", 0):
        count = sys.maxsize
    if type(count) is not int:
        raise Unmodelled("a limit that is not an integer is not modelled")
    closure = Var("Goal")
    inner = machine.scope({closure: goal}, machine.activation)
    machine.push(ExitLimit(inner, inner.height, count), machine.frame)
    machine.push(MetaCall(closure, (), USER, None), inner)  # the goal comes with its own module
    return count > 0


def _exit_limit(machine: Machine, step: ExitLimit, _: Frame) -> bool:
    step.left -= 1
    if not step.left:
        if has_alternative(machine, step.height):
            rely_on_success(machine, step.height)
            report_commit(machine, Construct.primitive(step.inner.activation), step.inner)
        machine.cut(step.height)
    return True


HANDLERS: Handlers = {ExitLimit: _exit_limit}

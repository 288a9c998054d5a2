"""The clock, random numbers and flags. A run takes one of the outcomes that a real Prolog could have."""

from random import Random

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.misuses import note_end
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.primitives.registry import Registry, atom_name, refuse_open
from floundercheck.syntax.terms import Term, make_list

PRIMITIVES = Registry()
_EPOCH = 1_700_000_000
_INFERENCES_PER_STEP, _INFERENCES_PER_SOLVER_STEP = 10, 500
_SIZES = ("stack", "global", "globalused", "local", "localused", "trail", "trailused", "heapused", "atoms")


def generator(machine: Machine) -> Random:
    machine.choose_outcome("the program uses random numbers, of which a run takes one sequence")
    if machine.random is None:
        machine.random = Random(machine.seed)
    return machine.random


def milliseconds(machine: Machine) -> int:
    """The time since Prolog started. Each look finds it further on, so that differences are not zero."""
    machine.choose_outcome("the program looks at the clock, of which a run takes one reading")
    machine.ticks += 1
    return 100 + machine.ticks


def seconds(machine: Machine) -> int:
    return _EPOCH + milliseconds(machine) // 1000


@PRIMITIVES.define("get_time/1")
def _get_time(machine: Machine, time: Term) -> bool:
    return machine.unify(time, _EPOCH + milliseconds(machine) / 1000)


@PRIMITIVES.define("statistics/2")
def _statistics(machine: Machine, key: Term, value: Term) -> bool:
    name, now = atom_name(key), milliseconds(machine)
    if name in ("runtime", "walltime", "system_time", "total_runtime"):
        return machine.unify(value, make_list([now, 1]))
    if name == "real_time":
        return machine.unify(value, make_list([seconds(machine), 0]))
    if name in ("cputime", "process_cputime"):
        return machine.unify(value, now / 1000)
    if name == "inferences" or name in _SIZES:
        return machine.unify(value, 1000 * now)
    raise Unmodelled(f"the statistic {name} is not modelled")


@PRIMITIVES.define("$inferences_at_most/1")
def _inferences_at_most(machine: Machine, count: Term) -> bool:
    """A count that grows faster than SWI-Prolog's, where a step of ours may be many calls in a library."""
    rate = _INFERENCES_PER_SOLVER_STEP if machine.program.solver_exports else _INFERENCES_PER_STEP
    return machine.unify(count, int(-machine.fuel * rate // STEP))


@PRIMITIVES.define("$may_be_attached/0")
def _may_be_attached(machine: Machine) -> bool:
    """A change to a persistent database raises an error unless db_attach/2 has given it a file."""
    if not machine.code.may_call("db_attach"):
        raise Unmodelled("nothing in the program attaches this persistent database")
    return True


@PRIMITIVES.define("statistics/0 garbage_collect/0 garbage_collect_atoms/0 trim_stacks/0 set_prolog_stack/2")
@PRIMITIVES.define("set_random/1 setrand/1 style_check/1 notrace/0 nodebug/0 nodebug/1")
def _succeed(machine: Machine, *args: Term) -> bool:
    refuse_open(machine, *args)
    return True


@PRIMITIVES.define("debug/1")
def _debug(machine: Machine, _topic: Term) -> bool:
    machine.database.flags["$debug"] = 1
    return True


@PRIMITIVES.define("debugging/1")
def _debugging(machine: Machine, _topic: Term) -> bool:
    if "$debug" in machine.database.flags:
        raise Unmodelled("which topics are being debugged is not modelled")
    machine.choose_outcome("no topic is taken to be debugged")
    return False


@PRIMITIVES.define("$arguments/1")
def _command_line(machine: Machine, arguments: Term) -> bool:
    machine.choose_outcome("the command line is taken to be empty")
    return machine.unify(arguments, make_list([]))


@PRIMITIVES.define("halt/0 halt/1")
def _halt(machine: Machine, *_status: Term) -> bool:
    """The process ends, so there is no further answer."""
    machine.require_order()
    note_end(machine)
    machine.choices.clear()
    return False

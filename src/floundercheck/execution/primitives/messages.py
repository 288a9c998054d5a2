"""Messages. A run prints none and calls no hook, so it forgets its database if a hook may change that."""

from contextlib import suppress

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.primitives.registry import Registry, refuse_open
from floundercheck.program.load.caveats import calls_when_formatted
from floundercheck.syntax.terms import Struct, Term, may_unify, subterms

PRIMITIVES = Registry()


@PRIMITIVES.define("print_message/2")
def _print_message(machine: Machine, kind: Term, message: Term) -> bool:
    refuse_open(machine, kind)
    if machine.code.message_hooks:
        machine.unseen_error = "it does not call the hooks of print_message/2"
    if why := _effect(machine, message):
        with suppress(Unmodelled):  # the database is unknown already
            machine.database.unknown = why
    return True


@PRIMITIVES.define("debug/3")
def _debug(machine: Machine, _topic: Term, template: Term, args: Term) -> bool:
    if why := _effect(machine, Struct("debug", (template, args))):
        with suppress(Unmodelled):
            if "$debug" in machine.database.flags:
                machine.database.unknown = why
    return True


def _effect(machine: Machine, message: Term) -> str | None:
    """Why printing the message may change the database, if it may."""
    if not (machine.code.formats_goals or machine.code.changing_message_hooks):
        return None
    message = machine.snapshot(message)
    if any(map(calls_when_formatted, subterms(message))):
        return "the goal of the format directive ~@ may have changed the database"
    if any(may_unify(hook.args[0], message) for hook in machine.code.changing_message_hooks):
        return "a hook of print_message/2 may have changed the database"
    return None

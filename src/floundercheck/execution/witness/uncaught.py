"""Runs a goal that the program itself calls, to see if it ends in an instantiation error or a type error.

This finds the faults that depend on values, which the summaries do not follow.
"""

from typing import Literal, NamedTuple

from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.misuses import uncharged
from floundercheck.execution.interpreter.origins import Origins
from floundercheck.execution.interpreter.outcomes import Cause
from floundercheck.execution.witness.leads import Lead, Shown
from floundercheck.execution.witness.trials import traced_again
from floundercheck.execution.witness.watching import kind_of_error, written_calls
from floundercheck.execution.witness.witness import pasteable
from floundercheck.program.core.goals import Call
from floundercheck.syntax.terms import Term


class Uncaught(NamedTuple):
    """An error that ends the goal before its first answer."""

    shown: Shown
    call: Call  # of the built-in that raises it
    names: tuple[str, ...]  # the variables in that call that are unbound, or hold an unbound one
    cause: Cause | None  # the branch or clause that left one so
    saw_empty_table: bool  # so the error may be there only because nothing else has run before


def uncaught_error(interpreter: Interpreter, goal: Term, module: str, steps: int) -> Uncaught | None:
    run = interpreter.run(goal, module, steps=steps)
    if not _kind(run):
        return None
    run = traced_again(interpreter, goal, module, run)
    if not (kind := _kind(run)):
        return None
    machine, use = run.machine, run.machine.activation.as_written()
    site, calls = use.site, written_calls(machine, use)
    if not (type(site) is Call and site.predicate.builtin and site.span and site.span in calls):
        return None
    if site.predicate.has_trait("never_returns"):  # the program throws it on purpose
        return None
    prepared = interpreter.schedule.prepared(goal, module) if machine.has_used_database else goal
    lead = Lead(site.predicate, frozenset(), (), site.span, kind, (goal, module))
    text = pasteable(machine.program, prepared, module)
    shown = Shown(lead, goal, module, text, (), run.exception, False, calls, None)
    names, cause = tuple[str, ...](), None
    with uncharged(machine):  # it gives up at a term that is cyclic, or too large
        if refs := run.thrown.unbound if run.thrown else []:
            names = Explainer(machine).holders(use, refs)
            cause = Origins(machine).cause(use, refs[0], next(iter(names), "_"))
    return Uncaught(shown, site, names, cause, machine.has_empty_table)


def _kind(run: Run) -> Literal["unbound", "refused"] | None:
    """Takes the run to its first answer. An error counts only if every Prolog would come to it."""
    if next(iter(run), None) or not (run.complete and run.thrown) or run.doubt or run.machine.fatal_misuse:
        return None
    kind = None
    with uncharged(run.machine):
        kind = kind_of_error(run.machine, run.thrown, run.machine.activation.as_written().args)
    return kind

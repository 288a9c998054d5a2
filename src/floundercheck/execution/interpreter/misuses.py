"""Notices when a built-in is given a variable that a constraint or a waiting goal has yet to settle."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice

from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown, Unmodelled
from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.machine import Machine, Printed
from floundercheck.execution.interpreter.origins import SEARCH_STEPS, Origins
from floundercheck.execution.interpreter.outcomes import Misuse, MisuseKind
from floundercheck.execution.interpreter.store import STEP
from floundercheck.execution.interpreter.suspensions import still_waiting, watching
from floundercheck.execution.interpreter.values import Activation, Frame, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Struct, Term, has_functor, subterms

MAX_GOALS = 5  # that are named for one misuse

_FOR_A_VARIABLE = ("instantiation_error", "free_of_attvar")


def raised(machine: Machine, thrown: Thrown, doubt: str | None) -> Misuse | None:
    """What a fatal error has to do with waiting goals. The machine is still where it was raised."""
    with uncharged(machine):
        ball = machine.snapshot(thrown.ball)
        formal = subterms(ball.args[0]) if has_functor(ball, "error", 2) else ()
        if not any(type(term) is Struct and term.name in _FOR_A_VARIABLE for term in formal):
            return None
        if thrown.unbounded:
            return _misuse(machine, "unbounded", thrown.unbounded, watching(thrown.unbounded), doubt)
        refs = (
            thrown.unbound
            or _refused(machine.activation)
            or machine.unbound(*machine.activation.as_written().args)
        )
        woken = machine.activation.woken
        if woken and type(woken) is not Posted and set(refs) & set(machine.unbound(*woken.activation.args)):
            return _misuse(machine, "woken", refs, [woken], doubt)
        if unsettled := _unsettled(machine, refs, frozen=True):
            return _misuse(machine, "used", list(unsettled), _goals(unsettled), doubt)
    return None


def _refused(raising: Activation) -> list[Ref]:
    """If a definition in the library raises the error, it is for one of its own arguments that is unbound."""
    match list(islice(raising.ancestry(), 3)):
        case [_, Activation(site=Call(predicate=Predicate(name="$raise"))), definition]:
            return [each for each in map(deref, definition.args) if type(each) is Ref]
    return []


def noting_prints(primitive: Primitive) -> Primitive:
    """An output built-in that keeps track of the unsettled variables that it writes."""

    def run(machine: Machine, *args: Term) -> bool:
        if machine.suspended and not machine.deliberate and not any(map(_is_sink, args[:1])):
            with uncharged(machine):
                _note_print(machine, machine.activation)
        return primitive(machine, *args)

    return run


def noting_failures(test: Primitive) -> Primitive:
    """A test of terms that keeps track of its failing on an unsettled variable.

    That counts if nothing is left to try, or if the test is in the query itself, as a unit test's check is.
    """

    def run(machine: Machine, *args: Term) -> bool:
        if test(machine, *args):
            return True
        if machine.suspended and not machine.failed_test and (caller := machine.activation.caller):
            with uncharged(machine):
                if unsettled := _unsettled(machine, machine.unbound(*args), frozen=True):
                    written = machine.activation.as_written().caller or caller
                    if _is_in_query(written) or not any(choice.alternative for choice in machine.choices):
                        machine.failed_test = _misuse(
                            machine, "tested", [*unsettled], _goals(unsettled), None
                        )
        return False

    return run


def _is_in_query(frame: Frame) -> bool:
    sites = (each.site for each in frame.activation.ancestry() if each.caller)
    return all(type(site) is not Call or site.predicate.builtin for site in sites)


def early_prints(machine: Machine) -> Iterator[Misuse]:
    """The places that wrote an unsettled variable, and never its value.

    A branch counts once it has ended, or has been undone without a labelling that might have
    led to another print.
    """
    for each in machine.prints.values():
        is_undone = not each.is_current and each.labellings == machine.labellings
        if not each.is_repeated and (each.has_ended or is_undone):
            yield each.misuse


def note_end(machine: Machine) -> None:
    """Notes that the branch has given an answer, has halted, or has raised an error that nothing catches."""
    for each in machine.prints.values():
        each.has_ended |= each.is_current


def _note_print(machine: Machine, activation: Activation) -> None:
    if earlier := [each for each in machine.prints.values() if each.is_current and not each.is_repeated]:
        shown = {
            term for term in subterms(*map(machine.snapshot, activation.args)) if type(term) is not Struct
        }
        for each in earlier:
            values = [value for value in map(deref, each.refs) if type(value) is not Ref]
            each.is_repeated = any(type(value) is Struct or value in shown for value in values)
    known = machine.prints.get(activation.span)
    if known and (known.is_repeated or known.has_ended or known.is_current):
        return
    if unsettled := _unsettled(machine, machine.unbound(*activation.args), frozen=False):
        refs = list(unsettled)
        misuse = _misuse(machine, "printed", refs, _goals(unsettled), None)
        machine.prints[activation.span] = record = Printed(misuse, refs, machine.labellings)
        machine.assign(record, "is_current", True)


def _is_sink(term: Term) -> bool:
    """Whether it is a target such as `atom(A)`, with which `format/3` writes nothing out."""
    return type(term) is Struct and len(term.args) == 1 and term.name in ("atom", "string", "codes", "chars")


def _unsettled(machine: Machine, refs: Sequence[Ref], *, frozen: bool) -> dict[Ref, list[Suspension]]:
    """The variables that are constrained, or that a waiting goal may compute; with `frozen`, or awaits."""
    if not refs:
        return {}
    found = {ref: watching([ref]) for ref in refs if ref.attribute or (frozen and ref.waiting_goals())}
    if plain := {ref for ref in refs if not ref.attribute and not ref.waiting_goals()}:
        for goal in still_waiting(machine):
            for ref in machine.unbound(*goal.activation.args) if type(goal) is not Posted else ():
                if ref in plain:
                    found.setdefault(ref, []).append(goal)
    return found


def _goals(unsettled: dict[Ref, list[Suspension]]) -> list[Suspension]:
    return sorted({goal for goals in unsettled.values() for goal in goals}, key=lambda goal: goal.stamp)


def _misuse(
    machine: Machine, kind: MisuseKind, refs: Sequence[Ref], goals: Sequence[Suspension], doubt: str | None
) -> Misuse:
    explainer, written = Explainer(machine), machine.activation.as_written()
    name = str(written.site.predicate) if type(written.site) is Call else "call/1"
    calls = explainer.calls(written) if machine.tracing else ()
    pending = explainer.pending(goals[:MAX_GOALS])
    giver = Origins(machine).giver(written, set(refs)) if machine.tracing else None
    return Misuse(
        kind, name, written.span, explainer.holders(written, set(refs)), pending, calls, doubt, giver
    )


@contextmanager
def uncharged(machine: Machine) -> Iterator[None]:
    """Gives the code inside a budget of its own, so that inspecting a run changes nothing in it."""
    fuel, machine.fuel = machine.fuel, SEARCH_STEPS * STEP
    try:
        with suppress(OutOfSteps, Unmodelled):
            yield
    finally:
        machine.fuel = fuel

"""Notices when a construct drops or duplicates a waiting goal, or commits on one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from floundercheck.execution.interpreter.explanation import Explainer
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import Incident, IncidentKind
from floundercheck.execution.interpreter.suspensions import (
    Copied,
    enlist,
    enlist_attribute,
    waiting_within,
    watching,
)
from floundercheck.execution.interpreter.values import Activation, Copy, Frame, Posted, Ref, Suspension, deref
from floundercheck.program.core.goals import Call
from floundercheck.syntax.places import Span

MAX_BINDINGS = 50  # of a guard, that are looked at


@dataclass(slots=True)
class Construct:
    """A construct at work in the clause, or as the primitive, that `activation` runs."""

    name: str
    span: Span | None
    activation: Activation

    @classmethod
    def primitive(cls, activation: Activation) -> "Construct":
        site = activation.site
        return cls(str(site.predicate) if type(site) is Call else "call", site.span, activation)

    def as_written(self) -> tuple[str, Span | None]:
        """The name and place that the user knows it by. Inside the library, those of the user's call."""
        if self.span:
            return self.name, self.span
        site = self.activation.as_written().site
        return str(site.predicate) if type(site) is Call and site.predicate.builtin else self.name, site.span


def report(
    machine: Machine, kind: IncidentKind, construct: Construct, goals: Iterable[Suspension], since: int = 0
) -> None:
    """Records that the construct did this to the goals.

    `since` is the machine's clock when the construct began, if the goals were suspended inside it.
    """
    for goal in goals:
        name, span = construct.as_written()
        key = kind, span, goal.activation.span
        known = machine.incidents.get(key)
        if machine.on_incident:
            machine.on_incident(kind, span, goal)
        is_doubted = (
            known
            and known.doubt_kind in ("no_solution", "one_solution")
            and known.deliberate >= machine.deliberate
        )
        if known is None or (known.deliberate and not machine.deliberate) or is_doubted:
            (pending,) = Explainer(machine).pending([goal])
            incident = Incident(kind, name, span, pending, machine.deliberate)
            if machine.solver and (doubt := machine.solver.incident_doubt(goal, since)):
                incident = replace(incident, doubt=doubt.text, doubt_kind=doubt.kind)
            machine.incidents[key] = incident
        if kind == "committed" and key not in goal.commits:
            machine.assign(goal, "commits", (*goal.commits, key))


def report_commit(machine: Machine, construct: Construct, guard: Frame, height: int = 0) -> None:
    """Call when an alternative is about to be pruned because `guard` has succeeded.

    A constraint that was there when the trail had this `height` holds in the alternative too.
    """
    own = waiting_within(machine, guard)
    goals = [goal for goal in own if type(goal) is not Posted or goal.trail_height > height]
    report(machine, "committed", construct, goals, guard.since)


def report_pick(machine: Machine, construct: Construct, guard: Frame, height: int) -> None:
    """Call as for `report_commit`. It notes a guard that binds a constrained variable, not by labelling."""
    if not construct.span or construct.name not in ("!", "->") or 0 < machine.labelled_at >= guard.since:
        return
    bound = (each for each in machine.trail[height : height + MAX_BINDINGS] if type(each) is Ref)
    posted = (ref.attribute.posted[:1] for ref in bound if ref.attribute and type(deref(ref)) is int)
    if goal := next((each for first in posted for each in first if each.trail_height <= height), None):
        if machine.on_incident:
            machine.on_incident("committed", construct.span, goal)
        if construct.span not in machine.picks and not machine.deliberate:
            (pending,) = Explainer(machine).pending([goal])
            pending = replace(pending, entailed=False)
            incident = Incident("committed", construct.name, construct.span, pending, False, picks_value=True)
            machine.picks[construct.span] = incident


def report_refutation(machine: Machine, goal: Suspension) -> None:
    """A goal that was committed on has been woken, and has failed."""
    for key in goal.commits:
        machine.incidents[key] = replace(machine.incidents[key], refuted=True)


def report_copy(machine: Machine, construct: Construct, copied: Copied, since: int | None = None) -> None:
    """Account for the goals on the copied variables, except those suspended after the time `since`."""
    if any(ref.is_attributed for ref in copied.refs):
        goals = [goal for goal in watching(copied.refs) if since is None or goal.stamp <= since]
        report(machine, "duplicated" if copied.goals else "dropped", construct, goals)


def adopt(machine: Machine, construct: Construct, copied: Copied) -> None:
    """Bring a copy, with its goals, into the derivation."""
    for goal in copied.goals.values():
        enlist(machine, goal, construct.activation.woken)
    for attribute in copied.attributes:
        enlist_attribute(machine, attribute)
    if copied.goals:
        machine.assign(machine, "has_copies", True)
    if machine.tracing and copied.refs:
        machine.record(Copy(list(copied.refs.values()), *construct.as_written()))

"""Attaches waiting goals to variables, and copies them."""

from collections.abc import Iterable
from typing import NamedTuple, cast

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.store import Rebuilt
from floundercheck.execution.interpreter.values import (
    Activation,
    Attached,
    Frame,
    Posted,
    Ref,
    Suspension,
    Watchers,
    deref,
    next_age,
)
from floundercheck.program.core.goals import Wait
from floundercheck.syntax.terms import Term


def suspend(machine: Machine, activation: Activation, refs: list[Ref]) -> None:
    if machine.solver and not (type(activation.site) is Wait and activation.site.constraint):
        machine.solver.rely_on_unbound(refs)
    suspension = Suspension(activation)
    enlist(machine, suspension, activation.woken)
    watch(machine, suspension, refs)


def enlist(machine: Machine, suspension: Suspension, cause: Suspension | None) -> None:
    """Make a new suspension part of the derivation."""
    machine.clock += 1
    suspension.stamp, suspension.earlier, suspension.cause = machine.clock, machine.suspended, cause
    suspension.commits = cause.commits if cause else ()
    if type(suspension) is not Posted:
        suspension.activation.woken = suspension
    machine.assign(machine, "suspended", suspension)


def watch(machine: Machine, suspension: Suspension, refs: list[Ref]) -> None:
    """Have each variable wake the goal, unless it does already."""
    watched = dict.fromkeys(ref for ref in map(deref, suspension.watched) if type(ref) is Ref)
    machine.charge(len(watched) + len(refs))
    for ref in refs:
        if ref not in watched:
            watched[ref] = None
            if not ref.is_attributed:
                machine.assign(ref, "age", next_age())  # SWI-Prolog makes a new cell for the attribute
            machine.assign(ref, "watchers", (suspension, ref.watchers))
    machine.assign(suspension, "watched", tuple(watched))


def attach(machine: Machine, attribute: Attached, ref: Ref) -> None:
    watch(machine, attribute, [ref])
    enlist_attribute(machine, attribute)


def enlist_attribute(machine: Machine, attribute: Attached) -> None:
    """Make a new attribute part of the derivation."""
    attribute.earlier = machine.attached
    machine.assign(machine, "attached", attribute)


def attributes_left(machine: Machine, since: Suspension | None = None) -> list[Suspension]:
    """The attributes that were set after that one, and whose variables are still unbound, oldest first."""
    found, attribute = [], machine.attached
    while attribute and attribute is not since:
        machine.fuel -= 1
        if any(ref.value is None for ref in attribute.watched):
            found.append(attribute)
        attribute = attribute.earlier
    return found[::-1]


def linked(goals: Iterable[Suspension]) -> Watchers:
    """The watchers of a variable, from its goals with the oldest first."""
    watchers: Watchers = None
    for goal in goals:
        watchers = goal, watchers
    return watchers


def still_waiting(machine: Machine, since: int = 0, *, decided: bool = False) -> list[Suspension]:
    """The goals that were suspended after a time and have not run, oldest first.

    With `decided`, also the constraints that at once bound a variable which had a domain by that time,
    unless a labelling has followed.
    """
    goals, goal = [], machine.suspended
    while goal and goal.stamp > since:
        machine.fuel -= 1
        if type(goal) is not Posted:
            if goal.waiting:
                goals.append(goal)
        elif Ref in map(type, map(deref, goal.watched)) or (
            decided and goal.decided_since <= since and goal.stamp > machine.labelled_at
        ):
            goals.append(goal)
        goal = goal.earlier
    return goals[::-1]


def waiting_within(machine: Machine, frame: Frame, *, decided: bool = True) -> list[Suspension]:
    """The waiting goals that the frame's own goals called.

    That leaves out an older coroutine which the frame merely woke, and which has gone back to waiting.
    """
    own = []
    for goal in still_waiting(machine, frame.since, decided=decided):
        if type(goal) is Posted and goal.entailed:
            continue
        cause = goal.cause
        while cause and cause.stamp > frame.since:
            machine.charge(1)
            cause = cause.cause
        if cause is frame.activation.woken:
            own.append(goal)
    return own


def watching(refs: Iterable[Ref]) -> list[Suspension]:
    """The goals that wait on these unbound variables, and the constraints on them."""
    goals: list[Suspension] = []
    for ref in refs:
        goals += ref.waiting_goals()
        goals += ref.attribute.posted if ref.attribute else ()
    return list(dict.fromkeys(goals))


class Copied(NamedTuple):
    """A copy, with the copies of its variables and goals. The goals wait in no derivation until enlisted."""

    term: Term
    refs: dict[Ref, Ref]
    goals: dict[Suspension, Suspension]
    attributes: list[Attached]


def copy_term(machine: Machine, term: Term, *, with_goals: bool) -> Copied:
    refs: dict[Ref, Ref] = {}
    goals: dict[Suspension, Suspension] = {}
    watched: list[Ref] = []
    attributes: dict[Suspension, Attached] = {}

    def fresh(ref: Ref) -> Ref:
        if ref not in refs:
            refs[ref] = Ref(ref.name)
            if with_goals and ref.is_attributed:
                watched.append(ref)
        return refs[ref]

    if machine.solver:
        machine.solver.rely_on_bound([term])
    copy = machine.rebuild(term, fresh)
    copy_attribute = machine.solver.copier(fresh) if watched and machine.solver else None
    shared: Rebuilt = {}
    for ref in watched:  # grows as the goals bring in more variables
        originals = ref.waiting_goals()
        if (originals or ref.attribute) and not machine.program.dialect.knows_copies:
            raise Unmodelled("what becomes of the copy of a waiting goal is not modelled in this dialect")
        if ref.attribute and copy_attribute:
            attribute = refs[ref].attribute = copy_attribute(ref.attribute)
            for posted in ref.attribute.posted:
                if posted not in goals:
                    old = posted.activation
                    args = machine.rebuild_all(old.args, fresh, shared)
                    goals[posted] = Posted(Activation(old.site, args, old.caller, None), origin=posted.origin)
                goals[posted].watched += (refs[ref],)
                attribute.posted.append(cast(Posted, goals[posted]))
        for goal in originals:
            if goal not in goals:
                old = goal.activation
                args = machine.rebuild_all(old.args, fresh)
                goals[goal] = Suspension(Activation(old.site, args, old.caller, None))
            goals[goal].watched += (refs[ref],)
        for each in ref.attachments():
            if type(each) is not Attached:
                raise Unmodelled(f"copying a variable that {each.module} constrains is not modelled")
            value = machine.rebuild(each.value, fresh)
            attributes[each] = Attached(
                each.activation, watched=(refs[ref],), module=each.module, value=value
            )
        copies = (attributes.get(each) or (each.waiting and goals[each]) for each in ref.all_watchers())
        refs[ref].watchers = linked(each for each in copies if each)
    return Copied(copy, refs, goals, list(attributes.values()))

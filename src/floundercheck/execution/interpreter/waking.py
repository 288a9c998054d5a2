"""The order in which a unification wakes the goals that wait on the variables it has bound.

A Prolog keeps one attribute on a variable for each family of delays (`freeze`, `when`, `dif`, `block`),
beside the program's own, and runs their hooks one after the other. A goal that tests what is bound can tell
the order.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from floundercheck.execution.interpreter.blocking import find_block, shown_goal
from floundercheck.execution.interpreter.code import Handlers, Primitive
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import linked, watch
from floundercheck.execution.interpreter.values import (
    Activation,
    Attached,
    Frame,
    Ref,
    Suspension,
    deref,
    is_compound,
)
from floundercheck.program.core.dialects import SCRYER, SWI
from floundercheck.program.core.goals import Wait
from floundercheck.syntax.terms import Struct, Term, has_functor, subterms

_EARLIER = "Prolog may wake a goal earlier"


@dataclass(slots=True)
class PostAgain:
    """An instruction: what Scryer does with a `when/2` goal, once for each of its variables that is bound.

    It takes the goal off all variables and calls `when/2` again, even if the goal has run in the meantime.
    """

    goal: Suspension


def wake(machine: Machine) -> bool:
    """Schedule the goals of the variables just bound. Each tests its condition again when its turn comes.

    The solver hears of the bindings first, and may refuse them.
    """
    bound = machine.touched
    if machine.solver:
        heard = 0
        while heard < len(bound):  # the solver binds more
            refs, heard = [ref for ref in bound[heard:] if ref.attribute], len(bound)
            try:
                if refs and not machine.solver.bound(refs):
                    return False
            except Thrown:
                if any(type(goal) is Suspension for ref in bound for goal in ref.waiting_goals()):
                    machine.unseen_error = _EARLIER
                raise
    woken_by = _woken_in_scryer if machine.program.dialect is SCRYER else _woken_in_swi
    woken = [step for ref in bound if ref.watchers for step in woken_by(machine, ref)]
    if woken and not machine.unseen_error and _may_be_earlier(machine, bound, woken):
        machine.unseen_error = _EARLIER
    machine.touched.clear()
    if len(woken) > 1 and not machine.woke_together:
        machine.assign(machine, "woke_together", True)
    for step in reversed(woken):
        machine.push(step, machine.frame)
    return True


def _may_be_earlier(machine: Machine, bound: Sequence[Ref], woken: Sequence[object]) -> bool:
    """Whether Prolog may run one of the woken goals while less is bound than when we run it.

    SWI-Prolog wakes goals in the midst of propagation, and its library may bind its results in another
    order than our definitions do. The order of waking in most other Prologs is not known.
    """
    args = (each.activation.args for each in woken if type(each) is Suspension)
    if all(len(each) == 1 and not is_compound(deref(each[0])) for each in args):
        return False  # each has only the constant that it waited for
    is_solving = machine.linear_system is not None or any(ref.attribute for ref in bound)
    is_in_library = machine.frame.clause is not None and machine.frame.clause.span is None
    return is_solving or is_in_library or (len(woken) > 1 and machine.program.dialect not in (SWI, SCRYER))


def doubting_order(test: Primitive) -> Primitive:
    """A test of what is bound, for a Prolog whose order of waking is not known.

    If a woken goal makes it on an unbound variable, another order might have bound that variable first.
    """

    def run(machine: Machine, *args: Term) -> bool:
        activation = machine.activation
        is_at_risk = machine.woke_together and activation.woken and activation.site.span
        if is_at_risk and machine.unbound(*args, first=True):
            machine.choose_outcome("this Prolog may wake goals in another order, which this test can tell")
        return test(machine, *args)

    return run


def family(goal: Suspension) -> str:
    return f"attribute of {goal.module}" if isinstance(goal, Attached) else _family(goal.activation)


def _family(activation: Activation) -> str:
    site = activation.site
    return site.shown.name if type(site) is Wait and type(site.shown) is Struct else "block"


def _families(ref: Ref) -> dict[str, list[Suspension]]:
    """A variable's goals by family, both oldest first. A goal that has run still holds its family's place."""
    families: dict[str, list[Suspension]] = {}
    for goal in ref.all_watchers():
        families.setdefault(family(goal), []).append(goal)
    return families


def _woken_in_swi(machine: Machine, ref: Ref) -> Sequence[object]:
    arriving = _families(ref)
    if type(alias := deref(ref)) is Ref and machine.unbound(alias):
        merged = _families(alias)
        for name, goals in arriving.items():
            if name == "freeze":
                merged[name] = [*merged.get(name, ()), *goals]
            elif name == "when":  # its hook takes the attribute off the alias, and posts both lots again
                merged[name] = [goal for goal in (*goals, *merged.pop(name, ())) if goal.waiting]
            elif not isinstance(goals[0], Attached):  # what becomes of an attribute is up to its hook
                merged[name] = [*goals, *merged.get(name, ())]
        watchers = dict.fromkeys(goal for goals in merged.values() for goal in goals)
        machine.charge(len(watchers))
        machine.assign(alias, "watchers", linked(watchers))
    return [
        goal for goals in arriving.values() for goal in goals if goal.waiting or isinstance(goal, Attached)
    ]


def _woken_in_scryer(machine: Machine, ref: Ref) -> Sequence[object]:
    """The goals to wake, in Scryer's order: families alphabetically, and those of `when/2` newest first."""
    goals = ref.waiting_goals()
    if type(alias := deref(ref)) is Ref and machine.unbound(alias):
        machine.charge(len(watchers := [*alias.waiting_goals(), *goals]))
        machine.assign(alias, "watchers", linked(watchers))
        return [goal for goal in goals if family(goal) not in ("freeze", "when")]
    others = sorted((goal for goal in goals if family(goal) != "when"), key=family)
    return [*others, *(PostAgain(goal) for goal in reversed(goals) if family(goal) == "when")]


def variables_to_watch(machine: Machine, activation: Activation, needed: list[Ref]) -> list[Ref]:
    """The variables that wake a goal: those `needed`, or for Scryer's `when/2` all in its condition."""
    if machine.program.dialect is not SCRYER or _family(activation) != "when":
        return needed
    shown = shown_goal(machine, activation)
    assert type(shown) is Struct
    if any(has_functor(part, "?=", 2) for part in subterms(shown.args[0])):
        raise Unmodelled("Scryer's when/2 has no condition ?=, and Trealla's is not modelled")
    return machine.unbound(shown.args[0])


def _post_again(machine: Machine, step: PostAgain, frame: Frame) -> bool:
    goal = step.goal
    shown = shown_goal(machine, goal.activation)
    for ref in machine.unbound(shown):
        kept = []
        for other in ref.waiting_goals():
            if other is goal:
                continue
            if family(other) == "when" and not machine.compare(shown_goal(machine, other.activation), shown):
                machine.assign(other, "waiting", False)
            else:
                kept.append(other)
        if ref.watchers:
            machine.assign(ref, "watchers", linked(kept))
    machine.assign(goal, "waiting", True)
    machine.assign(goal, "watched", ())
    if block := find_block(machine, goal.activation):
        watch(machine, goal, variables_to_watch(machine, goal.activation, block.refs))
    else:
        machine.push(goal, frame)
    return True


HANDLERS: Handlers = {PostAgain: _post_again}

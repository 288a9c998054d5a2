"""Built-ins that look at waiting goals."""

from dataclasses import dataclass

from floundercheck.execution.interpreter.blocking import shown_goal
from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.outcomes import Doubt
from floundercheck.execution.interpreter.suspensions import (
    attributes_left,
    copy_term,
    still_waiting,
    watching,
)
from floundercheck.execution.interpreter.values import (
    Attached,
    Bindings,
    Frame,
    Posted,
    Ref,
    Suspension,
    deref,
    qualify,
)
from floundercheck.execution.primitives.registry import Registry, atom_name
from floundercheck.execution.primitives.terms import copy_plainly
from floundercheck.program.core.goals import Call, MetaCall
from floundercheck.program.core.predicates import SYSTEM
from floundercheck.syntax.terms import Struct, Term, Var, make_list, struct

PRIMITIVES = Registry()


@dataclass(slots=True)
class ExitResidue:
    """An instruction that ends `call_residue_vars/2`."""

    since: int
    attached: Suspension | None  # the latest attribute at that time
    variables: Term
    was_deliberate: bool


@PRIMITIVES.define("call_residue_vars/2")
def _call_residue_vars(machine: Machine, goal: Term, variables: Term) -> bool:
    machine.push(ExitResidue(machine.clock, machine.attached, variables, machine.deliberate), machine.frame)
    machine.assign(machine, "deliberate", True)
    closure, activation = Var(), machine.activation
    machine.push(MetaCall(closure, (), activation.module, None), machine.scope({closure: goal}, activation))
    return True


def _exit_residue(machine: Machine, step: ExitResidue, _: Frame) -> bool:
    machine.assign(machine, "deliberate", step.was_deliberate)
    if machine.solver and machine.clock > step.since:
        machine.choose_outcome("call_residue_vars/2 may also list a solver's own variables")
    attributes = attributes_left(machine, step.attached)
    goals = [*still_waiting(machine, step.since), *attributes]
    refs = list(dict.fromkeys(ref for goal in goals for ref in map(deref, goal.watched) if type(ref) is Ref))
    if attributes:
        refs.sort(key=lambda ref: ref.age)
    if any(type(each) is not Attached for each in attributes) or attributes_left(machine) != attributes:
        machine.choose_outcome("call_residue_vars/2 may also list variables whose attributes have changed")
    return machine.unify(step.variables, make_list(refs))


@PRIMITIVES.define("copy_term/3")
def _copy_with_residue(machine: Machine, term: Term, copy: Term, goals: Term) -> bool:
    _, _, reached, attributes = copy_term(machine, term, with_goals=True)
    if attributes:
        if reached:
            raise Unmodelled("the order in which copy_term/3 lists attributes and goals is not modelled")
        names = Var("Term"), Var("Copy"), Var("Goals")
        helper = Call(machine.program.library["$copy_with_attributes", 3], names, SYSTEM, None)
        bindings: Bindings = dict(zip(names, (term, copy, goals), strict=True))
        machine.push(helper, machine.scope(bindings, machine.activation))
        return True
    if not machine.program.dialect.lists_residue:
        raise Unmodelled("SICStus Prolog's copy_term/3 is not modelled")
    residue = make_list([_callable_goal(machine, goal) for goal in reached])
    return copy_plainly(machine, struct("-", term, residue), struct("-", copy, goals))


def _callable_goal(machine: Machine, goal: Suspension) -> Term:
    """The waiting goal, qualified so that it can be called from any module."""
    site, shown = goal.activation.site, shown_goal(machine, goal.activation)
    if type(goal) is Posted and machine.solver:
        machine.solver.rest_on(
            Doubt("strength", "each solver writes what is left of a constraint in its own way")
        )
    if type(site) is Call:
        return qualify(shown, site.predicate.module)
    if type(shown) is Struct and shown.name in ("freeze", "when"):
        return shown.with_args((shown.args[0], qualify(shown.args[1], site.module)))
    return shown


@PRIMITIVES.define("attvar/1")
def _attvar(_: Machine, term: Term) -> bool:
    if (
        type(term) is Ref
        and term.watchers
        and not (term.attribute or term.waiting_goals() or term.attachments())
    ):
        raise Unmodelled("whether a variable keeps its attribute after its goal has run is not modelled")
    return type(term) is Ref and term.is_attributed


@PRIMITIVES.define("term_attvars/2")
def _term_attvars(machine: Machine, term: Term, variables: Term) -> bool:
    refs = copy_term(machine, term, with_goals=True).refs
    return machine.unify(variables, make_list([ref for ref in refs if _attvar(machine, ref)]))


@PRIMITIVES.define("frozen/2")
def _frozen(machine: Machine, term: Term, result: Term) -> bool:
    goals = watching(refs := machine.unbound(term))
    if any(ref.attachments() for ref in refs):
        raise Unmodelled("what frozen/2 makes of an attribute is not modelled")
    if len(goals) > 1:
        raise Unmodelled("the order in which frozen/2 lists several goals is not modelled")
    return machine.unify(result, _callable_goal(machine, goals[0]) if goals else Struct("true"))


@PRIMITIVES.define("$shows_attributes/1")
def _shows_attributes(machine: Machine, module: Term) -> bool:
    return machine.program.resolve(atom_name(module), "attribute_goals", 3).defined


HANDLERS: Handlers = {ExitResidue: _exit_residue}

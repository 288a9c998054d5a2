"""What the definitions of `foreach/2`, lazy lists and `call_nth/2` cannot do in Prolog."""

from dataclasses import dataclass

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.suspensions import copy_term, still_waiting
from floundercheck.execution.interpreter.values import Frame, Ref, deref
from floundercheck.execution.primitives.registry import Registry
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.goals import Call, MetaCall
from floundercheck.program.core.predicates import USER
from floundercheck.syntax.terms import Struct, Term, Var

PRIMITIVES = Registry()


@dataclass(slots=True)
class ExitInstance:
    """An instruction that ends one call of `foreach/2`'s goal, which had these compound arguments."""

    since: int
    arguments: list[Struct]
    others: list[Ref]  # the goal's other variables


@PRIMITIVES.define("$call_instance/3")
def _call_instance(machine: Machine, template: Term, goal: Term, solution: Term) -> bool:
    """Calls `foreach/2`'s goal with one solution put in, where SWI-Prolog would bind and then unbind."""
    values = dict(zip(machine.items(template), machine.items(solution), strict=True))
    if any(type(ref) is not Ref or ref.is_attributed for ref in values):
        raise Unmodelled("foreach/2 is not modelled where a goal waits on a variable of its generator")
    others = [ref for ref in machine.unbound(goal) if ref not in values]
    instance = _instance(machine, goal, values)
    pairs = zip(_arguments(machine, goal), _arguments(machine, instance), strict=False)
    holders = [
        new
        for old, new in pairs
        if type(old) is Struct and type(new) is Struct and not values.keys().isdisjoint(machine.unbound(old))
    ]
    if holders:
        machine.push(ExitInstance(machine.clock, holders, others), machine.frame)
    closure = Var("Goal")
    machine.push(MetaCall(closure, (), USER, None), machine.scope({closure: instance}, machine.activation))
    return True


def _instance(machine: Machine, term: Term, values: dict[Term, Term]) -> Term:
    """The term with the values put in.

    Parts without those variables are not copied, for `setarg/3`'s sake.
    """
    term = deref(term)
    if type(term) is not Struct or values.keys().isdisjoint(machine.unbound(term)):
        return values.get(term, term)
    return term.with_args([_instance(machine, arg, values) for arg in term.args])


def _arguments(machine: Machine, body: Term) -> list[Term]:
    found: list[Term] = []
    stack = [body]
    while stack:
        machine.charge(1)
        goal = strip_module(machine, stack.pop(), USER)[0]
        if is_connective(goal):
            stack += goal.args
        elif type(goal) is Struct:
            found += map(deref, goal.args)
    return found


def _exit_instance(machine: Machine, step: ExitInstance, _: Frame) -> bool:
    """Stops the run if a term with the template's values outlives the call, as Prolog would unbind them."""
    sites = (goal.activation.site for goal in still_waiting(machine, step.since))
    delayed = any(
        type(site) is not Call or not site.predicate.builtin for site in sites
    )  # unlike a constraint
    if delayed or _holds_shape(
        machine, step.others, {(each.name, len(each.args)) for each in step.arguments}
    ):
        raise Unmodelled("what foreach/2 unbinds inside a term that its goal keeps is not modelled")
    return True


def _holds_shape(machine: Machine, terms: list[Ref], shapes: set[tuple[str, int]]) -> bool:
    stack: list[Term] = [*terms]
    while stack:
        machine.charge(1)
        if type(term := deref(stack.pop())) is Struct:
            if (term.name, len(term.args)) in shapes:
                return True
            stack += term.args
    return False


@PRIMITIVES.define("$memorise/2")
def _memorise(machine: Machine, key: Term, value: Term) -> bool:
    if any(ref.is_attributed for ref in machine.unbound(value)):
        raise Unmodelled("keeping a term with waiting goals across backtracking is not modelled")
    machine.require_order()
    machine.memory[key] = copy_term(machine, value, with_goals=False).term
    return True


@PRIMITIVES.define("$recall/2")
def _recall(machine: Machine, key: Term, value: Term) -> bool:
    return key in machine.memory and machine.unify(value, machine.memory[key])


HANDLERS: Handlers = {ExitInstance: _exit_instance}

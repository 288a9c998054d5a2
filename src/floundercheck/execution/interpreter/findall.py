"""findall, bagof and setof."""

from dataclasses import dataclass
from functools import cmp_to_key
from itertools import groupby

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.control import Exit, rely_on_success
from floundercheck.execution.interpreter.incidents import Construct, adopt, report, report_copy
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.suspensions import Copied, copy_term, waiting_within
from floundercheck.execution.interpreter.values import Bindings, Frame, Ref
from floundercheck.execution.primitives.ordering import sort_terms
from floundercheck.program.core.goals import FAIL, Collect, Goal, MetaCall
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, make_list, struct


@dataclass(slots=True)
class Collection:
    """An instruction, reached by backtracking: every solution is in."""

    goal: Collect
    construct: Construct
    template: Term
    free: list[Ref]  # the variables by which bagof and setof group
    found: list[Copied]


@dataclass(slots=True)
class ExitCollect(Exit):
    collection: Collection


def _collect(machine: Machine, goal: Collect, frame: Frame) -> bool:
    template = machine.build(goal.template, frame.bindings)
    body, bindings = goal.goal, frame.bindings
    free: list[Ref] = []
    if goal.kind != "findall":
        body, bindings, free = _quantify(machine, goal, template, bindings)
    construct = Construct(f"{goal.written}/3", goal.span, frame.activation)
    collection = Collection(goal, construct, struct("-", Struct("v", tuple(free)), template), free, [])
    height = len(machine.choices)
    machine.push_choice(collection, frame)
    inner = machine.scope(bindings, frame.activation)
    machine.push(ExitCollect(inner, height, collection), frame)
    machine.push(body, inner)
    return True


def _quantify(
    machine: Machine, goal: Collect, template: Term, bindings: Bindings
) -> tuple[Goal, Bindings, list[Ref]]:
    """The goal to run and its free variables. A goal that was a variable may have brought its own `^`."""
    body = goal.goal
    term, *hidden = machine.build_all((goal.goal_term, *goal.hidden), bindings)
    if type(goal.goal_term) is Var and type(body) is MetaCall:
        term, module = strip_module(machine, term, body.module)
        while has_functor(term, "^", 2):
            machine.charge(1)
            hidden.append(term.args[0])
            term, module = strip_module(machine, term.args[1], module)
        body, bindings = MetaCall(goal.goal_term, (), module, body.span), {goal.goal_term: term}
    bound = set(machine.unbound(template, *hidden))
    return body, bindings, [ref for ref in machine.unbound(term) if ref not in bound]


def _take_solution(machine: Machine, step: ExitCollect, _: Frame) -> bool:
    collection = step.collection
    rely_on_success(machine, step.height)
    copied = copy_term(machine, collection.template, with_goals=machine.program.dialect.copies_goals)
    collection.found.append(copied)
    report_copy(machine, collection.construct, copied, step.inner.since)
    if machine.clock > step.inner.since:
        lost = [
            goal for goal in waiting_within(machine, step.inner, decided=False) if goal not in copied.goals
        ]
        report(machine, "dropped", collection.construct, lost, step.inner.since)
    return False


def _finish(machine: Machine, collection: Collection, frame: Frame) -> bool:
    goal = collection.goal
    result, tail = machine.build_all((goal.result, goal.tail), frame.bindings)
    for copied in collection.found:
        adopt(machine, collection.construct, copied)
    pairs = [copied.term.args for copied in collection.found if type(copied.term) is Struct]
    if goal.kind == "findall":
        return machine.unify(result, make_list([value for _, value in pairs], tail))
    if goal.kind == "bagof" and not (pairs or collection.free) and machine.program.dialect.name == "swi":
        machine.push(FAIL, frame)  # but only after the goals that the empty list wakes
        return machine.unify(result, make_list([]))
    # Witnesses that are variants become identical, so that sorting brings them together.
    shared: list[Ref] = []
    for witness, _ in pairs:
        refs = machine.unbound(witness)
        shared += [Ref(ref.name) for ref in refs[len(shared) :]]
        machine.unify_all(shared, refs)
    order = cmp_to_key(machine.compare)
    pairs.sort(key=lambda pair: order(pair[0]))
    machine.charge(len(pairs) * len(pairs).bit_length())
    groups = []
    for _, members in groupby(pairs, key=lambda pair: order(pair[0])):
        witnesses, values = zip(*members, strict=True)
        items = sort_terms(machine, values, unique=True) if goal.kind == "setof" else values
        groups.append((witnesses[0], make_list(items)))
    return machine.choose((Struct("v", tuple(collection.free)), result), groups)


HANDLERS: Handlers = {Collect: _collect, ExitCollect: _take_solution, Collection: _finish}

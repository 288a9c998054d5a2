"""Calls: a goal is delayed, or run as a primitive, or resolved with a clause."""

from dataclasses import dataclass

from floundercheck.execution.interpreter import tabling
from floundercheck.execution.interpreter.blocking import find_block, wait_bindings, wait_variables
from floundercheck.execution.interpreter.code import Handlers, Primitive, initial_procedure
from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.incidents import report_refutation
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.procedures import IndexedClause, Procedure, TabledProcedure
from floundercheck.execution.interpreter.suspensions import suspend, watch
from floundercheck.execution.interpreter.values import (
    Activation,
    Bindings,
    Frame,
    Ref,
    Suspension,
    deref,
    qualify,
)
from floundercheck.execution.interpreter.waking import variables_to_watch
from floundercheck.program.core.goals import TRUE, Call, Wait
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Struct, Term


@dataclass(slots=True)
class Retry:
    """An instruction: try the rules from `index` on."""

    activation: Activation
    rules: list[IndexedClause]
    index: int


@dataclass(slots=True)
class Refuted:
    """An instruction: note that a woken goal has failed outright, and go on failing."""

    goal: Suspension


def call(machine: Machine, goal: Call, frame: Frame) -> bool:
    args = machine.build_all(goal.args, frame.bindings)
    predicate = goal.predicate
    if predicate.meta_arguments:
        args = _qualified(machine, args, goal)
    activation = machine.activate(goal, args, frame)
    if predicate.transparent and predicate.uses_callers_module(goal.module):
        raise Unmodelled(f"{predicate} is module-transparent")
    if predicate.delays and (block := find_block(machine, activation)):
        if predicate.uncertain:
            raise Unmodelled(f"whether the delay declarations of {predicate} take effect is not certain")
        suspend(machine, activation, block.refs)
        return True
    procedure = machine.code.definitions.get(predicate)
    if type(procedure) is Procedure:  # by far the commonest case
        return _resolve(machine, activation, procedure.select(args, machine), 0)
    return _run(machine, predicate, activation)


def _qualified(machine: Machine, args: tuple[Term, ...], goal: Call) -> tuple[Term, ...]:
    qualified = list(args)
    for index in goal.predicate.meta_arguments:
        inner, module = strip_module(machine, args[index], goal.module)
        if goal.predicate.delays and type(inner) is Ref:
            raise Unmodelled(f"whether {goal.predicate} waits for an unbound meta-argument is not modelled")
        qualified[index] = qualify(inner, module)
    return tuple(qualified)


def _run(machine: Machine, predicate: Predicate, activation: Activation) -> bool:
    if predicate.directives_before > machine.directives_run:
        raise _not_loaded(predicate)
    definition = machine.code.definitions.get(predicate) or _definition(machine, predicate)
    if isinstance(definition, Procedure):
        if type(definition) is TabledProcedure and not tabling.enter(machine, predicate, activation):
            return True
        return _resolve(machine, activation, definition.select(activation.args, machine), 0)
    return definition(machine, *map(deref, activation.args))


def _definition(machine: Machine, predicate: Predicate) -> Procedure | Primitive:
    notice_multifile(machine, predicate)
    if predicate.defined and not predicate.dynamic:
        return machine.code.definition(predicate)
    if predicate.dynamic:
        return current_procedure(machine, predicate)
    try:
        return machine.database.procedures[predicate]
    except (KeyError, Unmodelled):
        raise Unmodelled(f"{predicate} is not defined in the files that were read") from None


def _not_loaded(predicate: Predicate) -> Unmodelled:
    return Unmodelled(f"{predicate} has clauses that are loaded only after this directive")


def notice_multifile(machine: Machine, predicate: Predicate) -> None:
    """A predicate that may have other clauses elsewhere makes the run one of several outcomes."""
    if predicate.uncertain and predicate.usual is not None:
        machine.choose_outcome(f"{predicate} is taken to have the clauses that a usual installation loads")
    if predicate.multifile:
        machine.choose_outcome(f"{predicate} is multifile, so it may have other clauses")


def current_procedure(machine: Machine, predicate: Predicate) -> Procedure:
    """The clauses that a dynamic predicate has now."""
    notice_multifile(machine, predicate)
    if predicate.directives_before > machine.directives_run:
        raise _not_loaded(predicate)
    procedures = machine.database.procedures
    if predicate not in procedures:
        procedures[predicate] = initial_procedure(predicate, machine.program)
    return procedures[predicate]


def _resolve(machine: Machine, activation: Activation, rules: list[IndexedClause], index: int) -> bool:
    args, height = activation.args, len(machine.choices)
    if len(rules) > 1:
        index = _next_candidate(machine, rules, index, args)
        # Looking ahead leaves no choice point for a clause that plainly cannot match, so none to prune.
        if (following := _next_candidate(machine, rules, index + 1, args)) < len(rules):
            machine.push_choice(Retry(activation, rules, following), machine.frame)
    if index >= len(rules):
        return False
    rule = rules[index]
    bindings: Bindings = {}
    clause = machine.clause = rule.clause
    if clause.matching:
        if not machine.matches(Struct("", clause.args), Struct("", args), bindings):
            return False
    elif (
        (machine.suspended or machine.attached)
        and rule.moved_unifications
        and _moves_unifications(machine, activation, rule)
    ):
        if not _unify_extended_head(machine, rule, args, bindings):
            return False
    elif not machine.unify_head(clause.args, args, bindings):
        return False
    if rule.body is None:
        rule.body = machine.program.body(clause)
    if rule.body is not TRUE or machine.tracing:
        frame = Frame(bindings, height, machine.clock, activation, clause)
        if machine.tracing:
            machine.record(frame)
        if rule.body is not TRUE:
            machine.continuation = rule.body, frame, machine.continuation
    return True


def _moves_unifications(machine: Machine, activation: Activation, rule: IndexedClause) -> bool:
    """Whether SWI-Prolog moves the clause's first unifications into its head.

    It does so for the user's static clauses.
    """
    site = activation.site
    is_static = type(site) is Call and not site.predicate.dynamic and rule.clause.span is not None
    if (
        is_static
        and machine.code.changed_flags
        and any(ref.watchers for ref in machine.unbound(*activation.args))
    ):
        machine.code.refuse_flags("optimise_unify", "vmi_builtin")
    return is_static and machine.program.dialect.loads_in_swi


def _unify_extended_head(
    machine: Machine, rule: IndexedClause, args: tuple[Term, ...], bindings: Bindings
) -> bool:
    """Unify the head with the moved unifications in it. The body makes them again, which binds nothing."""
    for index, pattern in enumerate(rule.clause.args):
        patterns = (
            (pattern, rule.moved_unifications[index]) if index in rule.moved_unifications else (pattern,)
        )
        if not machine.unify_head(patterns, (args[index],) * len(patterns), bindings):
            return False
    return True


def _next_candidate(machine: Machine, rules: list[IndexedClause], index: int, args: tuple[Term, ...]) -> int:
    while index < len(rules) and not rules[index].may_apply(args):
        machine.fuel -= 1
        index += 1
    return index


def _retry(machine: Machine, step: Retry, _: Frame) -> bool:
    return _resolve(machine, step.activation, step.rules, step.index)


def _wait(machine: Machine, goal: Wait, frame: Frame) -> bool:
    activation = machine.activate(
        goal, machine.build_all(wait_variables(machine, goal), frame.bindings), frame
    )
    machine.charge(len(activation.args))
    if block := find_block(machine, activation):
        suspend(machine, activation, variables_to_watch(machine, activation, block.refs))
    else:
        machine.push(goal.goal, machine.scope(frame.bindings, activation))
    return True


def _resume(machine: Machine, goal: Suspension, frame: Frame) -> bool:
    if not goal.waiting:
        return True
    activation = machine.activation = goal.activation
    if block := find_block(machine, activation):
        watch(machine, goal, block.refs)
        return True
    machine.assign(goal, "waiting", False)
    goal.has_run = True
    if goal.commits:
        # Executing the choice point, as the goal's success does, disarms it.
        machine.push(machine.push_choice(Refuted(goal), frame, alternative=False), frame)
    site = activation.site
    if isinstance(site, Call):
        return _run(machine, site.predicate, activation)
    assert isinstance(site, Wait)
    machine.push(site.goal, machine.scope(wait_bindings(machine, site, activation), activation))
    return True


def _refuted(machine: Machine, step: Refuted, _: Frame) -> bool:
    report_refutation(machine, step.goal)
    return False


HANDLERS: Handlers = {Call: call, Retry: _retry, Wait: _wait, Suspension: _resume, Refuted: _refuted}

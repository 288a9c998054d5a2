"""Tabled predicates, as long as no call repeats one that is still being answered."""

from dataclasses import dataclass

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.control import Exit, rely_on_success
from floundercheck.execution.interpreter.errors import Unmodelled, type_error
from floundercheck.execution.interpreter.incidents import Construct, report
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import waiting_within
from floundercheck.execution.interpreter.values import Activation, Frame
from floundercheck.execution.primitives.registry import Registry
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Struct, Term, in_module, variant_key

PRIMITIVES = Registry()


@dataclass(slots=True)
class Table:
    """The answers to one call. As an instruction it is reached by backtracking, once they are all in."""

    activation: Activation
    goal: Struct
    answers: dict[object, Term]
    height: int = 0  # of its choice point
    complete: bool = False


@dataclass(slots=True)
class ExitTabled(Exit):
    table: Table


def enter(machine: Machine, predicate: Predicate, activation: Activation) -> bool:
    """Arrange for a call to be answered from its table. Whether its clauses must now be run to fill that."""
    goal = in_module(predicate.module, Struct(predicate.name, activation.args))
    _refuse_attributes(machine, goal)
    key = variant_key(machine.snapshot(goal))
    machine.charge(len(key))
    known = machine.tables.get(key)
    if isinstance(known, Table) and known.complete:
        machine.push(Table(activation, goal, known.answers, complete=True), machine.frame)
        return False
    if isinstance(known, Table) and _is_being_filled(machine, known):
        raise Unmodelled(f"the tabled predicate {predicate} repeats a call")
    table = machine.tables[key] = Table(activation, goal, {}, len(machine.choices))
    machine.push_choice(table, machine.frame)
    machine.push(ExitTabled(machine.scope({}, activation), table.height, table), machine.frame)
    return True


def _is_being_filled(machine: Machine, table: Table) -> bool:
    """It is not if an exception has left it incomplete."""
    choices = machine.choices[table.height : table.height + 1]
    return any(choice.continuation and choice.continuation[0] is table for choice in choices)


def _refuse_attributes(machine: Machine, goal: Term) -> None:
    if refs := [ref for ref in machine.unbound(goal) if ref.is_attributed]:
        if not machine.program.dialect.loads_in_swi or not all(
            ref.attribute or ref.waiting_goals() for ref in refs
        ):
            raise Unmodelled("what tabling does with this variable's attributes is not modelled")
        thrown = type_error("free_of_attvar", goal)
        thrown.unbound = refs
        raise thrown


def _take_answer(machine: Machine, step: ExitTabled, _: Frame) -> bool:
    table = step.table
    machine.activation = table.activation
    rely_on_success(machine, step.height, in_order=False)
    _refuse_attributes(machine, table.goal)
    answer = machine.snapshot(table.goal)
    table.answers.setdefault(variant_key(answer), answer)
    construct = Construct("tabling", table.activation.site.span, table.activation)
    report(machine, "dropped", construct, waiting_within(machine, step.inner), step.inner.since)
    return False


def _give_answers(machine: Machine, table: Table, _: Frame) -> bool:
    table.complete, machine.activation = True, table.activation
    if len(table.answers) > 1:
        machine.choose_outcome("a table gives its answers in no particular order")
    return machine.choose((table.goal,), ((machine.build(each, {}),) for each in table.answers.values()))


@PRIMITIVES.define("abolish_all_tables/0")
def _abolish(machine: Machine) -> bool:
    machine.tables = {
        key: each for key, each in machine.tables.items() if type(each) is Table and not each.complete
    }
    return True


HANDLERS: Handlers = {Table: _give_answers, ExitTabled: _take_answer}

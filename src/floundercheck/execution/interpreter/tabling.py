"""Tabled predicates, as long as no call repeats one that is still being answered."""

from collections.abc import Callable
from dataclasses import dataclass

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.control import Exit, rely_on_success
from floundercheck.execution.interpreter.errors import Unmodelled, type_error
from floundercheck.execution.interpreter.incidents import Construct, report
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import waiting_within
from floundercheck.execution.interpreter.values import Activation, Frame, Ref, deref
from floundercheck.execution.primitives.registry import Registry
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.terms import Struct, Term, in_module, variables, variant_key

PRIMITIVES = Registry()

# For each mode, whether a new value replaces the old one, given how it compares with that.
_REPLACES: dict[str, Callable[[int], bool]] = {
    "first": lambda _: False,
    "-": lambda _: False,
    "last": lambda _: True,
    "min": lambda order: order < 0,
    "max": lambda order: order > 0,
}


@dataclass(slots=True)
class Table:
    """The answers to one call. As an instruction it is reached by backtracking, once they are all in."""

    activation: Activation
    goal: Struct
    answers: dict[object, Struct]
    modes: dict[int, str]  # of the arguments in which answers are merged
    height: int = 0  # of its choice point
    complete: bool = False
    key: object = None  # under which the machine has it


@dataclass(slots=True)
class ExitTabled(Exit):
    table: Table


def enter(machine: Machine, predicate: Predicate, activation: Activation) -> bool:
    """Arrange for a call to be answered from its table. Whether its clauses must now be run to fill that."""
    machine.code.refuse_flags("max_answers_for_subgoal", "max_table_subgoal_size", "max_table_answer_size")
    goal, modes = Struct(predicate.name, activation.args), _modes(predicate)
    _refuse_attributes(machine, in_module(predicate.module, goal))
    outputs = [deref(goal.args[index]) for index in modes]
    if len({ref for ref in outputs if type(ref) is Ref}) < len(modes):
        raise Unmodelled(f"an argument of {predicate} that has a tabling mode is not a fresh variable")
    key = predicate, variant_key(machine.snapshot(goal))
    machine.charge(len(key[1]))
    known = machine.tables.get(key)
    if isinstance(known, Table) and known.complete:
        machine.push(Table(activation, goal, known.answers, modes, complete=True), machine.frame)
        return False
    if isinstance(known, Table) and _is_being_filled(machine, known):
        raise Unmodelled(f"the tabled predicate {predicate} repeats a call")
    table = machine.tables[key] = Table(activation, goal, {}, modes, len(machine.choices), key=key)
    machine.push_choice(table, machine.frame)
    machine.push(ExitTabled(machine.scope({}, activation), table.height, table), machine.frame)
    return True


def _modes(predicate: Predicate) -> dict[int, str]:
    names = {index: mode.name for index, mode in enumerate(predicate.table_modes) if type(mode) is Struct}
    modes = {index: name for index, name in names.items() if name not in ("index", "+")}
    if not _REPLACES.keys() >= set(modes.values()):
        raise Unmodelled(f"a tabling mode of {predicate} is not modelled")
    return modes


def _is_being_filled(machine: Machine, table: Table) -> bool:
    """Whether the table's clauses are still running. An exception may have left it incomplete instead."""
    choices = machine.choices[table.height : table.height + 1]
    return any(choice.continuation and choice.continuation[0] is table for choice in choices)


def _refuse_attributes(machine: Machine, goal: Term) -> None:
    if refs := [ref for ref in machine.unbound(goal) if ref.is_attributed]:
        if not machine.program.dialect.loads_in_swi or not all(
            ref.attribute or ref.waiting_goals() or ref.attachments() for ref in refs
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
    assert type(answer) is Struct
    key = variant_key(*(arg for index, arg in enumerate(answer.args) if index not in table.modes))
    old = table.answers.setdefault(key, answer)
    if table.modes and old is not answer:
        table.answers[key] = _merged(machine, table.modes, old, answer)
    construct = Construct("tabling", table.activation.site.span, table.activation)
    report(machine, "dropped", construct, waiting_within(machine, step.inner), step.inner.since)
    return False


def _merged(machine: Machine, modes: dict[int, str], old: Struct, new: Struct) -> Struct:
    if variables(old, new):
        raise Unmodelled("tabled answers that are merged, but are not ground, are not modelled")
    if not {"min", "max"} >= set(modes.values()):
        machine.choose_outcome("which answer a table gets first, or last, is not certain")
    merged = list(old.args)
    for index, mode in modes.items():
        if _REPLACES[mode](machine.compare(new.args[index], old.args[index])):
            merged[index] = new.args[index]
    return old.with_args(merged)


def _give_answers(machine: Machine, table: Table, _: Frame) -> bool:
    if not table.complete and machine.has_used_database and table.key in machine.database.tabled:
        raise Unmodelled("a table that was filled before this goal, from another database, is not modelled")
    table.complete, machine.activation = True, table.activation
    answers = list(table.answers.values())
    if len(answers) > 1:
        machine.choose_outcome("a table gives its answers in no particular order")
        machine.most_answers = max(machine.most_answers, len(answers))
        first = machine.table_order % len(answers)
        answers = answers[::-1] if machine.table_order < 0 else answers[first:] + answers[:first]
    return machine.choose((table.goal,), ((machine.build(each, {}),) for each in answers))


@PRIMITIVES.define("abolish_all_tables/0")
def _abolish(machine: Machine) -> bool:
    machine.tables = {
        key: each for key, each in machine.tables.items() if type(each) is Table and not each.complete
    }
    return True


HANDLERS: Handlers = {Table: _give_answers, ExitTabled: _take_answer}

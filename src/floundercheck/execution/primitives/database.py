"""Assert, retract and global variables, all on the run's private database."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.errors import Unmodelled, error, indicator, type_error
from floundercheck.execution.interpreter.incidents import Construct, report
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.metacalls import strip_module
from floundercheck.execution.interpreter.procedures import IndexedClause, Procedure
from floundercheck.execution.interpreter.resolution import current_procedure, notice_multifile
from floundercheck.execution.interpreter.suspensions import watching
from floundercheck.execution.interpreter.values import Frame, Ref, deref, is_atom
from floundercheck.execution.primitives.decompilation import is_kept_as_written
from floundercheck.execution.primitives.registry import Registry, atom_name
from floundercheck.program.assertions import ASSERTS
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.predicates import USER, Clause, Predicate
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, variables

PRIMITIVES = Registry()
_RULES_PER_CELL = 32  # a change copies the list of rules, which is quick


@dataclass(slots=True)
class Erase:
    """An instruction: remove the rule whose number `index` has been bound to."""

    predicate: Predicate
    rules: list[IndexedClause]
    index: Ref


def _predicate(machine: Machine, term: Term, module: str) -> tuple[Predicate, Struct]:
    head, module = strip_module(machine, term, module)
    if type(head) is not Struct:
        raise type_error("callable", head)
    return machine.program.resolve(module, head.name, len(head.args)), head


def _dynamic(machine: Machine, term: Term, module: str) -> tuple[Predicate, Struct]:
    predicate, head = _predicate(machine, term, module)
    if predicate.builtin or head.name in (",", ";", ":", "=>", "?=>", "-->", "->"):
        raise Unmodelled(f"changing {predicate} is not modelled")
    if predicate.defined and predicate.module == USER != strip_module(machine, term, module)[1]:
        raise Unmodelled(f"changing {predicate}, which this module inherits from user, is not modelled")
    # The database is not known if a directive could not be run, which may have made the predicate dynamic.
    if predicate.defined and not predicate.dynamic and predicate not in machine.database.procedures:
        culprit = indicator(head.name, len(head.args))
        raise error("permission_error", Struct("modify"), Struct("static_procedure"), culprit)
    return predicate, head


def _clause_parts(machine: Machine, term: Term) -> tuple[Term, Term, str]:
    term, module = strip_module(machine, term, machine.activation.module)
    head, body = term.args if has_functor(term, ":-", 2) else (term, Struct("true"))
    return head, deref(body), module


def _replace(machine: Machine, predicate: Predicate, rules: Iterable[IndexedClause]) -> bool:
    procedure = machine.database.procedures[predicate] = Procedure(rules, passing=True)
    machine.charge(len(procedure.rules) // _RULES_PER_CELL)
    return True


def _new_rule(machine: Machine, term: Term) -> tuple[Predicate, IndexedClause]:
    head, body, module = _clause_parts(machine, term)
    predicate, head = _dynamic(machine, head, module)
    if type(body) is Ref:
        raise Unmodelled("asserting a clause whose body is a variable is not modelled")
    if type(body) is not Struct:
        raise type_error("callable", body)
    report(machine, "dropped", Construct.primitive(machine.activation), watching(machine.unbound(term)))
    text = machine.snapshot(Struct("", (body, *head.args)))
    assert type(text) is Struct
    clause = Clause(text.args[1:], text.args[0], module, None)
    return predicate, IndexedClause(
        clause, compile_goal(machine.program, clause.body, module, None, head=clause.args)
    )


@PRIMITIVES.define("assert/1 assertz/1")
def _assertz(machine: Machine, term: Term) -> bool:
    predicate, rule = _new_rule(machine, term)
    return _replace(machine, predicate, [*current_procedure(machine, predicate).rules, rule])


@PRIMITIVES.define("asserta/1")
def _asserta(machine: Machine, term: Term) -> bool:
    predicate, rule = _new_rule(machine, term)
    return _replace(machine, predicate, [rule, *current_procedure(machine, predicate).rules])


def _assert_with_handle(at_end: bool, machine: Machine, term: Term, handle: Term) -> bool:
    if type(handle) is not Ref:
        raise error("uninstantiation_error", handle)
    machine.choose_outcome("a handle is taken to be an atom")
    predicate, rule = _new_rule(machine, term)
    count = machine.database.flags.get("$clauses", 0)
    assert type(count) is int
    machine.database.flags["$clauses"], rule.handle = count + 1, f"<clause>({count})"
    rules = current_procedure(machine, predicate).rules
    _replace(machine, predicate, [*rules, rule] if at_end else [rule, *rules])
    return machine.unify(handle, Struct(rule.handle))


PRIMITIVES.update({(name, 2): partial(_assert_with_handle, name != "asserta") for name in ASSERTS})


@PRIMITIVES.define("$erase_clause/1")
def _erase_clause(machine: Machine, handle: Term) -> bool:
    for predicate, procedure in machine.database.procedures.items():
        machine.charge(1 + len(procedure.rules) // _RULES_PER_CELL)
        kept = [rule for rule in procedure.rules if rule.handle != atom_name(handle)]
        if len(kept) < len(procedure.rules):
            return _replace(machine, predicate, kept)
    raise Unmodelled("erasing what is no clause, or is one no longer, is not modelled")


def _candidates(machine: Machine, predicate: Predicate, head: Struct) -> list[IndexedClause]:
    if not predicate.defined and predicate not in machine.database.procedures:
        return []
    rules = current_procedure(machine, predicate).select(head.args, machine)
    machine.charge(len(rules) // _RULES_PER_CELL)
    return rules


def _instance(machine: Machine, predicate: Predicate, rule: IndexedClause, *extra: Term) -> tuple[Term, ...]:
    clause = rule.clause
    if not is_kept_as_written(machine.program, predicate, rule):
        raise Unmodelled("how Prolog gives this clause back is not modelled")
    return (*machine.build_all((*clause.args, clause.body), {}), *extra)


@PRIMITIVES.define("clause/2")
def _clause(machine: Machine, term: Term, body: Term) -> bool:
    predicate, head = _predicate(machine, term, machine.activation.module)
    notice_multifile(machine, predicate)
    if predicate.defined and not predicate.dynamic:
        machine.code.refuse_flags("protect_static_code")
        if predicate.builtin or not isinstance(procedure := machine.code.definition(predicate), Procedure):
            raise Unmodelled(f"the clauses of the built-in {predicate} are not known")
        rules = procedure.select(head.args, machine)
    else:
        rules = _candidates(machine, predicate, head)
    return machine.choose((*head.args, body), (_instance(machine, predicate, rule) for rule in rules))


def _refuse_waking(machine: Machine, pattern: Term) -> None:
    if any(ref.is_attributed for ref in machine.unbound(pattern)):
        raise Unmodelled("retracting with a pattern that wakes goals is not modelled")


@PRIMITIVES.define("retract/1")
def _retract(machine: Machine, term: Term) -> bool:
    head, body, module = _clause_parts(machine, term)
    predicate, head = _dynamic(machine, head, module)
    rules, index = _candidates(machine, predicate, head), Ref()
    _refuse_waking(machine, term)
    machine.push(Erase(predicate, rules, index), machine.frame)
    instances = (_instance(machine, predicate, rule, number) for number, rule in enumerate(rules))
    return machine.choose((*head.args, body, index), instances)


def _erase(machine: Machine, step: Erase, _: Frame) -> bool:
    index = deref(step.index)
    assert type(index) is int
    rules = current_procedure(machine, step.predicate).rules.copy()
    if step.rules[index] in rules:
        rules.remove(step.rules[index])
    return _replace(machine, step.predicate, rules)


@PRIMITIVES.define("retractall/1")
def _retractall(machine: Machine, term: Term) -> bool:
    predicate, head = _dynamic(machine, term, machine.activation.module)
    _refuse_waking(machine, term)
    procedure, doomed = current_procedure(machine, predicate), set()
    for rule in procedure.select(head.args, machine):
        machine.charge(1)
        if machine.unifier(head, head.with_args(machine.build_all(rule.clause.args, {}))) is not None:
            doomed.add(rule)
    return _replace(machine, predicate, [rule for rule in procedure.rules if rule not in doomed])


@PRIMITIVES.define("nb_setval/2")
def _nb_setval(machine: Machine, key: Term, value: Term) -> bool:
    if any(ref.is_attributed for ref in machine.unbound(value)) or atom_name(key) in machine.backtrackable:
        raise Unmodelled("nb_setval/2 is not modelled where a goal waits on the value, or after b_setval/2")
    machine.database.variables[atom_name(key)] = machine.snapshot(value)
    machine.pin_copies()
    return True


@PRIMITIVES.define("b_setval/2")
def _b_setval(machine: Machine, key: Term, value: Term) -> bool:
    machine.charge(len(machine.backtrackable))
    machine.assign(machine, "backtrackable", {**machine.backtrackable, atom_name(key): value})
    return True


@PRIMITIVES.define("nb_getval/2 b_getval/2")
def _getval(machine: Machine, key: Term, value: Term) -> bool:
    name = atom_name(key)
    known = machine.backtrackable if name in machine.backtrackable else machine.database.variables
    if name not in known:
        if name.startswith("$") or machine.program.resolve(USER, "exception", 3).defined:
            raise Unmodelled(f"the global variable {name} has not been set, but Prolog may set it")
        machine.choose_outcome(f"the global variable {name} is taken not to be set by code that was not read")
        raise error("existence_error", Struct("variable"), key)
    stored = known[name]
    if known is not machine.backtrackable and isinstance(stored, Struct | Var):
        if stored not in machine.memory:  # each read gives the same term, with variables of this run
            machine.memory[stored] = machine.build(stored, {}) if variables(stored) else stored
        stored = machine.memory[stored]
    return machine.unify(value, stored)


@PRIMITIVES.define("nb_delete/1")
def _nb_delete(machine: Machine, key: Term) -> bool:
    if atom_name(key) in machine.backtrackable:
        raise Unmodelled("nb_delete/1 is not modelled after b_setval/2")
    machine.database.variables.pop(atom_name(key), None)
    return True


@PRIMITIVES.define("nb_current/2")
def _nb_current(machine: Machine, key: Term, value: Term) -> bool:
    if not is_atom(key) or key.name.startswith("$"):
        raise Unmodelled("Prolog's own global variables are not known")
    is_set = key.name in machine.backtrackable or key.name in machine.database.variables
    return is_set and _getval(machine, key, value)


@PRIMITIVES.define("get_flag/2")
def _get_flag(machine: Machine, key: Term, value: Term) -> bool:
    return machine.unify(value, machine.database.flags.get(_flag_name(key), 0))


@PRIMITIVES.define("set_flag/2")
def _set_flag(machine: Machine, key: Term, value: Term) -> bool:
    if not (is_atom(value) or (isinstance(value, int | float) and abs(value) < 2**62)):
        raise Unmodelled("this value of a flag is not modelled")
    machine.database.flags[_flag_name(key)] = value
    return True


def _flag_name(key: Term) -> str:
    if not is_atom(key) or not key.name:
        raise Unmodelled("a flag whose key is not an atom is not modelled")
    return key.name


HANDLERS: Handlers = {Erase: _erase}

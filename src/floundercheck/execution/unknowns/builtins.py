"""Calls of built-ins whose arguments hold unknowns.

A test decides something of them, a calculation becomes a condition, and a built-in that only passes terms
on runs as it is. For any other, the unknowns first get values, as far as its signature needs them.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.interpreter import PRIMITIVES
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Frame, Ref, deref
from floundercheck.execution.unknowns.calculations import calculate
from floundercheck.execution.unknowns.dicts import DICT_ARGUMENTS, open_dict, prepare_dict
from floundercheck.execution.unknowns.machine import LazyMachine
from floundercheck.execution.unknowns.unknown import GROUND, LIST
from floundercheck.execution.unknowns.values import fix_for, fix_inputs, fix_length, fix_spine, fix_template
from floundercheck.program.core.argument_types import EVERY_SORT, TYPES, Sort
from floundercheck.program.core.goals import Call
from floundercheck.program.core.signatures import Signature, Typed
from floundercheck.syntax.terms import Struct, Term, struct

Run: TypeAlias = Callable[[Machine, Call, Frame], bool]

_TESTS = {
    **{name: TYPES[name].sorts for name in ("number", "float", "string", "atomic", "compound")},
    "var": Sort(0),
    "nonvar": EVERY_SORT,
    "atom": Sort.ATOM,
    "integer": Sort.INTEGER,
    "rational": Sort.INTEGER | Sort.RATIONAL,
    "callable": Sort.ATOM | Sort.COMPOUND | Sort.CELL,
    "is_list": LIST,
    "is_dict": Sort.DICT,
}
# These do not look into the terms that they are given, or have been told that unknowns are ground.
_PASSING = frozenset(
    """ground nonground write writeln print writeq write_canonical portray_clause print_message debug assert
    asserta assertz retract retractall clause copy_term duplicate_term copy_term_nat term_variables numbervars
    throw nb_setval b_setval nb_getval b_getval put_attr get_attr attvar term_attvars frozen acyclic_term
    cyclic_term strip_module same_term ?= unifiable unify_with_occurs_check setup_call_cleanup call_cleanup
    call_residue_vars limit setarg nb_setarg arg functor =.. compound_name_arity compound_name_arguments
    format sort msort keysort get_dict $memorise $recall $raise_roughly $dict_parts $dict_pair $make_dict
    $unspecified $call_instance $begin_capture $end_capture""".split()  # noqa: SIM905
)


def call(machine: LazyMachine, goal: Call, frame: Frame, run: Run) -> bool:
    """Calls a built-in, by `run` if it can be made to work on its arguments."""
    predicate = goal.predicate
    name, primitive = predicate.name, machine.code.primitives.get(predicate.key)
    if predicate.clauses and name not in DICT_ARGUMENTS:
        return run(machine, goal, frame)
    args = tuple(map(deref, machine.build_all(goal.args, frame.bindings)))
    if name in DICT_ARGUMENTS and len(args) > 1:
        prepare_dict(machine, name, args)
    if predicate.clauses or not machine.open_unknowns(*args):
        return run(machine, goal, frame)
    machine.activate(goal, args, frame)
    if predicate.key == ("format", 3) and type(args[0]) is Ref and machine.is_unknown(args[0]):
        machine.fix(args[0], [Struct("user_output")])
        return call(machine, goal, frame, run)
    if name in _TESTS and primitive:
        tested = machine.split(args[0])[1] if name == "is_list" else args[0]
        if (
            type(tested) is Ref
            and tested in machine.unknowns
            and not _has_sort(machine, tested, _TESTS[name])
        ):
            return False
        if name == "is_dict":
            open_dict(machine, args[0])
        return machine.is_unknown(deref(tested)) or run(machine, goal, frame)
    if name in ("==", "\\==", "=@=", "\\=@=") and ("@" not in name or not machine.unbound(*args)):
        machine.is_negated = name.startswith("\\")
        try:
            return machine.identical(*args) != machine.is_negated
        finally:
            machine.is_negated = False
    signature = predicate.signature and predicate.signature.of_call(machine.rebuild_all(args, lambda r: r))
    if signature:
        _narrow(machine, signature)
    if primitive and (outcome := _on_primitive(machine, goal, primitive, args, signature)) is not None:
        return outcome
    try:
        return run(machine, goal, frame)
    except (Thrown, Unmodelled) as stop:
        culprits = (
            stop.unbound if isinstance(stop, Thrown) else [] if name in ("throw", "$unspecified") else args
        )
        if not machine.open_unknowns(*culprits):
            raise
        machine.fix_all(*culprits)
        return call(machine, goal, frame, run)


def _on_primitive(
    machine: LazyMachine,
    goal: Call,
    primitive: Primitive,
    args: tuple[Term, ...],
    signature: Signature | None,
) -> bool | None:
    """The outcome of a primitive on unknowns, or None once they have the values that it needs to run."""
    name, key = goal.predicate.name, goal.predicate.key
    if name == "format":
        fix_template(machine, args)
    if (outcome := calculate(machine, key, primitive, args)) is not None:
        return outcome
    if name == "length":
        fix_length(machine, *args)
    elif name in ("$tree", "$tree_argument"):  # of library(assoc)
        if type(tree := args[0]) is Ref:
            machine.fix(tree, [struct("t", Ref(), Ref(), Struct("-"), Struct("t"), Struct("t")), Struct("t")])
    elif name == "$skip_list":
        fix_spine(machine, args[1])
    elif name not in _PASSING:
        fix_inputs(machine, args, signature, is_constraint=key not in PRIMITIVES)
    elif signature and name != "format":
        for term, type_ in _needed(machine, signature):
            fix_for(machine, term, type_)
    return None


def _has_sort(machine: LazyMachine, ref: Ref, sorts: Sort) -> bool:
    unknown = machine.unknowns[ref]
    if not (unknown.sorts & sorts and unknown.sorts & ~sorts):
        machine.refusals += unknown.decisions
        return bool(unknown.sorts & sorts)
    options = machine.preferences(machine.place, [ref])
    was_typed = unknown.is_typed
    holds = machine.decide(
        machine.place, [ref], options, lambda it: machine.narrow(ref, GROUND, sorts if it else ~sorts)
    )
    unknown.is_typed = was_typed or bool(holds)
    return bool(holds)


def _narrow(machine: LazyMachine, signature: Signature) -> None:
    """Gives the unknowns among a built-in's arguments the types that its signature takes."""
    for term, type_ in (*signature.takes, *_needed(machine, signature)):
        if not (refs := machine.open_unknowns(term)):
            continue
        if type_.name == "stream":
            machine.fix(refs[0], [Struct("user_input" if signature.stand_in else "user_output")])
        elif type_.name in ("expression", "fd_expression", "domain"):
            for ref in refs:
                machine.narrow(ref, Struct(type_.name))
        elif type_.name == "text":
            machine.narrow(term, GROUND, type_.sorts & ~LIST if deref(term) in refs else type_.sorts)
        elif type_.name != "char":
            machine.narrow(term, type_.as_term())


def _needed(machine: LazyMachine, signature: Signature) -> Sequence[Typed]:
    """The way to meet the call's needs that leaves most to be decided later."""
    met = (way for way in signature.needs if not any(machine.unbound(t) == [deref(t)] for t, _ in way))
    return min(met, key=lambda way: sum(machine.is_unknown(deref(term)) for term, _ in way), default=())

"""Calls on unknowns that are kept as conditions: arithmetic, and the built-ins that work on text."""

from sys import maxunicode

from floundercheck.execution.interpreter.code import Primitive
from floundercheck.execution.interpreter.errors import Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref, is_compound
from floundercheck.execution.unknowns.conditions import Condition
from floundercheck.execution.unknowns.machine import LazyMachine
from floundercheck.execution.unknowns.unknown import GROUND, NUMBER, TEXT, kind_of_parts, text_of
from floundercheck.program.core.argument_types import EVERY_SORT, Sort, sort_of
from floundercheck.syntax.terms import Struct, Term, functor_names, make_list, struct

_CALCULATIONS = frozenset(
    """is < > =< >= =:= =\\= succ plus @< @> @=< @>= compare char_type code_type char_code atom_length
    string_length atom_string string_to_atom text_to_string atom_number number_string number_codes
    number_chars atom_codes atom_chars string_codes string_chars name upcase_atom downcase_atom
    string_upper string_lower string_code atom_concat string_concat sub_atom sub_string atomic_list_concat
    split_string""".split()  # noqa: SIM905
)
# Those that may fail though their results are unbound, as may any that takes a text apart.
_PARTIAL = frozenset(
    [
        "char_type",
        "code_type",
        "atom_number",
        "number_string",
        "sub_atom",
        "sub_string",
        "succ",
        "string_code",
        "functor",
    ]
)
# For those that take a text apart: the positions of the text, the parts and any glue, and the parts' kind.
_SPLITTERS = {
    ("atom_codes", 2): (0, 1, None, "code"),
    ("string_codes", 2): (0, 1, None, "code"),
    ("name", 2): (0, 1, None, "code"),
    ("atom_chars", 2): (0, 1, None, "char"),
    ("string_chars", 2): (0, 1, None, "char"),
    ("atomic_list_concat", 3): (2, 0, 1, "atom"),
    ("split_string", 4): (0, 3, 1, "string"),
}


def calculate(
    machine: LazyMachine, key: tuple[str, int], primitive: Primitive, args: tuple[Term, ...]
) -> bool | None:
    """The outcome of the call, or None if its inputs must get values so that it can really be made."""
    if key in _SPLITTERS and (parts := _split(machine, key, args)) is not None:
        return machine.unify(args[_SPLITTERS[key][1]], parts)
    if key == ("=..", 2) and type(whole := args[0]) is Ref and _is_free(machine, whole):
        return _take_apart(machine, primitive, whole, args[1])
    return _keep(machine, key[0], primitive, args) if _is_calculation(machine, key[0], args) else None


def _is_calculation(machine: LazyMachine, name: str, args: tuple[Term, ...]) -> bool:
    """Whether the call has one answer at most, and no effect."""
    match name:
        case "format":
            return len(args) == 3 and is_compound(args[0])
        case "between":
            return not machine.unbound(args[2])
        case "functor":
            return machine.is_unknown(args[0]) and any(type(each) is Ref for each in args[1:])
    return name in _CALCULATIONS


def _keep(machine: LazyMachine, name: str, primitive: Primitive, args: tuple[Term, ...]) -> bool | None:
    """Keeps the call as a condition, whose results are unknowns too. None if it must really be made."""
    outputs, inputs, place = machine.unbound(*args), machine.open_unknowns(*args), machine.place
    if not inputs:
        return None
    fresh = {ref: Ref() for ref in outputs}
    own, conditions = machine.rebuild_all(args, fresh.__getitem__), machine.conditions
    try:
        first = conditions.outcome(primitive, own)
    except Unmodelled:
        first = None
    if isinstance(first, Thrown) and "instantiation_error" in functor_names(first.ball):
        return None

    def take(outcome: bool | None) -> bool:
        conditions.conditions.append(Condition(primitive, own, outcome, machine.decisions.latest))
        if conditions.allow(*inputs):
            return True
        conditions.conditions.pop()
        return False

    options: list[bool | None] = [*machine.preferences(place, inputs)]
    may_fail = name in _PARTIAL or (name.endswith("concat") and args[-1] not in outputs)
    if outputs and isinstance(first, tuple) and not may_fail:
        options = [True]
    if machine.wants_error():
        options.insert(0, None)
    if not (outcome := machine.decide(place, inputs, options, take)):
        return outcome
    values = conditions.values([*fresh.values(), *inputs])[: len(fresh)] if fresh else ()
    if any(is_compound(each) or type(each) is Ref for each in values):
        machine.fix_all(*args)
        return None
    lineage = (*max((machine.unknowns[ref].lineage for ref in inputs), key=len), place)
    for ref, value in zip(fresh.values(), values, strict=True):
        sort = sort_of(value) or EVERY_SORT
        unknown = machine.unknowns[machine.unknown(GROUND, lineage, ref)]
        unknown.is_derived, unknown.is_typed, unknown.sorts = True, True, NUMBER if sort in NUMBER else sort
        unknown.decisions = machine.blamed(*inputs)[-8:]
    return machine.unify_all(outputs, fresh.values())


def _split(machine: LazyMachine, key: tuple[str, int], args: tuple[Term, ...]) -> Term | None:
    """For a call such as `atom_codes/2` on an unknown text: new unknown parts, which from now on make it."""
    at, parts_at, glue_at, kind = _SPLITTERS[key]
    text, glue = args[at], "" if glue_at is None else text_of(args[glue_at])
    if not (_is_free(machine, text) and type(text) is Ref and glue is not None):
        return None
    if glue_at is not None and not machine.unbound(args[parts_at]):
        return None
    parts: Term = machine.unknown(struct("list", Struct(kind)), machine.unknowns[text].lineage)
    if glue_at is not None:
        rest = parts if glue else None
        parts = make_list([machine.unknown(Struct(kind))], rest)
    sorts = machine.unknowns[text].sorts & TEXT
    is_string = sorts is Sort.STRING or (sorts is TEXT and "string" in key[0])

    def join(plain: Machine, whole: Term, items: Term) -> bool:
        texts = (
            chr(each) if type(each) is int and 0 <= each <= maxunicode else text_of(each) or ""
            for each in plain.items(items)
        )
        joined = (glue[:1] if kind == "string" else glue).join(texts)
        return plain.unify(whole, joined if is_string else Struct(joined))

    return parts if sorts and _define(machine, text, join, parts) else None


def _take_apart(machine: LazyMachine, univ: Primitive, whole: Ref, wanted: Term) -> bool | None:
    items, tail = machine.split(wanted)
    if items and type(tail) is not Ref and not machine.unbound(items[0]):  # the call can build the term
        machine.fix_all(items[0])
        return None
    unknown = machine.unknowns[whole]
    lineage, kind = (*unknown.lineage, machine.place), kind_of_parts(unknown.kind)
    front = [unknown.kind.args[0] if unknown.kind.name == "row" else machine.unknown(Struct("atom"), lineage)]
    if Sort.ATOM not in unknown.sorts:
        front.append(machine.unknown(kind, lineage))
    parts = make_list(front, machine.unknown(struct("list", kind), lineage))
    return _define(machine, whole, univ, parts) and machine.unify(wanted, parts)


def _is_free(machine: LazyMachine, term: Term) -> bool:
    return type(term) is Ref and term in machine.unknowns and not machine.unknowns[term].is_derived


def _define(machine: LazyMachine, ref: Ref, run: Primitive, parts: Term) -> bool:
    """Makes `ref` the result of `run` on the unknown `parts`, ahead of all other conditions."""
    conditions, unknown = machine.conditions, machine.unknowns[ref]
    conditions.conditions.insert(0, Condition(run, (ref, parts), True, machine.decisions.latest))
    unknown.is_derived = True
    if not conditions.allow(ref):
        del conditions.conditions[0]
        unknown.is_derived = False
    return unknown.is_derived

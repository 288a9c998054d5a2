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
from floundercheck.execution.interpreter.values import Frame, Ref, deref, is_atom, is_compound
from floundercheck.execution.unknowns.conditions import Condition
from floundercheck.execution.unknowns.machine import LazyMachine
from floundercheck.execution.unknowns.unknown import GROUND, LIST, NUMBER, TEXT, kind_of_parts, text_of
from floundercheck.program.core.argument_types import EVERY_SORT, TYPES, ArgumentType, Degree, Sort, sort_of
from floundercheck.program.core.closures import GRAMMAR_BODY
from floundercheck.program.core.goals import Call
from floundercheck.program.core.signatures import Signature, Typed
from floundercheck.syntax.dicts import dict_pairs, is_dict, make_dict
from floundercheck.syntax.terms import NIL, Struct, Term, Var, functor_names, has_functor, make_list, struct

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
_CALCULATIONS = frozenset(
    """is < > =< >= =:= =\\= succ plus @< @> @=< @>= compare char_type code_type char_code atom_length
    string_length atom_string string_to_atom text_to_string atom_number number_string number_codes
    number_chars atom_codes atom_chars string_codes string_chars name upcase_atom downcase_atom
    string_upper string_lower string_code atom_concat string_concat sub_atom sub_string atomic_list_concat
    split_string""".split()  # noqa: SIM905
)
# The ends of the names of those that may fail though their results are unbound.
_PARTIAL = (
    "concat",
    "_type",
    "_number",
    "number_string",
    "sub_atom",
    "sub_string",
    "succ",
    "_code",
    "functor",
)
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
_DICT_ARGUMENTS = {".": 0, "dict_pairs": 0, "get_dict": 1, "del_dict": 1, "put_dict": 1, ":<": 1, ">:<": 1}
_LENGTHS = (1, 0, 2, 3)


def call(machine: LazyMachine, goal: Call, frame: Frame, run: Run) -> bool:
    """Calls a built-in, by `run` if it can be made to work on its arguments."""
    predicate = goal.predicate
    name, primitive = predicate.name, machine.code.primitives.get(predicate.key)
    if predicate.clauses and name not in _DICT_ARGUMENTS:
        return run(machine, goal, frame)
    args = tuple(map(deref, machine.build_all(goal.args, frame.bindings)))
    if name in _DICT_ARGUMENTS and len(args) > 1:
        _prepare_dict(machine, name, args)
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
            _open_dict(machine, args[0])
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
    """Its outcome, or None once the primitive can run as it is."""
    name, key = goal.predicate.name, goal.predicate.key
    if key in _SPLITTERS and (parts := _split(machine, key, args)) is not None:
        return machine.unify(args[_SPLITTERS[key][1]], parts)
    if key == ("=..", 2) and _is_free(machine, whole := args[0]) and type(whole) is Ref:
        items, tail = machine.split(args[1])
        if items and type(tail) is not Ref and not (type(items[0]) is Ref and machine.unbound(items[0])):
            machine.fix_all(items[0])
            return None
        lineage = (*machine.unknowns[whole].lineage, machine.place)
        kind = machine.unknowns[whole].kind
        front = [kind.args[0] if kind.name == "row" else machine.unknown(Struct("atom"), lineage)]
        front += [machine.unknown(kind_of_parts(kind), lineage)] * (
            Sort.ATOM not in machine.unknowns[whole].sorts
        )
        parts = make_list(front, machine.unknown(struct("list", kind_of_parts(kind)), lineage))
        return _define(machine, whole, primitive, parts) and machine.unify(args[1], parts)
    if name == "format":
        _fix_template(machine, args)
    if (
        _is_calculation(machine, name, args)
        and (outcome := _calculate(machine, name, primitive, args)) is not None
    ):
        return outcome
    if name == "length":
        _fix_length(machine, *args)
    elif name in ("$tree", "$tree_argument"):  # of library(assoc)
        if type(tree := args[0]) is Ref:
            machine.fix(tree, [struct("t", Ref(), Ref(), Struct("-"), Struct("t"), Struct("t")), Struct("t")])
    elif name == "$skip_list":
        _fix_spine(machine, args[1])
    elif name not in _PASSING:
        _fix_inputs(machine, args, signature, is_constraint=key not in PRIMITIVES)
    elif signature and name != "format":
        for term, type_ in _needed(machine, signature):
            _fix(machine, term, type_)
    return None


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


def _has_sort(machine: LazyMachine, ref: Ref, sorts: Sort) -> bool:
    unknown = machine.unknowns[ref]
    if not (unknown.sorts & sorts and unknown.sorts & ~sorts):
        machine.refusals += unknown.decisions
        return bool(unknown.sorts & sorts)
    options = machine.preferences(machine.place, [ref])
    take = lambda holds: machine.narrow(ref, GROUND, sorts if holds else ~sorts)  # noqa: E731
    was_typed, holds = unknown.is_typed, machine.decide(machine.place, [ref], options, take)
    unknown.is_typed = was_typed or bool(holds)
    return bool(holds)


def _narrow(machine: LazyMachine, signature: Signature) -> None:
    """An input is taken to be what the built-in is meant for."""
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


def _is_free(machine: LazyMachine, term: Term) -> bool:
    return type(term) is Ref and term in machine.unknowns and not machine.unknowns[term].is_derived


def _calculate(machine: LazyMachine, name: str, primitive: Primitive, args: tuple[Term, ...]) -> bool | None:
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
    is_joining = name.endswith("concat") and args[-1] in outputs
    if outputs and isinstance(first, tuple) and (is_joining or not name.endswith(_PARTIAL)):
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
    """Unknown parts for an unknown text, which from now on is what they make together."""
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
        texts = (chr(each) if type(each) is int else text_of(each) or "" for each in plain.items(items))
        joined = (glue[:1] if kind == "string" else glue).join(texts)
        return plain.unify(whole, joined if is_string else Struct(joined))

    return parts if sorts and _define(machine, text, join, parts) else None


def _define(machine: LazyMachine, ref: Ref, run: Primitive, parts: Term) -> bool:
    """Has an unknown computed from new ones, before any other condition looks at it."""
    conditions, unknown = machine.conditions, machine.unknowns[ref]
    conditions.conditions.insert(0, Condition(run, (ref, parts), True, machine.decisions.latest))
    unknown.is_derived = True
    if not conditions.allow(ref):
        del conditions.conditions[0]
        unknown.is_derived = False
    return unknown.is_derived


def _fix_template(machine: LazyMachine, args: tuple[Term, ...]) -> None:
    template, given = (args[0], Struct(NIL)) if len(args) == 1 else args[-2:]
    if type(template) is Ref:
        _fix_spine(machine, given, (0,))
        machine.fix(template, [Struct("~w" * len(machine.split(given)[0]) or "text")])


def _fix_length(machine: LazyMachine, items: Term, length: Term) -> None:
    if type(length) is Ref and machine.unbound(machine.split(items)[1]):
        machine.fix(length, _LENGTHS)
    if type(deref(length)) is Ref:
        _fix_spine(machine, items)


def _fix_spine(machine: LazyMachine, items: Term, lengths: Sequence[int] = _LENGTHS) -> None:
    front, tail = machine.split(items)
    if type(tail) is Ref and tail in machine.unknowns and machine.unknowns[tail].sorts & LIST:
        lengths = sorted(lengths, key=lambda length: length > 0) if front else lengths
        machine.fix(tail, [make_list([Ref() for _ in range(length)]) for length in lengths])


def _fix(machine: LazyMachine, term: Term, type_: ArgumentType) -> None:
    """Chooses as much of the term as a built-in needs that takes this type."""
    if type_.element:
        _fix_spine(machine, term)
        for item in machine.split(term)[0]:
            _fix(machine, item, type_.element)
    elif type_.degree is Degree.GROUND:
        machine.fix_all(term)
    elif type_.degree is not Degree.ANY and type(ref := deref(term)) is Ref:
        if type_.name == "dict":
            _open_dict(machine, ref)
        elif type_.extra is not None:
            fix_closure(machine, ref, [0] * type_.extra)
        else:
            shapes = [
                struct("-", Ref(), Ref()),
                *(Struct("f", tuple(Ref() for _ in range(n))) for n in (1, 3)),
            ]
            machine.fix(ref, shapes if type_.name in ("pair", "compound") else [Struct("a"), *shapes])


def _fix_inputs(
    machine: LazyMachine, args: tuple[Term, ...], signature: Signature | None, *, is_constraint: bool
) -> None:
    for term, type_ in (*signature.takes, *signature.gives) if signature and is_constraint else ():
        if type_.element:
            _fix_spine(machine, term, (2, 1, 3, 0))
    for number, ref in enumerate(machine.open_unknowns(*args), 1):
        machine.fix(ref, [number, number + 1, 0, number + 9, 99] if is_constraint else ())
    machine.fix_all(*args)


def fix_closure(machine: LazyMachine, closure: Term, extra: Sequence[Term]) -> None:
    """An unknown goal does nothing but succeed, with its arguments ground, or fail."""
    while type(closure := deref(closure)) is Struct and closure.name in (":", GRAMMAR_BODY) and closure.args:
        if closure.name == GRAMMAR_BODY and type(body := deref(closure.args[0])) is Ref:
            return machine.fix(body, [Struct(NIL)])
        if type(module := deref(closure.args[0])) is Ref:
            machine.fix(module, [Struct(machine.frame.activation.module)])
        closure = closure.args[-1]
    if type(closure) is Ref and closure in machine.unknowns:
        bodies = [Struct("true" if each else "fail") for each in machine.preferences(machine.place, ())]
        names = make_list([machine.unknown() if machine.unbound(each) else Var() for each in extra])
        machine.fix(closure, [struct(">>", names, body) if extra else body for body in bodies])
    return None


def _open_dict(machine: LazyMachine, term: Term) -> None:
    if type(ref := deref(term)) is Ref and ref in machine.unknowns:
        tag, kind = machine.unknown(Struct("atom")), kind_of_parts(machine.unknowns[ref].kind)
        if machine.assume_equal(ref, make_dict(tag, [])):
            made = deref(ref)
            assert type(made) is Struct
            machine.dicts[tag] = made, kind, set()


def _prepare_dict(machine: LazyMachine, name: str, args: tuple[Term, ...]) -> None:
    """A made-up dict gets each key when it is first asked for it."""
    at = _DICT_ARGUMENTS[name]
    _open_dict(machine, args[at])
    if name in (":<", ">:<") or (name == "put_dict" and len(args) == 3):
        _open_dict(machine, args[0])
    term, asked = deref(args[at]), args[1 - at]
    if not is_dict(term) or term.args[0] not in machine.dicts or name in ("dict_pairs", "put_dict"):
        return
    made, kind, absent = machine.dicts[term.args[0]]
    if type(asked := deref(asked)) is Ref:
        machine.fix(asked)
    for key in [pair.args[0] for pair in dict_pairs(asked)] if is_dict(asked) else [deref(asked)]:
        if is_atom(key) and key.name not in absent and not _has_key(term, key) and not _has_key(made, key):
            options = (True,) if name == "." else machine.preferences(machine.place, ())
            if not machine.decisions.choose(machine.place, options):
                absent.add(key.name)
                continue
            value = machine.unknown(kind)
            for each in {made, term}:  # no other term is changed in place, since none is as little known
                items = [(pair.args[0], pair.args[1]) for pair in dict_pairs(each)]
                each.args = make_dict(each.args[0], [*items, (key, value)]).args


def _has_key(term: Struct, key: Struct) -> bool:
    return any(has_functor(pair.args[0], key.name, 0) for pair in dict_pairs(term))

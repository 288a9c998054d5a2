"""Between JSON text and terms, in memory. `builtins/libraries/json.pl` makes dicts of the objects."""

import json
from typing import Any

from floundercheck.execution.interpreter.errors import Unmodelled, rough_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.primitives.registry import Registry
from floundercheck.execution.primitives.text import atom, atomic_text, made, proper_text
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor, make_list, split_list, struct

PRIMITIVES = Registry()
_OBJECT = "$object"
_CONSTANTS = {"true": True, "false": False, "null": None}
_STARTS = tuple('[{"-/tfn0123456789')  # of what SWI-Prolog may take for JSON, though it is none


def _term(value: Any) -> Term:
    if isinstance(value, list):
        return make_list([_term(each) for each in value])
    if value is None or isinstance(value, bool):
        return Struct(json.dumps(value))
    assert isinstance(value, Struct | str | int | float)
    return value


def _object(members: list[tuple[str, Any]]) -> Term:
    if any(key.lstrip("-").isdigit() for key, _ in members):
        raise Unmodelled("releases differ in whether a key of digits is an integer")
    return struct(_OBJECT, make_list([struct("-", atom(key), _term(value)) for key, value in members]))


def _refuse(_: str) -> None:
    raise ValueError


@PRIMITIVES.define("$json_parsed/2")
def _parsed(machine: Machine, source: Term, result: Term) -> bool:
    text = proper_text(machine, source)
    machine.charge(len(text) // 2)
    try:
        term = _term(json.loads(text, object_pairs_hook=_object, parse_constant=_refuse))
    except (ValueError, RecursionError):
        if text.lstrip().startswith(_STARTS):
            raise Unmodelled("what is read from text that is almost JSON is not modelled") from None
        raise rough_error(struct("syntax_error", struct("json", Struct("illegal_json")))) from None
    return machine.unify(result, term)


def _value(machine: Machine, term: Term) -> Any:
    machine.charge(1)
    if has_functor(term, _OBJECT, 1):
        members = (each.args for each in split_list(term.args[0])[0] if type(each) is Struct)
        return {atomic_text(machine, key): _value(machine, value) for key, value in members}
    if has_functor(term, CONS, 2) or has_functor(term, NIL, 0):
        return [_value(machine, each) for each in split_list(term)[0]]
    if type(term) is Struct and term.name in _CONSTANTS:
        return _CONSTANTS[term.name]
    return term if isinstance(term, int | float) else atomic_text(machine, term)


@PRIMITIVES.define("$json_text/2")
def _text(machine: Machine, tree: Term, result: Term) -> bool:
    machine.choose_outcome("the layout of JSON text is taken not to matter")
    try:
        text = json.dumps(_value(machine, machine.snapshot(tree)), ensure_ascii=False, allow_nan=False)
    except (ValueError, RecursionError):
        raise Unmodelled("how this term is written as JSON is not modelled") from None
    return machine.unify(result, made(machine, str, text))

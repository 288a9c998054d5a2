"""The classes of ASCII characters."""

from collections.abc import Callable
from functools import partial

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Ref, deref, is_atom
from floundercheck.execution.primitives.registry import Registry
from floundercheck.execution.primitives.text import character
from floundercheck.syntax.terms import Struct, Term

PRIMITIVES = Registry()
_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": str.isalnum,
    "ascii": str.isascii,
    "csym": lambda char: char.isalnum() or char == "_",
    "csymf": lambda char: char.isalpha() or char == "_",
    "digit": str.isdigit,
    "space": lambda char: char in " \t\n\r\v\f",
    "white": lambda char: char in " \t",
    "upper": str.isupper,
    "lower": str.islower,
    "graph": lambda char: "!" <= char <= "~",
    "punct": lambda char: "!" <= char <= "~" and not char.isalnum(),
    "end_of_line": lambda char: char in "\n\v\f\r",
    "cntrl": lambda char: not char.isprintable(),
    "print": str.isprintable,
    "prolog_var_start": lambda char: char.isupper() or char == "_",
    "prolog_atom_start": str.islower,
    "prolog_identifier_continue": lambda char: char.isalnum() or char == "_",
    "prolog_symbol": lambda char: char in "#$&*+-./:<=>?@\\^~",
    "newline": lambda char: char == "\n",
    "period": lambda char: char in ".!?",
    "quote": lambda char: char in "'\"`",
}
_BASES = {"digit": 10, "xdigit": 16}
_CASES: dict[str, tuple[Callable[[str], bool], Callable[[str], str]]] = {
    "upper": (str.isupper, str.lower),
    "lower": (str.islower, str.upper),
}


def _has_type(make: Callable[[str], Term], machine: Machine, char: Term, kind: Term) -> bool:
    if type(kind) is Struct and type(char) is Ref:
        return _some_of_type(make, machine, char, kind)
    if type(kind) is Struct and type(char) is int and char == -1:  # the end of a file
        if kind.name in (*_CLASSES, "alpha", *_BASES, "end_of_file"):
            return kind.name == "end_of_file"
    elif type(kind) is Struct and (known := character(char)).isascii():
        if is_atom(kind) and kind.name in _CLASSES:
            return _CLASSES[kind.name](known)
        if is_atom(kind) and kind.name == "alpha" and known != "_":  # for `_`, manual and system disagree
            return known.isalpha()
        detail = deref(kind.args[0]) if len(kind.args) == 1 else kind
        if kind.name in _BASES and (type(detail) is Ref or (type(detail) is int and detail >= 0)):
            is_digit = known.isalnum() and int(known, 36) < _BASES[kind.name]
            return is_digit and machine.unify(detail, int(known, 36))
        if kind.name in ("to_lower", "to_upper") and type(detail) is Ref:  # Char is the result of the change
            return machine.unify(detail, make(known.upper() if kind.name == "to_lower" else known.lower()))
        if kind.name in _CASES and detail is not kind:
            has_case, other_case = _CASES[kind.name]
            if type(detail) is Ref:
                return has_case(known) and machine.unify(detail, make(other_case(known)))
            return character(detail) == other_case(known) and has_case(known)
    raise Unmodelled("only the common classes of known ASCII characters are modelled")


def _some_of_type(make: Callable[[str], Term], machine: Machine, char: Ref, kind: Struct) -> bool:
    """Finds the character from its weight or its other case."""
    detail = deref(kind.args[0]) if len(kind.args) == 1 else kind
    if kind.name == "digit" and type(detail) is int and 0 <= detail <= 9:
        return machine.unify(char, make(str(detail)))
    if kind.name in _CASES and detail is not kind and type(detail) is not Ref:
        other = character(detail)
        if other.isascii():
            return _CASES[kind.name][0](found := other.swapcase()) and machine.unify(char, make(found))
    raise Unmodelled("going through the characters of a class is not modelled")


PRIMITIVES["char_type", 2] = partial(_has_type, Struct)
PRIMITIVES["code_type", 2] = partial(_has_type, ord)

"""Modes that a program documents for other readers: PlDoc's headers (`pldoc.py`), and `:- mode` declarations.

There `+` only means "instantiated enough", and `?` may be either. Both are read as ground, so that only
an argument that is plainly an output is ever taken to be unbound.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term

_TOKEN = re.compile(r"'[^'\n]*'|[(\[{]|[)\]},]")
_MODE_ARGUMENT = re.compile(r"(?:\+\+?|--?|\?)\s*(?:[A-Za-z_].*)?", re.DOTALL)
_MODE_END = re.compile(r"\s*(?://\s*)?(?:is\s+\w+\s*)?\.?\s*")
_MAX_LENGTH = 2_000


class Documented(NamedTuple):
    name: str
    outputs: tuple[bool, ...]  # for each argument
    span: Span
    names: tuple[str | None, ...] = ()  # for each argument, from PlDoc
    inputs: tuple[bool, ...] = ()  # for each argument, from PlDoc: whether it is plainly an input
    signs: tuple[str, ...] = ()  # for each argument, from PlDoc
    types: tuple[str | None, ...] = ()  # and the name of its type, without any parameters


def declared_mode(head: Struct) -> Documented | None:
    return Documented(head.name, tuple(map(_is_output, head.args)), head.span) if head.span else None


def is_mode(text: str) -> bool:
    """Whether an entry reads as a mode, such as `p(+list, -)`, and not as a goal."""
    arguments, end = _arguments(text, text.find("(") + 1) if "(" in text else ([], 0)
    signed = all(_MODE_ARGUMENT.fullmatch(argument.strip()) for argument in arguments)
    return bool(arguments) and signed and bool(_MODE_END.fullmatch(text, end))


def _is_output(argument: Term) -> bool:
    return type(argument) is Struct and argument.name in ("-", "--", "o", "out") and len(argument.args) < 2


def _arguments(text: str, start: int) -> tuple[Sequence[str], int]:
    """The arguments that begin at `start`, and the offset past their bracket; none if it never closes."""
    arguments, depth = [], 0
    for token in _TOKEN.finditer(text, start, start + _MAX_LENGTH):
        if token[0] in "([{":
            depth += 1
        elif depth:
            depth -= token[0] in ")]}"
        elif token[0] in ",)":
            arguments.append(text[start : token.start()])
            start = token.end()
            if token[0] == ")":
                return arguments, start
    return [], start

"""What the directives of `format/2` ask of its arguments."""

import re
import sys

from floundercheck.program.core.argument_types import ANY, TYPES, ArgumentType
from floundercheck.syntax.terms import NIL, Struct, Term, Var, has_functor, split_list

_DIRECTIVE = re.compile(r"~(\*|[0-9]+|`.)?:?(.?)", re.DOTALL)
_TAKEN: dict[str, tuple[ArgumentType, ...]] = {
    **dict.fromkeys("~nNt|+", ()),
    **dict.fromkeys("wpqki", (ANY,)),
    **dict.fromkeys("dDrRIefg", (TYPES["expression"],)),
    **dict.fromkeys("as", (TYPES["text"],)),
    "c": (TYPES["int"],),
    "W": (ANY, TYPES["options"]),
    "@": (TYPES["goal"],),
}


def formatted_arguments(template: Term, arguments: Term) -> list[tuple[Term, ArgumentType]] | None:
    """Each argument with the type that its directive asks for.

    None unless both are written out, every directive is known, and there is one argument for each.
    """
    items, types = _items(arguments), _types(template)
    if items is None or types is None or len(items) != len(types):
        return None
    return list(zip(items, types, strict=True))


def missed_count(template: Term, arguments: Term) -> int | None:
    """How many arguments the directives ask for, if that is surely not how many are given."""
    items, types = _items(arguments), _types(template)
    return None if items is None or types is None or len(items) == len(types) else len(types)


def _items(arguments: Term) -> list[Term] | None:
    items, tail = split_list(arguments)
    return items if has_functor(tail, NIL, 0) else None if type(tail) is Var else [arguments]


def _types(template: Term) -> list[ArgumentType] | None:
    if (text := _text(template)) is None:
        return None
    types: list[ArgumentType] = []
    for count, letter in _DIRECTIVE.findall(text):
        if letter not in _TAKEN:
            return None
        types += [*[TYPES["int"]] * (count == "*"), *_TAKEN[letter]]
    return types


def _text(term: Term) -> str | None:
    """The text of an atom, a string, or a list of characters or codes."""
    items, tail = split_list(term)
    if not has_functor(tail, NIL, 0):
        return term if type(term) is str else term.name if type(term) is Struct and not term.args else None
    parts = [
        chr(each) if type(each) is int and 0 <= each <= sys.maxunicode else _text(each) for each in items
    ]
    return "".join(filter(None, parts)) if all(part and len(part) == 1 for part in parts) else None

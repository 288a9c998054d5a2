"""Terms as text that reads back as the same term."""

import math
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count

from floundercheck.syntax.literals import integer_text
from floundercheck.syntax.operators import ARGUMENT_PRIORITY, DICT_DOT, MAX_PRIORITY, Operator, Operators
from floundercheck.syntax.terms import (
    CONS,
    DICT,
    DICT_ACCESS,
    NIL,
    NO_ARGUMENTS,
    QUASI_QUOTATION,
    QUOTED_NIL,
    Struct,
    Term,
    Var,
    split_list,
    variables,
)

_SYMBOLS = frozenset("+-*/\\^<>=~:.?@#&$")
_WORD = re.compile(r"\w+")
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_SPELLINGS = {NIL: "[]", QUOTED_NIL: "'[]'", DICT_ACCESS: "'.'", "{}": "{}", "!": "!", ";": ";"}
_TIGHT_PRIORITY = 600  # symbolic operators up to this priority get no spaces: `X = a+b`
_STANDARD = Operators.standard("swi")

# Text to put out, or a term with the highest priority that it may have without parentheses.
Piece = str | tuple[Term, int]


def write_term(
    term: Term,
    operators: Operators | None = None,
    names: Mapping[Var, str] | None = None,
    priority: int = MAX_PRIORITY,
) -> str:
    """`term`, quoted, with operators. Variables that are not in `names` get distinct names of their own."""
    operators = operators or _STANDARD
    names = _complete_names(variables(term), names or {})
    output: list[str] = []
    stack: list[Piece] = [(term, priority)]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            if output and _would_join(output[-1][-1], piece[0]):
                output.append(" ")
            output.append(piece)
        elif type(item := piece[0]) is Struct:
            stack += reversed(_pieces(item, piece[1], operators))
        else:
            stack.append(names[item] if type(item) is Var else _constant(item))
    return "".join(output)


def write_atom(name: str) -> str:
    if name in _SPELLINGS:
        return _SPELLINGS[name]
    is_word = name[:1].islower() and name.isidentifier() and _WORD.fullmatch(name)
    is_symbol = name not in ("", ".") and _SYMBOLS.issuperset(name) and not name.startswith("/*")
    return name if is_word or is_symbol else _quote(name, "'")


def name_variables(*terms: Term) -> dict[Var, str]:
    """A distinct name for each variable: its own if that is free, else one like it."""
    return _complete_names(variables(*terms), {})


def _complete_names(found: Sequence[Var], given: Mapping[Var, str]) -> dict[Var, str]:
    names = {var: given[var] for var in found if var in given}
    if len(names) == len(found):
        return names
    taken = {"_", *given.values()}
    for var in found:
        if var not in names and var.name not in taken:
            names[var] = var.name
            taken.add(var.name)
    numbers = {var.name: count(1) for var in found}
    for var in found:
        while var not in names:
            name = _numbered(var.name, next(numbers[var.name]))
            if name not in taken:
                names[var] = name
                taken.add(name)
    return {var: names[var] for var in found}


def _numbered(name: str, number: int) -> str:
    if name != "_":
        return f"{name}_{number}" if name[-1:].isdigit() else f"{name}{number}"
    lap, letter = divmod(number - 1, 26)
    return f"_{chr(ord('A') + letter)}{lap or ''}"


def _would_join(last: str, first: str) -> bool:
    return last in _SYMBOLS and first in _SYMBOLS


def _quote(text: str, quote: str) -> str:
    escapes = _ESCAPES | {quote: "\\" + quote}
    body = "".join(escapes.get(c) or (c if c.isprintable() else f"\\x{ord(c):X}\\") for c in text)
    return quote + body + quote


def _constant(value: Term) -> str:
    if isinstance(value, str):
        return _quote(value, '"')
    if isinstance(value, int):
        return integer_text(value)
    if isinstance(value, Fraction):
        return f"{integer_text(value.numerator)}r{integer_text(value.denominator)}"
    assert isinstance(value, float)
    if not math.isfinite(value):
        return "1.5NaN" if math.isnan(value) else "1.0Inf" if value > 0 else "-1.0Inf"
    return repr(value) if "." in repr(value) else repr(value).replace("e", ".0e")


def _pieces(term: Struct, priority: int, operators: Operators) -> list[Piece]:
    name, args = term.name, term.args
    if not args:
        return [write_atom(name)]
    if special := _special_form(term):
        return special
    if found := _operator_form(term, operators):
        operator, pieces = found
        return ["(", *pieces, ")"] if operator.priority > priority else pieces
    return [write_atom(name) + "(", *_arguments(args), ")"]


def _arguments(items: Sequence[Term]) -> list[Piece]:
    pieces: list[Piece] = []
    for item in items:
        pieces += [", ", (item, ARGUMENT_PRIORITY)]
    return pieces[1:]


def _special_form(term: Struct) -> list[Piece] | None:
    name, args = term.name, term.args
    if name == CONS and len(args) == 2:
        items, tail = split_list(term)
        is_proper = type(tail) is Struct and tail.name == NIL and not tail.args
        rest: list[Piece] = [] if is_proper else ["|", (tail, ARGUMENT_PRIORITY)]
        return ["[", *_arguments(items), *rest, "]"]
    if name == "{}" and len(args) == 1:
        return ["{", (args[0], MAX_PRIORITY), "}"]
    if name == NO_ARGUMENTS:
        return [(args[0], 0), "()"]
    if name == DICT:
        return [(args[0], 0), "{", *_arguments(split_list(args[1])[0]), "}"]
    if name == QUASI_QUOTATION:
        return ["{|", (args[0], MAX_PRIORITY), f"||{args[1]}|}}"]
    return None


def _operator_form(term: Struct, operators: Operators) -> tuple[Operator, list[Piece]] | None:
    name, args = term.name, term.args
    spelling = name if name in (",", "|") else write_atom(name)

    def operand(arg: Term, priority: int) -> list[Piece]:
        is_operator = type(arg) is Struct and not arg.args and arg.name in operators
        return ["(", (arg, 0), ")"] if is_operator else [(arg, priority)]

    if name == DICT_ACCESS and len(args) == 2 and _is_key(args[1]) and isinstance(args[0], Var | Struct):
        return DICT_DOT, [*operand(args[0], DICT_DOT.left), ".", *operand(args[1], 0)]
    if spelling[0] == "'" or name in (NIL, "{}"):
        return None
    if len(args) == 2 and (operator := operators.infix.get(name)):
        if operator.priority > _TIGHT_PRIORITY or spelling[0] not in _SYMBOLS:
            spelling = ", " if name == "," else f" {spelling} "
        return operator, [*operand(args[0], operator.left), spelling, *operand(args[1], operator.right)]
    if len(args) == 1 and (operator := operators.prefix.get(name)) and len(operator.kind) == 2:
        is_simple = type(args[0]) is Var or _is_key(args[0])
        if name in ("-", "+") and not (is_simple and not isinstance(args[0], int)):
            return None
        is_tight = is_simple and spelling[0] in _SYMBOLS and operator.priority <= _TIGHT_PRIORITY
        pieces = operand(args[0], operator.right)
        return operator, [spelling if is_tight and len(pieces) == 1 else spelling + " ", *pieces]
    if len(args) == 1 and (operator := operators.postfix.get(name)) and name not in operators.infix:
        return operator, [*operand(args[0], operator.left), " " + spelling]
    return None


def _is_key(term: Term) -> bool:
    return type(term) is Var or (type(term) is Struct and term.name[:1].islower() and not term.args)

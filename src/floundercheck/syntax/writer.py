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
_INFIX_SPELLINGS = {",": ", ", DICT_ACCESS: "."}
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
            if output and output[-1][-1] in _SYMBOLS and piece[0] in _SYMBOLS:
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
    return "_" + letter_name(number - 1)


def letter_name(number: int) -> str:
    """A to Z, then A1 to Z1, and so on."""
    lap, letter = divmod(number, 26)
    return f"{chr(ord('A') + letter)}{lap or ''}"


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
    if operator := _operator_of(term, operators):
        pieces = _operator_form(term, operator, operators)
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


def _operator_of(term: Term, operators: Operators) -> Operator | None:
    """The operator with which `term` is written, if any."""
    if type(term) is not Struct or not 1 <= len(term.args) <= 2:
        return None
    name, args = term.name, term.args
    if name == DICT_ACCESS:
        return DICT_DOT if isinstance(args[0], Var | Struct) and _is_simple(args[-1]) else None
    if name not in operators or (write_atom(name)[0] in "'[{" and name not in (",", "|")):
        return None
    if len(args) == 2:
        return operators.infix.get(name)
    if operator := operators.prefix.get(name):
        is_like_a_number = name in ("-", "+") and not _is_simple(args[0])
        return None if is_like_a_number or operator.is_binary_prefix else operator
    return None if name in operators.infix else operators.postfix.get(name)


def _operator_form(term: Struct, operator: Operator, operators: Operators) -> list[Piece]:
    name, first, last = term.name, term.args[0], term.args[-1]
    # In `a xfy b yfx c` at one priority, a reader would give b to the first operator.
    inner = _operator_of(last, operators)
    is_ambiguous = inner is not None and inner.left == operator.priority
    left = _operand(first, operator.left, operators)
    right = _operand(last, 0 if is_ambiguous else operator.right, operators)
    is_tight = name[0] in _SYMBOLS and operator.priority <= _TIGHT_PRIORITY
    if operator.kind.startswith("f"):
        return [name if is_tight and _is_simple(last) and len(right) == 1 else f"{name} ", *right]
    if operator.kind.endswith("f"):
        return [*left, f" {name}"]
    return [*left, _INFIX_SPELLINGS.get(name, name if is_tight else f" {name} "), *right]


def _operand(term: Term, priority: int, operators: Operators) -> list[Piece]:
    is_operator = type(term) is Struct and not term.args and term.name in operators
    return ["(", (term, 0), ")"] if is_operator else [(term, priority)]


def _is_simple(term: Term) -> bool:
    """Whether `term` is a variable or an atom that is a word."""
    return type(term) is Var or (type(term) is Struct and term.name[:1].islower() and not term.args)

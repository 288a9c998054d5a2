"""Atoms, strings, and their conversions to and from numbers and lists."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from itertools import takewhile

from floundercheck.execution.interpreter.errors import (
    Thrown,
    Unmodelled,
    error,
    instantiation_error,
    is_rough,
    rough_error,
    rough_type_error,
    type_error,
)
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import (
    EMPTY_LIST,
    Number,
    Ref,
    is_atom,
    is_compound,
    is_number,
)
from floundercheck.execution.primitives.registry import (
    Registry,
    check_partial_list,
    elements,
    integer,
    natural,
    optional,
)
from floundercheck.syntax.terms import CONS, NIL, QUOTED_NIL, Struct, Term, has_functor, make_list
from floundercheck.syntax.writer import write_term

PRIMITIVES = Registry()
_CHARACTERS_PER_CELL = 8
_DECIMAL = re.compile(r"[-+]?[0-9]{1,4000}(\.[0-9]+([eE][-+]?[0-9]{1,2})?)?")
_BASED = re.compile(r"[-+]?0(x[0-9a-fA-F]{1,64}|o[0-7]{1,64}|b[01]{1,256})")
_PERHAPS_NUMBER = re.compile(r"\s*[-+]?\s*(\d|inf|nan|epsilon)|\s*[%/]")
_NO_NUMBER = re.compile(
    r"[-+]?(?:[1-9][0-9]*[a-df-qs-zA-DF-QS-Z]|[0-9]+(?:\.[0-9]+)?[-,:;/*=()]|[0-9]+\.[0-9]+\.[0-9])"
)  # digits, and then something else

Maker = Callable[[str], Term]


def atom(text: str) -> Term:
    return Struct(QUOTED_NIL if text == NIL else text)


def codes(text: str) -> Term:
    return make_list([ord(each) for each in text])


def chars(text: str) -> Term:
    return make_list([Struct(each) for each in text])


def made(machine: Machine, make: Maker, text: str) -> Term:
    machine.reserve(len(text) if make in (codes, chars) else len(text) // _CHARACTERS_PER_CELL)
    term = make(text)
    return EMPTY_LIST if machine.program.dialect.nil_is_atom and has_functor(term, QUOTED_NIL, 0) else term


def number_text(number: Number) -> str:
    if type(number) is float and not 1e-4 <= abs(number) < 1e15 and number != 0:
        if not math.isfinite(number) or 1e-10 < abs(number) < 1:  # releases differ in the zeros of e-07
            raise Unmodelled("how this float is written is not modelled")
        sign, digits, _ = (decimal := Decimal(repr(number)).normalize()).as_tuple()
        fraction = "".join(map(str, digits[1:])) or "0"
        return f"{'-' * sign}{digits[0]}.{fraction}e{decimal.adjusted():+d}"
    return write_term(number)


def _is_nil_atom(machine: Machine, term: Term) -> bool:
    """Outside SWI-Prolog the empty list is the atom of two brackets."""
    return machine.program.dialect.nil_is_atom and has_functor(term, NIL, 0)


def atomic_text(machine: Machine, term: Term) -> str:
    """The text of an atom, a string or a number."""
    if type(term) is Ref:
        raise instantiation_error()
    if is_atom(term):
        text = NIL if term.name == QUOTED_NIL else term.name
    elif type(term) is str:
        text = term
    elif _is_nil_atom(machine, term):
        text = NIL
    elif is_number(term):
        text = number_text(term)
    else:
        raise rough_type_error("atomic", term)
    machine.charge(len(text) // _CHARACTERS_PER_CELL)
    return text


def any_text(machine: Machine, term: Term) -> str:
    """The text of a constant, or of a list of codes or characters."""
    if has_functor(term, CONS, 2) or has_functor(term, NIL, 0):
        return _listed_text(machine, term)
    if is_compound(term):
        raise type_error("text", term)
    return atomic_text(machine, term)


def proper_text(machine: Machine, term: Term) -> str:
    """Like `any_text`, where a number will not do."""
    if is_number(term):
        raise type_error("text", term)
    return any_text(machine, term)


def _listed_text(machine: Machine, term: Term) -> str:
    if type(term) is str:
        return term
    items, tail = machine.split(term)
    if not items and not has_functor(tail, NIL, 0):
        raise type_error("list", tail)
    if _is_open(items, tail):
        raise rough_error(Struct("instantiation_error"))
    return "".join(map(character, items))


def _is_open(items: list[Term], tail: Term) -> bool:
    """Whether a list of codes, or one of characters, is not all there yet."""
    known = [item for item in items if type(item) is not Ref]
    if len(set(map(type, known))) > 1 or not (type(tail) is Ref or has_functor(tail, NIL, 0)):
        raise rough_type_error("text", make_list(items, tail))
    return len([character(item) for item in known]) < len(items) or type(tail) is Ref


def character(term: Term) -> str:
    if type(term) is Ref:
        raise instantiation_error()
    if type(term) is int and (0 <= term < 0xD800 or 0xE000 <= term < 0x110000):
        return chr(term)
    if is_atom(term) and len(term.name) == 1:
        return term.name
    if type(term) in (int, str):
        raise Unmodelled("what is made of a string, or of a number that is no code, is not modelled")
    raise rough_type_error("character", term)


def _number(text: str) -> Number | None:
    if decimal := _DECIMAL.fullmatch(text):
        return float(text) if decimal[1] else int(text)
    if based := _BASED.fullmatch(text):
        return int(based[0], 0)
    if _PERHAPS_NUMBER.match(text) and not _NO_NUMBER.match(text):
        raise Unmodelled("only plain decimal numbers are read at run time")
    return None


def _required_number(text: str) -> Term:
    if (number := _number(text)) is None:
        raise error("syntax_error", Struct("illegal_number"))
    return number


def _number_or_atom(text: str) -> Term:
    return atom(text) if (number := _number(text)) is None else number


@contextmanager
def _comparing() -> Iterator[None]:
    """Stops a run that compares a text with what is no text, since built-ins differ in whether they raise."""
    try:
        yield
    except Thrown as thrown:
        if is_rough(thrown.ball):
            raise Unmodelled("comparing a text with what is no text is not modelled") from None
        raise


def _convert(make_left: Maker, make_right: Maker, machine: Machine, left: Term, right: Term) -> bool:
    """Relate two forms of one text, going from the first if it is known."""
    if make_right in (codes, chars):
        return _convert_list(make_left, make_right, machine, left, right)
    if type(left) is Ref:
        return machine.unify(left, made(machine, make_left, any_text(machine, right)))
    if type(right) is Ref:
        return _unify_text(machine, right, make_right, any_text(machine, left))
    with _comparing():
        return atomic_text(machine, left) == atomic_text(machine, right)


def _convert_list(make: Maker, make_items: Maker, machine: Machine, constant: Term, items: Term) -> bool:
    numeric = make is _required_number
    if numeric and type(constant) is not Ref and not is_number(constant):
        raise type_error("number", constant)
    if type(constant) is Ref or (numeric and not machine.unbound(items, first=True)):
        return machine.unify(constant, made(machine, make, _listed_text(machine, items)))
    if not (type(items) is Ref or has_functor(items, CONS, 2) or has_functor(items, NIL, 0)):
        raise Unmodelled("comparing a text with what is not a list is not modelled")
    if type(items) is Ref:
        text = any_text(machine, constant) if make is str else atomic_text(machine, constant)
        return machine.unify(items, made(machine, make_items, text))
    with _comparing():
        text = atomic_text(machine, constant)
        if not _is_open(*machine.split(items)):  # codes and characters then serve alike
            return text == _listed_text(machine, items)
    return machine.unify(items, made(machine, make_items, text))


_CONVERSIONS: dict[str, tuple[Maker, Maker]] = {
    "atom_codes": (atom, codes),
    "atom_chars": (atom, chars),
    "atom_string": (atom, str),
    "string_codes": (str, codes),
    "string_chars": (str, chars),
    "string_to_atom": (str, atom),
    "number_codes": (_required_number, codes),
    "number_chars": (_required_number, chars),
    "name": (_number_or_atom, codes),
}
PRIMITIVES.update({(name, 2): partial(_convert, *makers) for name, makers in _CONVERSIONS.items()})


def _transform(make: Maker, change: Callable[[str], str], machine: Machine, text: Term, result: Term) -> bool:
    if not (source := atomic_text(machine, text)).isascii():
        raise Unmodelled("the case of letters outside ASCII depends on the locale")
    return _unify_text(machine, result, make, change(source))


PRIMITIVES["upcase_atom", 2] = partial(_transform, atom, str.upper)
PRIMITIVES["downcase_atom", 2] = partial(_transform, atom, str.lower)
PRIMITIVES["string_upper", 2] = partial(_transform, str, str.upper)
PRIMITIVES["string_lower", 2] = partial(_transform, str, str.lower)


def _unify_text(machine: Machine, target: Term, make: Maker, text: str) -> bool:
    """Unifies a target with a text. If it is bound already, any constant with this text will do."""
    if type(target) is Ref:
        return machine.unify(target, made(machine, make, text))
    with _comparing():
        return atomic_text(machine, target) == text


@PRIMITIVES.define("text_to_string/2")
def _text_to_string(machine: Machine, text: Term, result: Term) -> bool:
    return _unify_text(machine, result, str, proper_text(machine, text))


@PRIMITIVES.define("atom_length/2 string_length/2")
def _length(machine: Machine, text: Term, length: Term) -> bool:
    size = len(NIL if _is_nil_atom(machine, text) else any_text(machine, text))
    optional(integer, length)
    return machine.unify(length, size)


@PRIMITIVES.define("char_code/2")
def _char_code(machine: Machine, char: Term, code: Term) -> bool:
    if type(char) is Ref:
        return machine.unify(char, Struct(character(integer(code))))
    if not is_atom(char):
        raise type_error("character", char)
    if type(code) is not Ref:
        character(integer(code))
    return machine.unify(code, ord(character(char)))


@PRIMITIVES.define("string_code/3")
def _string_code(machine: Machine, index: Term, string: Term, code: Term) -> bool:
    text = proper_text(machine, string)
    if type(code) not in (Ref, int):
        raise Unmodelled("what string_code/3 makes of what is not a code is not modelled")
    if (position := optional(natural, index)) is None:
        return machine.choose((index, code), enumerate(map(ord, text), 1))
    return 0 < position <= len(text) and machine.unify(code, ord(text[position - 1]))


@PRIMITIVES.define("atom_number/2")
def _atom_number(machine: Machine, text: Term, number: Term) -> bool:
    if type(text) is Ref:
        if not is_number(number):
            raise type_error("number", number)
        return machine.unify(text, atom(number_text(number)))
    if not is_atom(text) and type(text) is not str:
        if type(number) is not Ref:
            raise Unmodelled("comparing a number with what is no text is not modelled")
        raise rough_type_error("atom", text)
    return (value := _number(atomic_text(machine, text))) is not None and machine.unify(number, value)


@PRIMITIVES.define("number_string/2")
def _number_string(machine: Machine, number: Term, string: Term) -> bool:
    if not is_number(number) and (type(number) is not Ref or type(string) is Ref):
        raise type_error("number", number)
    if type(string) is str:
        return (value := _number(string)) is not None and machine.unify(number, value)
    if type(string) is not Ref:
        raise Unmodelled("what number_string/2 makes of what is not a string is not modelled")
    return machine.unify(string, atomic_text(machine, number))


def _concat(make: Maker, machine: Machine, left: Term, right: Term, whole: Term) -> bool:
    if type(left) is not Ref and type(right) is not Ref:
        return _unify_text(machine, whole, make, atomic_text(machine, left) + atomic_text(machine, right))
    prefix, suffix = (None if type(each) is Ref else atomic_text(machine, each) for each in (left, right))
    text = atomic_text(machine, whole)
    if prefix is not None:
        return text.startswith(prefix) and machine.unify(right, made(machine, make, text[len(prefix) :]))
    if suffix is not None:
        return text.endswith(suffix) and machine.unify(left, made(machine, make, text.removesuffix(suffix)))
    splits = ((made(machine, make, text[:at]), made(machine, make, text[at:])) for at in range(len(text) + 1))
    return machine.choose((left, right), splits)


def _sub_text(
    make: Maker, machine: Machine, whole: Term, before: Term, length: Term, after: Term, part: Term
) -> bool:
    text = atomic_text(machine, whole)
    known = [optional(natural, term) for term in (before, length, after)]
    wanted = None if type(part) is Ref else atomic_text(machine, part)
    if wanted is not None:
        known[1] = len(wanted)

    def solutions() -> Iterator[tuple[Term, ...]]:
        for start, end in _stretches(len(text), *known):
            machine.charge(1)
            if wanted is None or text.startswith(wanted, start):
                found = made(machine, make, text[start:end]) if wanted is None else part
                yield start, end - start, len(text) - end, found

    return machine.choose((before, length, after, part), solutions())


def _stretches(
    size: int, before: int | None, length: int | None, after: int | None
) -> Iterator[tuple[int, int]]:
    if before is None and length is not None and after is not None:
        before = size - length - after
    for start in range(size + 1) if before is None else [before]:
        if length is not None or after is not None:
            end = start + length if length is not None else size - (after or 0)
            if 0 <= start <= end <= size:
                yield start, end
        else:
            yield from ((start, end) for end in range(start, size + 1))


PRIMITIVES["atom_concat", 3] = partial(_concat, atom)
PRIMITIVES["string_concat", 3] = partial(_concat, str)
PRIMITIVES["sub_atom", 5] = partial(_sub_text, atom)
PRIMITIVES["sub_string", 5] = partial(_sub_text, str)


@PRIMITIVES.define("atomic_list_concat/2")
def _join(machine: Machine, parts: Term, whole: Term) -> bool:
    return _join_or_split(machine, parts, "", whole)


@PRIMITIVES.define("atomic_list_concat/3")
def _join_or_split(machine: Machine, parts: Term, separator: Term, whole: Term) -> bool:
    glue = atomic_text(machine, separator)
    items, tail = machine.split(parts)
    if type(tail) is not Ref and not any(type(item) is Ref for item in items):
        machine.reserve(len(items) * len(glue))
        joined = glue.join([atomic_text(machine, item) for item in elements(machine, parts)])
        if type(whole) is not Ref and not is_atom(whole):
            raise Unmodelled("comparing the result with what is not an atom is not modelled")
        return _unify_text(machine, whole, atom, joined)
    for item in takewhile(lambda each: type(each) is not Ref, items):
        atomic_text(machine, item)  # SWI-Prolog refuses a wrong part before it meets a missing one
    if not glue:
        if type(whole) is not Ref:
            raise Unmodelled("the error for splitting at nothing is not modelled")
        raise instantiation_error()
    pieces = atomic_text(machine, whole).split(glue)
    machine.reserve(len(pieces))
    return machine.unify(parts, make_list([made(machine, atom, piece) for piece in pieces]))


@PRIMITIVES.define("split_string/4")
def _split_string(machine: Machine, string: Term, separators: Term, padding: Term, result: Term) -> bool:
    text, cuts, pad = (proper_text(machine, term) for term in (string, separators, padding))
    check_partial_list(machine, result)
    machine.reserve(len(text))
    text, start, pieces = text.strip(pad), 0, []
    separator = re.compile(f"[{re.escape(cuts)}]|\\Z" if cuts else r"\Z")
    while start <= len(text):
        while start < len(text) and text[start] in pad:  # padding is skipped even if it is a separator
            start += 1
        end = found.start() if (found := separator.search(text, start)) else len(text)
        pieces.append(text[start:end].rstrip(pad))
        start = end + 1
    return machine.unify(result, make_list(pieces))

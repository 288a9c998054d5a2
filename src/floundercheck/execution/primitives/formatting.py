"""The directives of `format/2`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from floundercheck.execution.interpreter.errors import Unmodelled, error, rough_error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import EMPTY_LIST, Number, Ref, is_atom, is_compound
from floundercheck.execution.primitives.evaluation import evaluate
from floundercheck.execution.primitives.registry import refuse_open
from floundercheck.execution.primitives.text import any_text, atomic_text, proper_text
from floundercheck.execution.primitives.writing import written, written_with
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor, struct

_PIECE = re.compile(r"~([0-9]+|\*|`.)?(.?)|[^~]+", re.DOTALL)
_LAYOUT = ("N", "t", "|", "+")  # directives that depend on the column
_WRITING = ("w", "p", "q", "k", "W")  # they take any term
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_COLUMN_WIDTH = 8
_MAX_DIGITS = 6  # of the number in a directive, which `~t` takes for the code of a character


class _Directive(NamedTuple):
    letter: str
    number: int | None
    arg: Term


def check_format(machine: Machine, template: Term, args: Term) -> None:
    """Raises what `format/2` would, for a call whose output is discarded and so is never made."""
    for directive in _directives(machine, template, args):
        if directive.letter not in (*_WRITING, *_LAYOUT):
            _render(machine, *directive)


def formatted(machine: Machine, template: Term, args: Term, line: str = "") -> str:
    """The output of `format/2`, if the line that it goes on holds `line` already."""
    columns = _Columns(line, _column(line))
    for directive in _directives(machine, template, args):
        letter, count, _ = directive
        if letter == "t":
            columns.fills.append((len(columns.pending), " " if count is None else chr(count)))
        elif letter in ("|", "+"):
            machine.reserve(count or 0)
            columns.stop(
                count if letter == "|" else columns.last_stop + (_COLUMN_WIDTH if count is None else count)
            )
        elif letter != "N":
            columns.add(_render(machine, *directive))
        elif _column(columns.done + columns.pending):
            columns.add("\n")
    return (columns.done + columns.pending)[len(line) :]


@dataclass(slots=True)
class _Columns:
    done: str
    last_stop: int
    pending: str = ""  # since the last column stop
    fills: list[tuple[int, str]] = field(default_factory=list)  # places in `pending`, with their characters

    def add(self, text: str) -> None:
        self.pending += text
        if "\n" in text:
            if self.fills:
                raise Unmodelled("a new line inside a column is not modelled")
            before, newline, self.pending = self.pending.rpartition("\n")
            self.done, self.last_stop = self.done + before + newline, 0

    def stop(self, column: int | None) -> None:
        """Spread the padding over the fills. The last ones get what is left over."""
        reached = _column(line := (self.done + self.pending).rpartition("\n")[2])
        if not line.isprintable():
            raise Unmodelled("the column after a tab or a control character is not modelled")
        self.last_stop = reached if column is None else column
        fills = self.fills or [(len(self.pending), " ")]
        share, extra = divmod(max(self.last_stop - reached, 0), len(fills))
        for number, (at, character) in enumerate(reversed(fills)):
            self.pending = self.pending[:at] + character * (share + (number < extra)) + self.pending[at:]
        self.done, self.pending, self.fills = self.done + self.pending, "", []
        self.last_stop = max(self.last_stop, reached)


def _column(text: str) -> int:
    return len(text.rpartition("\n")[2])


def _directives(machine: Machine, template: Term, args: Term) -> Iterator[_Directive]:
    """The directives of a template, each with its argument. Plain text comes as `~a` of a string."""
    items, tail = machine.split(args)
    remaining = (items if has_functor(tail, NIL, 0) else [args])[::-1]

    def take() -> Term:
        if not remaining:
            raise error("format", Struct("not enough arguments"))
        return remaining.pop()

    for piece in _PIECE.finditer(proper_text(machine, template)):
        machine.charge(1)
        prefix, letter = piece[1] or "", piece[2]
        if prefix == "*":
            if type(given := take()) is not int or not 0 <= given < 0xD800:
                raise Unmodelled("what format/2 makes of this argument for ~* is not modelled")
            count: int | None = given
        elif len(prefix) > _MAX_DIGITS:
            raise Unmodelled("so large a number in a format directive is not modelled")
        else:
            count = int(prefix) if prefix.isdigit() else ord(prefix[1]) if prefix else None
        if letter is None:
            yield _Directive("a", None, piece[0])
        elif letter == "W":
            term, options = take(), take()
            refuse_open(machine, options)
            yield _Directive(letter, count, struct("-", term, options))
        else:
            yield _Directive(letter, count, EMPTY_LIST if letter in ("n", "~", "", *_LAYOUT) else take())
    if remaining:
        raise error("format", Struct("too many arguments"))


def _render(machine: Machine, letter: str, count: int | None, arg: Term) -> str:
    machine.reserve(count or 0)
    match letter:
        case "a" | "s" if type(arg) is Ref or (letter == "a" and is_compound(arg)):
            raise error("format_argument_type", Struct(letter), arg)
        case "a":
            return atomic_text(machine, arg)
        case "w" | "q" | "p":
            return written(machine, arg, quoted=letter != "w")
        case "k" if not machine.unbound(arg, first=True):
            return written(machine, arg, quoted=True, numbervars=False, ignore_ops=True)
        case "W" if type(arg) is Struct:
            return written_with(machine, *arg.args)
        case "d" | "D" | "e" | "f" | "g" | "r" | "R":
            value = evaluate(machine, arg)
            if letter in "dD" and type(value) is float:
                raise rough_error(struct("format_argument_type", Struct(letter), arg))
            if (text := _number(letter, count, value)) is not None:
                return text
        case "s" if type(arg) is str or has_functor(arg, CONS, 2) or has_functor(arg, NIL, 0) or is_atom(arg):
            return any_text(machine, arg)
        case "s" | "c" if letter == "s" or type(arg) is not int:
            raise rough_error(struct("format_argument_type", Struct(letter), arg))
        case "c" if type(arg) is int and 0 <= arg < 0xD800:
            return chr(arg) * (1 if count is None else count)
        case "n":
            return "\n" * (1 if count is None else count)
        case "~":
            return "~"
        case "i":
            return ""
    raise Unmodelled(f"this use of the format directive ~{letter} is not modelled")


def _number(letter: str, count: int | None, value: Number) -> str | None:
    if not -1e300 < value < 1e300:
        return None
    sign, places = "-" if value < 0 else "", 6 if count is None else count
    if isinstance(value, Fraction):
        rounded = int(abs(value) * 10**places + Fraction(1, 2))
        return sign + f"{_number('d', places, rounded)}" if letter == "f" and rounded else None
    if letter == "f" and type(value) is int:
        return f"{value}.{'0' * places}".rstrip(".")
    if letter in "efg":
        return f"{value:.{places}{letter}}"
    if type(value) is not int:
        return None
    if letter in "dD":
        whole, part = divmod(abs(value), 10 ** (count or 0))
        return sign + (f"{whole:,}" if letter == "D" else f"{whole}") + (f".{part:0{count}}" if count else "")
    if count is None or not 2 <= count <= len(_DIGITS):
        return None
    digits, rest = "", abs(value)
    while rest or not digits:
        rest, digit = divmod(rest, count)
        digits = _DIGITS[digit] + digits
    return sign + (digits.upper() if letter == "R" else digits)

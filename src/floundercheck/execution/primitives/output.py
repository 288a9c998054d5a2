"""Output, which is discarded, and formatting into an atom, a string or a list."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.execution.interpreter.errors import Unmodelled, error
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import EMPTY_LIST, Ref, is_atom, is_compound
from floundercheck.execution.primitives.evaluation import evaluate
from floundercheck.execution.primitives.registry import Registry, integer
from floundercheck.execution.primitives.text import (
    Maker,
    any_text,
    atom,
    atomic_text,
    chars,
    codes,
    made,
    proper_text,
)
from floundercheck.syntax.terms import NIL, Struct, Term, has_functor
from floundercheck.syntax.writer import write_term

PRIMITIVES = Registry()
_STANDARD_STREAMS = ("user_output", "user_error")
_SINKS: dict[str, Maker] = {"atom": atom, "string": str, "codes": codes, "chars": chars}
_PIECE = re.compile(r"~([0-9]{1,4}|\*|`.)?(.?)|[^~]+", re.DOTALL)
_LAYOUT = ("N", "t", "|", "+")  # directives that depend on the column


class _Mark(NamedTuple):
    """Punctuation among the terms that are still to be written."""

    text: str


@PRIMITIVES.define("nl/0 flush_output/0 ttyflush/0")
@PRIMITIVES.define("write/1 writeln/1 print/1 writeq/1 write_canonical/1 portray_clause/1 print_message/2")
def _discard(_machine: Machine, *_args: Term) -> bool:
    return True


@PRIMITIVES.define("nl/1 flush_output/1 write/2 writeln/2 print/2 writeq/2 write_canonical/2")
def _discard_on(_machine: Machine, stream: Term, *_args: Term) -> bool:
    if not is_atom(stream) or stream.name not in _STANDARD_STREAMS:
        raise Unmodelled("streams are not modelled")
    return True


@PRIMITIVES.define("tab/1")
def _tab(machine: Machine, width: Term) -> bool:
    integer(evaluate(machine, width))
    return True


@PRIMITIVES.define("put_char/1")
def _put_char(_machine: Machine, char: Term) -> bool:
    if not is_atom(char) or len(char.name) != 1:
        raise Unmodelled("what put_char/1 makes of what is not a character is not modelled")
    return True


@PRIMITIVES.define("format/1 format/2")
def _format(machine: Machine, template: Term, args: Term = EMPTY_LIST) -> bool:
    """Nothing is written, but a call that would raise an error must not pass for a success."""
    for letter, count, arg in _directives(machine, template, args):
        if letter not in ("w", "p", "q", "k", *_LAYOUT):
            _render(machine, letter, count, arg)
    return True


@PRIMITIVES.define("format/3")
def _format_to(machine: Machine, sink: Term, template: Term, args: Term) -> bool:
    if not (is_compound(sink) and sink.name in _SINKS and len(sink.args) == 1):
        return _discard_on(machine, sink) and _format(machine, template, args)
    text = "".join([_render(machine, *directive) for directive in _directives(machine, template, args)])
    return machine.unify(sink.args[0], made(machine, _SINKS[sink.name], text))


@PRIMITIVES.define("term_to_atom/2")
def _term_to_atom(machine: Machine, term: Term, text: Term) -> bool:
    if type(text) is not Ref:
        raise Unmodelled("reading a term is not modelled")
    return machine.unify(text, made(machine, atom, _written(machine, term, quoted=True)))


def _directives(machine: Machine, template: Term, args: Term) -> Iterator[tuple[str, int | None, Term]]:
    """Each directive's letter, its numeric argument and its term. Plain text comes as `~a` of a string."""
    items, tail = machine.split(args)
    remaining = (items if has_functor(tail, NIL, 0) else [args])[::-1]

    def take() -> Term:
        if not remaining:
            raise error("format", Struct("not enough arguments"))
        return remaining.pop()

    for piece in _PIECE.finditer(proper_text(machine, template)):
        machine.charge(1)
        prefix, letter = piece[1] or "", piece[2]
        count = integer(take()) if prefix == "*" else int(prefix) if prefix.isdigit() else None
        if letter is None:
            yield "a", None, piece[0]
        else:
            yield letter, count, EMPTY_LIST if letter in ("n", "~", "", *_LAYOUT) else take()
    if remaining:
        raise error("format", Struct("too many arguments"))


def _render(machine: Machine, letter: str, count: int | None, arg: Term) -> str:
    if count is not None:
        machine.reserve(abs(count))
    match letter, count:
        case "a", None:
            return atomic_text(machine, arg)
        case "w", None:
            return _written(machine, arg)
        case "q", None:
            return _written(machine, arg, quoted=True)
        case "d", None if type(arg) is int:
            return write_term(arg)
        case "D", None if type(arg) is int and arg.bit_length() < 10_000:
            return f"{arg:,}"
        case "s", None if type(arg) is str or is_compound(arg) or has_functor(arg, NIL, 0):
            return any_text(machine, arg)
        case "c", None if type(arg) is int and 0 <= arg < 0xD800:
            return chr(arg)
        case "f", _ if isinstance(arg, int | float) and abs(arg) < 1e15 and (count or 0) >= 0:
            return f"{arg:.{6 if count is None else count}f}"
        case "n", _:
            return "\n" * (1 if count is None else count)
        case "~", None:
            return "~"
        case "i", None:
            return ""
    raise Unmodelled(f"this use of the format directive ~{letter} is not modelled")


def _written(machine: Machine, term: Term, *, quoted: bool = False) -> str:
    """What `write/1` or `writeq/1` prints for a term without variables or operators."""
    pieces: list[str] = []
    stack: list[Term | _Mark] = [machine.rebuild(term, lambda ref: ref)]
    operators = machine.program.syntax(machine.program.main_module).operators
    while stack:
        machine.charge(1)
        if isinstance(top := stack.pop(), _Mark):
            pieces.append(top.text)
            continue
        term = top
        items, tail = machine.split(term)
        special = is_compound(term) and not items and (term.name in operators or not term.name.isidentifier())
        if special or type(term) is Ref:
            raise Unmodelled("how variables and operators are written is not modelled")
        if items or has_functor(term, NIL, 0):
            ending: list[Term | _Mark] = [] if has_functor(tail, NIL, 0) else [_Mark("|"), tail]
            stack += reversed([_Mark("["), *_separated(items), *ending, _Mark("]")])
        elif is_compound(term):
            stack += reversed([Struct(term.name), _Mark("("), *_separated(list(term.args)), _Mark(")")])
        elif quoted and (is_atom(term) or type(term) is str):
            pieces.append(write_term(term))
        else:
            pieces.append(atomic_text(machine, term))
    return "".join(pieces)


def _separated(items: list[Term]) -> list[Term | _Mark]:
    return [piece for item in items for piece in (_Mark(","), item)][1:]

"""Reads a mode that the user tells us to assume, such as `weight(+atom, -int)`, as a signature.

That gives a dynamic, foreign or missing predicate the same kind of description as a built-in has.
"""

from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

from floundercheck.program.core.argument_types import TYPES, Degree
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.signatures import Signature
from floundercheck.program.library.notation import read_signature
from floundercheck.program.library.rows import rows_of
from floundercheck.program.pldoc import MAX_LENGTH, header_syntax, mode_head
from floundercheck.syntax.parser import Parser
from floundercheck.syntax.places import InputError, Note, Source, Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, struct
from floundercheck.syntax.tokens import TextError
from floundercheck.syntax.wording import near_miss
from floundercheck.syntax.writer import write_term

_EXAMPLE = "a mode such as `weight(+atom, -int)`"
_ANY, _GROUND = Struct("any"), Struct("ground")
# The mark in a signature for each sign of a mode. A result of another type makes a call fail, not raise.
_MARKS = {"+": "+", "++": "+", "-": "-", "?": "-", "@": "-", ":": "-", "!": "-", "--": "--"}
_TYPES = {
    **{name: Struct(name) for name in ("nonvar", "ground", "list", "int", "float", "number", "atom")},
    **{name: Struct(name) for name in ("string", "atomic", "text", "compound", "callable", "dict", "stream")},
    **dict.fromkeys(("integer", "nonneg", "positive_integer"), Struct("int")),
    **dict.fromkeys(("l", "proper_list"), Struct("list")),
    **dict.fromkeys(("any", "term"), _ANY),
    "boolean": Struct("atom"),
    "codes": struct("list", Struct("int")),
    "chars": struct("list", Struct("atom")),
}


class Assumed(NamedTuple):
    """One `assume`. `span` is the text after that word."""

    signature: Signature
    module: str | None  # if it names one
    span: Span
    may_wait: bool = False  # it says when the predicate flounders, and not that it never does

    @property
    def text(self) -> str:
        return f"`{' '.join(self.span.text.split()).removesuffix('.')}`"


def span_of(mode: Note) -> Span:
    """A span for a mode in the configuration, over a padded text that keeps its line and column."""
    before = "\n" * (mode.place.line - 1) + " " * (mode.place.column - 1)
    return Span(Source(mode.place.path, before + mode.message), len(before), len(before) + len(mode.message))


def read_assumed(span: Span) -> Assumed:
    """Reads the mode of an `assume`. Raises `InputError` if the text is no mode."""
    if len(span.text) > MAX_LENGTH:
        raise InputError(f"an assumed mode may have at most {MAX_LENGTH:,} characters", span.place)
    parser = Parser(Source("", span.text), header_syntax(), needs_dot=False)
    try:
        mode = parser.parse(0)
        if mode is not None and has_functor(mode, "is", 2):  # as in `is det`
            mode = mode.args[0]
        if type(mode) is not Struct or has_functor(mode, "/", 2):
            raise ValueError(f"expected {_EXAMPLE}")
        if span.text[parser.stop :].strip()[:1] not in ("", "%") or has_functor(mode, ",", 2):
            raise ValueError("each mode needs an `assume` of its own")
        head, is_grammar = mode_head(mode)
        args = [*head.args, *[struct("?", _ANY)] * (2 * is_grammar)]
        signature = read_signature(Struct(head.name, tuple(map(_parameter, args))))
    except TextError as error:
        raise InputError(f"cannot assume this: {error.message}; expected {_EXAMPLE}", span.place) from None
    except ValueError as error:
        raise InputError(f"cannot assume this: {error}", span.place) from None
    module = strip_module(mode.args[0] if has_functor(mode, "//", 1) else mode, "")[1]
    return Assumed(signature, module or None, span)


def _parameter(argument: Term) -> Term:
    """Rewrites an argument of a mode in the notation of signatures."""
    if type(argument) is not Struct or argument.name not in _MARKS or len(argument.args) > 1:
        raise ValueError(f"the argument {write_term(argument)} must start with `+`, `-` or `?`")
    sign, written = argument.name, argument.args[0] if argument.args else Var()
    if has_functor(written, ":", 2) and type(written.args[0]) is Var:
        written = written.args[1]
    type_ = (_GROUND if sign in ("+", "++") else _ANY) if type(written) is Var else _type(written)
    return struct(":", struct(_MARKS[sign], Var()), _ground_part(type_) if sign == "++" else type_)


def _type(term: Term) -> Struct:
    if has_functor(term, "list", 1):
        return struct("list", _ANY if type(term.args[0]) is Var else _type(term.args[0]))
    if (name := write_term(term)) not in _TYPES:
        raise ValueError(
            f"unknown type {name}{near_miss(name, _TYPES) or '; the types are ' + ', '.join(_TYPES)}"
        )
    return _TYPES[name]


def is_type_name(name: str | None) -> bool:
    """Whether it names a type that no variable is in."""
    return _TYPES.get(name or "", _ANY) is not _ANY


def _ground_part(type_: Struct) -> Struct:
    if type_.name == "list":
        return struct("list", _ground_part(_type(type_.args[0]) if type_.args else _ANY))
    return type_ if TYPES[type_.name].degree is Degree.GROUND else _GROUND


def in_any_mode(signatures: Sequence[Signature]) -> Signature:
    """The signature of a predicate that has several modes. Each answer is as one of them says."""
    first, *others = {id(each): each for each in signatures}.values()
    if not others:
        return first
    alike = [each.of_call(first.args) for each in signatures]
    answers = [rows_of(each)[0].body for each in alike]
    return Signature(
        first.name,
        first.args,
        tuple(way for each in alike for way in each.needs),
        tuple(way for each in alike for way in each.suffices),
        tuple(typed for typed in first.takes if all(typed in each.takes for each in alike)),
        tuple(term for term in first.unbound if all(term in each.unbound for each in alike)),
        tuple(typed for typed in first.gives if all(typed in each.gives for each in alike)),
        relation=(reduce(partial(struct, ";"), answers),),
    )

"""Reads the headers of PlDoc comments, such as `%! sum(+List, -Total) is det.`, as terms.

Every header that PlDoc accepts is read as PlDoc reads it. So is a call at the start of a header's line
that PlDoc would refuse, as when prose follows it, since its author has documented a mode all the same.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

from floundercheck.program.documented_modes import Documented
from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.parser import Parser
from floundercheck.syntax.places import Source, Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor
from floundercheck.syntax.tokens import TextError, scan

MAX_LENGTH = 2_000  # of one mode

_INPUTS, _OUTPUTS = ("+", "++", ":", "@"), ("-", "--")
_SIGNS = (*_INPUTS, *_OUTPUTS, "?", "!")
_OPERATORS = (*((650, "fx", sign) for sign in _SIGNS), (750, "xf", "..."), (200, "xf", "//"))

# A run of `%!` or `%%` lines; or a `/**` comment, up to the first empty line after its first words.
_HEADER = re.compile(
    r"^[ \t]*+%[!%].*+(?:\n[ \t]*+%[!%].*+)*+"
    r"|/\*\*\s[\s*]*?(?:(?=\*/)|[^\s*](?s:.*?)(?=\*/|\n[ \t*]*+\n|\Z))",
    re.MULTILINE,
)
_MARGIN = re.compile(r"^(?:[ \t]*+(?:%[!%]|\*(?!\S))|/\*\*)", re.MULTILINE)
_WORDS = re.compile(r"\S")
_LINE = re.compile(".*")
_CONTINUED = re.compile(r"(?:.*[,(\[|][ \t]*+\n)*+.*")  # a line, with those that plainly go on with it
_CALL = re.compile(r"(?:\w+:)?(?:[a-z]\w*+|'[^'\n]*+')\(")


def pldoc_modes(source: Source, operators: Operators | None = None) -> Iterator[Documented]:
    """The modes in the file's PlDoc headers. `operators` are its module's, which a header may use."""
    syntax = header_syntax(operators)
    for header in _HEADER.finditer(source.text):
        text, position = _MARGIN.sub(lambda margin: " " * len(margin[0]), header[0]), 0
        while start := _WORDS.search(text, position):
            position = start.start()
            rest = text[position : position + MAX_LENGTH]
            mode, length = _whole_mode(rest, syntax) or _leading_call(rest, syntax)
            if mode:
                yield _documented(mode, source, header.start() + position)
            position += length


def header_syntax(operators: Operators | None = None) -> Syntax:
    syntax = Syntax("swi")
    added = [each for each in operators or () if each[2] not in syntax.operators]
    for operator in (*added, *_OPERATORS):
        syntax.operators.add(*operator)
    return syntax


def _whole_mode(text: str, syntax: Syntax) -> tuple[Struct, int] | None:
    """The mode that the text begins with, and its length, if all up to the next full stop is one."""
    parser = Parser(Source("", text), syntax, needs_dot=False)
    with suppress(TextError):
        mode = parser.parse(0)
        if mode is not None and has_functor(mode, "is", 2) and type(mode.args[0]) is Struct:
            mode = mode if _is_argument(mode.args[1]) else mode.args[0]
        if type(mode) is Struct and all(map(_is_argument, mode_head(mode)[0].args)):
            return mode, parser.stop
    return None


def _leading_call(text: str, syntax: Syntax) -> tuple[Struct | None, int]:
    """The call that the text begins with, if any, and the length up to where the next mode could begin."""
    mode, end, depth = None, 0, 0
    for kind, start, stop in scan(text, 0, syntax) if _CALL.match(text) else ():
        depth += (kind != "number" and text.endswith("(", start, stop)) - (kind == "close")
        if kind == "close" and not depth:
            with suppress(TextError):
                call = text[: stop + 2 * text.startswith("//", stop)]
                mode, end = Parser(Source("", call), syntax, needs_dot=False).parse(0), stop
            break
    rest = (_LINE if mode else _CONTINUED).match(text, end)
    assert rest
    return mode if type(mode) is Struct else None, rest.end()


def mode_head(mode: Struct) -> tuple[Struct, bool]:
    """The head without its module, and whether it is that of a grammar rule."""
    is_grammar = False
    while mode.args and type(inner := mode.args[-1]) is Struct:
        if has_functor(mode, "//", 1):
            is_grammar = True
        elif not (has_functor(mode, ":", 2) and type(mode.args[0]) is Struct and not mode.args[0].args):
            break
        mode = inner
    return mode, is_grammar


def _parts(argument: Term) -> tuple[str, Term, Term | None]:
    """The sign of an argument, which may be empty, its name, and its type if it has one."""
    if has_functor(argument, "...", 1):
        argument = argument.args[0]
    sign = ""
    if type(argument) is Struct and argument.name in _SIGNS and len(argument.args) < 2:
        sign, argument = argument.name, argument.args[0] if argument.args else argument
    return (
        (sign, argument.args[0], argument.args[1])
        if has_functor(argument, ":", 2)
        else (sign, argument, None)
    )


def _is_argument(term: Term) -> bool:
    sign, name, _ = _parts(term)
    return bool(sign) or type(name) is Var


def _documented(mode: Struct, source: Source, offset: int) -> Documented:
    head, is_grammar = mode_head(mode)
    parts = [*map(_parts, head.args), *[("", head, None)] * (2 * is_grammar)]
    return Documented(
        head.name,
        tuple(sign in _OUTPUTS for sign, _, _ in parts),
        Span(source, offset + head.start, offset + head.end),
        tuple(name.name if type(name) is Var else None for _, name, _ in parts),
        tuple(sign in _INPUTS for sign, _, _ in parts),
        tuple(sign for sign, _, _ in parts),
        tuple(type_.name if type(type_) is Struct else None for _, _, type_ in parts),
    )

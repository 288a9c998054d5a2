"""Reading a source clause by clause, and carrying on after a syntax error."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.parser import Parser
from floundercheck.syntax.places import Diagnostic, InputError, Source, Span
from floundercheck.syntax.terms import Term
from floundercheck.syntax.tokens import TextError, scan

__all__ = ["ReadTerm", "Reader", "Syntax", "comments", "read_term"]

_SCRIPT_LINE = re.compile(r"(?:#.*)?")
_LINE_COMMENT = re.compile(r"%.*")


class ReadTerm(NamedTuple):
    """A clause or directive. Its span includes the final dot."""

    term: Term
    span: Span


class Reader:
    """Iterates over the clauses of a source. `syntax` may be changed or replaced between clauses."""

    def __init__(self, source: Source, syntax: Syntax) -> None:
        self.source = source
        self.syntax = syntax
        self._position = _first_offset(source.text)

    def __iter__(self) -> "Reader":
        return self

    def __next__(self) -> ReadTerm | Diagnostic:
        parser = Parser(self.source, self.syntax)
        try:
            term = parser.parse(self._position)
        except TextError as error:
            return self._recover(error)
        if term is None or parser.stop is None:
            raise StopIteration
        self._position = parser.stop
        return ReadTerm(term, Span(self.source, parser.start, parser.stop))

    def _recover(self, error: TextError) -> Diagnostic:
        for kind, _, self._position in scan(self.source.text, self._position, self.syntax):
            if kind == "full_stop":
                break
        return Diagnostic(self.source.place(error.start, error.end), error.message, "syntax-error")


def read_term(text: str, syntax: Syntax | None = None, path: str = "<goal>") -> Term:
    """The one term in `text`, with or without a final dot."""
    syntax = syntax or Syntax()
    kinds = [kind for kind, _, _ in scan(text, 0, syntax) if kind != "comment"][:-1]
    source = Source(path, text if kinds[-1:] == ["full_stop"] else text + "\n.")
    try:
        term = Parser(source, syntax).parse(0)
    except TextError as error:
        raise InputError(error.message, source.place(error.start, error.end)) from None
    assert term is not None
    return term


def comments(source: Source, syntax: Syntax) -> Iterator[Span]:
    """Every line comment and block comment, with its `%` or its `/*` and `*/`."""
    position = _first_offset(source.text)
    for kind, start, end in scan(source.text, position, syntax):
        if start - position > 1:
            for comment in _LINE_COMMENT.finditer(source.text, position, start):
                yield Span(source, *comment.span())
        if kind == "comment":
            yield Span(source, start, end)
        position = end


def _first_offset(text: str) -> int:
    """Where the Prolog text begins: after the `#!` line of a script."""
    return len(text.partition("\n")[0]) if text.startswith("#") else 0

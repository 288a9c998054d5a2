"""Reading a source clause by clause, and carrying on after a syntax error."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.operators import OperatorState, differing_names
from floundercheck.syntax.parser import Parser
from floundercheck.syntax.places import Diagnostic, InputError, Source, Span
from floundercheck.syntax.recent import Recent
from floundercheck.syntax.terms import Term
from floundercheck.syntax.tokens import TextError, excerpt, scan

__all__ = ["ReadTerm", "Reader", "Syntax", "comments", "first_offset", "read_term"]

MAX_KEPT = 10 * 2**20  # characters, in the sources whose terms a process keeps

_LINE_COMMENT = re.compile(r"%.*")
_DOT_AT_LINE_END = re.compile(r"\.[ \t]*+(?:%.*|$)", re.MULTILINE)
_AFTER_A_CLOSED_QUOTE = re.compile(r"[\s,.|)\]}]")
_SPELT_OTHERWISE = re.compile(r"['`\[{]")  # a name with one of these need not stand in the text as it is
_MAX_REREADINGS = 20  # of the whole text, in all, after runaway quotes: keeps recovery linear


class ReadTerm(NamedTuple):
    """A clause or directive. Its span includes the final dot."""

    term: Term
    span: Span


_State = tuple[object, OperatorState]

# By path: its latest source, the clause at each offset with the syntax that it was read in, and `derived`.
_KEPT = Recent[tuple[Source, dict[int, tuple[_State, ReadTerm]], dict[object, Any]]](MAX_KEPT)


class Reader:
    """Iterates over the clauses of a source. `syntax` may be changed or replaced between clauses.

    A clause is parsed once for each syntax that could give it another meaning: programs share its term.
    """

    def __init__(self, source: Source, syntax: Syntax) -> None:
        self.source = source
        self.syntax = syntax
        self.position = first_offset(source.text)  # where the last clause ended
        self._rereading_left = _MAX_REREADINGS * len(source.text)
        kept = _KEPT.get(source.path)
        if kept is None or kept[0] is not source:
            _KEPT.put(source.path, kept := (source, {}, {}), len(source.text))
        self._read_before = kept[1]
        self._compared: tuple[OperatorState, OperatorState, set[str]] | None = None
        self.derived = kept[2]  # a place to keep what is made of the terms, for as long as they are kept

    def __iter__(self) -> "Reader":
        return self

    def __next__(self) -> ReadTerm | Diagnostic:
        state = self.syntax.state
        before = self._read_before.get(self.position)
        if before and (before[0] == state or self._reads_alike(*before, state)):
            self.position = before[1].span.end
            return before[1]
        parser = Parser(self.source, self.syntax)
        try:
            term = parser.parse(self.position)
        except TextError as error:
            cause = self._skip_clause(error)
            return Diagnostic(self.source.place(cause.start, cause.end), cause.message, "syntax-error")
        if term is None:
            raise StopIteration
        item = ReadTerm(term, Span(self.source, parser.start, parser.stop))
        self._read_before[self.position] = state, item
        self.position = parser.stop
        return item

    def _reads_alike(self, old: _State, item: ReadTerm, new: _State) -> bool:
        """Whether two syntaxes differ only in operators that the text of the clause cannot hold."""
        if old[0] != new[0]:
            return False
        if not (self._compared and self._compared[0] is old[1] and self._compared[1] is new[1]):
            self._compared = old[1], new[1], differing_names(old[1], new[1])
        text = item.span.text
        if "\\" in text and ("'" in text or "`" in text):  # a quoted name may be spelt with escapes
            return False
        return not any(name in text or _SPELT_OTHERWISE.search(name) for name in self._compared[2])

    def _skip_clause(self, error: TextError) -> TextError:
        """Move to the next clause. Returns the likeliest cause: `error`, or a runaway quote before it."""
        text = self.source.text
        for kind, start, end in scan(text, self.position, self.syntax):
            self.position = end
            if start == error.resume:
                self.position = start
                break
            if kind == "full_stop":
                break
            if _is_runaway(text, kind, start, end):
                self._leave_quote(start, len(text) if kind == "unclosed_quote" else end)
                return TextError.unterminated_quote(text, start) if start <= error.start else error
        return error

    def _leave_quote(self, start: int, end: int) -> None:
        """Go on where the clause was probably meant to end, though the quote ran on to `end`."""
        dot = _DOT_AT_LINE_END.search(self.source.text, start)
        self._rereading_left -= end - start
        self.position = dot.end() if dot and self._rereading_left >= 0 else len(self.source.text)


def _is_runaway(text: str, kind: str, start: int, end: int) -> bool:
    """Whether a quote is never closed, or only on a later line by what looks like an opening quote."""
    if kind not in ("quoted_atom", "string"):
        return kind == "unclosed_quote"
    return "\n" in text[start:end] and not _AFTER_A_CLOSED_QUOTE.match(text, end)


def read_term(text: str, syntax: Syntax | None = None, path: str = "<goal>") -> Term:
    """The one term in `text`, with or without a final dot."""
    source, syntax = Source(path, text), syntax or Syntax()
    parser = Parser(source, syntax, needs_dot=False)
    try:
        term = parser.parse(0)
        if term is None:
            raise TextError("term expected, but the text is empty", 0, 0)
        for kind, start, end in scan(text, parser.stop, syntax):
            if kind not in ("comment", "end_of_text"):
                raise TextError(f"one term expected, but {excerpt(text, start, end)} follows it", start, end)
    except TextError as error:
        raise InputError(error.message, source.place(error.start, error.end)) from None
    return term


def comments(source: Source, syntax: Syntax) -> Iterator[Span]:
    """Every line comment and block comment, with its `%` or its `/*` and `*/`."""
    position = first_offset(source.text)
    for kind, start, end in scan(source.text, position, syntax):
        if start > position:
            for comment in _LINE_COMMENT.finditer(source.text, position, start):
                yield Span(source, *comment.span())
        if kind == "comment":
            yield Span(source, start, end)
        position = end


def first_offset(text: str) -> int:
    """Where the Prolog text begins: after the `#!` line of a script."""
    return len(text.partition("\n")[0]) if text.startswith("#") else 0

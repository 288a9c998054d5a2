"""Source text, places in it, and the errors that point at them."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Value = TypeVar("Value")


class Place(NamedTuple):
    """A stretch of a file. Lines and columns count code points from 1; `end_column` is exclusive."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"


class Note(NamedTuple):
    """Something said about a place: a link in a chain of blame, an assumption, a related place."""

    place: Place
    message: str


class Diagnostic(NamedTuple):
    """A fault in the input that did not stop the reading."""

    place: Place
    message: str
    rule: str
    severity: str = "error"


class InputError(Exception):
    """The input cannot be used. Says why, and where if there is a place."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    @staticmethod
    def at(span: "Span | None", message: str) -> "InputError":
        return InputError(message, span.place if span else None)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class Source:
    """Decoded text, with every line ending made a newline, and the path to show for it."""

    def __init__(self, path: str, text: str, switches: Sequence[int] = ()) -> None:
        self.path = path
        self.text = text
        self.switches = switches  # the ends of the `encoding/1` directives that changed how it was decoded
        self.derived: dict[object, Any] = {}  # what has been worked out from the text, by `once_per_source`
        self._places: dict[tuple[int, int], Place] = {}  # thousands of verdicts may name one

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    @property
    def line_count(self) -> int:
        return len(self._line_starts)

    def place(self, start: int, end: int) -> Place:
        if (start, end) not in self._places:
            starts = self._line_starts
            line, end_line = bisect_right(starts, start), bisect_right(starts, end)
            column, end_column = start - starts[line - 1] + 1, end - starts[end_line - 1] + 1
            self._places[start, end] = Place(self.path, line, column, end_line, end_column)
        return self._places[start, end]

    def offset(self, line: int, column: int) -> int:
        return self._line_starts[line - 1] + column - 1

    def line(self, number: int) -> str:
        start = self._line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


def once_per_source(
    function: Callable[[Source, *Arguments], Value],
) -> Callable[[Source, *Arguments], Value]:
    """Keeps a function's results with the source, so that they last exactly as long as it does."""

    @wraps(function)
    def remembering(source: Source, /, *args: *Arguments) -> Value:
        if (function, args) not in source.derived:
            source.derived[function, args] = function(source, *args)
        value: Value = source.derived[function, args]
        return value

    return remembering


class Span(NamedTuple):
    """Offsets into a source: cheap to make, and turned into a `Place` only when shown."""

    source: Source
    start: int
    end: int

    @property
    def place(self) -> Place:
        return self.source.place(self.start, self.end)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def holds(self, place: Place) -> bool:
        """Whether the place starts inside it."""
        if place.path != self.source.path:
            return False
        own = self.place
        return (own.line, own.column) <= (place.line, place.column) < (own.end_line, own.end_column)

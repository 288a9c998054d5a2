"""Turns the parts of a result that point into a program into plain data, and back, perhaps after an edit."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.store.encoding import NotData
from floundercheck.syntax.anchors import Anchor, Anchors, Changed
from floundercheck.syntax.places import Note, Place, Source, Span
from floundercheck.syntax.terms import Struct, Term, Var

_LINE_AND_COLUMN = re.compile(r":(\d{1,9}):(\d{1,9})")


class _Given(NamedTuple):
    name: str


class _Span(NamedTuple):
    anchor: Anchor | None
    is_place: bool


class _Text(NamedTuple):
    """A message that names places. Its parts are texts and places by turns."""

    parts: tuple[str | Place, ...]


class _Notes(NamedTuple):
    """Lists of notes are often sorted by place, so one is out of date if its clauses have changed places."""

    notes: tuple[Note, ...]
    order: tuple[int, ...]


class _Struct(NamedTuple):
    name: str
    args: tuple[Term, ...]
    span: Span | None


class _Var(NamedTuple):
    name: str
    number: int


class _Number(NamedTuple):
    """A rational, or an integer that is too long for JSON, in hexadecimal."""

    numerator: str
    denominator: str


class _Predicate(NamedTuple):
    module: str
    name: str
    arity: int
    is_indexed: bool


class Portable:
    """`plain` and `real` are the two directions, for the store's `Writer` and `Reader`.

    An object that is `given` comes back as itself, and not as a copy.
    """

    def __init__(self, program: Program, anchors: Anchors, sources: list[Source]) -> None:
        self._program, self._anchors = program, anchors
        self._sources = {each.path: each for each in sources}
        self._given: dict[str, object] = {}
        self._given_names: dict[int, str] = {}
        self._numbers = count()
        anchors.meet(sources)

    def give(self, name: str, value: object) -> None:
        if type(value) in (int, float, str):  # equal ones may be one object
            return
        if self._given_names.get(id(replaced := self._given.get(name))) == name:
            del self._given_names[id(replaced)]
        self._given[name], self._given_names[id(value)] = value, name

    def plain(self, value: Any) -> object:
        if name := self._given_names.get(id(value)):
            return _Given(name)
        return _Var(value.name, next(self._numbers)) if type(value) is Var else self._plain(value)

    def as_key(self) -> Callable[[Any], object]:
        """A `plain` for one fingerprint, which depends on nothing but the value."""
        numbers = count()
        return lambda value: _Var(value.name, next(numbers)) if type(value) is Var else self._plain(value)

    def _plain(self, value: Any) -> object:
        kind = type(value)
        if kind is str:
            return self._with_places(value) if ":" in value else value
        if kind is Struct:
            for text in (value.name, *value.args):
                if type(text) is str and ":" in text and self._with_places(text) is not text:
                    raise NotData("a term's text looks like a place, so the two could not be told apart")
            return _Struct(value.name, value.args, value.span)
        if kind is list and len(value) > 1 and type(value[0]) is Note:
            return _Notes(tuple(value), _order(value))
        if kind is Span:
            return _Span(self._anchors.of(value), False)
        if kind is Place and (source := self._sources.get(value.path)):
            span = Span(source, source.offset(*value[1:3]), source.offset(*value[3:]))
            return _Span(self._anchors.of(span), True)
        if kind is Predicate:
            module = self._program.library.module_of(value) if value.is_indexed else value.module
            named = _Predicate(module, value.name, value.arity, value.is_indexed)
            if self._predicate(named) is not value:
                raise NotData(f"{value} cannot be found by its name")
            return named
        if kind is Fraction or (kind is int and value.bit_length() > 64):
            return _Number(hex(value.numerator), hex(value.denominator))
        return value

    def real(self, value: Any) -> object:
        """Raises `Changed` if the value names something that is no longer there."""
        kind = type(value)
        if kind is _Span:
            span = self._anchors.span(value.anchor)
            return span.place if span and value.is_place else span
        if kind is _Struct:
            return Struct(value.name, value.args, *(value.span or ()))
        if kind is _Var:
            return Var(value.name)
        if kind is _Notes:
            if _order(value.notes) != value.order:
                raise Changed
            return list(value.notes)
        if kind is _Text:
            return "".join(map(str, value.parts))
        if kind is _Number:
            number = Fraction(int(value.numerator, 16), int(value.denominator, 16))
            return number.numerator if number.denominator == 1 else number
        if kind is _Given:
            if value.name not in self._given:
                raise Changed
            return self._given[value.name]
        return self._predicate(value) if kind is _Predicate else value

    def _predicate(self, named: _Predicate) -> Predicate | None:
        library = self._program.library
        home = library.index.library_of_module(named.module) if named.is_indexed else None
        return library.exported(home, named[1:3]) if home else self._program.resolve(*named[:3])

    def _with_places(self, text: str) -> str | _Text:
        """The text, with each place that a message has written into it taken out again."""
        parts: list[str | Place] = []
        done = 0
        for found in _LINE_AND_COLUMN.finditer(text):
            paths = (each for each in self._longest_first if text.endswith(each, done, found.start()))
            line, column = map(int, found.groups())
            if (path := next(paths, None)) and 0 < line <= self._sources[path].line_count:
                parts += text[done : found.start() - len(path)], Place(path, line, column, line, column + 1)
                done = found.end()
        return _Text((*parts, text[done:])) if parts else text

    @cached_property
    def _longest_first(self) -> list[str]:
        return sorted(self._sources, key=len, reverse=True)


def _order(notes: Sequence[Note]) -> tuple[int, ...]:
    """The positions of the notes, by their places. It is empty if that is the order that they are in."""
    return () if sorted(notes) == list(notes) else tuple(sorted(range(len(notes)), key=notes.__getitem__))

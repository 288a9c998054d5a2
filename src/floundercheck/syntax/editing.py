"""Changes stretches of a file, and leaves every other byte as it is: line ends, marks and stray bytes."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from floundercheck.syntax.decoding import codec_of, decode
from floundercheck.syntax.places import InputError, Source, Span

_LINE_END = re.compile(r"\r\n?|\n")


class Replacement(NamedTuple):
    """`text` takes the place of the span, which may be empty."""

    span: Span
    text: str


def edited_text(source: Source, replacements: Iterable[Replacement]) -> str:
    """The source's text with the replacements made. Insertions at one place keep their order."""
    return _spliced(source.text, ((span.start, span.end, text) for span, text in replacements))


def edited_bytes(data: bytes, encoding: str | None, source: Source, replacements: list[Replacement]) -> bytes:
    """The bytes `data`, which were read as `source`, with the edits made.

    New lines end as their neighbours do.
    """
    if decode(source.path, data, encoding).text != source.text:
        raise InputError(f"{source.path}: has changed since it was read")
    codec = codec_of(data, encoding)
    raw = data.decode(codec, "surrogateescape")
    ends = list(_LINE_END.finditer(raw))
    starts = [int(raw.startswith("\ufeff")), *(each.end() for each in ends)]
    pieces = []
    for span, text in replacements:
        _, line, column, end_line, end_column = span.place
        ending = ends[max(line - 2, 0)][0] if ends else "\n"
        start, end = starts[line - 1] + column - 1, starts[end_line - 1] + end_column - 1
        pieces.append((start, end, text.replace("\n", ending)))
    result = _spliced(raw, pieces).encode(codec, "surrogateescape")
    is_faithful = raw.encode(codec, "surrogateescape") == data
    if not is_faithful or decode(source.path, result, encoding).text != edited_text(source, replacements):
        raise InputError(f"{source.path}: cannot be edited in {codec} without changing other text")
    return result


def _spliced(text: str, pieces: Iterable[tuple[int, int, str]]) -> str:
    parts, position = list[str](), 0
    for start, end, new in sorted(pieces, key=lambda piece: piece[:2]):
        assert start >= position, "two edits overlap"
        parts += text[position:start], new
        position = end
    return "".join([*parts, text[position:]])

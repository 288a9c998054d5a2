"""Breaks styled lines at spaces, to fit a terminal."""

import re
from unicodedata import category, east_asian_width

HANGING_INDENT = 4

Styled = list[tuple[str, str]]  # pieces of text, each with its style

# Quoted text is one word, and so is `?-` with what follows, so that a wrapped goal can still be pasted.
_WORD = re.compile(r"""(?:\?- |(?<!\w)'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|\S)+""")


def cells(text: str) -> int:
    """How many cells of a terminal it takes."""
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(c) in "WF" else 1 for c in text if category(c) not in ("Mn", "Me", "Cf"))


def wrapped(pieces: Styled, width: int) -> list[Styled]:
    """The line in rows of this width, indented after the first. A wider word has a row to itself."""
    text = "".join(piece for piece, _ in pieces)
    if cells(text) <= width:
        return [pieces]
    indent = min(len(text) - len(text.lstrip()) + HANGING_INDENT, width // 2)
    rows: list[Styled] = []
    margin: Styled = []
    start = end = used = 0
    for word in _WORD.finditer(text):
        used += cells(text[end : word.end()])
        if used > width and end > start:
            rows.append(margin + _between(pieces, start, end))
            margin, start, used = [(" " * indent, "")], word.start(), indent + cells(word[0])
        end = word.end()
    return [*rows, margin + _between(pieces, start, end)]


def _between(pieces: Styled, start: int, end: int) -> Styled:
    found, offset = [], 0
    for text, style in pieces:
        if part := text[max(start - offset, 0) : max(end - offset, 0)]:
            found.append((part, style))
        offset += len(text)
    return found

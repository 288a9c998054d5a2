"""Names for stretches of a file that survive edits to the rest of it, so that stored results can hold them.

A file is cut into passages. A position is the name of its passage, which is a digest of that passage's text,
and an offset within it.
"""

import os
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

from floundercheck.syntax.places import Source, Span, once_per_source

# Lines of comments, or the lines up to one that ends in a full stop, which are nearly always a clause.
PASSAGE = re.compile(r"(?:[ \t]*(?:%.*)?\n)+|(?s:.+?)(?:\.[ \t]*(?:%.*)?(?:\n|\Z)|\Z)")

Anchor: TypeAlias = Sequence[Any]  # the passage and offset of a span's start, and then those of its end


class Changed(Exception):
    """Something that a stored result names is no longer there."""


class Anchors:
    """Turns spans into anchors, and anchors back into spans of the sources that it has met."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self._passages: dict[Source, _Passages] = {}
        self._starts: dict[str, tuple[Source, int]] = {}
        self.meet(sources)

    def meet(self, sources: Iterable[Source]) -> None:
        for source in sources:
            if source not in self._passages:
                self._meet(source)

    def of(self, span: Span | None) -> Anchor | None:
        if span is None:
            return None
        source, start, end = span
        starts, names = self._passages.get(source) or self._meet(source)
        first = bisect_right(starts, start) - 1
        last = bisect_right(starts, end - 1, first + 1) - 1
        return names[first], start - starts[first], names[last] if last > first else 0, end - starts[last]

    def span(self, anchor: Anchor | None) -> Span | None:
        """The span that the anchor stands for now. Raises `Changed` if a passage of it has changed."""
        if anchor is None:
            return None
        first, start, last, end = anchor
        if first not in self._starts or (last and last not in self._starts):
            raise Changed
        source, offset = self._starts[first]
        return Span(source, offset + start, (self._starts[last][1] if last else offset) + end)

    def covering(self, span: Span) -> list[str]:
        """The names of all the passages that the span lies in, which together stand for its text."""
        starts, names = self._passages.get(span.source) or self._meet(span.source)
        first = bisect_right(starts, span.start) - 1
        return names[first : bisect_right(starts, span.end - 1, first + 1)]

    def _meet(self, source: Source) -> "_Passages":
        starts, names = passages = self._passages[source] = _passages(source)
        self._starts.update(zip(names, ((source, start) for start in starts), strict=True))
        return passages


class _Passages(NamedTuple):
    starts: list[int]
    names: list[str]


@once_per_source
def _passages(source: Source) -> _Passages:
    found, counts, path = _Passages([], []), Counter[str](), os.path.abspath(source.path)
    for start, text in [(each.start(), each[0]) for each in PASSAGE.finditer(source.text)] or [(0, "")]:
        counts[text] += 1
        found.starts.append(start)
        found.names.append(digest(f"{path}\0{counts[text]}\0{text}"))
    return found


def digest(text: str) -> str:
    return blake2b(text.encode(errors="surrogatepass"), digest_size=9).hexdigest()

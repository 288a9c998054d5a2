"""Source lines, in full or with a stretch underlined."""

from collections.abc import Iterable, Iterator
from unicodedata import category, east_asian_width

from floundercheck.report.terminal import Line, printable
from floundercheck.syntax.places import Place, Source, Span

TAB_WIDTH = 4
MAX_CONTEXT = 60  # characters shown on either side of the stretch
MAX_MARKED = 100
MAX_LINES = 6  # of a span that is shown in full
MAX_WIDTH = 160
_ELLIPSIS = "..."


class Excerpts:
    def __init__(self, sources: Iterable[Source]) -> None:
        self._sources = {source.path: source for source in sources}

    def lines(self, place: Place, label: str = "", style: str = "bold red", indent: str = "  ") -> list[Line]:
        """The first line of `place` and its underline; nothing if the place is in none of the sources."""
        if place.path not in self._sources:
            return []
        text = self._sources[place.path].line(place.line).rstrip()
        start = place.column - 1
        end = place.end_column - 1 if place.end_line == place.line else len(text)
        end = min(end, start + MAX_MARKED)
        before, marked, after = text[:start], text[start:end], text[end:]
        if len(before) > MAX_CONTEXT:
            before = _ELLIPSIS + before[-MAX_CONTEXT:]
        if len(after) > MAX_CONTEXT:
            after = after[:MAX_CONTEXT] + _ELLIPSIS
        offset, stop = _width(_shown(before)), _width(_shown(before + marked))
        number = str(place.line)
        underline = "^" * max(stop - offset, 1) + (f" {label}" if label else "")
        return [
            [indent, (f"{number} | ", "dim"), _shown(before + marked + after)],
            [indent, (f"{' ' * len(number)} | ", "dim"), " " * offset, (underline, style)],
        ]


def span_lines(span: Span) -> Iterator[Line]:
    """The lines that it covers, with nothing underlined."""
    place = span.place
    last = min(place.end_line, place.line + MAX_LINES - 1)
    for number in range(place.line, last + 1):
        text = span.source.line(number).expandtabs()
        is_cut = len(text) > MAX_WIDTH or number == last < place.end_line
        yield [(f"  {number:>{len(str(last))}} | ", "dim"), text[:MAX_WIDTH], " ..." * is_cut]


def _shown(text: str) -> str:
    return printable(text).expandtabs(TAB_WIDTH)


def _width(text: str) -> int:
    """How many cells of a terminal it takes."""
    return sum(2 if east_asian_width(c) in "WF" else 1 for c in text if category(c) not in ("Mn", "Me", "Cf"))

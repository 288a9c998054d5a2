"""Source lines, in full or with a stretch underlined."""

import sys
from collections.abc import Iterable, Iterator

from floundercheck.report.terminal import Line, Verbatim, printable, terminal_width
from floundercheck.report.wrapping import cells
from floundercheck.syntax.places import Place, Source, Span

TAB_WIDTH = 4
MAX_CONTEXT = 60  # characters shown on either side of the stretch
MAX_MARKED = 100
MAX_LINES = 6  # of a span that is shown in full
MAX_WIDTH = 160
MIN_ROOM = 20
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
        number = str(place.line)
        gutter: Line = [indent, (f"{' ' * len(number)} | ", "dim")]
        room = _room(len(indent + number) + 3)
        before, marked, after = _fitted(text[:start], text[start:end], text[end:], room)
        offset, stop = cells(_shown(before)), cells(_shown(before + marked))
        underline = " " * offset, "^" * max(stop - offset, 1)
        lines: list[Line] = [Verbatim([indent, (f"{number} | ", "dim"), _shown(before + marked + after)])]
        if label and cells(f"{''.join(underline)} {label}") > room:
            return [
                *lines,
                Verbatim([*gutter, underline[0], (underline[1], style)]),
                [*gutter, (label, style)],
            ]
        return [*lines, Verbatim([*gutter, underline[0], (f"{underline[1]} {label}".rstrip(), style)])]


def _room(gutter: int) -> int:
    width = terminal_width(sys.stdout)
    return max(width - gutter, MIN_ROOM) if width else sys.maxsize


def _fitted(before: str, marked: str, after: str, room: int) -> tuple[str, str, str]:
    """The three parts of a line, cut to fit. What follows the stretch goes first, and the stretch last."""
    left, middle, right = min(len(before), MAX_CONTEXT), len(marked), min(len(after), MAX_CONTEXT)
    while True:
        parts = (
            before if left == len(before) else _ELLIPSIS + before[len(before) - left :],
            marked[:middle],
            after if (middle, right) == (len(marked), len(after)) else after[:right] + _ELLIPSIS,
        )
        if cells(_shown("".join(parts))) <= room:
            return parts
        if right:
            right -= 1
        elif left:
            left -= 1
        else:
            middle -= 1


def span_lines(span: Span) -> Iterator[Line]:
    """The lines that it covers, with nothing underlined."""
    place = span.place
    last = min(place.end_line, place.line + MAX_LINES - 1)
    digits = len(str(last))
    width = min(MAX_WIDTH, _room(digits + 5) - len(" ..."))
    for number in range(place.line, last + 1):
        text = span.source.line(number).expandtabs()
        is_cut = len(text) > width or number == last < place.end_line
        yield Verbatim([(f"  {number:>{digits}} | ", "dim"), text[:width], " ..." * is_cut])


def _shown(text: str) -> str:
    return printable(text).expandtabs(TAB_WIDTH)

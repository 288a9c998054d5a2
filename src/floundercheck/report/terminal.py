"""Writing to the terminal. Users' text is always text here, never markup or control codes."""

import io
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import TextIO, TypeAlias, TypeVar

from floundercheck.syntax.places import Diagnostic, Note, Place

FORMAT_VERSION = 1
PROGRESS_DELAY = 0.5  # seconds; a shorter run shows no bar

# A line is made of plain pieces and of (text, rich style) pairs.
Piece: TypeAlias = str | tuple[str, str]
Line: TypeAlias = list[Piece]
Item = TypeVar("Item")

_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """`text` on one line, with what a terminal would act on spelt out."""
    return _CONTROL.sub(lambda match: ascii(match.group())[1:-1], text)


def can_show(text: str) -> bool:
    try:
        text.encode(sys.stdout.encoding or "ascii")
    except UnicodeError:
        return False
    return True


def wants_colour(stream: TextIO, choice: str = "auto") -> bool:
    if choice != "auto":
        return choice == "always"
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (stream.isatty() and os.environ.get("TERM") != "dumb")


def print_lines(lines: Iterable[Line], stream: TextIO | None = None, colour: str = "auto") -> None:
    stream = stream or sys.stdout
    paint = _paint if wants_colour(stream, colour) else lambda text, _: text
    for line in lines:
        pieces = (printable(p) if isinstance(p, str) else paint(printable(p[0]), p[1]) for p in line)
        stream.write("".join(pieces) + "\n")


def _paint(text: str, style: str) -> str:
    from rich.style import Style

    return Style.parse(style).render(text)


def message_line(where: Place | str, severity: str, message: str, rule: str | None = None) -> Line:
    """`path:line:column: severity: message [rule]`."""
    style = {"error": "bold red", "warning": "bold yellow"}.get(severity, "bold cyan")
    line: Line = [(f"{where}:", "bold"), " ", (f"{severity}:", style), f" {message}"]
    return [*line, " ", (f"[{rule}]", "dim")] if rule else line


def print_diagnostic(diagnostic: Diagnostic) -> None:
    place, message, rule, severity = diagnostic
    print_lines([message_line(place, severity, message, rule)], sys.stderr)


def print_error(message: str, place: Place | None = None) -> None:
    print_lines([message_line(place or "floundercheck", "error", message)], sys.stderr)


def print_file(text: str) -> None:
    """Text that a program will read is UTF-8, whatever the terminal can show."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout.write(text)


def note_json(note: Note) -> dict[str, object]:
    place = note.place
    return {"path": place.path, "line": place.line, "column": place.column, "message": note.message}


def print_json(content: Mapping[str, object]) -> None:
    import json

    print(json.dumps({"format_version": FORMAT_VERSION, **content}, indent=2))


def with_progress(items: Iterable[Item], total: int, description: str) -> Iterator[Item]:
    """The items, with a bar on standard error if that is a terminal and they are slow to come."""
    rest = iter(items)
    start = time.monotonic()
    for done, item in enumerate(rest, 1):
        yield item
        if time.monotonic() - start > PROGRESS_DELAY and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track

            console = Console(stderr=True)
            yield from track(rest, description, total, completed=done, console=console, transient=True)

"""Writing to the terminal. Users' text is always text here, never markup or control codes."""

import io
import os
import re
import sys
from collections.abc import Iterable, Mapping
from typing import TextIO, TypeAlias

from floundercheck.report.wrapping import wrapped
from floundercheck.syntax.places import Diagnostic, Note, Place
from floundercheck.syntax.stray_bytes import spelt_out

FORMAT_VERSION = 1
MAX_PAGE_WIDTH = 100

# A line is made of plain pieces and of (text, rich style) pairs.
Piece: TypeAlias = str | tuple[str, str]
Line: TypeAlias = list[Piece]

_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_colour = "auto"


class Verbatim(list[Piece]):
    """A line that is never wrapped, such as one of source code."""


def printable(text: str) -> str:
    """`text` on one line, with what a terminal would act on spelt out."""
    return _CONTROL.sub(lambda match: ascii(match.group())[1:-1], spelt_out(text))


def can_show(text: str) -> bool:
    try:
        text.encode(sys.stdout.encoding or "ascii")
    except UnicodeError:
        return False
    return True


def choose_colour(choice: str) -> None:
    """What `--color` says: auto, always or never."""
    global _colour
    _colour = choice


def wants_colour(stream: TextIO) -> bool:
    if _colour != "auto":
        return _colour == "always"
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (stream.isatty() and os.environ.get("TERM") != "dumb")


def terminal_width(stream: TextIO) -> int | None:
    """The width to wrap at, or None for a pipe or a log, which keeps one line for each message."""
    if not stream.isatty():
        return None
    if (columns := os.environ.get("COLUMNS", "")).isdecimal() and int(columns):
        return int(columns)
    try:
        return os.get_terminal_size(stream.fileno()).columns or None
    except (OSError, ValueError):
        return None


def print_lines(lines: Iterable[Line], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    painted, width = wants_colour(stream), terminal_width(stream)
    for line in lines:
        pieces = [(printable(p), "") if isinstance(p, str) else (printable(p[0]), p[1]) for p in line]
        for row in wrapped(pieces, width) if width and not isinstance(line, Verbatim) else [pieces]:
            text = "".join(_paint(text, style) if painted and style else text for text, style in row)
            stream.write(_no_command(text) + "\n")


def _no_command(line: str) -> str:
    """The line, changed so that GitHub Actions does not obey it, as it does `::` at the start or `##[`."""
    if line.lstrip().startswith("::"):
        line = line.replace("::", "./::", 1)
    return line.replace("##[", r"##\x5b") if "##[" in line and os.environ.get("GITHUB_ACTIONS") else line


def _paint(text: str, style: str) -> str:
    from rich.style import Style

    return Style.parse(style).render(text)


def print_markdown(text: str) -> None:
    """A page of our own, rendered for a terminal. A pipe or a file gets the Markdown."""
    painted, width = wants_colour(sys.stdout), terminal_width(sys.stdout)
    if not (painted or width):
        print(text)
        return
    from rich.console import Console
    from rich.markdown import Markdown

    console = Console(
        width=min(width or MAX_PAGE_WIDTH, MAX_PAGE_WIDTH), color_system="standard" if painted else None
    )
    console.print(Markdown(text, code_theme="ansi_dark", hyperlinks=True))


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
    """Prints text for a program to read: as UTF-8, whatever the terminal can show, with stray bytes kept."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    sys.stdout.write(text)


def note_json(note: Note) -> dict[str, object]:
    place = note.place
    return {"path": place.path, "line": place.line, "column": place.column, "message": note.message}


def print_json(content: Mapping[str, object]) -> None:
    print(json_text({"format_version": FORMAT_VERSION, **content}))


def json_text(content: object) -> str:
    """The content as JSON. Stray bytes are spelt out, since many readers refuse a lone surrogate."""
    import json

    return json.dumps(well_formed(content), indent=2)


def well_formed(value: object) -> object:
    if isinstance(value, dict):
        return {key: well_formed(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(well_formed, value))
    return spelt_out(value) if isinstance(value, str) else value

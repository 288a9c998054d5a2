"""Findings as the workflow commands that GitHub Actions turns into annotations."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from floundercheck.lint.findings import ERROR, Finding
from floundercheck.lint.linter import Report
from floundercheck.report.terminal import printable
from floundercheck.syntax.places import Place

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})
_SUBMODULE = re.compile(r'^\s*path\s*=\s*"?(.*?)"?\s*$', re.MULTILINE)


def repository_path(path: str) -> str:
    """The path from the root of the repository being checked, or else from here, if the file lies below."""
    root, file = _root(Path(os.path.abspath(path))), Path(os.path.abspath(path))
    # GitHub shows nothing at a symbolic link, so the file that it leads to is named if that is in reach.
    real = Path(os.path.realpath(file))
    for inside, top in ((real, Path(os.path.realpath(root))), (file, root), (real, _root(real))):
        if inside.is_relative_to(top):
            return inside.relative_to(top).as_posix()
    return file.as_posix()


def _root(file: Path) -> Path:
    here = Path.cwd()
    roots = [folder for folder in file.parents if os.path.exists(folder / ".git")] or [here]
    # A repository inside the one that we stand in is a part of it, and so is a submodule, wherever we stand.
    root = next((each for each in roots if here.is_relative_to(each)), roots[0])
    for outer in roots[roots.index(root) + 1 :]:
        if root in _submodules(outer):
            root = outer
    return root


def _submodules(root: Path) -> list[Path]:
    try:
        text = (root / ".gitmodules").read_text("utf-8", "replace")
    except OSError:
        return []
    return [root / name for name in _SUBMODULE.findall(text)]


def annotations(report: Report) -> Iterator[str]:
    yield from map(_annotation, report.findings)
    for message, place in report.problems:
        where = {"file": repository_path(place.path), "line": place.line} if place else {}
        yield _command(ERROR, {**where, "title": "floundercheck"}, [message])


def _annotation(finding: Finding) -> str:
    place = finding.place
    properties: dict[str, object] = {"file": repository_path(place.path), "line": place.line}
    if place.end_line == place.line:  # GitHub refuses columns otherwise
        properties |= {"col": place.column, "endLine": place.end_line, "endColumn": place.end_column}
    properties |= {"endLine": place.end_line, "title": f"floundercheck ({finding.rule})"}
    # GitHub shows only ten annotations a step. For the others there is the log, which has only the message.
    lines = [f"{_in_repository(place)}: {finding.message} [{finding.rule}]"]
    lines += [f"{_in_repository(note.place)}: {note.message}" for note in finding.related]
    lines += [f"witness: ?- {finding.witness}."] if finding.witness else []
    return _command(finding.severity, properties, lines)


def _command(severity: str, properties: Mapping[str, object], lines: Sequence[str]) -> str:
    written = ",".join(
        f"{key}={printable(str(value).translate(_IN_PROPERTY))}" for key, value in properties.items()
    )
    message = "\n".join(map(printable, lines)).translate(_IN_MESSAGE)
    return f"::{severity} {written}::{message}"


def _in_repository(place: Place) -> Place:
    return place._replace(path=repository_path(place.path))

"""Findings as the workflow commands that GitHub Actions turns into annotations."""

import os
from collections.abc import Iterator
from pathlib import Path

from floundercheck.lint.findings import Finding
from floundercheck.lint.linter import Report
from floundercheck.report.terminal import printable

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def repository_path(path: str) -> str:
    """From the root of the repository that the file is in, or else from here, if it lies below."""
    file = Path(os.path.abspath(path))
    root = next((folder for folder in file.parents if os.path.exists(folder / ".git")), Path.cwd())
    return (file.relative_to(root) if file.is_relative_to(root) else file).as_posix()


def annotations(report: Report) -> Iterator[str]:
    return map(_annotation, report.findings)


def _annotation(finding: Finding) -> str:
    place = finding.place
    properties: dict[str, object] = {"file": repository_path(place.path), "line": place.line}
    if place.end_line == place.line:  # GitHub refuses columns otherwise
        properties |= {"col": place.column, "endLine": place.end_line, "endColumn": place.end_column}
    properties |= {"endLine": place.end_line, "title": f"floundercheck ({finding.rule})"}
    lines = [finding.message, *(f"{note.place}: {note.message}" for note in finding.related)]
    lines += [f"witness: ?- {finding.witness}."] if finding.witness else []
    written = ",".join(
        f"{key}={printable(str(value).translate(_IN_PROPERTY))}" for key, value in properties.items()
    )
    message = "\n".join(map(printable, lines)).translate(_IN_MESSAGE)
    return f"::{finding.severity} {written}::{message}"

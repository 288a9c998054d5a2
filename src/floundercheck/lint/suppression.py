"""Applies `allow` comments to findings, and notices those that apply to none."""

import os
from collections.abc import Collection, Iterable, Iterator

from floundercheck.lint.comments import MARKER, Allow, allows, instructions
from floundercheck.lint.findings import Finding
from floundercheck.lint.texts import Texts
from floundercheck.program.dialects import guess_dialect
from floundercheck.syntax.reader import Syntax


class Suppression:
    def __init__(self, texts: Texts, dialect: str | None) -> None:
        self._texts = texts
        self._dialect = dialect
        self._allows: dict[str, dict[int, list[Allow]]] = {}  # by real path, then by the line covered
        self._used: set[Allow] = set()

    def remaining(self, findings: Iterable[Finding]) -> list[Finding]:
        return [finding for finding in findings if not self._silences(finding)]

    def unused(self, paths: Collection[str]) -> Iterator[Allow]:
        for path in paths:
            for line in self._in_file(path).values():
                yield from (allow for allow in line if allow not in self._used)

    def _silences(self, finding: Finding) -> bool:
        fitting = [
            allow
            for each in (finding, *finding.also)
            for place in filter(None, (each.place, each.construct))
            for allow in self._in_file(place.path).get(place.line, ())
            if allow.rule == each.rule
        ]
        self._used.update(fitting)
        return bool(fitting)

    def _in_file(self, path: str) -> dict[int, list[Allow]]:
        real = os.path.realpath(path)
        if real not in self._allows:
            lines = self._allows[real] = {}
            source = self._texts.source(path)
            if source and MARKER in source.text:
                for comment in instructions(source, Syntax(self._dialect or guess_dialect([source]).name)):
                    for allow in allows(comment) if comment.verb == "allow" else ():
                        lines.setdefault(allow.line, []).append(allow)
        return self._allows[real]

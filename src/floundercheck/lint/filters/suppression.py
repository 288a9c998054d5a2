"""Applies `allow` comments to findings, and notices those that apply to none."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator

from floundercheck.lint.entries.comments import Allow, allows
from floundercheck.lint.findings import Finding
from floundercheck.lint.texts import Texts
from floundercheck.program.dialect_guess import guess_dialect
from floundercheck.syntax.instructions import MARKER, instructions
from floundercheck.syntax.reader import Syntax


class Suppression:
    def __init__(self, texts: Texts, dialect_of: Callable[[str], str | None]) -> None:
        self._texts = texts
        self._dialect_of = dialect_of  # the configured one, given a real path
        self._allows: dict[str, dict[int, list[Allow]]] = {}  # by real path, then by the line covered
        self._used: set[Allow] = set()

    def remaining(self, findings: Iterable[Finding]) -> list[Finding]:
        return [finding for finding in findings if not self._silences(finding)]

    def unused(self, paths: Collection[str]) -> Iterator[Allow]:
        for path in paths:
            for line in self._in_file(path).values():
                yield from (allow for allow in line if allow not in self._used)

    def _silences(self, finding: Finding) -> bool:
        for each in (finding, *finding.also):
            self._used.update(self._covering(each))
        return any(any(self._covering(each)) for each in finding.aliases)

    def _covering(self, finding: Finding) -> Iterator[Allow]:
        for place in finding.places:
            near = self._in_file(place.path).get(place.line, ())
            yield from (allow for allow in near if allow.rule == finding.rule)

    def _in_file(self, path: str) -> dict[int, list[Allow]]:
        real = os.path.realpath(path)
        if real not in self._allows:
            lines = self._allows[real] = {}
            source = self._texts.source(path)
            if source and MARKER in source.text:
                syntax = Syntax(self._dialect_of(real) or guess_dialect([source]).name)
                for comment in instructions(source, syntax):
                    for allow in allows(comment) if comment.verb == "allow" else ():
                        lines.setdefault(allow.line, []).append(allow)
        return self._allows[real]

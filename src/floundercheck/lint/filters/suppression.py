"""Applies `allow` comments to findings, and notices those that apply to none."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace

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
        return [left for finding in findings if (left := self._without_allowed(finding))]

    def unused(self, paths: Collection[str]) -> Iterator[Allow]:
        for path in paths:
            for line in self._in_file(path).values():
                yield from (allow for allow in line if allow not in self._used)

    def _without_allowed(self, finding: Finding) -> Finding | None:
        """What `allow` comments leave of a finding and those merged into it, if anything.

        A comment silences each of them whose path passes its line.
        """
        ways = left = [finding, *finding.also]
        for way in ways:
            for place in way.places:
                if found := [
                    each for each in self._in_file(place.path).get(place.line, ()) if each.rule == way.rule
                ]:
                    self._used.update(found)
                    is_cause = place == way.place
                    left = [e for e in left if not (way.may_excuse(e) and (is_cause or place in e.places))]
        return replace(left[0], also=tuple(left[1:])) if left else None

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

"""Which findings to report when only a part of a project was asked for."""

import os
from collections.abc import Set
from functools import cache

from floundercheck.lint.findings import Finding
from floundercheck.syntax.places import Place


class Scope:
    """The files of a run, by their real paths. Each of the three sets lies within the next."""

    def __init__(self, named: Set[str], asked: Set[str], loaded: Set[str]) -> None:
        self._named = named  # one by one, as a pre-commit hook names those that have changed
        self._asked = asked  # also those in the directories named
        self._loaded = loaded  # also what those load
        self._real = cache(os.path.realpath)

    def holds(self, place: Place) -> bool:
        return self._real(place.path) in self._loaded

    def shows(self, finding: Finding, *, fails: bool) -> bool:
        """Whether to report the finding.

        One that `fails` the run is shown wherever it stands, if a named file may be its cause.
        """
        return any(self._is_about(each, fails) for each in (finding, *finding.also))

    def _is_about(self, finding: Finding, fails: bool) -> bool:
        trail = finding.trail
        if trail is None:
            return self.holds(finding.place)
        if trail.start is None or trail.start in self._loaded:
            return True
        if any(self._real(place.path) in self._asked for place in finding.places):
            return True
        return fails and not trail.reached.isdisjoint(self._named)

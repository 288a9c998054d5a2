"""Groups files into programs: a file that another loads is linted as a part of that one."""

import os
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from floundercheck.graphs import reachable, unreached
from floundercheck.lint.project.discovery import mentions
from floundercheck.lint.settings import Settings
from floundercheck.program.search_path import loaded_files
from floundercheck.syntax.places import InputError

MAX_NAMES_SOUGHT = 32  # with more, it is quicker to read each neighbour's directives than to search it


@dataclass(frozen=True, slots=True)
class Job:
    """One program. Files are named by their real paths, except `root`, which is as it is to be shown."""

    root: str
    owned: frozenset[str]  # the files whose entries and diagnostics are this job's
    foreign: frozenset[str]  # the others that it loads: another job's, excluded, or not asked for
    size: int
    named: bool  # the root was asked for by name, so it is Prolog whatever it looks like


class Planner:
    """Knows which file loads which, from their directives alone."""

    def __init__(self, settings: Settings, named: Collection[str]) -> None:
        self._named = named
        self._settings = settings
        self._context = settings.context
        self._files = self._context.files
        self._shown: dict[str, str] = {}
        self._loads: dict[str, list[str]] = {}
        self.seen_in_part: set[str] = set()  # files that something which is not linted also loads

    def plan(self, files: Sequence[str], neighbours: Sequence[str]) -> list[Job]:
        """Each file goes to the same program however many of its `neighbours` are linted with it."""
        scope = set(reachable([self._add(path) for path in files], self._loaded))
        others = [real for path in neighbours if (real := self._add(path)) not in scope]
        loaders = self._loaders(scope, others)
        self.seen_in_part.update(reachable(loaders, self._loaded))
        wanted = {real for real in scope if not self._settings.excludes(self._shown[real])}
        return self._jobs(self._roots([*scope, *loaders]), wanted)

    def replan(self, missed: Collection[str]) -> list[Job]:
        """For files that were not loaded after all, as happens under `:- if`."""
        return self._jobs(self._roots(missed), set(missed))

    def _jobs(self, roots: Iterable[str], wanted: set[str]) -> list[Job]:
        jobs = []
        for root in roots:
            reached = frozenset(reachable([root], self._loaded))
            if owned := reached & wanted:
                wanted -= owned
                size = sum(map(_size, reached))
                jobs.append(Job(self._shown[root], owned, reached - owned, size, root in self._named))
        return jobs

    def _roots(self, files: Collection[str]) -> list[str]:
        """Those that no other loads; of files that load one another, the first."""
        among = set(files)
        loads = {real: [each for each in self._loaded(real) if each in among] for real in sorted(among)}
        return sorted(min(group) for group in unreached(loads))

    def _loaders(self, scope: set[str], others: list[str]) -> list[str]:
        """The `others` that load a file in `scope`, directly or through one another."""
        loaders: list[str] = []
        latest = scope
        while latest and others:
            names = {os.path.splitext(os.path.basename(real))[0] for real in latest}
            likely = [
                real for real in others if len(names) > MAX_NAMES_SOUGHT or mentions(real, names, self._files)
            ]
            latest = {real for real in likely if not latest.isdisjoint(self._loaded(real))}
            loaders += sorted(latest)
            others = [real for real in others if real not in latest]
        return loaders

    def _add(self, path: str) -> str:
        real = os.path.realpath(path)
        self._shown.setdefault(real, path)
        return real

    def _loaded(self, real: str) -> list[str]:
        if real not in self._loads:
            self._loads[real] = []
            # A pipe can be read only once, and what cannot be read is reported by its job.
            if self._files.exists(real):
                with suppress(InputError):
                    source = self._files.read(self._shown[real])
                    paths = loaded_files(source, self._context)
                    self._loads[real] = [self._add(path) for path in paths]
        return self._loads[real]


def _size(path: str) -> int:
    try:
        return os.path.getsize(path)
    except OSError:
        return 0

"""Groups files into programs, and picks those to lint. A file that another loads is a part of that one.

The grouping is always that of the whole project, so it does not depend on which files were asked for.
"""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from floundercheck.graphs import reachable, unreached
from floundercheck.lint.nearest import Configurations
from floundercheck.lint.project.discovery import Discovery, has_ending
from floundercheck.lint.project.languages import language_at_sight
from floundercheck.lint.project.uses import Uses
from floundercheck.lint.settings import Settings
from floundercheck.program.project import Project
from floundercheck.program.search_path import FileName, loaded_files, loaded_neighbours
from floundercheck.syntax.paths import upwards
from floundercheck.syntax.places import InputError, Source


@dataclass(frozen=True, slots=True)
class Job:
    """One program. Files are named by their real paths, except `root`, which is as it is to be shown."""

    root: str
    owned: frozenset[str]  # the files whose entries and diagnostics are this job's
    foreign: frozenset[str]  # the others that it loads: another job's, excluded, or not asked for
    size: int
    named: bool  # the root was asked for by name, so it is Prolog whatever it looks like
    is_asked: bool = True  # if not, it is linted only for what it may show in other files
    if_loads: frozenset[str] = frozenset()  # if any, it is linted only if it turns out to load one of them


class Planner:
    """Knows which file loads which, from their directives alone."""

    def __init__(self, found: Discovery, configurations: Configurations, folders: Collection[str]) -> None:
        """`folders` are the directories given, which stand in for a project where there is none."""
        self._found = found
        self._configurations = configurations
        self._folders = folders
        self.shown = found.asked | found.around
        self._projects: dict[str | None, Settings] = {}
        self._settings = {
            real: self.completed(configurations.governing(path)) for real, path in self.shown.items()
        }
        self._loads: dict[str, list[str]] = {}
        self._sources: dict[str, Source] = {}
        self._files = reachable(sorted(self.shown), self._loaded)
        self.uses = Uses(self._sources, self._loads, self._preloaded())
        # The files to report on: those asked for, and what they load.
        self.scope = {real for real in reachable(found.asked, self._loaded) if not self._is_excluded(real)}
        is_whole = len(found.around) == 0
        self._sure = set(found.asked) if is_whole else self.uses.sure_users(found.asked)
        self._possible = self._sure if is_whole else self.uses.possible_users(self._sure)

    def completed(self, settings: Settings) -> Settings:
        """The settings with their project's files, and with its folder as a place to find libraries."""
        root = settings.root
        if root not in self._projects:
            top = root and os.path.abspath(root)
            paths = [path for path in self._paths if top is None or top in upwards(path)]
            paths += self._without_ending(paths, settings)
            libraries = (*([root] if root else self._folders), *settings.libraries)
            self._projects[root] = replace(
                settings, libraries=libraries, project=Project(paths, settings.files)
            )
        return self._projects[root]

    def _without_ending(self, paths: Iterable[str], settings: Settings) -> list[str]:
        """The files that these load and no search finds, since their names have no Prolog ending."""

        def loaded(path: str) -> list[str]:
            with suppress(InputError):
                if settings.files.exists(path):  # a pipe can be read only once
                    found = loaded_neighbours(settings.files.read(path), settings.dialect, settings.files)
                    return [each for each in found if not (has_ending(each) or settings.excludes(each))]
            return []

        return [each for each in reachable(paths, loaded) if not has_ending(each)]

    @property
    def projects(self) -> list[Settings]:
        """The settings of each project that was asked for, or that has a file around those asked for."""
        asked = [self.completed(settings) for settings in self._found.settings.values()]
        return list({settings.root: settings for settings in (*asked, *self._projects.values())}.values())

    @property
    def _paths(self) -> list[str]:
        return [*self._found.asked.values(), *self._found.around.values()]

    def settings_of(self, real: str) -> Settings | None:
        """The settings that govern a file. One that no search finds has those of the file that loads it."""
        return self._settings.get(real)

    def plan(self) -> list[Job]:
        """The programs that hold a file in `scope`, and those that may use a file that was asked for."""
        return self._needed(self._files)

    def replan(self, missed: Collection[str]) -> list[Job]:
        """New jobs for the files that no program loaded after all, as happens under `:- if`."""
        return self._needed(missed)

    def is_linted(self, real: str) -> bool:
        """Whether the file is in `scope`, or surely uses one that was asked for."""
        return real in self.scope or real in self._sure

    def seen_in_part(self) -> set[str]:
        """The files in `scope` that are used by one that is not linted, so that findings may be missing."""
        apart = (real for real in self._found.around if not self.is_linted(real))
        return (self.uses.used_by(apart) & self.scope).difference(self._found.asked)

    def _needed(self, files: Collection[str]) -> list[Job]:
        needed = []
        for job in self._jobs(files):
            reached, asked = job.owned | job.foreign, job.owned & self.scope
            if not self._sure.isdisjoint(reached):
                needed.append(replace(job, is_asked=bool(asked)))
            elif not self._possible.isdisjoint(reached):
                if_loads = frozenset(() if asked else self._sure)
                needed.append(replace(job, is_asked=bool(asked), if_loads=if_loads))
            elif asked:
                needed.append(replace(job, owned=asked, foreign=reached - asked))
        return [job for job in needed if job.is_asked or not self._is_other_language(job.root)]

    def _jobs(self, files: Collection[str]) -> Iterator[Job]:
        """Each file goes to the first program of its own project that loads it."""
        by_project: dict[str | None, set[str]] = {}
        for real in files:
            by_project.setdefault(self._settings[real].root, set()).add(real)
        for members in by_project.values():
            left = {real for real in members if not self._is_excluded(real)}
            for root in self._roots(members):
                reached = frozenset(reachable([root], self._loaded))
                if owned := reached & left:
                    left -= owned
                    size = sum(len(self._sources[real].text) for real in reached if real in self._sources)
                    yield Job(self.shown[root], owned, reached - owned, size, root in self._found.trusted)

    def _roots(self, files: set[str]) -> list[str]:
        """The files that no other loads; of files that load one another, the first."""
        loads = {real: [each for each in self._loaded(real) if each in files] for real in sorted(files)}
        return sorted(min(group) for group in unreached(loads))

    def _is_excluded(self, real: str) -> bool:
        is_found = real in self._found.asked or real in self._found.around
        path = self.shown[real]
        return not is_found and (self._settings[real].excludes(path) or self._configurations.excludes(path))

    def _is_other_language(self, path: str) -> bool:
        return bool(language_at_sight(path, self._settings[os.path.realpath(path)].files, searched=True))

    def _preloaded(self) -> dict[str, Iterable[FileName]]:
        return {real: settings.preload for real, settings in self._settings.items() if settings.preload}

    def _loaded(self, real: str) -> list[str]:
        if real not in self._loads:
            self._loads[real], settings = [], self._settings[real]
            context = settings.context
            # A pipe can be read only once, and what cannot be read is reported by its job.
            if context.files.exists(real):
                with suppress(InputError):
                    source = self._sources[real] = context.files.read(self.shown[real])
                    for path in loaded_files(source, context):
                        self._loads[real].append(other := os.path.realpath(path))
                        self.shown.setdefault(other, path)
                        self._settings.setdefault(other, settings)
        return self._loads[real]

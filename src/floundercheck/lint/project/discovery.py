"""Finds the Prolog files among the paths given, and the other files of their projects."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from floundercheck.lint.findings import Problem
from floundercheck.lint.nearest import Configurations
from floundercheck.lint.project.languages import language_at_sight
from floundercheck.lint.settings import Settings
from floundercheck.syntax.places import InputError

EXTENSIONS = (".pl", ".pro", ".prolog", ".plt", ".nl", ".ecl")


@dataclass(slots=True)
class Discovery:
    """The files that were found. Each stands once, by its real path, with the name to show for it."""

    asked: dict[str, str] = field(default_factory=dict)  # those named, and those in the directories named
    around: dict[str, str] = field(default_factory=dict)  # the others, which may load them or be loaded
    named: set[str] = field(default_factory=set)  # those that were named one by one
    trusted: set[str] = field(default_factory=set)  # those that are Prolog whatever they look like
    settings: dict[str | None, Settings] = field(default_factory=dict)  # by root, for the paths asked for
    skipped: dict[str, str] = field(default_factory=dict)  # by path: what each is, if not Prolog
    problems: list[Problem] = field(default_factory=list)


def discover(paths: Sequence[str], configurations: Configurations, *, trusts_endings: bool) -> Discovery:
    """Unless `trusts_endings`, a file with a Prolog ending is judged as a search would judge it."""
    found, candidates = Discovery(), list[str]()
    paths = sorted({os.path.normpath(path) if path else path for path in paths})
    for path in paths:
        settings = configurations.governing(path)
        found.settings.setdefault(settings.root, settings)
        if os.path.isdir(path):
            candidates += _walk(path, configurations, found)
        elif not (path and configurations.excludes(path)):
            candidates.append(path)
            found.named.add(real := os.path.realpath(path))
            if trusts_endings or not has_ending(path):
                found.trusted.add(real)
    every = _by_real_path(candidates)
    for real, path in every.items():
        files = configurations.governing(path).files
        if language := language_at_sight(path, files, searched=real not in found.trusted):
            found.skipped[path] = language
        else:
            found.asked[real] = path
    if found.asked:
        around = _by_real_path(_surroundings(paths, configurations))
        found.around = {real: path for real, path in around.items() if real not in every}
    return found


def _surroundings(paths: Sequence[str], configurations: Configurations) -> list[str]:
    """The files of the projects that hold the paths. Outside a project, those in the same directories."""
    tops: dict[tuple[str, bool], None] = {}
    for path in (each for each in paths if each != "<stdin>"):
        roots = [settings.root for settings in configurations.enclosing(path) if settings.root]
        tops |= dict.fromkeys((root, True) for root in roots)
        if not (roots or os.path.isdir(path)):
            tops[os.path.dirname(path), False] = None
    searched = set(paths)
    return [
        each
        for top, deep in tops
        if top not in searched
        for each in _walk(top, configurations, Discovery(), deep=deep)
    ]


def _by_real_path(paths: Sequence[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for path in sorted(set(paths), key=lambda path: (os.path.islink(path), len(path), path)):
        names.setdefault(os.path.realpath(path), path)
    return dict(sorted(names.items(), key=itemgetter(1)))


def has_ending(path: str) -> bool:
    return path.lower().endswith(EXTENSIONS)


def _walk(top: str, configurations: Configurations, found: Discovery, *, deep: bool = True) -> Iterator[str]:
    """The Prolog files under `top` that are neither hidden nor excluded, without following links to folders.

    The settings that it meets, and what goes wrong, are put in `found`.
    """
    stack = [top or os.curdir]
    while stack:
        folder = stack.pop()
        try:
            settings = configurations.governing(folder)
            with os.scandir(folder) as listing:
                entries = {(entry.name, entry.is_dir(follow_symlinks=False)) for entry in listing}
        except InputError as error:
            found.problems.append(Problem.of(error))
            continue
        except OSError as error:
            found.problems.append(
                Problem(f"{folder}: cannot be read: {(error.strerror or str(error)).lower()}")
            )
            continue
        found.settings.setdefault(settings.root, settings)
        files = settings.files
        unsaved = map(os.path.split, files.unsaved)
        entries.update((name, False) for home, name in unsaved if home == os.path.realpath(folder))
        for name, is_folder in sorted(entries):
            path = name if folder == os.curdir else os.path.join(folder, name)
            if (
                name.startswith(".")
                or not (deep if is_folder else has_ending(name))
                or settings.excludes(path)
            ):
                continue
            if is_folder:
                stack.append(path)
            elif files.exists(path):
                yield path

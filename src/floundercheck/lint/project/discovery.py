"""Finding the Prolog files among the paths given, and around them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter

from floundercheck.lint.findings import Problem
from floundercheck.lint.project.languages import language_at_sight
from floundercheck.lint.settings import Settings
from floundercheck.syntax.decoding import MAX_FILE_BYTES
from floundercheck.syntax.files import Files

EXTENSIONS = (".pl", ".pro", ".prolog", ".plt", ".nl", ".ecl")
MAX_NEIGHBOURHOOD = 20_000  # names looked at, in search of the files that load those given


@dataclass(slots=True)
class Discovery:
    files: list[str] = field(default_factory=list)  # sorted, and each file once whatever names it has
    named: set[str] = field(default_factory=set)  # the real paths of those that no search found
    skipped: dict[str, str] = field(default_factory=dict)  # by path: what each is, if not Prolog
    problems: list[Problem] = field(default_factory=list)


def discover(paths: Sequence[str], settings: Settings) -> Discovery:
    found, candidates, files = Discovery(), list[str](), settings.files
    for path in sorted({os.path.normpath(path) if path else path for path in paths}):
        if os.path.isdir(path):
            candidates += (each for each in _walk(path, settings, found.problems) if _is_source(each, files))
        elif not (path and settings.excludes(path)):
            candidates.append(path)
            found.named.add(os.path.realpath(path))
    names: dict[str, str] = {}
    for path in sorted(candidates, key=lambda path: (os.path.islink(path), len(path), path)):
        names.setdefault(os.path.realpath(path), path)
    for real, path in sorted(names.items(), key=itemgetter(1)):
        if language := language_at_sight(path, files, searched=real not in found.named):
            found.skipped[path] = language
        else:
            found.files.append(path)
    return found


def neighbours(files: Sequence[str], settings: Settings) -> list[str]:
    """The project's other Prolog files. Outside a project, those in the same directories."""
    if settings.root:
        paths = _walk(settings.root, settings, [])
    else:
        folders = sorted({os.path.dirname(path) for path in files})
        paths = (path for folder in folders for path in _walk(folder, settings, [], deep=False))
    given = {os.path.abspath(path) for path in files}
    readable = settings.files
    others = (path for path in islice(paths, MAX_NEIGHBOURHOOD) if _is_source(path, readable))
    real = {os.path.realpath(path) for path in files}
    return [p for p in others if os.path.abspath(p) not in given and os.path.realpath(p) not in real]


def mentions(path: str, names: Iterable[str], files: Files) -> bool:
    data = files.start_of(path, MAX_FILE_BYTES)
    return any(os.fsencode(name) in data for name in names)


def _is_source(path: str, files: Files) -> bool:
    return path.lower().endswith(EXTENSIONS) and files.exists(path)


def _walk(top: str, settings: Settings, problems: list[Problem], *, deep: bool = True) -> Iterator[str]:
    """Everything under `top` that is neither hidden nor excluded. Links to directories are not followed."""
    stack, unsaved = [top], [os.path.split(path) for path in settings.files.unsaved]
    while stack:
        folder = stack.pop() or os.curdir
        try:
            with os.scandir(folder) as listing:
                entries = {(entry.name, entry.is_dir(follow_symlinks=False)) for entry in listing}
        except OSError as error:
            problems.append(Problem(f"{folder}: cannot be read: {(error.strerror or str(error)).lower()}"))
            continue
        entries.update((name, False) for home, name in unsaved if home == os.path.realpath(folder))
        for name, is_folder in sorted(entries):
            path = name if folder == os.curdir else os.path.join(folder, name)
            if name.startswith(".") or (
                (is_folder or name.lower().endswith(EXTENSIONS)) and settings.excludes(path)
            ):
                continue
            yield path
            if is_folder and deep:
                stack.append(path)

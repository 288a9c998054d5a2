"""Finding the Prolog files among the paths given, and around them."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from floundercheck.lint.findings import Problem
from floundercheck.lint.settings import Settings
from floundercheck.syntax.decoding import MAX_FILE_BYTES
from floundercheck.syntax.files import Files

EXTENSIONS = (".pl", ".pro", ".prolog", ".plt", ".nl", ".ecl")
MAX_NEIGHBOURHOOD = 20_000  # names looked at, in search of the files that load those given

_SAMPLE_SIZE = 16_384
_PERL = re.compile(
    rb"\A#![^\n]*\bperl|^[ \t]*(?:use[ \t]+(?:strict|warnings|v?5[\d.]*|[A-Z]\w*::[\w:]+[^\n]*)[ \t]*;"
    rb"|package[ \t]+[A-Za-z][\w:]*;|(?:my|our)[ \t]*\(?[$@%][A-Za-z_][^\n]*;|sub[ \t]+\w+\s*\{)",
    re.MULTILINE,
)
_PROLOG = re.compile(rb"^(?::-[ \t]*[a-z\[]|[a-z]\w*(?:\([^\n]{,500}\))?[ \t]*(?::-|-->))", re.MULTILINE)


@dataclass(slots=True)
class Discovery:
    files: list[str] = field(default_factory=list)  # sorted, and each file once whatever names it has
    perl: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def discover(paths: Sequence[str], settings: Settings) -> Discovery:
    found, candidates, files = Discovery(), list[str](), settings.files
    for path in sorted({os.path.normpath(path) if path else path for path in paths}):
        if os.path.isdir(path):
            candidates += (each for each in _walk(path, settings, found.problems) if _is_source(each, files))
        elif not (path and settings.excludes(path)):
            candidates.append(path)
    names: dict[str, str] = {}
    for path in sorted(candidates, key=lambda path: (os.path.islink(path), len(path), path)):
        names.setdefault(os.path.realpath(path), path)
    for path in sorted(names.values()):
        (found.perl if _is_perl(path, files) else found.files).append(path)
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


def _is_perl(path: str, files: Files) -> bool:
    start = files.start_of(path, _SAMPLE_SIZE) if path.endswith(".pl") and files.exists(path) else b""
    return not _PROLOG.search(start) and bool(_PERL.search(start))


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

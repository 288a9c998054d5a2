"""Finding the Prolog files among the paths given, and around them."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from floundercheck.lint.findings import Problem
from floundercheck.lint.settings import Settings
from floundercheck.syntax.decoding import MAX_FILE_BYTES

EXTENSIONS = (".pl", ".prolog", ".plt", ".nl", ".ecl")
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
    found, candidates = Discovery(), list[str]()
    for path in sorted({os.path.normpath(path) if path else path for path in paths}):
        if os.path.isdir(path):
            candidates += filter(_is_source, _walk(path, settings, found.problems))
        elif not (path and settings.excludes(path)):
            candidates.append(path)
    names: dict[str, str] = {}
    for path in sorted(candidates, key=lambda path: (os.path.islink(path), len(path), path)):
        names.setdefault(os.path.realpath(path), path)
    for path in sorted(names.values()):
        (found.perl if _is_perl(path) else found.files).append(path)
    return found


def neighbours(files: Sequence[str], settings: Settings) -> list[str]:
    """The project's other Prolog files. Outside a project, those in the same directories."""
    if settings.root:
        paths = _walk(settings.root, settings, [])
    else:
        folders = sorted({os.path.dirname(path) for path in files})
        paths = (path for folder in folders for path in _walk(folder, settings, [], deep=False))
    given = {os.path.abspath(path) for path in files}
    others = (path for path in islice(paths, MAX_NEIGHBOURHOOD) if _is_source(path))
    real = {os.path.realpath(path) for path in files}
    return [p for p in others if os.path.abspath(p) not in given and os.path.realpath(p) not in real]


def mentions(path: str, names: Iterable[str]) -> bool:
    data = _start_of(path, MAX_FILE_BYTES)
    return any(os.fsencode(name) in data for name in names)


def _is_perl(path: str) -> bool:
    start = _start_of(path, _SAMPLE_SIZE) if path.endswith(".pl") and os.path.isfile(path) else b""
    return not _PROLOG.search(start) and bool(_PERL.search(start))


def _start_of(path: str, size: int) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(size)
    except OSError:
        return b""  # reported if it is ever linted


def _is_source(path: str) -> bool:
    return path.endswith(EXTENSIONS) and os.path.isfile(path)


def _walk(top: str, settings: Settings, problems: list[Problem], *, deep: bool = True) -> Iterator[str]:
    """Everything under `top` that is neither hidden nor excluded. Links to directories are not followed."""
    stack = [top]
    while stack:
        folder = stack.pop() or os.curdir
        try:
            with os.scandir(folder) as listing:
                entries = sorted((entry.name, entry.is_dir(follow_symlinks=False)) for entry in listing)
        except OSError as error:
            problems.append(Problem(f"{folder}: cannot be read: {(error.strerror or str(error)).lower()}"))
            continue
        for name, is_folder in entries:
            path = name if folder == os.curdir else os.path.join(folder, name)
            if name.startswith(".") or ((is_folder or name.endswith(EXTENSIONS)) and settings.excludes(path)):
                continue
            yield path
            if is_folder and deep:
                stack.append(path)

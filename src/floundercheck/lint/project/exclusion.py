"""Patterns of paths to leave out."""

import os
from fnmatch import fnmatchcase
from typing import NamedTuple


class Exclusion(NamedTuple):
    """A pattern with a slash inside is a path from `root`; one without is a name, at any depth."""

    pattern: str
    root: str

    def covers(self, path: str) -> bool:
        """Whether it matches `path`, or a directory that `path` is in."""
        names = os.path.relpath(path, self.root).split(os.sep)
        pattern = self.pattern.rstrip("/")
        if "/" not in pattern:
            return any(fnmatchcase(name, pattern) for name in names if name not in (os.curdir, os.pardir))
        if os.path.isabs(pattern) and pattern.startswith(os.path.abspath(self.root) + os.sep):
            pattern = os.path.relpath(pattern, self.root)
        return _begins_with(names, [part for part in pattern.split("/") if part not in ("", os.curdir)])


def _begins_with(names: list[str], parts: list[str]) -> bool:
    used = {0}  # how many names the parts so far can stand for
    for part in parts:
        if part == "**":
            used = set(range(min(used), len(names) + 1)) if used else used
        else:
            used = {count + 1 for count in used if count < len(names) and fnmatchcase(names[count], part)}
    return bool(used)

"""Patterns of paths to leave out."""

import os
from fnmatch import fnmatch
from typing import NamedTuple

from floundercheck.syntax.paths import relative


class Exclusion(NamedTuple):
    """A pattern with a slash inside is a path from `root`; one without is a name, at any depth.

    A backslash counts as a slash on every system, so that one configuration serves them all.
    """

    pattern: str
    root: str

    def covers(self, path: str) -> bool:
        """Whether it matches `path`, or a directory that `path` is in."""
        names = relative(path, self.root).split(os.path.sep)
        pattern = self.pattern.replace("\\", "/").rstrip("/")
        if "/" not in pattern:
            return any(fnmatch(name, pattern) for name in names if name not in (os.curdir, os.pardir))
        parts = [part for part in pattern.split("/") if part not in ("", os.curdir)]
        if os.path.isabs(pattern) and _begins_with(
            os.path.abspath(path).lstrip(os.path.sep).split(os.path.sep), parts
        ):
            return True
        return _begins_with(names, parts)  # as in .gitignore, a leading slash may also stand for `root`


def _begins_with(names: list[str], parts: list[str]) -> bool:
    used = {0}  # how many names the parts so far can stand for
    for part in parts:
        if part == "**":
            used = set(range(min(used), len(names) + 1)) if used else used
        else:
            used = {count + 1 for count in used if count < len(names) and fnmatch(names[count], part)}
    return bool(used)

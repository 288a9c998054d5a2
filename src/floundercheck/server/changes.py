"""Compares two versions of some files clause by clause, and carries a result from the old to the new."""

import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from difflib import SequenceMatcher
from functools import cache
from itertools import accumulate
from typing import Any

from floundercheck.lint.job import Result
from floundercheck.syntax.anchors import PASSAGE
from floundercheck.syntax.places import Place


class _Edited(Exception):
    """A place is in a clause that has changed."""


class Changes:
    """The differences between the old and new texts of some files, which are given by their real paths."""

    def __init__(self, old: Mapping[str, str], new: Mapping[str, str]) -> None:
        self._files = {
            path: _FileChanges(old.get(path, ""), text) for path, text in new.items() if old.get(path) != text
        }
        self._real_path = cache(os.path.realpath)
        self.stretches = {path: each.stretches for path, each in self._files.items()}  # of the new texts

    def carried(self, result: Result) -> Result:
        """The result with its places moved, less whatever has a place in a clause that has changed."""
        result = replace(result, conclusions=[])  # they are many, and an editor shows none
        collections = {k: v for k in fields(result) if isinstance(v := getattr(result, k.name), list | set)}
        moved: dict[str, Any] = {k.name: type(v)(self._still_there(v)) for k, v in collections.items()}
        return replace(result, **moved)

    def _still_there(self, values: Iterable[object]) -> Iterator[object]:
        for value in values:
            with suppress(_Edited):
                yield self._moved(value) if self._files else value

    def _moved(self, value: Any) -> Any:
        if isinstance(value, Place):
            if file := self._files.get(self._real_path(value.path)):
                return value._replace(line=file.line(value.line), end_line=file.line(value.end_line))
        elif isinstance(value, tuple):
            return tuple.__new__(type(value), map(self._moved, value))
        elif is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: self._moved(getattr(value, f.name)) for f in fields(value)})
        return value


class _FileChanges:
    def __init__(self, old: str, new: str) -> None:
        before, after = PASSAGE.findall(old), PASSAGE.findall(new)
        old_lines, new_lines = (
            list(accumulate((each.count("\n") for each in clauses), initial=1)) for clauses in (before, after)
        )
        offsets = list(accumulate(map(len, after), initial=0))
        self.stretches: list[range] = []
        self._starts: list[int] = []  # the old line at which each run of clauses starts
        self._shifts: list[int | None] = []  # how far each run has moved, or None if it has changed
        for kind, start, stop, first, last in SequenceMatcher(None, before, after).get_opcodes():
            if start < stop:
                self._starts.append(old_lines[start])
                self._shifts.append(new_lines[first] - old_lines[start] if kind == "equal" else None)
            if kind == "delete":  # its neighbours may be the rest of its predicate
                first, last = max(first - 1, 0), min(last + 1, len(after))
            if kind != "equal":
                self.stretches.append(range(offsets[first], offsets[last]))

    def line(self, old: int) -> int:
        shift = self._shifts[bisect_right(self._starts, old) - 1] if self._shifts else None
        if shift is None:
            raise _Edited
        return old + shift

"""Which files of a project use which, as far as their text shows without loading them.

A finding in a file can come from any program that uses it, so linting one file means linting those too.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from floundercheck.graphs import reachable
from floundercheck.program.load.supplies import MAX_CANDIDATES
from floundercheck.program.search_path import FileName, loaded_names
from floundercheck.syntax.places import Source, once_per_source
from floundercheck.syntax.prescan import code_of, head_names, linking_directives

_WORD = re.compile(r"\w+")


class Uses:
    """Which files use which, surely or possibly. All files are named by their real paths."""

    def __init__(
        self,
        sources: Mapping[str, Source],
        loads: Mapping[str, Sequence[str]],
        preloaded: Mapping[str, Iterable[FileName]],
    ) -> None:
        self._sources = sources
        self._loads = loads
        self._preloaded = preloaded

    def sure_users(self, files: Iterable[str]) -> set[str]:
        """The files, and those that load them by a path or an alias, directly or through others."""
        users = _inverted(self._sure)
        return set(reachable(files, lambda real: users.get(real, ())))

    def possible_users(self, files: Iterable[str]) -> set[str]:
        """The sure users, and those that may compute the files' names, or call them without loading them."""
        users = _inverted(self._possible)
        return set(reachable(files, lambda real: users.get(real, ())))

    def used_by(self, files: Iterable[str]) -> set[str]:
        """The files, and all that they may use."""
        return set(reachable(files, lambda real: self._possible.get(real, ())))

    @cached_property
    def _sure(self) -> dict[str, set[str]]:
        by_stem = _inverted({real: [_stem(real)] for real in self._sources})
        uses = {}
        for real, source in self._sources.items():
            aliased = (name for name in loaded_names(linking_directives(source, "swi")) if name.alias)
            stems = [_stem(name.path) for name in (*aliased, *self._preloaded.get(real, ()))]
            uses[real] = {*self._loads[real], *(other for stem in stems for other in by_stem.get(stem, ()))}
        return uses

    @cached_property
    def _possible(self) -> dict[str, set[str]]:
        by_head = _inverted({real: head_names(source) for real, source in self._sources.items()})
        by_stem = _inverted({real: _WORD.findall(_stem(real))[-1:] for real in self._sources})
        uses = {}
        for real, source in self._sources.items():
            words = _words(source) - head_names(source)
            # A name that too many files define is taken from none of them.
            groups = [
                group for word in by_head.keys() & words if len(group := by_head[word]) <= MAX_CANDIDATES
            ]
            uses[real] = self._sure[real].union(*groups, *(by_stem[word] for word in by_stem.keys() & words))
        return uses


@once_per_source
def _words(source: Source) -> frozenset[str]:
    return frozenset(_WORD.findall(code_of(source)))


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def _inverted(table: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    inverse: dict[str, list[str]] = {}
    for key, values in table.items():
        for value in values:
            inverse.setdefault(value, []).append(key)
    return inverse

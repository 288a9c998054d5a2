"""Limits the work on a program to the code around an edit, so that an editor can show its findings early."""

import os
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.modes import Mode
from floundercheck.graphs import breadth_first
from floundercheck.lint.entries.entry import Entry
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import functor_names

MAX_EDITED = 8  # predicates; after a larger change the others wait for the whole analysis


class Focus(NamedTuple):
    """What has changed, and how far to look from there."""

    changed: Mapping[str, Sequence[range]]  # by real path, as offsets in the text
    callers: int = 0  # how many predicates to take besides the edited ones
    seconds: float = 0  # after which no further entry is begun


class Neighbourhood:
    """The part of one program that a focus takes in."""

    def __init__(self, focus: Focus, program: Program, graph: CallGraph) -> None:
        self._seconds = focus.seconds
        self._changed = {each: focus.changed.get(os.path.realpath(each.path), ()) for each in program.sources}
        edited = [p for p in program.predicates if any(self._is_changed(each.span) for each in p.clauses)]
        edited = edited[:MAX_EDITED]
        self.predicates = list(islice(breadth_first(edited, graph.callers), len(edited) + focus.callers))

    def nearest(self, found: Iterable[Entry]) -> list[Entry]:
        """The entries that were edited, and then those that name one of the predicates, nearest first."""
        entries = list(found) if self._seconds else []  # even to find them takes time
        ranks = {each.name: rank for rank, each in reversed(list(enumerate(self.predicates)))}

        def rank(entry: Entry) -> int | None:
            names = [entry.subject.name] if isinstance(entry.subject, Mode) else functor_names(entry.subject)
            near = (ranks[name] for name in names if name in ranks)
            return -1 if self._is_changed(entry.span) else min(near, default=None)

        ranked = sorted((place, n) for n, each in enumerate(entries) if (place := rank(each)) is not None)
        return [entries[n] for _, n in ranked]

    def in_time(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """As many of the entries as can be begun before the time is up."""
        deadline = time.monotonic() + self._seconds
        for entry in entries:
            if time.monotonic() > deadline:
                return
            yield entry

    def _is_changed(self, span: Span | None) -> bool:
        stretches = self._changed.get(span.source, ()) if span else ()
        return any(span and span.start < each.stop and each.start < span.end for each in stretches)

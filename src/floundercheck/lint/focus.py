"""Limits the work on a program to the code around an edit, so that an editor can show its findings early."""

import os
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from floundercheck.domain.modes import Mode
from floundercheck.graphs import breadth_first, reachable
from floundercheck.lint.entries.entry import Entry
from floundercheck.program.core.predicates import LEFT_OUT, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import functor_names

MAX_EDITED = 8  # predicates; after a larger change the others wait for the whole analysis


class Focus(NamedTuple):
    """What has changed, and how far to look from there."""

    changed: Mapping[str, Sequence[range]]  # by real path, as offsets in the text
    size: int  # characters, in the clauses that may be followed from there
    callers: int = 0  # how many predicates to judge besides the edited ones
    seconds: float = 0  # after which no further entry is begun


class Neighbourhood:
    """The part of one program that a focus takes in. Making it leaves the rest of the program opaque.

    Calls are told by names alone, since the real call graph comes from summaries of all the code.
    """

    def __init__(self, focus: Focus, program: Program) -> None:
        self._seconds = focus.seconds
        self._changed = {each: focus.changed.get(os.path.realpath(each.path), ()) for each in program.sources}
        self._named: dict[str, list[Predicate]] = {}
        self._naming: dict[str, list[Predicate]] = {}
        for predicate in program.predicates:
            self._named.setdefault(predicate.name, []).append(predicate)
            for name in _names(predicate):
                self._naming.setdefault(name, []).append(predicate)
        edited = [p for p in program.predicates if any(self._is_changed(each.span) for each in p.clauses)]
        edited = edited[:MAX_EDITED]
        self.predicates = list(islice(breadth_first(edited, self._callers), len(edited) + focus.callers))
        followed = self._followed(focus.size)
        for predicate in program.predicates:
            if predicate not in followed:
                predicate.opaque = predicate.opaque or LEFT_OUT

    def _followed(self, room: int) -> set[Predicate]:
        """The predicates to be judged, and as many of their callees as fit, nearest first.

        Then come their callers, or they might be taken for predicates that nothing calls.
        """
        followed = set(self.predicates)

        def fits(predicate: Predicate) -> bool:
            nonlocal room
            size = sum(each.span.end - each.span.start for each in predicate.clauses if each.span)
            if predicate not in followed and size <= room:
                followed.add(predicate)
                room -= size
            return predicate in followed

        reachable(self.predicates, lambda predicate: filter(fits, self._callees(predicate)))
        return followed.union(*map(self._callers, self.predicates if self._seconds else ()))

    def _callees(self, predicate: Predicate) -> list[Predicate]:
        return [each for name in sorted(_names(predicate)) for each in self._named.get(name, ())]

    def _callers(self, predicate: Predicate) -> list[Predicate]:
        return self._naming.get(predicate.name, [])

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


def _names(predicate: Predicate) -> set[str]:
    return set().union(*(clause.names for clause in predicate.clauses))

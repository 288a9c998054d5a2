"""The code that an entry may run, in the program's own files and in its libraries."""

from collections.abc import Iterable, Iterator

from floundercheck.analysis.summaries.summary import Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.modes import Mode
from floundercheck.graphs import reachable
from floundercheck.lint.entries.entry import Entry
from floundercheck.syntax.places import Span


def clauses_reached(table: Summaries, entries: Iterable[Entry]) -> Iterator[Span]:
    """Where the entries stand, and each clause that they may run."""
    roots: list[Summary] = []
    for entry in entries:
        yield entry.span
        if isinstance(subject := entry.subject, Mode):
            called = table.program.resolve(entry.module, subject.name, len(subject.args))
            roots.append(table.written.relation(called))
        else:
            roots.append(table.written.query(subject, entry.module, None))
    for predicate in {each.predicate for each in reachable(roots, Summary.callees)}:
        yield from (clause.span for clause in (predicate.clauses if predicate else ()) if clause.span)

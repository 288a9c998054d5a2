"""The code that an entry may run, in the program's own files and in its libraries."""

from collections.abc import Iterable, Iterator

from floundercheck.domain.modes import Mode
from floundercheck.graphs import reachable
from floundercheck.lint.entries.entry import Entry
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.roles import Roles
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, subterms


class Reach:
    """Any term in a clause is taken to be a call, so it errs towards too much. No verdict rests on it."""

    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        self._callees: dict[Predicate, list[Predicate]] = {}

    def clauses(self, entries: Iterable[Entry]) -> Iterator[Span]:
        """Where the entries stand, and each clause that they may run."""
        roots: list[Predicate] = []
        for entry in entries:
            yield entry.span
            subject = entry.subject
            if isinstance(subject, Mode):
                roots.append(self._roles.program.resolve(entry.module, subject.name, len(subject.args)))
            else:
                roots += self._named_in(subject, entry.module)
        for predicate in reachable(roots, self._called_by):
            yield from (clause.span for clause in predicate.clauses if clause.span)

    def _called_by(self, predicate: Predicate) -> list[Predicate]:
        if predicate not in self._callees:
            clauses = () if predicate.builtin else predicate.clauses
            self._callees[predicate] = [each for c in clauses for each in self._named_in(c.body, c.module)]
        return self._callees[predicate]

    def _named_in(self, goal: Term, module: str) -> list[Predicate]:
        keys = {(each.name, len(each.args)) for each in subterms(goal) if type(each) is Struct}
        resolved = [self._roles.program.resolve(module, *key) for key in keys]
        return [*resolved, *self._roles.graph.named_in(goal, module)]

"""Which of a program's own predicates call which."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from floundercheck.graphs import reachable, unreached
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term


class CallGraph:
    """Read from the terms in clause bodies, closures too, so that no clause need be compiled.

    It is for choosing what to check and try. Proofs rest on the exact graph of the Horn clauses.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._named: dict[str, dict[str, list[Predicate]]] = {}  # by name, then by module
        for predicate in program.predicates:
            self._named.setdefault(predicate.name, {}).setdefault(predicate.module, []).append(predicate)
        self._meta = {p.key for p in program.predicates if p.meta_arguments}
        self._callees: dict[Predicate, list[Predicate]] = {}

    def callees(self, predicate: Predicate) -> list[Predicate]:
        if predicate not in self._callees:
            self._callees[predicate] = self._called_by(predicate.clauses)
        return self._callees[predicate]

    def callers(self, predicate: Predicate) -> list[Predicate]:
        return self._callers.get(predicate, [])

    @cached_property
    def _callers(self) -> dict[Predicate, list[Predicate]]:
        callers: dict[Predicate, list[Predicate]] = {}
        for caller in self._program.predicates:
            for callee in self.callees(caller):
                callers.setdefault(callee, []).append(caller)
        return callers

    def reached(self, roots: Iterable[Predicate]) -> list[Predicate]:
        """The roots and all that they lead to, nearest first."""
        return reachable(roots, self.callees)

    @cached_property
    def tops(self) -> set[Predicate]:
        """The predicates that nothing else calls. Those that call only one another are all among them."""
        calls: dict[Predicate | None, Sequence[Predicate | None]]
        unread = (each for each in self._program.predicates if each.name in self._program.unread_names)
        calls = {None: [*self._called_by(self._program.directives), *unread]}
        calls |= {predicate: self.callees(predicate) for predicate in self._program.predicates}
        return {predicate for group in unreached(calls) for predicate in group if predicate}

    def named_in(self, goal: Term, module: str) -> list[Predicate]:
        found, named, stack = [], self._named, [Struct("", (goal,))]
        while stack:
            parent = stack.pop()
            for term in parent.args:
                if type(term) is Struct:
                    if term.name in named and not _is_in_string(term):
                        found += self._meanings(term, parent, module)
                    if term.args:
                        stack.append(term)
        return found

    def _called_by(self, clauses: Sequence[Clause]) -> list[Predicate]:
        return list(dict.fromkeys(each for c in clauses for each in self.named_in(c.body, c.module)))

    def _meanings(self, term: Struct, parent: Struct, module: str) -> list[Predicate]:
        homes = self._named[term.name]
        namesakes = homes.get(module) or [predicate for each in homes.values() for predicate in each]
        exact = [predicate for predicate in namesakes if predicate.arity == len(term.args)]
        if exact or not self._takes_closures(parent):
            return exact
        return [predicate for predicate in namesakes if predicate.arity > len(term.args)]

    def _takes_closures(self, goal: Struct) -> bool:
        key = goal.name, len(goal.args)
        if key in self._meta or goal.name in ("call", "phrase", ":"):
            return True
        library = self._program.library
        if built_in := library.lookup(*key):
            return bool(built_in.meta_arguments)
        return any(each.exports[key].marks for each in library.index.exporting(key))


def _is_in_string(term: Struct) -> bool:
    """Whether it is a character of "text" that is read as a list. Each has the place of the whole."""
    return (
        len(term.name) == 1
        and not term.args
        and term.source is not None
        and term.source.text.startswith('"', term.start)
    )

"""The predicates that nothing else calls."""

from collections.abc import Sequence

from floundercheck.graphs import unreached
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct


def top_predicates(program: Program) -> set[Predicate]:
    """Judged by the names in clause bodies, which spares compiling them and reading any library.

    Predicates that call only one another are all top predicates.
    """
    mentions = _Mentions(program)
    calls: dict[Predicate | None, list[Predicate | None]] = {None: [*mentions.of(program.directives)]}
    for predicate in program.predicates:
        calls[predicate] = [*mentions.of(predicate.clauses)]
    return {predicate for group in unreached(calls) for predicate in group if predicate}


class _Mentions:
    def __init__(self, program: Program) -> None:
        self._library = program.library
        self._named: dict[str, dict[str, list[Predicate]]] = {}  # by name, then by module
        for predicate in program.predicates:
            self._named.setdefault(predicate.name, {}).setdefault(predicate.module, []).append(predicate)
        self._meta = {(p.name, p.arity) for p in program.predicates if p.meta_arguments}

    def of(self, clauses: Sequence[Clause]) -> list[Predicate]:
        found, named = [], self._named
        for clause in clauses:
            stack = [Struct("", (clause.body,))]
            while stack:
                parent = stack.pop()
                for term in parent.args:
                    if type(term) is Struct:
                        if term.name in named:
                            found += self._meanings(term, parent, clause.module)
                        if term.args:
                            stack.append(term)
        return found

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
        built_in = self._library.lookup(*key)
        return bool(built_in and built_in.meta_arguments)

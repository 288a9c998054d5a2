"""Routes: the clauses that a call must go through to reach a place that the models blame."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.places import Place

Route: TypeAlias = tuple[tuple[Predicate, Clause], ...]  # callers first

ENDLESS = 1_000_000  # the cost of a derivation that was not seen to end


class Router:
    def __init__(self, graph: CallGraph) -> None:
        self._graph = graph
        self._costs: dict[Predicate, int] = {}
        self._indexed: set[Predicate] = set()
        self._on_line: dict[tuple[str, int], list[tuple[Predicate, Clause]]] = {}  # by path and line
        self._twins: dict[tuple[Predicate, Clause | None], Predicate] = {}

    def route(self, start: Predicate, places: Sequence[Place]) -> Route:
        """The shortest way from `start` to the first of `places`, and then the clauses around them all."""
        reached = {each: number for number, each in enumerate(self._graph.reached([start]))}
        self._index(reached)
        route: dict[tuple[Predicate, Clause], None] = {}
        for place in places:
            around = (step for step in self._around(place) if step[0] in reached)
            route.update(dict.fromkeys(sorted(around, key=lambda step: reached[step[0]])))
        if not route:
            return ()
        first_callers = {callee: each for each in reversed(reached) for callee in self._graph.callees(each)}
        way, (callee, _) = [], next(iter(route))
        while callee is not start:
            caller = first_callers[callee]
            calling = [c for c in caller.clauses if callee in self._graph.called_in(caller, c)]
            way += [(caller, min(calling, key=partial(self._clause_cost, caller)))] if calling else []
            callee = caller
        return (*reversed(way), *route)

    def reordered(self, predicate: Predicate, first: Clause | None) -> Predicate:
        """A copy of the predicate that tries the clause `first`, and then those that end soonest."""
        if (predicate, first) not in self._twins:
            clauses = sorted(
                predicate.clauses, key=lambda c: (c is not first, self._clause_cost(predicate, c))
            )
            self._twins[predicate, first] = replace(predicate, clauses=clauses)
        return self._twins[predicate, first]

    def _index(self, predicates: Iterable[Predicate]) -> None:
        """Files their clauses by line, so that a long route need not search the program for each place."""
        for predicate in predicates:
            if predicate not in self._indexed:
                self._indexed.add(predicate)
                for clause in predicate.clauses:
                    if place := clause.span and clause.span.place:
                        for line in range(place.line, place.end_line + 1):
                            self._on_line.setdefault((place.path, line), []).append((predicate, clause))

    def _around(self, place: Place) -> Iterator[tuple[Predicate, Clause]]:
        """The clauses that hold the place. One at a clause's very start stands for a call from outside it."""
        for predicate, clause in self._on_line.get((place.path, place.line), ()):
            if clause.span and clause.span.holds(place) and clause.span.place[:3] != place[:3]:
                yield predicate, clause

    def _clause_cost(self, predicate: Predicate, clause: Clause) -> int:
        return 1 + sum(map(self._cost, self._graph.called_in(predicate, clause)))

    def _cost(self, predicate: Predicate) -> int:
        """About how many calls its shortest derivation makes."""
        if predicate not in self._costs:
            self._costs[predicate] = ENDLESS
            self._costs[predicate] = min(
                [ENDLESS, *(self._clause_cost(predicate, c) for c in predicate.clauses)]
            )
        return self._costs[predicate]

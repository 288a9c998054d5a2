"""Routes: the clauses that a call must go through to reach a place that the models blame."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from floundercheck.program.call_graph import CallGraph
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.places import Place

Route: TypeAlias = tuple[tuple[Predicate, Clause], ...]  # callers first

ENDLESS = 1_000_000  # the cost of a derivation that was not seen to end


class Router:
    def __init__(self, graph: CallGraph) -> None:
        self._graph = graph
        self._costs: dict[Predicate, int] = {}
        self._paths: dict[Predicate, set[str]] = {}  # the files that its clauses are in
        self._twins: dict[tuple[Predicate, Clause | None], Predicate] = {}

    def route(self, start: Predicate, places: Sequence[Place]) -> Route:
        """Through the clauses around `places`, by the shortest way to the first of them."""
        reached = self._graph.reached([start])
        clauses = (
            (each, clause) for place in places for each in reached for clause in self._around(each, place)
        )
        route = list(dict.fromkeys(clauses))
        while route and route[0][0] is not start:
            callee = route[0][0]
            caller = next(each for each in reached if callee in self._graph.callees(each))
            calling = (c for c in caller.clauses if callee in self._graph.named_in(c.body, c.module))
            route.insert(0, (caller, min(calling, key=self._clause_cost)))
        return tuple(route)

    def reordered(self, predicate: Predicate, first: Clause | None) -> Predicate:
        """A twin that tries the clause `first`, and then those whose derivations are shortest."""
        if (predicate, first) not in self._twins:
            clauses = sorted(predicate.clauses, key=lambda c: (c is not first, self._clause_cost(c)))
            self._twins[predicate, first] = replace(predicate, clauses=clauses)
        return self._twins[predicate, first]

    def _around(self, predicate: Predicate, place: Place) -> list[Clause]:
        """A place at the very start of a clause is no goal in it: it stands for a call from outside."""
        if predicate not in self._paths:
            self._paths[predicate] = {each.span.source.path for each in predicate.clauses if each.span}
        if place.path not in self._paths[predicate]:
            return []
        spans = ((clause, clause.span) for clause in predicate.clauses if clause.span)
        return [clause for clause, span in spans if span.holds(place) and span.place[:3] != place[:3]]

    def _clause_cost(self, clause: Clause) -> int:
        return 1 + sum(map(self._cost, self._graph.named_in(clause.body, clause.module)))

    def _cost(self, predicate: Predicate) -> int:
        """About how many calls its shortest derivation makes."""
        if predicate not in self._costs:
            self._costs[predicate] = ENDLESS
            self._costs[predicate] = min([ENDLESS, *map(self._clause_cost, predicate.clauses)])
        return self._costs[predicate]

"""The order of a relation's arguments in its BDDs.

A BDD's size is exponential in the number of dependencies that pass any one point of its order. In
`best(A1, B1, A2, B2, A, B)` the `A`s depend on each other, and so do the `B`s. Such a class is a *lane*,
and a relation whose lanes overlap much is held lane by lane.
"""

from collections.abc import Hashable, Sequence
from typing import TypeAlias

from floundercheck.analysis.horn.formulas import Atom, Equal, Relation, walk
from floundercheck.analysis.horn.relations import Horn
from floundercheck.graphs import components
from floundercheck.syntax.terms import Struct, Term, Var

MIN_ARITY = 6  # below it any order will do
MAX_OVERLAP = 1

Lanes: TypeAlias = Sequence[int]  # for each argument, the first argument of its lane


def thread_of(term: Term) -> Var | None:
    """The variable that a term passes on: itself, or its tail."""
    while type(term) is Struct and term.args:
        term = term.args[-1]
    return term if type(term) is Var else None


class LaneFinder:
    def __init__(self, horn: Horn) -> None:
        self._horn = horn
        self._lanes: dict[Relation, Lanes] = {}

    def lanes(self, relation: Relation) -> Lanes:
        if relation.like:
            return self.lanes(relation.like)
        if relation.arity < MIN_ARITY:
            return range(relation.arity)
        if relation not in self._lanes:
            for component in components([relation], self._wide_callees, self._lanes):
                self._find(component)
        return self._lanes[relation]

    def slots(self, relation: Relation) -> Sequence[int]:
        """The slot of each argument."""
        positions = range(relation.arity)
        lanes = self.lanes(relation)
        if relation.arity < MIN_ARITY or _overlap(lanes) <= MAX_OVERLAP:
            return positions
        return sorted(positions, key=sorted(positions, key=lanes.__getitem__).__getitem__)

    def _wide_callees(self, relation: Relation) -> list[Relation]:
        return [callee for callee in self._horn.callees(relation) if callee.arity >= MIN_ARITY]

    def _find(self, component: list[Relation]) -> None:
        classes = _Classes()
        for relation in component:
            for rule in relation.rules:
                for part in [Atom(relation, rule.head), *walk(rule.body)]:
                    if type(part) is Equal and (thread := thread_of(part.term)):
                        classes.join((rule, part.variable), (rule, thread))
                    elif type(part) is Atom and part.relation.arity >= MIN_ARITY:
                        known = self._lanes.get(part.relation)
                        for position, arg in enumerate(part.args):
                            if thread := thread_of(arg):
                                lane = (part, known[position]) if known else (part.relation, position)
                                classes.join((rule, thread), lane)
        for relation in component:
            firsts: dict[Hashable, int] = {}
            self._lanes[relation] = [
                firsts.setdefault(classes.find((relation, n)), n) for n in range(relation.arity)
            ]


def _overlap(lanes: Lanes) -> int:
    """The most lanes that pass between any two neighbouring arguments."""
    last = {lane: position for position, lane in enumerate(lanes)}
    passing = most = 0
    for position, lane in enumerate(lanes):
        passing += (lane == position) - (last[lane] == position)
        most = max(most, passing)
    return most


class _Classes:
    """Disjoint sets."""

    def __init__(self) -> None:
        self._parents: dict[Hashable, Hashable] = {}

    def find(self, item: Hashable) -> Hashable:
        path = []
        while item in self._parents:
            path.append(item)
            item = self._parents[item]
        self._parents.update(dict.fromkeys(path, item))
        return item

    def join(self, first: Hashable, second: Hashable) -> None:
        first, second = self.find(first), self.find(second)
        if first != second:
            self._parents[first] = second

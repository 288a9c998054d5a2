"""A program as relations with rules, which is what the solver of the models reads."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    REMARKS,
    Atom,
    HornClause,
    Relation,
    Settled,
    Test,
    Waiting,
    walk,
)
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program


class Outline(NamedTuple):
    """What a relation's rules contain: callees, any `Waiting` or `Settled` goal, and how many goals."""

    callees: list[Relation]
    waits: bool
    settles: bool
    goals: int


def outline_of(rules: Iterable[HornClause]) -> Outline:
    callees: dict[Relation, None] = {}
    waits = settles = False
    goals = 0
    for rule in rules:
        for part in walk(rule.body):
            goals += type(part) not in REMARKS and type(part) is not Test and part is not ALWAYS
            if type(part) is Atom:
                callees[part.relation] = None
            elif type(part) is Waiting:
                waits = True
            elif type(part) is Settled:
                settles = True
    return Outline(list(callees), waits, settles, goals)


class Horn(ABC):
    def __init__(self, program: Program) -> None:
        self.program = program
        self._outlines: dict[Relation, Outline] = {}

    @abstractmethod
    def relation(self, predicate: Predicate) -> Relation:
        """The relation for every call of the predicate."""

    def outline(self, relation: Relation) -> Outline:
        if relation not in self._outlines:
            self._outlines[relation] = outline_of(relation.rules)
        return self._outlines[relation]

    def callees(self, relation: Relation) -> list[Relation]:
        return self.outline(relation).callees

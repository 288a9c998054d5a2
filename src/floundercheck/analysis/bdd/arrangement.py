"""Where each argument of each relation is held in the BDDs."""

from floundercheck.analysis.bdd.argument_order import LaneFinder
from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.horn.formulas import Relation
from floundercheck.domain.space import Cell, Space
from floundercheck.domain.tuples import Signature


class Arrangement:
    def __init__(self, space: Space, layout: Layout, lanes: LaneFinder) -> None:
        self.space = space
        self.layout = layout
        self.lanes = lanes
        self._signatures: dict[Relation, Signature] = {}

    def signature(self, relation: Relation) -> Signature:
        if relation not in self._signatures:
            described = relation.arity <= self.layout.max_arity
            slots = self.lanes.slots(relation) if described else range(relation.arity)
            self._signatures[relation] = tuple(map(Cell, slots, self.layout.columns(relation)))
        return self._signatures[relation]

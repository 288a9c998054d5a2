"""Which types the models track for each argument of each relation.

A tracked type is a *feature*, and takes one BDD variable.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from floundercheck.analysis.horn.formulas import Relation
from floundercheck.domain.domains import POS, Domain
from floundercheck.domain.space import MAX_BDD_VARIABLES
from floundercheck.domain.states import states
from floundercheck.domain.tuples import Columns
from floundercheck.domain.types import Type

# With inferred types, a clause's variable has the features that all its uses ask for, up to this many more.
SPARE_FEATURES = 12
MAX_ARITY = 128  # nothing is known of later arguments


@dataclass(frozen=True, eq=False)
class Layout:
    """Every argument has the features of `domain`; some relations' arguments have `extra` ones."""

    domain: Domain
    extra: Mapping[Relation, Columns] = field(default_factory=dict)
    extra_names: Mapping[Type, str] = field(default_factory=dict)
    inferred: bool = False

    @cached_property
    def names(self) -> Mapping[Type, str]:
        return {**self.extra_names, **self.domain.names}

    @cached_property
    def width(self) -> int:
        """The most features that a variable may have."""
        sizes = [len(features) for columns in self.extra.values() for features in columns]
        return len(self.domain.features) + (max(sizes) + SPARE_FEATURES if sizes else 0)

    @cached_property
    def head_slots(self) -> int:
        """The slots that a head may spread over, which leaves as many for the body."""
        return MAX_BDD_VARIABLES // max(self.width, 1) // 2

    @cached_property
    def max_arity(self) -> int:
        return min(MAX_ARITY, self.head_slots)

    def uniform(self, arity: int) -> Columns:
        described = min(arity, self.max_arity)
        return (self.domain.features,) * described + ((),) * (arity - described)

    def columns(self, relation: Relation) -> Columns:
        if relation.like and relation not in self.extra:
            return self.columns(relation.like)
        uniform = self.uniform(relation.arity)
        if relation not in self.extra or relation.arity > self.max_arity:
            return uniform
        return tuple(map(_joined, uniform, self.extra[relation]))

    def describes_fully(self, relation: Relation) -> bool:
        """Whether every argument has its features, and their impossible combinations are known."""
        columns = set(self.columns(relation))
        return relation.arity <= self.max_arity and all(states(features) is not None for features in columns)

    def adding(self, extra: Mapping[Relation, Columns]) -> "Layout":
        merged = dict(self.extra)
        for relation, columns in extra.items():
            merged[relation] = tuple(map(_joined, merged.get(relation, columns), columns))
        return replace(self, extra=merged)

    def coarser(self) -> list["Layout"]:
        """Cheaper layouts, each of which is sound by itself."""
        views = self.domain.views
        if len(views) == 1 and not self.extra:
            views = (POS,) if set(POS.features) < set(self.domain.features) else ()
        return [Layout(Domain((view,))) for view in views]


def _joined(first: tuple[Type, ...], second: tuple[Type, ...]) -> tuple[Type, ...]:
    return tuple(dict.fromkeys(first + second))

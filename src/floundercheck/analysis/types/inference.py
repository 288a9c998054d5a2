"""Layouts with types inferred from the program: one more source of domains for the same engine."""

from collections.abc import Iterable, Mapping, Sequence

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.horn.formulas import Relation
from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.types.features import Describer
from floundercheck.analysis.types.sorts import Sorter, Typing
from floundercheck.domain.domains import POS, Domain, View
from floundercheck.domain.space import OverBudget
from floundercheck.domain.tuples import Columns
from floundercheck.domain.types import NONVAR, SHIPPED, VAR, Type

MAX_SORTS = 150_000
MAX_ARGUMENT_FEATURES = 10  # a helper that is used at many types gets the features of each, up to this


def inferred_layout(horn: Horn, roots: Sequence[Relation], base: Domain, sorts: int | None = None) -> Layout:
    """`base`, and for each relation that the roots reach, the features that suit the ways it is used.

    It raises `OverBudget` if it needs more than `sorts`. With no such limit it settles for what it has,
    and names the types too, which only a result that is shown needs.
    """
    base = base.including(POS).including(View("v", {"v": VAR}))
    inference = _Inference(horn, {*base.features, NONVAR}, sorts or MAX_SORTS, names_shapes=sorts is None)
    try:
        inference.run(roots)
    except OverBudget:
        if sorts:
            raise
    extra = {relation: columns for relation, columns in inference.extra.items() if any(columns)}
    return Layout(base, extra, _distinct(inference.names, base.names), inferred=True)


class _Inference:
    def __init__(self, horn: Horn, everywhere: set[Type], sorts: int, *, names_shapes: bool) -> None:
        self._names_shapes = names_shapes
        self.extra: dict[Relation, Columns] = {}
        self.names: dict[Type, str] = {}
        self._sorter = Sorter(horn, sorts)
        self._everywhere = everywhere

    def run(self, roots: Sequence[Relation]) -> None:
        """Carries the sorts of each call down into its callee, once for each way that they differ."""
        typings = {id(typing): typing for typing in map(self._sorter.typing, roots)}
        # Depth first from the top, since callers have the more telling names for types.
        stack = list(reversed(typings.values()))
        seen: set[tuple[Relation, Columns]] = set()
        while stack:
            typing = stack.pop()
            describer = self._describe(typing)
            for callee, sorts in typing.calls:
                use = (callee, tuple(map(describer.features, sorts)))
                if use not in seen:
                    seen.add(use)
                    stack.append(self._sorter.instance(callee, sorts))

    def _describe(self, typing: Typing) -> Describer:
        groups = [*typing.arguments.items(), *typing.calls]
        describer = Describer((sort for _, sorts in groups for sort in sorts), self.names)
        for relation, sorts in typing.arguments.items():
            old = self.extra.get(relation, ((),) * relation.arity)
            self.extra[relation] = tuple(map(self._joined, old, map(describer.features, sorts)))
            for sort in sorts if self._names_shapes else ():
                describer.name_shape(sort)
        return describer

    def _joined(self, old: Iterable[Type], new: Iterable[Type]) -> tuple[Type, ...]:
        features = [type_ for type_ in dict.fromkeys([*old, *new]) if type_ not in self._everywhere]
        return tuple(features[:MAX_ARGUMENT_FEATURES])


def _distinct(wanted: Mapping[Type, str], given: Mapping[Type, str]) -> dict[Type, str]:
    taken = {*SHIPPED, *given.values(), "true", "false", "in", "type", "domain", "where"}
    names = {}
    for type_, stem in wanted.items():
        if type_ not in given:
            candidates = (f"{stem}{n}" if n > 1 else stem for n in range(1, len(taken) + 2))
            names[type_] = next(name for name in candidates if name not in taken)
            taken.add(names[type_])
    return names

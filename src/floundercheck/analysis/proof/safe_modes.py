"""The calls that cannot flounder: those with no instance in the model of F(P)."""

from collections.abc import Mapping
from functools import lru_cache

from floundercheck.analysis.bdd.solver import Models
from floundercheck.domain.modes import Argument
from floundercheck.domain.space import TOO_LARGE, Bdd
from floundercheck.domain.states import Features, is_subtype, states
from floundercheck.domain.tuples import Tuples
from floundercheck.domain.types import ANY, SHIPPED, Type, instances_of

MAX_MODES = 12
MAX_SEARCH = 4000  # partial modes tried

_Choice = tuple[tuple[int, Type], ...]  # the arguments that a mode restricts


def safe_calls(floundering: Tuples) -> Tuples | None:
    """The calls that have no floundering instance, or None if they are too many to work out."""
    try:
        return ~floundering.with_generalisations()
    except TOO_LARGE:
        floundering.space.tidy()
        return None


def safe_modes(floundering: Tuples, names: Mapping[Type, str]) -> list[tuple[Argument, ...]]:
    """The weakest modes over the named types that never flounder, simplest first. There may be more."""
    search = _ModeSearch(floundering, tuple(names))
    anything = Argument(ANY, "any")
    modes = []
    try:
        choices = search.modes(floundering.bdd, 0)
    except TOO_LARGE:
        choices = []
    floundering.space.tidy()
    for choice in choices:
        chosen = {position: Argument(type_, names[type_]) for position, type_ in choice}
        modes.append(tuple(chosen.get(position, anything) for position in range(len(floundering.signature))))
    return modes


def useful_modes(models: Models, names: Mapping[Type, str]) -> list[tuple[Argument, ...]]:
    """The safe modes, except those that are safe only for having no answer."""
    sf = models.sf
    return [
        args
        for args in safe_modes(models.f, names)
        if sf.where(sf.space.all_of(sf.test(position, arg.type) for position, arg in enumerate(args)))
    ]


@lru_cache(maxsize=1024)
def _mode_types(features: Features, named: tuple[Type, ...]) -> list[Type]:
    """The types that instantiation cannot leave, and that the features decide or are made for."""
    own = [feature for feature in features if feature not in SHIPPED.values()]

    def suits(type_: Type) -> bool:
        alike = (feature for feature in own if feature.cases.keys() & type_.cases.keys())
        return type_ not in SHIPPED.values() and any(is_subtype(type_, feature) for feature in alike)

    def decided(type_: Type) -> bool:
        with_type, without = states((*features, type_)), states(features)
        return with_type is not None and without is not None and len(with_type) == len(without)

    return [
        t
        for t in named
        if t is not ANY and instances_of(t) is t and (t in features or suits(t) or decided(t))
    ]


class _ModeSearch:
    def __init__(self, floundering: Tuples, named: tuple[Type, ...]) -> None:
        self._space = floundering.space
        self._cells = floundering.signature
        self._named = named
        self._found: dict[tuple[Bdd, int], list[_Choice]] = {}

    def modes(self, floundering: Bdd, position: int) -> list[_Choice]:
        """Ways to restrict the arguments from `position` on, so that none of these tuples is left."""
        if not floundering.satisfiable():
            return [()]
        if position == len(self._cells):
            return []
        key = (floundering, position)
        if key not in self._found:
            if len(self._found) > MAX_SEARCH:
                return []
            self._found[key] = self._extend(floundering, position)
        return self._found[key]

    def _extend(self, floundering: Bdd, position: int) -> list[_Choice]:
        space, cell = self._space, self._cells[position]
        found: list[_Choice] = []
        for type_ in [ANY, *_mode_types(cell.features, self._named)]:
            left = (floundering & space.test(cell, type_)).exists(space.cube(cell))
            own = () if type_ is ANY else ((position, type_),)
            found += [own + rest for rest in self.modes(left, position + 1)]
        kept: list[_Choice] = []
        for choice in sorted(found, key=len):
            if not any(self._covers(other, choice) for other in kept):
                kept = [other for other in kept if not self._covers(choice, other)] + [choice]
        kept.sort(key=lambda choice: [len(choice), *(position for position, _ in choice)])
        return kept[:MAX_MODES]

    def _covers(self, weak: _Choice, strong: _Choice) -> bool:
        required = dict(strong)
        return all(
            position in required and self._is_within(position, required[position], type_)
            for position, type_ in weak
        )

    def _is_within(self, position: int, small: Type, large: Type) -> bool:
        space, cell = self._space, self._cells[position]
        return not (space.valid(cell) & space.test(cell, small) & ~space.test(cell, large)).satisfiable()

"""The decisions that a run makes about its unknown inputs, recorded so that a later run can change some."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeAlias, TypeVar

Key: TypeAlias = tuple[Hashable, int]  # where a decision is made, and how many were made there before it
Overrides: TypeAlias = Mapping[Key, Hashable]

_Option = TypeVar("_Option", bound=Hashable)


class Decisions:
    """The decisions of one run. Backtracking undoes none, since an input keeps its value throughout."""

    def __init__(self, overrides: Overrides) -> None:
        self.overrides = overrides
        self.taken: dict[Key, Hashable] = {}  # in the order in which they were made
        self.untried: dict[Key, Sequence[Hashable]] = {}
        self.latest: Key = (None, 0)
        self._counts: Counter[Hashable] = Counter()

    def choose(
        self, place: Hashable, options: Sequence[_Option], take: Callable[[_Option], bool] = lambda _: True
    ) -> _Option | None:
        """The first option that can be taken. One that the overrides name is tried before the others."""
        key = self.latest = place, self._counts[place]
        self._counts[place] += 1
        if key in self.overrides:
            options = sorted(options, key=lambda option: option != self.overrides[key])
        for at, option in enumerate(options):
            if take(option):
                self.taken[key], self.untried[key] = option, options[at + 1 :]
                return option
        return None

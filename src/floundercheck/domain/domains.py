"""Domains: the named types that describe every argument."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from floundercheck.domain.states import Features
from floundercheck.domain.types import ANY, GROUND, LIST, NONVAR, PARTIAL_LIST, SHIPPED, VAR, Type, reachable

AUTO = "auto"


@dataclass(frozen=True, eq=False)
class View:
    """One factor of a product: a domain file, or the types that a model or a mode names."""

    name: str
    types: Mapping[str, Type]

    @cached_property
    def features(self) -> Features:
        """The types and all that they are built from. `any` and `nonvar` need no bit of their own."""
        types = reachable(VAR if type_ is NONVAR else type_ for type_ in self.types.values())
        return tuple(type_ for type_ in types if type_ is not ANY)


@dataclass(frozen=True, eq=False)
class Domain:
    views: tuple[View, ...]

    @cached_property
    def features(self) -> Features:
        return tuple(dict.fromkeys(feature for view in self.views for feature in view.features))

    @cached_property
    def names(self) -> dict[Type, str]:
        """What to call each type that has a name. Names that a view has taken hide shipped ones."""
        names: dict[Type, str] = {}
        taken: set[str] = set()
        for table in [*(view.types for view in self.views), SHIPPED]:
            for name, type_ in table.items():
                if type_ not in names and name not in taken:
                    names[type_] = name
                    taken.add(name)
        return names

    def including(self, view: View) -> "Domain":
        """The product with `view`; this very domain if that adds nothing."""
        return self if set(view.features) <= set(self.features) else Domain((*self.views, view))


# What `domains/pos.types` and `domains/lists.types` say, repeated here so that the default domain needs no
# parser, which is slow to build. A test compares them.
POS = View("pos", {"ground": GROUND})
LISTS = View("lists", {"v": VAR, "il": PARTIAL_LIST, "l": LIST})
DEFAULT = Domain((LISTS, POS))

"""Type declarations, and what the name of a type means."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from floundercheck.domain.types import SHIPPED, Kind, Type, canonical
from floundercheck.model.parsing import Node, is_word

# `number` has one kind of constant that has no name of its own elsewhere.
(FRACTION,) = canonical(Type(kinds=[Kind.RATIONAL]))


@dataclass(frozen=True, slots=True, eq=False)
class Declaration:
    name: str
    parameters: tuple[str, ...]
    node: Node
    scope: "Scope"

    @property
    def body(self) -> Node:
        return self.node.children[-1]


@dataclass(frozen=True, slots=True)
class ListOf:
    """The shipped types with a parameter."""

    partial: bool


Meaning: TypeAlias = Type | Declaration | ListOf


class Scope:
    """Types by name and number of parameters. Its own hide those of the `outer` scopes, and shipped ones."""

    def __init__(self, types: Mapping[str, Type] = {}, outer: "Iterable[Scope]" = ()) -> None:
        self.own: dict[tuple[str, int], Meaning] = {(name, 0): type_ for name, type_ in types.items()}
        self._outer = tuple(outer)

    def declare(self, node: Node) -> Declaration:
        name, listed = node.children[0], node.first("parameters")
        parameters = tuple(parameter.text for parameter in listed.children) if listed else ()
        if not is_word(name.text):
            raise name.error("the name of a type is a word that starts with a lower-case letter")
        if listed and len(set(parameters) - {"_"}) < len(parameters) - parameters.count("_"):
            raise listed.error(f"the parameters of {name.text} must have different names")
        if isinstance(earlier := self.own.get((name.text, len(parameters))), Declaration):
            raise name.error(
                f"type {name.text} is declared twice, first on line {earlier.node.span.place.line}"
            )
        declaration = self.own[name.text, len(parameters)] = Declaration(name.text, parameters, node, self)
        return declaration

    def lookup(self, name: str, arity: int) -> Meaning | None:
        """What a type's name means. `$name` is the shipped type, even where `name` is hidden."""
        if name.startswith("$"):
            return _SHIPPED.get((name[1:], arity))
        return next((table[name, arity] for table in self._tables() if (name, arity) in table), None)

    def arities(self, name: str) -> list[int]:
        return sorted({arity for table in self._tables() for known, arity in table if known == name})

    def names(self) -> list[str]:
        return [name for table in self._tables() for name, _ in table]

    def _tables(self) -> Iterator[Mapping[tuple[str, int], Meaning]]:
        yield self.own
        yield from (scope.own for scope in self._outer)
        yield _SHIPPED


_SHIPPED: dict[tuple[str, int], Meaning] = {
    **{(name, 0): type_ for name, type_ in SHIPPED.items()},
    ("fraction", 0): FRACTION,
    **{(name, 1): ListOf(partial=False) for name in ("l", "list")},
    **{(name, 1): ListOf(partial=True) for name in ("il", "incomplete_list")},
}

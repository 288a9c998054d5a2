"""Sets of tuples of states: what a predicate means in a domain."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from oxidd.bcdd import BCDDSubstitution

from floundercheck.domain.space import Bdd, Bits, Cell, Space
from floundercheck.domain.states import Features, states
from floundercheck.domain.types import Type
from floundercheck.syntax.terms import Term, rename

Columns: TypeAlias = tuple[Features, ...]  # the features of each argument
Signature: TypeAlias = tuple[Cell, ...]  # and where each is held: the first slots, in some order


def in_order(columns: Iterable[Features]) -> Signature:
    return tuple(Cell(slot, features) for slot, features in enumerate(columns))


def placing(space: Space, signature: Signature, args: Sequence[Bits]) -> BCDDSubstitution:
    """The substitution that applies a relation to arguments."""
    pairs: list[tuple[int, Bdd]] = []
    for cell, bits in zip(signature, args, strict=True):
        pairs += zip(space.variable_numbers(cell), bits, strict=True)
    return BCDDSubstitution(pairs)


@dataclass(frozen=True, slots=True)
class Tuples:
    """A set of tuples of states. `bdd` holds only of masks that are states, so equal sets have equal BDDs."""

    space: Space
    signature: Signature
    bdd: Bdd

    @staticmethod
    def all(space: Space, signature: Signature) -> "Tuples":
        return Tuples(space, signature, space.all_of(map(space.valid, sorted(signature, reverse=True))))

    @property
    def columns(self) -> Columns:
        return tuple(cell.features for cell in self.signature)

    def where(self, bdd: Bdd) -> "Tuples":
        return Tuples(self.space, self.signature, self.bdd & bdd)

    def __bool__(self) -> bool:
        return self.bdd.satisfiable()

    def __invert__(self) -> "Tuples":
        return Tuples.all(self.space, self.signature).where(~self.bdd)

    def __or__(self, other: "Tuples") -> "Tuples":
        return Tuples(self.space, self.signature, self.bdd | other.bdd)

    def __le__(self, other: "Tuples") -> bool:
        return not self.where(~other.bdd)

    def test(self, position: int, type_: Type, *, surely: bool = False) -> Bdd:
        """The argument at `position` may be in the type, or `surely` is."""
        return self.space.test(self.signature[position], type_, surely=surely)

    def converted(self, signature: Signature) -> "Tuples":
        """The same set in other cells. Dropping a feature may make it larger."""
        if signature == self.signature:
            return self
        space = self.space
        dropped = space.true
        args = []
        for old, new in zip(self.signature, signature, strict=True):
            bits = dict(zip(old.features, space.bits(old), strict=True))
            dropped &= space.all_of(bit for feature, bit in bits.items() if feature not in new.features)
            args.append(
                tuple((bits | dict(zip(new.features, space.bits(new), strict=True)))[f] for f in bits)
            )
        moved = self.bdd.exists(dropped).substitute(placing(space, self.signature, args))
        return Tuples.all(space, signature).where(moved)

    def seen_through(self, columns: Iterable[Features]) -> "Tuples":
        return self.converted(
            tuple(Cell(cell.slot, new) for cell, new in zip(self.signature, columns, strict=True))
        )

    def with_instances(self) -> "Tuples":
        """Adds the tuples that further instantiation can lead to."""
        return self._closed(upward=True)

    def with_generalisations(self) -> "Tuples":
        """Adds the tuples that further instantiation can lead from."""
        return self._closed(upward=False)

    def _closed(self, *, upward: bool) -> "Tuples":
        space, result = self.space, self.bdd
        for cell in self.signature:
            space.tidy()
            cube, moves = space.cube(cell), space.moves(cell)
            if moves is None:
                result = result.exists(cube) & space.valid(cell)
                continue
            wider = space.false
            for one, many in moves:
                start, end = (one, many) if upward else (many, one)
                wider |= (result & start).exists(cube) & end
            result = wider
        return Tuples(space, self.signature, result)

    def example(self) -> list[Term] | None:
        """Small terms whose states are one of the tuples; None if there is none, or too many states."""
        rest, terms = self.bdd, []
        if not self:
            return None
        for cell in self.signature:
            for state, term in (states(cell.features) or {}).items():
                narrowed = rest & self.space.among(self.space.bits(cell), [state])
                if narrowed.satisfiable():
                    rest = narrowed
                    terms.append(rename(term, {}))
                    break
            else:
                return None
        return terms

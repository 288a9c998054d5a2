"""BDDs over the states of terms.

A term's state is held in a *slot*: a run of BDD variables, one for each of its features. Slots follow
one another in the variable order.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from floundercheck.domain.manager import new_manager
from floundercheck.domain.states import Features, instances, states
from floundercheck.domain.types import ANY, Functor, Type, arity_of, functor_of
from floundercheck.syntax.terms import Struct, Term, Var

Bdd: TypeAlias = BCDDFunction
Bits: TypeAlias = tuple[Bdd, ...]

MIN_CAPACITY = 1 << 15
DEFAULT_CAPACITY = 1 << 18
MAX_CAPACITY = 1 << 23
MAX_BDD_VARIABLES = 8192  # the BDD library recurses on the native stack, once for each


class OverBudget(Exception):
    """A computation would take more than it is allowed."""


TOO_LARGE = (OverBudget, DDMemoryError)


class Cell(NamedTuple):
    """Where a variable's state is held, and what is known of it."""

    slot: int
    features: Features


class _Step(NamedTuple):
    """How some types' bits for a term follow from bits for its arguments.

    For each type, `ways` has its alternatives, each as the (argument, bit) pairs that must be set.
    """

    argument_types: tuple[Features, ...]
    ways: tuple[tuple[tuple[tuple[int, int], ...], ...], ...]


@lru_cache(maxsize=1 << 14)
def step_for(types: Features, functor: Functor) -> _Step:
    needed: list[dict[Type, int]] = [{} for _ in range(arity_of(functor))]
    ways = tuple(
        tuple(
            tuple(
                (position, needed[position].setdefault(child, len(needed[position])))
                for position, child in enumerate(case)
                if child is not ANY
            )
            for case in type_.alternatives(functor)
        )
        for type_ in types
    )
    return _Step(tuple(map(tuple, needed)), ways)


class Space:
    """A BDD manager with slots of `width` variables, and room for about `nodes` nodes."""

    def __init__(self, width: int, nodes: int = DEFAULT_CAPACITY) -> None:
        self.width = max(width, 1)
        self._capacity = min(nodes, MAX_CAPACITY)
        self._manager = new_manager(self._capacity)
        self.true = self._manager.true()
        self.false = self._manager.false()
        self._slots: list[Bits] = []
        self._valid: dict[Cell, Bdd] = {}
        self._cubes: dict[Cell, Bdd] = {}
        self._tests: dict[tuple[Cell, Features, bool], Bits] = {}
        self._moves: dict[Cell, list[tuple[Bdd, Bdd]] | None] = {}

    def bits(self, cell: Cell) -> Bits:
        if not cell.features:
            return ()
        if (cell.slot + 1) * self.width > MAX_BDD_VARIABLES:
            raise OverBudget
        while len(self._slots) <= cell.slot:
            self._slots.append(tuple(map(self._manager.var, self._manager.add_vars(self.width))))
        return self._slots[cell.slot][: len(cell.features)]

    def variable_numbers(self, cell: Cell) -> range:
        first = cell.slot * self.width
        return range(first, first + len(self.bits(cell)))

    def cube(self, cell: Cell) -> Bdd:
        """The cell's variables, in the form that quantifiers take."""
        if cell not in self._cubes:
            self._cubes[cell] = self.all_of(reversed(self.bits(cell)))
        return self._cubes[cell]

    def valid(self, cell: Cell) -> Bdd:
        """A BDD that holds when the cell's bits are the state of some term."""
        if cell not in self._valid:
            known = states(cell.features)
            self._valid[cell] = self.true if known is None else self.among(self.bits(cell), known)
        return self._valid[cell]

    def moves(self, cell: Cell) -> list[tuple[Bdd, Bdd]] | None:
        """Each state, with those that instantiation can lead to. None if there are too many."""
        if cell not in self._moves:
            bits, after = self.bits(cell), instances(cell.features)
            self._moves[cell] = (
                None
                if after is None
                else [(self.among(bits, [state]), self.among(bits, ends)) for state, ends in after.items()]
            )
        return self._moves[cell]

    def all_of(self, parts: Iterable[Bdd]) -> Bdd:
        result = self.true
        for part in parts:
            result &= part
        return result

    def any_of(self, parts: Iterable[Bdd]) -> Bdd:
        result = self.false
        for part in parts:
            result |= part
        return result

    def among(self, bits: Bits, masks: Iterable[int]) -> Bdd:
        """A BDD that holds when the bits spell one of the masks."""
        backwards = list(enumerate(bits))[::-1]
        return self.any_of(
            self.all_of(bit if mask >> n & 1 else ~bit for n, bit in backwards) for mask in masks
        )

    def test(self, cell: Cell, type_: Type, *, surely: bool = False) -> Bdd:
        """The states in which a term may be, or `surely` is, in a type that need not be a feature."""
        if type_ is ANY:
            return self.true
        if type_ in cell.features:
            return self.bits(cell)[cell.features.index(type_)]
        known = states((*cell.features, type_))
        if known is None:
            return self.false if surely else self.true
        width = len(cell.features)
        if surely:
            return ~self.among(self.bits(cell), (state for state in known if not state >> width))
        return self.among(self.bits(cell), (state for state in known if state >> width))

    def _variable_bits(self, cell: Cell, types: Features, surely: bool) -> Bits:
        key = (cell, types, surely)
        found = self._tests.get(key)
        if found is None:
            found = self._tests[key] = tuple(self.test(cell, type_, surely=surely) for type_ in types)
        return found

    def member(self, term: Term, types: Features, cells: Mapping[Var, Cell], *, surely: bool = False) -> Bits:
        """For each type, when `term` may be in it, or `surely` is.

        The two are the same if the cells have every feature that the types ask of them.
        """
        if type(term) is Var:
            return self._variable_bits(cells[term], types, surely)
        done: list[Bits] = []
        todo: list[tuple[Term, Features] | _Step] = [(term, types)]
        while todo:
            task = todo.pop()
            if isinstance(task, _Step):
                args = [done.pop() for _ in task.argument_types]
                done.append(self._apply(task, args))
                continue
            part, wanted = task
            if not wanted:
                done.append(())
            elif isinstance(part, Var):
                done.append(self._variable_bits(cells[part], wanted, surely))
            else:
                step = step_for(wanted, functor_of(part))
                todo.append(step)
                if type(part) is Struct:
                    todo += zip(part.args, step.argument_types, strict=True)
        return done[0]

    def _apply(self, step: _Step, args: Sequence[Bits]) -> Bits:
        result = []
        for ways in step.ways:
            some = self.false
            for way in ways:
                every = self.true
                for position, bit in way:
                    every &= args[position][bit]
                some |= every
            result.append(some)
        return tuple(result)

    def may_unify(self, left: Bits, right: Bits, features: Features) -> Bdd:
        """A BDD that holds when terms in these two states may have a common instance."""
        after = instances(features)
        if after is None:
            return self.true
        return self.any_of(
            self.among(left, [state]) & self.among(right, (other for other in after if after[other] & ends))
            for state, ends in after.items()
        )

    def tidy(self) -> int:
        """Frees dead nodes when they take much room, and says how many."""
        manager = self._manager
        before = manager.approx_num_inner_nodes()
        if before > self._capacity // 2:
            # While the library's own collector is at work, a request to collect is ignored.
            count = manager.gc_count()
            while manager.gc_count() == count:
                manager.gc()
        return before - manager.approx_num_inner_nodes()

"""Integer variables, the propagators between them, and the queue that runs those until nothing changes."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable
from operator import attrgetter
from typing import ClassVar, Generic, Literal, TypeVar

from floundercheck.execution.constraints.domains import (
    INF,
    INTEGERS,
    SUP,
    Domain,
    clip,
    intersection,
    shifted,
    subtracted_from,
)
from floundercheck.execution.interpreter.errors import OutOfSteps
from floundercheck.execution.interpreter.long_numbers import LONG, factoring_cost
from floundercheck.execution.interpreter.store import STEP, Store
from floundercheck.execution.interpreter.values import Attribute, Posted, Ref, deref

_Item = TypeVar("_Item")


class Inconsistent(Exception):
    """Raised when the constraints have no solution. The caller must backtrack."""


class Stack(list[_Item], Generic[_Item]):
    """A list that the trail shortens again, by setting its `height`."""

    __slots__ = ()

    def _cut_back(self, height: int) -> None:
        del self[height:]

    height = property(len, _cut_back)


class IntVar(Attribute):
    """An integer variable: the attribute of the program's variable `ref`, or else an auxiliary."""

    __slots__ = ("alias", "domain", "moved", "on_bounds", "on_domain", "on_value", "ref", "since", "value")

    def __init__(self, domain: Domain = INTEGERS, ref: Ref | None = None, since: int = 0) -> None:
        self.domain = domain
        self.value = domain[0] if domain[-1] - domain[0] == 1 else None
        self.ref = ref
        self.since = since  # the machine's clock when it was made
        self.alias: IntVar | None = None  # a variable that it was unified with
        self.moved = False  # whether its infinite domain has changed since a constraint last named it
        self.on_value: Stack[Propagator] = Stack()
        self.on_bounds: Stack[Propagator] = Stack()
        self.on_domain: Stack[Propagator] = Stack()
        self.posted: list[Posted] = Stack()
        self.bound_elsewhere = False

    @property
    def low(self) -> int:
        return self.domain[0]

    @property
    def high(self) -> int:
        return self.domain[-1] - 1

    @property
    def root(self) -> "IntVar":
        """The same object for all the variables that have been unified."""
        variable = self
        while variable.alias:
            variable = variable.alias
        return variable

    def propagators(self) -> "list[Propagator]":
        """Its propagators that are not yet known to hold."""
        return [each for each in (*self.on_value, *self.on_bounds, *self.on_domain) if each.alive]


def constant(value: int) -> IntVar:
    return IntVar((value, value + 1))


class Propagator:
    """Removes values that a constraint rules out. Once its variables are bound, it fails or retires.

    Its slots hold only numbers, variables, propagators and tuples of those, so that it can be copied.
    """

    __slots__ = ("added_at", "alive", "defines", "origin", "queued", "variables")

    wakes_on: ClassVar[Literal["on_value", "on_bounds", "on_domain"]] = "on_bounds"
    slow: ClassVar[bool] = False  # it runs after all the others, and its own changes do not wake it

    def __init__(self, variables: Iterable[IntVar]) -> None:
        self.variables = tuple(variables)
        self.alive = True
        self.queued = False
        self.added_at = 0  # the height of the trail then
        self.origin = 0  # tells which goal of the program it comes from
        self.defines = False  # it only gives an auxiliary its meaning, or repeats what another says

    def run(self, network: "Network") -> None:
        raise NotImplementedError

    def holds(self) -> bool | None:
        """Whether the constraint is sure to be true, or false. Only those that can be reified tell."""
        return None


class Offset(Propagator):
    """`x = y + offset`, or `x = offset - y` if `mirrored`. Holes pass over whenever a bound moves."""

    __slots__ = ("mirrored", "offset")

    def __init__(self, x: IntVar, y: IntVar, offset: int = 0, *, mirrored: bool = False) -> None:
        super().__init__((x, y))
        self.offset, self.mirrored = offset, mirrored

    def run(self, network: "Network") -> None:
        (x, y), offset = self.variables, self.offset
        if self.mirrored:
            network.restrict(x, subtracted_from(offset, y.domain))
            network.restrict(y, subtracted_from(offset, x.domain))
        else:
            network.restrict(x, shifted(y.domain, offset))
            network.restrict(y, shifted(x.domain, -offset))
        if x.value is not None and x is not y:
            network.retire(self)


class Same(Offset):
    """Two variables that have been unified."""

    __slots__ = ()
    wakes_on = "on_domain"


class Network:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.trail = store.trail
        self.changes = 0  # counts the domains changed and the propagators added, and never goes back
        self.propagators: Stack[Propagator] = Stack()  # those added in this derivation, oldest first
        self.run_cost = 3  # of a propagator, in cells, besides one for each of its variables
        self._queue: deque[Propagator] = deque()
        self._slow_queue: deque[Propagator] = deque()

    def add(self, propagator: Propagator) -> None:
        self.changes += 1
        propagator.added_at = len(self.trail)
        self.push(self.propagators, propagator)
        self.store.charge(STEP + len(propagator.variables))
        for variable in propagator.variables:
            if variable.value is None:
                self.push(getattr(variable, propagator.wakes_on), propagator)
        self.wake((propagator,))

    def charge_for(self, *numbers: int) -> None:
        """Pays for any long numbers. Until backtracking, each propagator is taken to compute with them."""
        for number in numbers:
            if type(number) is int and not -LONG < number < LONG:
                self.store.charge(cost := factoring_cost(number))
                self.store.assign(self, "run_cost", max(self.run_cost, cost))

    def added_since(self, height: int) -> list[Propagator]:
        return self.propagators[bisect_left(self.propagators, height, key=attrgetter("added_at")) :]

    def push(self, stack: list[_Item], item: _Item) -> None:
        self.trail.append((stack, "height", len(stack)))
        stack.append(item)

    def retire(self, propagator: Propagator) -> None:
        """Stops running a propagator, since its constraint is sure to hold or another has taken over."""
        self.trail.append((propagator, "alive", True))
        propagator.alive = False

    def replace(self, old: Propagator, new: Propagator) -> None:
        self.retire(old)
        self.add(new)
        new.defines, new.origin = old.defines, old.origin

    def wake(self, propagators: Iterable[Propagator]) -> None:
        for each in propagators:
            if each.alive and not each.queued:
                each.queued = True
                (self._slow_queue if each.slow else self._queue).append(each)

    def propagate(self) -> None:
        queue, slow_queue, store = self._queue, self._slow_queue, self.store
        while queue or slow_queue:
            propagator = queue.popleft() if queue else slow_queue.popleft()
            propagator.queued = False
            if propagator.alive:
                store.fuel -= self.run_cost + len(propagator.variables)
                if store.fuel < 0:
                    raise OutOfSteps
                propagator.run(self)
                if propagator.slow and propagator.queued:
                    slow_queue.remove(propagator)
                    propagator.queued = False

    def abandon(self) -> None:
        """Empty the queue, after a failure or an error."""
        for queue in (self._queue, self._slow_queue):
            for propagator in queue:
                propagator.queued = False
            queue.clear()

    def update(self, variable: IntVar, domain: Domain) -> None:
        """Give a variable a smaller domain."""
        if not domain:
            raise Inconsistent
        old, trail = variable.domain, self.trail
        trail.append((variable, "domain", old))
        variable.domain = domain
        self.changes += 1
        self.store.fuel -= 4 + len(old) // 2 + len(variable.on_bounds) // 4
        low, end = domain[0], domain[-1]
        if not -LONG < low < end < LONG:
            self.charge_for(low, end)
        if low is INF or end is SUP:
            # As in SWI-Prolog, only the first such change is passed on, so that `X #> Y, Y #> X` ends.
            if variable.moved:
                return
            self.store.assign(variable, "moved", True)
        elif end - low == 1:
            trail.append((variable, "value", None))
            variable.value = low
            if variable.ref and type(ref := deref(variable.ref)) is Ref:
                ref.value = low
                trail.append(ref)
                if ref.watchers:
                    self.store.touched.append(ref)
            self.wake(variable.on_value)
        if variable.on_bounds and (low != old[0] or end != old[-1]):
            self.wake(variable.on_bounds)
        if variable.on_domain:
            self.wake(variable.on_domain)

    def fix(self, variable: IntVar, value: int) -> None:
        if variable.value != value:
            if not bisect_right(variable.domain, value) & 1:
                raise Inconsistent
            self.update(variable, (value, value + 1))

    def remove(self, variable: IntVar, value: int) -> None:
        domain = variable.domain
        if (index := bisect_right(domain, value)) & 1:
            before = domain[: index - 1] if domain[index - 1] == value else (*domain[:index], value)
            after = domain[index + 1 :] if domain[index] == value + 1 else (value + 1, *domain[index:])
            self.update(variable, before + after)

    def bound(self, variable: IntVar, low: int, high: int) -> None:
        domain = variable.domain
        if low > domain[0] or high + 1 < domain[-1]:
            self.update(variable, clip(domain, low, high + 1))

    def restrict(self, variable: IntVar, allowed: Domain) -> None:
        if allowed != variable.domain:
            self.store.fuel -= 2 + len(allowed)
            if (domain := intersection(variable.domain, allowed)) != variable.domain:
                self.update(variable, domain)

    def equate(self, x: IntVar, y: IntVar) -> None:
        """Unify two variables, and the program's variables that they stand for."""
        if x.value is not None:
            self.fix(y, x.value)
        elif y.value is not None:
            self.fix(x, y.value)
        elif (left := x.root) is not (right := y.root):
            if left.ref and not right.ref:
                left, right = right, left
            self.store.assign(left, "alias", right)
            self.add(link := Same(x, y))
            link.defines = True
            self.wake(x.propagators() + y.propagators())
            if left.ref and right.ref and not self.store.unify(left.ref, right.ref):
                raise Inconsistent

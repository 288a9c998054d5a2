"""The functions that are not linear. Each has `result = function(x, y)`; one of one argument ignores `y`."""

import operator
from collections.abc import Callable

from floundercheck.execution.constraints.domains import (
    INF,
    SUP,
    clip,
    complement,
    contains,
    interval,
    is_finite,
    subtracted_from,
    union,
)
from floundercheck.execution.constraints.network import Inconsistent, IntVar, Network, Propagator, constant
from floundercheck.execution.constraints.propagators.linear import Equal
from floundercheck.execution.interpreter.errors import Unmodelled, type_error
from floundercheck.execution.interpreter.long_numbers import MAX_BITS, check_size


def _truncated(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def _product(x: int, y: int) -> int:
    check_size(x.bit_length() + y.bit_length())
    return x * y


def _power(x: int, y: int) -> int:
    if abs(x) == 1:
        return x if y & 1 else 1
    if y < 0:  # SWI-Prolog fails, raises an error or gives 0, by the order in which it learns the two
        raise Unmodelled("a negative exponent in a constraint is not modelled")
    check_size(x.bit_length() * y)
    return int(x**y)


def _shift(x: int, y: int) -> int:
    check_size(y)
    return x << y if y >= 0 else x >> -y


def _positive(x: int, least: int = 1) -> int:
    if x < least:
        raise type_error("not_less_than_one" if least else "not_less_than_zero", x)
    return x


# Each gives None where it is not defined.
FUNCTIONS: dict[tuple[str, int], Callable[[int, int], int | None]] = {
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("-", 1): lambda x, _: -x,
    ("*", 2): _product,
    ("//", 2): lambda x, y: _truncated(x, y) if y else None,
    ("div", 2): lambda x, y: x // y if y else None,
    ("rdiv", 2): lambda x, y: x // y if y and not x % y else None,
    ("mod", 2): lambda x, y: x % y if y else None,
    ("rem", 2): lambda x, y: x - y * _truncated(x, y) if y else None,
    ("^", 2): _power,
    ("min", 2): min,
    ("max", 2): max,
    ("abs", 1): lambda x, _: abs(x),
    ("\\", 1): lambda x, _: ~x,
    ("msb", 1): lambda x, _: _positive(x).bit_length() - 1,
    ("lsb", 1): lambda x, _: (_positive(x) & -x).bit_length() - 1,
    ("popcount", 1): lambda x, _: _positive(x, 0).bit_count(),
    ("<<", 2): _shift,
    (">>", 2): lambda x, y: _shift(x, -y),
    ("/\\", 2): operator.and_,
    ("\\/", 2): operator.or_,
    ("xor", 2): operator.xor,
    ("sign", 1): lambda x, _: (x > 0) - (x < 0),
}
DIVISIONS = frozenset({"//", "div", "rdiv", "mod", "rem"})


class Function(Propagator):
    """Computes the result once the arguments are known. A subclass narrows domains before that."""

    __slots__ = ("key",)

    def __init__(self, key: tuple[str, int], x: IntVar, y: IntVar, result: IntVar) -> None:
        super().__init__((x, y, result))
        self.key = key

    def run(self, network: Network) -> None:
        x, y, result = self.variables
        if x.value is None or y.value is None:
            network.store.fuel -= 12
            self.narrow(network, x, y, result)
        elif (value := FUNCTIONS[self.key](x.value, y.value)) is None:
            raise Inconsistent
        else:
            network.retire(self)
            network.fix(result, value)

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        pass


def _magnitude(variable: IntVar) -> int:
    return max(abs(variable.low), abs(variable.high))


def _is_modest(*bounds: int) -> bool:
    """Whether these are worth computing with. A bound that is left out only makes the solver weaker."""
    return all(type(bound) is not int or bound.bit_length() < MAX_BITS // 10 for bound in bounds)


class Times(Function):
    __slots__ = ()

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        if y.value is not None:
            x, y = y, x
        if x.value is not None:
            network.replace(self, Equal([(x.value, y), (-1, z)] if x.value else [(1, z)], 0, plain=True))
        elif x.root is y.root:
            network.replace(self, Power(("^", 2), x, constant(2), z))
        elif _is_modest(x.low, x.high, y.low, y.high):
            corners = [a * b for a in (x.low, x.high) for b in (y.low, y.high)]
            network.bound(z, min(corners), max(corners))
            for factor, other in ((x, y), (y, x)):
                self._narrow_factor(network, factor, other, z)

    def _narrow_factor(self, network: Network, factor: IntVar, other: IntVar, z: IntVar) -> None:
        if z.value == 0 and (other.low > 0 or other.high < 0):
            network.fix(factor, 0)
        elif z.low >= 0 and other.low >= 0 and (z.low > 0 or other.low > 0):
            least = -(-z.low // other.high) if other.high is not SUP and other.low > 0 else min(z.low, 1)
            network.bound(factor, least, z.high // max(other.low, 1))
        elif z.low > 0 or z.high < 0 or other.low > 0 or other.high < 0:
            network.bound(factor, -_magnitude(z), _magnitude(z))
        if z.low > 0 or z.high < 0:
            network.remove(factor, 0)


class Quotient(Function):
    __slots__ = ()

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        floor = self.key[0] == "div"
        divide = operator.floordiv if floor else _truncated
        if (divisor := y.value) is not None:
            if not divisor:
                raise Inconsistent
            ends = divide(x.low, divisor), divide(x.high, divisor)
            network.bound(z, min(ends), max(ends))
            if divisor > 0:
                low = z.low * divisor - (0 if floor or z.low > 0 else divisor - 1)
                network.bound(x, low, z.high * divisor + (divisor - 1 if floor or z.high >= 0 else 0))
            elif z.value is not None or is_finite(z.domain):
                network.bound(x, (z.high + 1) * divisor, (z.low - 1) * divisor)
        elif x.value is not None and x.value >= 0 and y.low > 0:
            network.bound(z, 0 if y.high is SUP else x.value // y.high, x.value // y.low)
            if z.low > 0:
                network.bound(y, x.value // (z.high + 1) + 1, x.value // z.low)
        elif z.value is None:
            network.bound(z, 0 if x.low >= 0 and y.low > 0 else -_magnitude(x), _magnitude(x))
        elif x.value is None and x.low >= 0 and y.low > 0 and z.value >= 0:
            network.bound(x, y.low * z.value, y.high * (z.value + 1) - 1)


class Remainder(Function):
    __slots__ = ()

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        modulo = self.key[0] == "mod"
        if (divisor := y.value) is None:
            if not modulo and z.value is None:
                network.bound(z, -_magnitude(x), _magnitude(x))
            return
        if not divisor:
            raise Inconsistent
        most = abs(divisor) - 1
        if z.value is not None:
            if not (0 <= z.value < divisor):
                return
        elif modulo:
            network.bound(z, *((0, most) if divisor > 0 else (-most, 0)))
        else:
            network.bound(z, 0 if x.low >= 0 and divisor > 0 and x.high is not SUP else -most, most)
        if divisor > 0 and (modulo or (x.low > 0 and z.value is not None and z.value >= 0)):
            low, high = x.low, x.high
            if low is not INF and not z.low <= low % divisor <= z.high:
                low += (z.low - low) % divisor
            if high is not SUP and not z.low <= high % divisor <= z.high:
                high -= (high - z.high) % divisor
            network.bound(x, low, high)


def _root(value: int, degree: int) -> int:
    """The greatest integer whose power does not exceed a value that is not negative."""
    if value is SUP:
        return SUP
    low, high = 0, 1 << (value.bit_length() // degree + 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if middle**degree <= value else (low, middle)
    return low


def _raised(base: int, exponent: int) -> int:
    """A power of numbers that are not negative. It is infinite if either is."""
    return SUP if base is SUP or exponent is SUP else int(base**exponent)


class Power(Function):
    __slots__ = ()

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        if x.value == 1 or y.value == 0:
            network.retire(self)
            network.fix(z, 1)
        elif y.value == 1:
            network.retire(self)
            network.equate(x, z)
        elif x.value == 0:
            network.bound(z, 0, 1)
        elif not _is_modest(z.low, z.high) or not self._is_small(x, y):
            return
        elif y.value is not None and y.value > 0:
            self._narrow_base(network, x, y.value, z)
        elif x.value is not None and x.value > 1 and (z.value is None or z.value > 1):
            if y.low >= 0:
                network.bound(z, _raised(x.value, y.low), _raised(x.value, y.high))
            if z.high is not SUP and z.high > 1:
                most = next(n for n in range(z.high.bit_length() + 1) if x.value ** (n + 1) > z.high)
                network.bound(y, most if z.value is not None else INF, most)
        elif x.value is None and y.value is None and z.value is None and x.low > 0 and y.low > 0:
            network.bound(z, _raised(x.low, y.low), SUP)

    def _is_small(self, x: IntVar, y: IntVar) -> bool:
        bits = max((end.bit_length() for end in (x.low, x.high) if type(end) is int), default=1)
        return all(bits * end < MAX_BITS // 10 for end in (y.low, y.high) if type(end) is int)

    def _narrow_base(self, network: Network, x: IntVar, degree: int, z: IntVar) -> None:
        network.store.fuel -= 24
        even = degree % 2 == 0
        if z.value is not None:
            root = _root(abs(z.value), degree) * (-1 if z.value < 0 else 1)
            if root**degree != z.value:
                raise Inconsistent
            network.retire(self)
            network.restrict(x, union(interval(each, each) for each in (root, -root if even else root)))
            return
        if even or x.low >= 0:
            network.bound(z, _raised(max(x.low, -x.high, 0), degree), _raised(_magnitude(x), degree))
        elif is_finite(x.domain):
            network.bound(z, x.low**degree, x.high**degree)
        if z.low >= 0 and z.high is not SUP:
            most = _root(z.high, degree)
            least = _root(z.low - 1, degree) + 1 if z.low else 0
            network.bound(x, -most if even and x.low < 0 else least, most)


class Absolute(Function):
    __slots__ = ()
    wakes_on = "on_domain"

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        network.store.fuel -= 16
        network.restrict(z, clip(union((x.domain, subtracted_from(0, x.domain))), 0, SUP))
        network.restrict(x, union((z.domain, subtracted_from(0, z.domain))))


class Extremum(Function):
    """The propagator for `max` and `min`. It is written for `max`, and negates every number for `min`."""

    __slots__ = ()

    def narrow(self, network: Network, x: IntVar, y: IntVar, z: IntVar) -> None:
        sign = 1 if self.key[0] == "max" else -1

        def ends(variable: IntVar) -> tuple[int, int]:
            return (variable.low, variable.high) if sign > 0 else (-variable.high, -variable.low)

        def bound(variable: IntVar, low: int, high: int) -> None:
            network.bound(variable, *((low, high) if sign > 0 else (-high, -low)))

        if y.value is not None:
            x, y = y, x
        (x_low, x_high), (y_low, y_high), (z_low, z_high) = ends(x), ends(y), ends(z)
        network.store.fuel -= 8
        bound(z, max(x_low, y_low), max(x_high, y_high) if z.value is None else SUP)
        bound(x, INF, z_high)
        bound(y, INF, z_high)
        if x.value is not None and (y_low > x_high or (z.value is not None and z_low > x_high)):
            network.retire(self)
            network.equate(y, z)


class Distance(Propagator):
    """`abs(x - y) >= least`. Like SWI-Prolog's, it waits until one of the two is known."""

    __slots__ = ("least",)
    wakes_on = "on_value"

    def __init__(self, x: IntVar, y: IntVar, least: int) -> None:
        super().__init__((x, y))
        self.least = least

    def run(self, network: Network) -> None:
        for known, other in (self.variables, self.variables[::-1]):
            if known.value is not None:
                network.retire(self)
                near = interval(known.value - self.least + 1, known.value + self.least - 1)
                network.restrict(other, complement(near))
                return


_NARROWING: dict[str, type[Function]] = {
    "*": Times,
    "//": Quotient,
    "div": Quotient,
    "mod": Remainder,
    "rem": Remainder,
    "^": Power,
    "abs": Absolute,
    "min": Extremum,
    "max": Extremum,
}


def function(key: tuple[str, int], x: IntVar, y: IntVar, result: IntVar) -> Propagator:
    if key[0] == "rdiv":
        return Times(("*", 2), result, y, x)
    if key[0] in ("<<", ">>") and y.value is not None and 0 <= y.value < MAX_BITS:
        return function(("*" if key[0] == "<<" else "div", 2), x, constant(1 << y.value), result)
    return _NARROWING.get(key[0], Function)(key, x, y, result)


def may_be_zero(variable: IntVar) -> bool:
    return contains(variable.domain, 0)

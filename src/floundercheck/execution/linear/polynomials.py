"""The expressions of CLP(Q) and CLP(R) as polynomials, which shows whether a constraint is linear yet."""

import math
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from typing import TypeAlias

from floundercheck.execution.interpreter.errors import Unmodelled, type_error
from floundercheck.execution.interpreter.store import Store
from floundercheck.execution.interpreter.values import Ref, deref, is_number
from floundercheck.syntax.terms import Struct, Term

Scalar: TypeAlias = float | Fraction  # in CLP(R) and in CLP(Q)
# Factors with their powers. A factor is a variable, or the name of a function followed by its arguments.
Monomial: TypeAlias = frozenset[tuple[Hashable, int]]
Polynomial: TypeAlias = dict[Monomial, Scalar]  # no coefficient is zero

ONE: Monomial = frozenset()
EPSILON = 1e-10  # CLP(R) takes a smaller number for zero
MAX_DEPTH = 2_000
MAX_POWER = 1_000
MAX_BITS = 10_000

_POWERS = ("^", "pow", "exp")
_FUNCTIONS: dict[tuple[str, int], Callable[..., Scalar]] = {
    ("abs", 1): abs,
    ("min", 2): min,
    ("max", 2): max,
    ("sin", 1): math.sin,
    ("cos", 1): math.cos,
    ("tan", 1): math.tan,
    **{(name, 2): math.pow for name in _POWERS},
}


class Undefined(Exception):
    """An expression divides by zero, so its constraint fails."""


def is_zero(value: Scalar) -> bool:
    if isinstance(value, Fraction):
        if value.numerator.bit_length() + value.denominator.bit_length() > MAX_BITS:
            raise Unmodelled("a number grows too large")
        return not value
    if not math.isfinite(value):
        raise Unmodelled("arithmetic on infinities is not modelled")
    return abs(value) < EPSILON


def constant_of(polynomial: Polynomial) -> Scalar | None:
    return None if polynomial.keys() - {ONE} else polynomial.get(ONE, Fraction(0))


def variable_of(monomial: Monomial) -> Ref | None:
    """The variable that a monomial is, if it is linear."""
    (factor, power), *others = monomial or [(None, 0)]
    return factor if type(factor) is Ref and power == 1 and not others else None


def variables_in(part: Hashable) -> Iterator[Ref]:
    """The variables of a monomial, inside its functions too."""
    if type(part) is Ref:
        yield part
    elif isinstance(part, tuple | frozenset):
        for each in part:
            yield from variables_in(each)


class Expander:
    """Multiplies expressions out, in the numbers of one of the two libraries."""

    def __init__(self, store: Store, library: str) -> None:
        self._store = store
        self._library = library
        self.one = self.scalar(1)

    def scalar(self, number: int | Scalar) -> Scalar:
        if self._library == "clpq" and type(number) is float:
            raise Unmodelled("which rational CLP(Q) takes for a float is not modelled")
        try:
            return Fraction(number) if self._library == "clpq" else float(number)
        except OverflowError:
            raise Unmodelled("a number grows too large") from None

    def expand(self, term: Term, depth: int = 0) -> Polynomial:
        self._store.charge(8)
        if depth > MAX_DEPTH:
            raise Unmodelled("an expression is cyclic or too deep")
        if type(term := deref(term)) is Ref:
            return {frozenset({(term, 1)}): self.one}
        if is_number(term):
            return self._sum({ONE: self.scalar(term)})
        key = (term.name, len(term.args)) if type(term) is Struct else ("", 0)
        if type(term) is not Struct or (key not in _FUNCTIONS and key not in _OPERATORS):
            if key == ("#", 1):
                raise Unmodelled("the named constants of CLP(Q) and CLP(R) are not modelled")
            raise type_error(f"{self._library}_expression", term)
        args = [self.expand(arg, depth + 1) for arg in term.args]
        match term.name, args:
            case "+", _:
                return self._sum(*args)
            case "-", [*first, last]:
                return self._sum(*first, {monomial: -value for monomial, value in last.items()})
            case "*", [left, right]:
                return self._product(left, right)
            case "/", [left, right] if len(right) <= 1:  # a quotient by a sum is left as it is
                return self._product(left, self._inverse(right))
            case name, [base, power] if name in _POWERS and (n := constant_of(power)) is not None:
                if n == int(n) and abs(int(n)) <= MAX_POWER and (int(n) >= 0 or len(base) <= 1):
                    return self._power(base if int(n) >= 0 else self._inverse(base), abs(int(n)))
        return self._application(key, args)

    def _sum(self, *parts: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for part in parts:
            self._store.charge(4 * len(part))
            for monomial, value in part.items():
                total[monomial] = total.get(monomial, 0) + value
        return {monomial: value for monomial, value in total.items() if not is_zero(value)}

    def _product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        self._store.charge(8 * len(left) * len(right))
        return self._sum(*({_times(m, n): a * b} for m, a in left.items() for n, b in right.items()))

    def _power(self, base: Polynomial, power: int) -> Polynomial:
        result = {ONE: self.one}
        for _ in range(power):
            result = self._product(result, base)
        return result

    def _inverse(self, divisor: Polynomial) -> Polynomial:
        if not divisor:
            raise Undefined
        ((monomial, value),) = divisor.items()
        return {frozenset((factor, -power) for factor, power in monomial): 1 / value}

    def _application(self, key: tuple[str, int], args: list[Polynomial]) -> Polynomial:
        values = [constant_of(arg) for arg in args]
        if None in values:
            factor: tuple[object, ...] = (key[0], *(frozenset(arg.items()) for arg in args))
            return {frozenset({(factor, 1)}): self.one}
        try:
            return self._sum({ONE: self.scalar(_FUNCTIONS[key](*values))})
        except (ValueError, OverflowError):
            raise Unmodelled("this use of a function in a constraint is not modelled") from None


_OPERATORS = {("+", 1), ("-", 1), ("+", 2), ("-", 2), ("*", 2), ("/", 2)}


def _times(left: Monomial, right: Monomial) -> Monomial:
    powers = dict(left)
    for factor, power in right:
        powers[factor] = powers.get(factor, 0) + power
    return frozenset((factor, power) for factor, power in powers.items() if power)

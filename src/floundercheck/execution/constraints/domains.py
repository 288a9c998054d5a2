"""Sets of integers, as ascending tuples of boundaries: `(1, 4, 7, 8)` is 1..3 and 7.

Each pair is a first value and the first value after it that is missing. The ends may be infinite.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TypeAlias, cast

Domain: TypeAlias = tuple[int, ...]


class _Infinity(float):
    """An infinity that mixes with integers of any size, as a float's does not. Zero times it is zero."""

    def __neg__(self) -> int:
        return INF if self > 0 else SUP

    def __abs__(self) -> int:
        return SUP

    def __add__(self, _: float) -> float:
        return self

    def __rsub__(self, _: float) -> float:
        return -self

    def __mul__(self, factor: float) -> float:
        return self if factor > 0 else -self if factor < 0 else 0

    __radd__ = __sub__ = __add__
    __rmul__ = __floordiv__ = __mul__


SUP = cast(int, _Infinity("inf"))
INF = cast(int, _Infinity("-inf"))
INTEGERS: Domain = (INF, SUP)
BOOLEANS: Domain = (0, 2)


def interval(low: int, high: int) -> Domain:
    return (low, high + 1) if low <= high else ()


def intervals(domain: Domain) -> Iterator[tuple[int, int]]:
    """The first and last value of each run."""
    return ((domain[index], domain[index + 1] - 1) for index in range(0, len(domain), 2))


def of_values(values: Iterable[int]) -> Domain:
    boundaries: list[int] = []
    for value in sorted(set(values)):
        if boundaries and boundaries[-1] == value:
            boundaries[-1] += 1
        else:
            boundaries += value, value + 1
    return tuple(boundaries)


def values(domain: Domain) -> Iterator[int]:
    return chain.from_iterable(map(range, domain[::2], domain[1::2]))


def contains(domain: Domain, value: int) -> bool:
    return bisect_right(domain, value) & 1 == 1


def is_finite(domain: Domain) -> bool:
    return domain[0] is not INF and domain[-1] is not SUP


def size(domain: Domain) -> int:
    return domain[1] - domain[0] if len(domain) == 2 else sum(domain[1::2]) - sum(domain[::2])


def clip(domain: Domain, low: int, end: int) -> Domain:
    """The values from `low` up to, but without, `end`."""
    if low >= end:
        return ()
    first, last = bisect_right(domain, low), bisect_left(domain, end)
    inner = domain[first:last]
    if first & 1:
        inner = (low, *inner)
    return (*inner, end) if last & 1 else inner


def intersection(left: Domain, right: Domain) -> Domain:
    if len(left) < len(right):
        left, right = right, left
    if len(right) == 2:
        return clip(left, *right)
    if left == right:
        return left
    parts = (clip(left, right[index], right[index + 1]) for index in range(0, len(right), 2))
    return tuple(chain.from_iterable(parts))


def union(domains: Iterable[Domain]) -> Domain:
    boundaries: list[int] = []
    for low, end in sorted(pair for each in set(domains) for pair in zip(each[::2], each[1::2], strict=True)):
        if not boundaries or low > boundaries[-1]:
            boundaries += low, end
        elif end > boundaries[-1]:
            boundaries[-1] = end
    return tuple(boundaries)


def complement(domain: Domain) -> Domain:
    domain = domain[1:] if domain and domain[0] is INF else (INF, *domain)
    return domain[:-1] if domain[-1] is SUP else (*domain, SUP)


def shifted(domain: Domain, offset: int) -> Domain:
    return tuple([boundary + offset for boundary in domain]) if offset else domain


def subtracted_from(total: int, domain: Domain) -> Domain:
    """`total - x` for each `x`."""
    return tuple([total + 1 - boundary for boundary in reversed(domain)])

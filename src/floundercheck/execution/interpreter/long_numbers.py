"""What arithmetic on long numbers costs, in the cells that a run's budget is counted in.

One operation on numbers of thousands of digits takes as long as thousands of goals do.
"""

from fractions import Fraction

from floundercheck.execution.interpreter.errors import Unmodelled
from floundercheck.execution.interpreter.values import Number

MAX_BITS = 100_000
BITS_PER_CELL = 256
LONG = 2**BITS_PER_CELL  # integers nearer to zero than this cost nothing extra
_PRODUCTS_PER_CELL = 6  # this many products of two cells take as long as a visit to one


def check_size(bits: int) -> None:
    if bits > MAX_BITS:
        raise Unmodelled("a number grows too large")


def bits_of(number: Number) -> int:
    return 0 if isinstance(number, float) else number.numerator.bit_length() + number.denominator.bit_length()


def sum_cost(*numbers: Number) -> int:
    """Returns the cost of adding, comparing or copying these. For fractions, that takes products."""
    cells = sum(map(bits_of, numbers)) // BITS_PER_CELL
    return _halves_cost(cells) if any(type(number) is Fraction for number in numbers) else cells


def product_cost(left: Number, right: Number) -> int:
    """Returns the cost of multiplying or dividing these, or of finding a common divisor."""
    products = (bits_of(left) // BITS_PER_CELL) * (bits_of(right) // BITS_PER_CELL)
    return sum_cost(left, right) + products // _PRODUCTS_PER_CELL


def factoring_cost(number: Number) -> int:
    """Returns the most that it costs to make this number as a product or power, or to divide it."""
    return _halves_cost(bits_of(number) // BITS_PER_CELL)


def _halves_cost(cells: int) -> int:
    return cells + cells * cells // 4 // _PRODUCTS_PER_CELL

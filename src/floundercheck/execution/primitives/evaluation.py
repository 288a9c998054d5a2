"""Evaluates arithmetic expressions as SWI-Prolog does with its default flags."""

import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from floundercheck.execution.interpreter.errors import (
    Thrown,
    Unmodelled,
    domain_error,
    evaluation_error,
    indicator,
    is_instantiation_error,
    type_error,
)
from floundercheck.execution.interpreter.long_numbers import (
    LONG,
    bits_of,
    check_size,
    factoring_cost,
    product_cost,
    sum_cost,
)
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.store import MAX_TERM_SIZE, Store
from floundercheck.execution.interpreter.values import Number, deref, is_number
from floundercheck.execution.primitives.environment import generator, milliseconds, seconds
from floundercheck.execution.primitives.flags import under_flags
from floundercheck.execution.primitives.registry import integer
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor


def _as_float(number: Number) -> Number:
    """The number, unless it is too large for a float. Python could still use that, and Prolog may not."""
    if type(number) is int and number.bit_length() >= sys.float_info.max_exp:
        raise Unmodelled("this use of an integer that is too large for a float is not modelled")
    return number


def _divide(left: Number, right: Number) -> Number:
    if type(left) is int and type(right) is int:
        return left // right if left % right == 0 else _as_float(left) / _as_float(right)
    if left == 0 == right and float in (type(left), type(right)):
        raise evaluation_error("undefined")
    return left / right


def _truncating_divide(left: int, right: int) -> int:
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


def _power(base: Number, exponent: Number) -> Number:
    if exponent == 0:
        return 1
    if type(base) is int and (base == 1 or (base == 0 and exponent > 0)):
        return base
    if type(exponent) is Fraction:
        raise Unmodelled("rational exponents are not modelled")
    if type(exponent) is int and type(base) is not float and (exponent > 0 or base == -1 or base % 1):
        if base == -1:
            return -1 if exponent & 1 else 1
        check_size((bits_of(base) - 2) * abs(exponent))
        return Fraction(base) ** exponent
    if base == 0 and exponent < 0:
        raise ZeroDivisionError
    return math.pow(base, exponent)


def _shift_left(number: int, places: int) -> int:
    check_size(abs(places))
    return number << places if places >= 0 else number >> -places


def _extreme(pick: Callable[[Number, Number], Number]) -> Callable[[Number, Number], Number]:
    """`min` or `max` as Prolog has it: of an integer and a float that are equal, the float is taken."""
    return lambda left, right: pick(right, left) if type(right) is float else pick(left, right)


def _round(number: Number) -> int:
    magnitude = math.floor(abs(Fraction(number)) + Fraction(1, 2))
    return -magnitude if number < 0 else magnitude


def _sign(number: Number) -> Number:
    if type(number) is float:
        return math.copysign(1.0, number) if number else number
    return (number > 0) - (number < 0)


def _msb(number: int) -> int:
    if number <= 0:
        raise Unmodelled("this function of a number that is not positive is not modelled")
    return number.bit_length() - 1


def _unknown() -> Number:
    raise Unmodelled("this use of an arithmetic function is not modelled")


def _random(machine: Machine, limit: Number) -> int:
    if (count := integer(limit)) < 1:
        raise domain_error("not_less_than_one", count)
    return generator(machine).randrange(count)


def _on_integers(function: Callable[..., int]) -> Callable[..., int]:
    return lambda *args: function(*map(integer, args))


_INTEGER_FUNCTIONS: dict[tuple[str, int], Callable[..., int]] = {
    ("//", 2): _truncating_divide,
    ("rem", 2): lambda left, right: left - right * _truncating_divide(left, right),
    ("div", 2): operator.floordiv,
    ("mod", 2): operator.mod,
    ("gcd", 2): math.gcd,
    ("lcm", 2): math.lcm,
    ("<<", 2): _shift_left,
    (">>", 2): lambda number, places: _shift_left(number, -places),
    ("/\\", 2): operator.and_,
    ("\\/", 2): operator.or_,
    ("xor", 2): operator.xor,
    ("\\", 1): operator.invert,
    ("msb", 1): _msb,
    ("getbit", 2): lambda number, place: number >> place & 1 if min(number, place) >= 0 else _msb(0),
    ("lsb", 1): lambda number: _msb(number & -number if number > 0 else 0),
    ("popcount", 1): lambda number: number.bit_count() if number >= 0 else _msb(number),
}
_FLOAT_FUNCTIONS = (
    "sqrt",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "asinh",
    "erf",
)
_FUNCTIONS: dict[tuple[str, int], Callable[..., Number]] = {
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): _divide,
    ("**", 2): _power,
    ("^", 2): _power,
    ("min", 2): _extreme(min),
    ("max", 2): _extreme(max),
    ("atan", 2): math.atan2,
    ("atan2", 2): math.atan2,
    ("-", 1): operator.neg,
    ("+", 1): operator.pos,
    ("abs", 1): abs,
    ("sign", 1): _sign,
    ("float", 1): float,
    ("integer", 1): _round,
    ("round", 1): _round,
    ("truncate", 1): math.trunc,
    ("float_integer_part", 1): lambda number: math.modf(number)[1] if type(number) is float else _unknown(),
    ("float_fractional_part", 1): lambda number: (
        math.modf(number)[0] if type(number) is float else _unknown()
    ),
    ("log10", 1): lambda number: math.log10(_as_float(number)) if number > 0 else _unknown(),
    ("ceil", 1): math.ceil,
    ("eval", 1): operator.pos,
    ("rdiv", 2): lambda *args: _unknown() if float in map(type, args) else Fraction(args[0]) / args[1],
    ("rational", 1): lambda number: Fraction(number) if math.isfinite(number) else _unknown(),
    ("numerator", 1): lambda number: _unknown() if type(number) is float else number.numerator,
    ("denominator", 1): lambda number: _unknown() if type(number) is float else number.denominator,
    ("floor", 1): math.floor,
    ("ceiling", 1): math.ceil,
    ("log", 1): lambda number: math.log(_as_float(number)) if number else -math.inf,
    ("pi", 0): lambda: math.pi,
    ("e", 0): lambda: math.e,
    ("epsilon", 0): lambda: math.ulp(1.0),
    ("max_integer", 0): lambda: 2**63 - 1,
    ("min_integer", 0): lambda: -(2**63),
    **{(name, 1): getattr(math, name) for name in _FLOAT_FUNCTIONS},
    **{key: _on_integers(function) for key, function in _INTEGER_FUNCTIONS.items()},
}
_STANDARD_FUNCTIONS = _FUNCTIONS | {
    ("/", 2): operator.truediv,  # these two give floats
    ("**", 2): math.pow,
    ("^", 2): lambda base, power: _unknown() if type(base) is int and power < 0 else _power(base, power),
}
_VARYING: dict[tuple[str, int], Callable[..., Number]] = {
    ("random", 1): _random,
    ("random_float", 0): lambda machine: generator(machine).random(),
    ("cputime", 0): lambda machine: milliseconds(machine) / 1000,
    ("realtime", 0): seconds,
}
_MULTIPLYING = {_FUNCTIONS[name, 2] for name in ("*", "/", "//", "rdiv", "rem", "div", "mod", "gcd", "lcm")}
_KEEP_INFINITY = (operator.neg, abs, _FUNCTIONS["min", 2], _FUNCTIONS["max", 2])
_INFINITE = {"inf": math.inf, "infinite": math.inf}
# Evaluable in some Prolog, so not to be called a type error.
_UNMODELLED = frozenset(
    """acosh acot acoth asinh atanh ceil cmpflags copysign cot cputime denominator divmod erf erfc eval fix
    float_fractional_part float_integer_part getbit lgamma log log2 log10 lsb max_tagged_integer maxr
    min_tagged_integer minr nan nexttoward numerator plus popcount powm random random_float rational
    rationalize rdiv realtime roundtoward sgn subscript succ sum trunc""".split()  # noqa: SIM905
)


def evaluate(machine: Machine, term: Term) -> Number:
    """The value of an expression.

    Of several unbound variables the leftmost is blamed, as a reader expects. But SWI-Prolog evaluates from
    the right, and that decides whether a missing value or some other fault is the error.
    """
    if is_number(term):
        return term
    try:
        return _evaluate(machine, term, 1)
    except Thrown as left:
        try:
            if machine.program.dialect.loads_in_swi:
                _evaluate(machine, term, -1)
        except Thrown as right:
            if not (is_instantiation_error(left.ball) and is_instantiation_error(right.ball)):
                raise right from None
        raise


def _evaluate(machine: Machine, term: Term, order: int) -> Number:
    """It takes the arguments from the left if `order` is 1, and from the right if it is -1."""
    functions = _FUNCTIONS if machine.program.dialect.divides_exactly else _STANDARD_FUNCTIONS
    if machine.code.changed_flags:
        functions = under_flags(machine, functions)
    values: list[Number] = []
    stack: list[Term | tuple[Callable[..., Number], int]] = [term]
    while stack:
        item = stack.pop()
        if isinstance(item, tuple):
            function, arity = item
            start = len(values) - arity
            values[start:] = [_apply(machine, function, values[start:][::order])]
        elif is_number(item := deref(item)):
            values.append(item)
        elif type(item) is Struct and (known := functions.get((item.name, len(item.args)))):
            machine.charge(2)
            if len(stack) > MAX_TERM_SIZE // 4:
                raise Unmodelled("an expression is cyclic or too deep")
            stack += (known, len(item.args)), *item.args[::-order]
        elif type(item) is Struct and (varying := _VARYING.get((item.name, len(item.args)))):
            stack += (partial(varying, machine), len(item.args)), *item.args[::-order]
        elif type(item) is Struct and item.args and _is_unknown(item):
            machine.charge(2)  # its arguments are evaluated before the function is found missing
            stack += (partial(_unknown_function, item), len(item.args)), *item.args[::-order]
        else:
            values.append(_constant(item))
    return values[0]


def _is_unknown(term: Struct) -> bool:
    return term.name != CONS and term.name not in _UNMODELLED and term.name.isprintable()


def _unknown_function(term: Struct, *_: Number) -> Number:
    return _constant(term)


def _constant(term: Term) -> Number:
    if type(term) is str and len(term) == 1:
        return ord(term)
    if type(term) is Struct:
        if term.name in _INFINITE and not term.args:
            return _INFINITE[term.name]
        if has_functor(term, CONS, 2):
            return _character_code(term)
        if has_functor(term, NIL, 0):
            raise type_error("evaluable", term)
        if _is_unknown(term):
            raise type_error("evaluable", indicator(term.name, len(term.args)))
    elif type(term) is not str:
        raise type_error("evaluable", term)
    raise Unmodelled("this arithmetic function is not modelled")


def _character_code(cell: Struct) -> int:
    """A list of one character evaluates to its code."""
    head, tail = map(deref, cell.args)
    if type(head) is Struct and not head.args and len(head.name) == 1:
        head = ord(head.name)
    if type(head) is not int or head < 0:
        raise type_error("character", head)
    if not has_functor(tail, NIL, 0):
        raise type_error(NIL, cell)
    return head


def _apply(store: Store, function: Callable[..., Number], args: list[Number]) -> Number:
    for arg in args:
        if type(arg) is Fraction or not -LONG < arg < LONG:
            store.charge(product_cost(*args) if function in _MULTIPLYING else sum_cost(*args))
            break
    try:
        result = function(*args)
    except ZeroDivisionError:
        raise evaluation_error("zero_divisor") from None
    except OverflowError:
        result = math.inf
    except ValueError:
        result = math.nan
    if isinstance(result, float):
        if math.isfinite(result):
            return result
        if any(isinstance(arg, float) and not math.isfinite(arg) for arg in args):
            if function in _KEEP_INFINITY:
                return result
            raise Unmodelled("arithmetic on infinities is not modelled")
        raise evaluation_error("undefined" if math.isnan(result) else "float_overflow")
    if type(result) is int and -LONG < result < LONG:
        return result
    check_size(bits_of(result))
    store.charge(factoring_cost(result) if function is _power else sum_cost(result))
    return result.numerator if result.denominator == 1 else result

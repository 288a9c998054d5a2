"""How deeply goals may nest, how much code they may reach, and the stack that walking them needs."""

import sys
from _thread import allocate_lock
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

MAX_NESTING = 10_000
MAX_PRUNED_CLAUSES = 5_000  # the call patterns of a goal that reaches more would run out of steps
_FRAMES_PER_LEVEL = 20
_LARGE_FRAME = 2**18  # words; the block that holds it has room for as many again

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_lock = allocate_lock()
_limits: list[int] = []  # one for each use that is under way, in any thread; the first is the one to restore


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Make room to recurse over any goal tree. Use `with deep_recursion():` or `@deep_recursion()`.

    Calls from Python to Python take no C stack, so only the interpreter's own limit is in the way.
    All threads share that limit, so it is restored only when the last of them is done.
    """
    with _lock:
        _limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_limits[-1], MAX_NESTING * _FRAMES_PER_LEVEL))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits.pop())


def in_large_stack_block(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Makes deep calls under the function cheaper, by a tenth of the time of a whole analysis.

    CPython keeps frames in blocks of 16 KB, which it gets from the system and gives back whenever a call
    crosses their edge. One very large frame makes it get one very large block, in which the others then fit.
    """

    def calling(*args: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        return function(*args, **keywords)

    calling.__code__ = calling.__code__.replace(co_stacksize=_LARGE_FRAME)
    return wraps(function)(calling)

"""How deeply goals may nest, and the stack that walking them needs."""

import sys
from _thread import allocate_lock
from collections.abc import Iterator
from contextlib import contextmanager

MAX_NESTING = 10_000
_FRAMES_PER_LEVEL = 20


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

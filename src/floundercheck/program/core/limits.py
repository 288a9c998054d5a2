"""How deeply goals may nest, and the stack that walking them needs."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

MAX_NESTING = 10_000
_FRAMES_PER_LEVEL = 20


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Make room to recurse over any goal tree. Use `with deep_recursion():` or `@deep_recursion()`.

    Calls from Python to Python take no C stack, so only the interpreter's own limit is in the way.
    """
    previous = sys.getrecursionlimit()
    sys.setrecursionlimit(max(previous, MAX_NESTING * _FRAMES_PER_LEVEL))
    try:
        yield
    finally:
        sys.setrecursionlimit(previous)

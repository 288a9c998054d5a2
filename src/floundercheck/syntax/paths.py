"""Paths as Linux, macOS and Windows all allow them."""

import os
from collections.abc import Iterator


def relative(path: str, start: str = os.curdir) -> str:
    """The path from `start`, or the absolute path if there is none, as between two drives of Windows."""
    try:
        return os.path.relpath(path, start)
    except ValueError:
        return os.path.abspath(path)


def spelt_like(path: str, other: str) -> str:
    """The path made absolute or relative, as `other` is, so that one file has one name in all findings."""
    return os.path.abspath(path) if os.path.isabs(other) else relative(path)


def upwards(path: str) -> Iterator[str]:
    """The absolute path, and then each folder above it."""
    yield (path := os.path.abspath(path))
    while path != (path := os.path.dirname(path)):
        yield path

"""Starts a manager of the BDD library in little address space.

Left alone, each manager reserves over a gigabyte, and the library aborts the process if that is refused.
"""

import os
import sys
from contextlib import suppress
from functools import cache

from oxidd.bcdd import BCDDManager

STACK_BYTES = 16 << 20  # of the library's thread; by default 1 GiB
BYTES_PER_NODE = 48  # in the node table and the cache, with some to spare
_M_ARENA_MAX = -8  # from glibc's malloc.h


def new_manager(nodes: int) -> BCDDManager:
    """One with room for `nodes` nodes. Raises `MemoryError` if the process may not have that much."""
    if _prepare():
        _try_to_reserve(nodes * BYTES_PER_NODE + 2 * STACK_BYTES)
    # An operation cannot be interrupted, so it must run out of nodes soon. With a cache much smaller
    # than the node table it would instead recompute the same results for hours.
    return BCDDManager(nodes, nodes, 1)


@cache
def _prepare() -> bool:
    """Sets the process up for managers, and says whether its address space is limited."""
    os.environ.setdefault("OXIDD_STACK_SIZE", str(STACK_BYTES))
    if sys.platform != "linux":
        return False
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] == resource.RLIM_INFINITY:
        return False
    with suppress(ImportError, AttributeError):  # only glibc has the habit, and the cure
        import ctypes

        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)  # or each thread would reserve 64 MiB, for good
    return True


def _try_to_reserve(size: int) -> None:
    import mmap

    try:
        mmap.mmap(-1, size).close()
    except OSError:
        raise MemoryError from None

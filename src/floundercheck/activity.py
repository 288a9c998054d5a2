"""What this process is working on, so that a progress bar can say more than which file it is in."""

from mmap import mmap

_SIZE = 256  # bytes

# The workers that are forked from this process share it, so it tells of whichever last began something.
_current = mmap(-1, _SIZE)


def working_on(subject: object) -> None:
    _current[:] = str(subject).encode(errors="replace")[:_SIZE].ljust(_SIZE)


def current() -> str:
    return _current[:].decode(errors="ignore").strip(" \0")

"""Plain data by key, in a folder of bounded size that needs no tending.

Each value is one file, which is written under another name and then renamed, and which starts with a
checksum. Whatever goes wrong, the worst outcome is that a value is not found.
"""

import os
import re
import sys
import zlib
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from floundercheck.store.encoding import NotData, decode, encode, fingerprint

MAX_BYTES = 256 * 2**20
_BLOCK = 4096  # bytes that even the smallest file takes up
_SWEEPS = 32  # the folder is measured about this often while MAX_BYTES are written
_CHECKSUM_BYTES = 32
_OWN_NAME = re.compile(r"[0-9a-f]{32}\.floundercheck(\.\d+)?")  # no other file is ever deleted


class Store:
    """Plain data by keys that are plain data. Only the version that stored a value finds it."""

    def __init__(self, folder: str) -> None:
        self._folder = Path(folder).absolute()
        self._version = analyser_version()

    def get(self, key: object) -> Any:
        """The value, or None if there is none."""
        with suppress(OSError, NotData, zlib.error):
            path = self._path(key)
            content = path.read_bytes()
            packed = content[_CHECKSUM_BYTES:]
            if content.startswith(_checksum(path, packed)):
                with suppress(OSError):
                    path.touch()  # the values that were used last are deleted last
                return decode(zlib.decompress(packed))
        return None

    def put(self, key: object, value: object) -> None:
        with suppress(OSError, NotData):
            path, packed = self._path(key), zlib.compress(encode(value), 1)
            checksum, draft = _checksum(path, packed), Path(f"{path}.{os.getpid()}")
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # it holds parts of the user's code
            try:
                draft.write_bytes(checksum + packed)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
            # The checksum serves as a throw of dice, so that short runs need share no count of their writes.
            if int.from_bytes(checksum) % (MAX_BYTES // _SWEEPS) < len(packed) + _BLOCK:
                self._sweep()

    def _path(self, key: object) -> Path:
        return self._folder / f"{fingerprint((self._version, key))}.floundercheck"

    def _sweep(self) -> None:
        """Deletes the files that were used longest ago, until the rest fit."""
        files = []
        for path in self._folder.iterdir():
            with suppress(OSError):  # another process may be sweeping too
                if _OWN_NAME.fullmatch(path.name):
                    status = path.stat()
                    files.append((status.st_mtime_ns, status.st_size + _BLOCK, path))
        room = MAX_BYTES
        for _, size, path in sorted(files, reverse=True):
            if (room := room - size) < 0:
                with suppress(OSError):
                    path.unlink()


def usual_folder() -> str | None:
    """The user's own cache folder, unless the user has no home."""
    with suppress(ImportError, RuntimeError):
        from platformdirs import user_cache_dir

        if os.path.isabs(folder := user_cache_dir("floundercheck", appauthor=False)):
            return folder
    return None


def _checksum(path: Path, packed: bytes) -> bytes:
    """A checksum of the file's name and content, so that one value cannot pass for another."""
    return sha256(path.name.encode() + packed).digest()


@cache
def analyser_version() -> str:
    """A digest of this package's code and tables, since the version number does not follow every change."""
    digest = sha256(repr(sys.version_info).encode())
    for folder, inner, names in os.walk(os.path.dirname(os.path.dirname(__file__))):
        inner[:] = sorted(set(inner) - {"__pycache__"})
        for name in sorted(names):
            with suppress(OSError), open(os.path.join(folder, name), "rb") as file:
                digest.update(os.fsencode(name))
                digest.update(file.read())
    return digest.hexdigest()

"""The text of the files that findings stand in."""

from contextlib import suppress
from functools import lru_cache

from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError, Source


class Texts:
    def __init__(self, files: Files) -> None:
        self.files = files
        self.source = lru_cache(maxsize=64)(self._read)

    def _read(self, path: str) -> Source | None:
        if self.files.exists(path):
            with suppress(InputError):
                return self.files.read(path)
        return None

"""The text of the files that findings stand in."""

import os
from contextlib import suppress
from functools import lru_cache

from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import InputError, Source


class Texts:
    def __init__(self, encoding: str | None = None, unsaved: Source | None = None) -> None:
        self._encoding = encoding
        self._unsaved = unsaved
        self.source = lru_cache(maxsize=64)(self._read)

    def _read(self, path: str) -> Source | None:
        if self._unsaved and path == self._unsaved.path:
            return self._unsaved
        if os.path.isfile(path):
            with suppress(InputError):
                return read_source(path, self._encoding)
        return None

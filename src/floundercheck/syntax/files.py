"""Prolog files as they are now: on disk, or unsaved in an editor."""

import os
from collections import OrderedDict
from collections.abc import Mapping

from floundercheck.syntax.decoding import decode, read_bytes, read_source, with_newlines
from floundercheck.syntax.observations import Question, is_recording, observe, observed
from floundercheck.syntax.places import InputError, Source, once_per_source

MAX_KEPT = 16 * 2**20  # characters, in all the sources that a process keeps


class Files:
    """Reads sources. `unsaved` maps paths to texts that stand in for those files, which need not exist.

    An unchanged file gives the same `Source` again, so what was derived from it is not derived twice.
    """

    def __init__(self, encoding: str | None = None, unsaved: Mapping[str, str] | None = None) -> None:
        self.encoding = encoding
        self.unsaved = {os.path.realpath(path): text for path, text in (unsaved or {}).items()}

    @observed
    def exists(self, path: str) -> bool:
        return os.path.isfile(path) or self._unsaved_text(path) is not None

    def read(self, path: str) -> Source:
        """Raises `InputError` if it cannot be read. The path "-" is standard input."""
        if path == "-":
            return read_source(path, self.encoding)
        text, source = self._unsaved_text(path), None
        try:
            source = _KEPT.source(path, read_bytes(path) if text is None else text, self.encoding)
        finally:
            if is_recording():
                observe(Question(Files, Files.digest, (path,)), source and _digest(source))
        return source

    def digest(self, path: str) -> bytes | None:
        """A fingerprint of its text, or None if it cannot be read."""
        try:
            return _digest(self.read(path))
        except InputError:
            return None

    @observed
    def start_of(self, path: str, size: int) -> bytes:
        """Its first bytes, or none if it cannot be read."""
        if (text := self._unsaved_text(path)) is not None:
            return text[:size].encode(errors="replace")
        try:
            with open(path, "rb") as file:
                return file.read(size)
        except OSError:
            return b""

    def _unsaved_text(self, path: str) -> str | None:
        return self.unsaved.get(os.path.realpath(path)) if self.unsaved and "\0" not in path else None


@once_per_source
def _digest(source: Source) -> bytes:
    from hashlib import sha256

    return sha256(source.text.encode(errors="surrogatepass")).digest()


class _Kept:
    """The latest source of each path. Contents are compared, since a time stamp can miss a quick edit."""

    def __init__(self) -> None:
        self._latest: OrderedDict[tuple[str, str | None], tuple[bytes | str, Source]] = OrderedDict()
        self._size = 0

    def source(self, path: str, content: bytes | str, encoding: str | None) -> Source:
        old, source = self._latest.pop((path, encoding), ("", None))
        self._size -= len(old)
        if source is None or type(old) is not type(content) or old != content:
            if isinstance(content, str):
                source = Source(path, with_newlines(content))
            else:
                source = decode(path, content, encoding)
        self._latest[path, encoding] = content, source
        self._size += len(content)
        while self._size > MAX_KEPT:
            self._size -= len(self._latest.popitem(last=False)[1][0])
        return source


_KEPT = _Kept()

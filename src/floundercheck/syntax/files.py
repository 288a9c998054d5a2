"""Prolog files as they are now: on disk, or unsaved in an editor."""

import os
from collections.abc import Callable, Mapping
from typing import TypeAlias

from floundercheck.store.inputs import is_recording, observe, observed
from floundercheck.syntax.decoding import content_digest, decode, read_bytes, read_source, with_newlines
from floundercheck.syntax.places import InputError, Source, once_per_source
from floundercheck.syntax.recent import Recent

# Gives a file's encoding from its path, and from the encoding of the program that reads it.
EncodingOf: TypeAlias = Callable[[str, str | None], str | None]

MAX_KEPT = 16 * 2**20  # characters, in all the sources that a process keeps

_KEPT = Recent[tuple[bytes | str, Source]](MAX_KEPT)


class Files:
    """Reads sources. `unsaved` maps paths to texts that stand in for those files, which need not exist.

    An unchanged file gives the same `Source` again, so what was derived from it is not derived twice.
    """

    def __init__(
        self,
        encoding: str | None = None,
        unsaved: Mapping[str, str] | None = None,
        encoding_of: EncodingOf | None = None,
    ) -> None:
        self.encoding = encoding
        self._encoding_of = encoding_of
        self.unsaved = {os.path.realpath(path): text for path, text in (unsaved or {}).items()}
        self._names = set(map(os.path.basename, self.unsaved))

    @observed
    def exists(self, path: str) -> bool:
        return os.path.isfile(path) or self._unsaved_text(path) is not None

    def read(self, path: str) -> Source:
        """Reads a file, or standard input for "-". Raises `InputError` if it cannot."""
        if path == "-":
            return read_source(path, self.encoding)
        text = self._unsaved_text(path)
        try:
            encoding = self._encoding_of(path, self.encoding) if self._encoding_of else self.encoding
            source = _source(path, read_bytes(path) if text is None else text, encoding)
        except InputError as error:
            observe(Files.digest, self, (path,), str(error))
            raise
        if is_recording():
            observe(Files.digest, self, (path,), _digest(source) + os.path.realpath(path))
        return source

    @observed
    def digest(self, path: str) -> str | None:
        """A fingerprint of its text and its real path, or why it cannot be read. A pipe has none."""
        if os.path.exists(path) and not (self.exists(path) or os.path.isdir(path)):
            return None
        try:
            return _digest(self.read(path)) + os.path.realpath(path)
        except InputError as error:
            return str(error)

    @observed
    def real_path(self, path: str) -> str:
        """With links followed. Use it for a file that may not be read, since reading records it too."""
        return os.path.realpath(path)

    @observed
    def is_folder(self, path: str) -> bool:
        return os.path.isdir(path)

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
        if not self.unsaved or "\0" in path:
            return None
        may_be_one = os.path.basename(path) in self._names or os.path.islink(path)  # realpath is slow
        return self.unsaved.get(os.path.realpath(path)) if may_be_one else None


@once_per_source
def _digest(source: Source) -> str:
    return content_digest(f"{source.switches}{source.text}".encode(errors="surrogatepass"))


def _source(path: str, content: bytes | str, encoding: str | None) -> Source:
    """A `Source` for the content. It is the same object as last time if the content is the same."""
    old, source = _KEPT.get((path, encoding)) or (None, None)
    if source is None or type(old) is not type(content) or old != content:
        if isinstance(content, str):
            source = Source(path, with_newlines(content))
        else:
            source = decode(path, content, encoding)
        _KEPT.put((path, encoding), (content, source), len(content))
    return source

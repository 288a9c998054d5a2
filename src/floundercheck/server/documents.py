"""The texts that the editor has open, and the files that their URIs name."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from pygls.uris import to_fs_path

from floundercheck.lint.project.discovery import EXTENSIONS
from floundercheck.server.projects import is_inside

OWN_FORMATS = (".toml", ".json", ".model", ".types")  # an editor may send these, so that we see them saved

_PROLOG_LANGUAGES = ("ciao", "ecl", "eclipse", "eclipse-clp")  # besides any with `prolog` in its name
_NO_LANGUAGE = ("", "plaintext", "text")
_UNTITLED = os.path.abspath(os.path.join(os.sep, "untitled"))  # where texts that have no file are taken to be


class Document(NamedTuple):
    """An open text. Its `uri` is spelt as the editor spelt it, and its `language` is the editor's name."""

    uri: str
    language: str
    version: int
    text: str

    @property
    def is_own_format(self) -> bool:
        return path_of(self.uri).lower().endswith(OWN_FORMATS)

    @property
    def is_prolog(self) -> bool:
        """Whether the editor calls it Prolog, as `.pl` is Perl's too.

        If it names no language, the ending decides.
        """
        language = self.language.lower()
        if language in _NO_LANGUAGE:
            return path_of(self.uri).lower().endswith(EXTENSIONS)
        return ("prolog" in language or language in _PROLOG_LANGUAGES) and not self.is_own_format


def path_of(uri: str, folders: Sequence[str] = ()) -> str:
    """Returns the path that a URI names, or a made-up one if no file could have it.

    A path that leads into one of the `folders` only through symbolic links is spelt from that folder.
    """
    path = _file_path(uri)
    if path is None:
        return os.path.join(_UNTITLED, quote(uri, safe="", errors="surrogatepass"))
    if not any(is_inside(path, folder) for folder in folders):
        real = os.path.realpath(path)
        for folder in folders:
            if is_inside(real, home := os.path.realpath(folder)):
                return os.path.join(folder, os.path.relpath(real, home))
    return path


def uri_of(path: str) -> str:
    return Path(os.path.abspath(path)).as_uri()


def _file_path(uri: str) -> str | None:
    with suppress(ValueError):
        parts = urlsplit(uri)
        # pygls knows drives and shares, but would lose the bytes of a name that is not UTF-8.
        path = to_fs_path(uri) if sys.platform == "win32" else unquote(parts.path, errors="surrogateescape")
        if parts.scheme == "file" and path and os.path.isabs(path) and b"\0" not in os.fsencode(path):
            return os.path.normpath(path)
    return None

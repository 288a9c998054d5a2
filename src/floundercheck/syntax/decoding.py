"""Turns a file's bytes into text by Prolog's rules, with no guessing.

A byte that is not valid in the encoding becomes a lone surrogate, by Python's `surrogateescape`, so it
affects nothing but itself.
"""

import codecs
import os
import re
import sys
from collections.abc import Iterator

from floundercheck.store.inputs import is_recording, observe, observed
from floundercheck.syntax.notation import Syntax
from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.reader import first_offset
from floundercheck.syntax.stray_bytes import as_characters
from floundercheck.syntax.tokens import scan

MAX_FILE_BYTES = 32 * 2**20

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_PROLOG_ENCODINGS = {
    "iso_latin_1": "latin-1",
    "octet": "latin-1",
    "unicode_be": "utf-16-be",
    "unicode_le": "utf-16-le",
    **dict.fromkeys(["text", "default", "wchar_t"], "utf-8"),  # these follow the locale
}
_MAY_DECLARE = re.compile(r"encoding\([\s'\w-]*+\)[\s)]*+\.").search  # spares most files a scan
_DIRECTIVE = re.compile(
    r"[:?]-\(?(?:encoding\('?(?P<name>[\w-]+)'?\)|(?P<branch>if|elif|else|endif)\b(?P<test>.*?))\)?\."
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x06\x0e-\x19\x1c-\x1f]")
_SAMPLE_SIZE = 4096


def read_source(path: str, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Source:
    """The text of a file, or of standard input if `path` is "-"."""
    data = read_bytes(path, limit)
    if is_recording():
        observe(_file_digest, None, (path,), content_digest(data))
    return decode("<stdin>" if path == "-" else path, data, encoding, limit)


def read_stored(path: str, limit: int = MAX_FILE_BYTES) -> Source:
    """The text of a model, a domain file or a configuration, for which no encoding can be named.

    A stray byte anywhere in it is the character with its code, so one that was saved as Latin-1 still opens.
    """
    source = read_source(path, limit=limit)
    return Source(source.path, as_characters(source.text))


@observed
def _file_digest(_: None, path: str) -> str | None:
    """A digest of the file's bytes; None if it cannot be read, or is a pipe, which can be read only once."""
    try:
        return content_digest(read_bytes(path)) if path != "-" and os.path.isfile(path) else None
    except InputError:
        return None


def content_digest(data: bytes) -> str:
    from hashlib import sha256

    return sha256(data).hexdigest()[:32]


def read_bytes(path: str, limit: int = MAX_FILE_BYTES) -> bytes:
    """The file's bytes, up to one more than `limit`, so that the caller can tell if it is too large."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("cannot read standard input: it is closed")
            return sys.stdin.buffer.read(limit + 1)
        with open(path, "rb") as file:
            # Asking for `limit` bytes would allocate them all, whatever the size of the file.
            data = file.read(min(os.fstat(file.fileno()).st_size, limit) + 1)
            return data + file.read(limit + 1 - len(data)) if file.peek(1) else data
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except IsADirectoryError:
        raise InputError(f"{path}: is a directory, not a file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {(error.strerror or str(error)).lower()}") from None
    except ValueError:
        raise InputError(f"{path!r} is not a valid file name") from None


def decode(path: str, data: bytes, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Source:
    """Decodes by the byte-order mark, else by `encoding`, else as UTF-8 until a directive says otherwise."""
    if len(data) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit // 2**20} MiB")
    given = None if encoding is None else _codec(encoding)
    codec = _marked_codec(data) or given
    text = _decoded(path, data, codec or "utf-8")
    if _is_binary(text):
        advice = "if it is UTF-16 with no byte-order mark, give --encoding utf-16-le or utf-16-be"
        raise InputError(f"{path}: is a binary file, not Prolog text; {advice}")
    source = Source(path, with_newlines(text))
    return source if codec else _as_declared(source)


def codec_of(data: bytes, encoding: str | None) -> str:
    """The codec by which `decode` reads the file, or its last part if directives change that."""
    if codec := _marked_codec(data) or (encoding and _codec(encoding)):
        return codec
    declared = [_codec(name) for name, _, _ in _encoding_directives(data.decode("latin-1"))]
    return next((each for each in reversed(declared) if ":-".encode(each) == b":-"), "utf-8")


def with_newlines(text: str) -> str:
    """Every line ending made a newline, and the marks of a file's start and end dropped."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    content = text.rstrip("\n")
    return content.rstrip("\x1a") if content.endswith("\x1a") else text


def is_binary(start: bytes) -> bool:
    """Whether a file that starts with these bytes has no byte-order mark, and is full of control codes."""
    return not _marked_codec(start) and _is_binary(start.decode("latin-1"))


def _is_binary(text: str) -> bool:
    sample = text[:_SAMPLE_SIZE]
    return len(_CONTROL_CHARACTER.findall(sample)) > 2 + len(sample) // 20


def _codec(name: str) -> str:
    try:
        codec = codecs.lookup(_PROLOG_ENCODINGS.get(name, name)).name
        "a".encode(codec)  # refuses codecs that are not for text, such as base64
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}: try utf-8, utf-16, latin-1 or cp1252") from None
    return codec


def _marked_codec(data: bytes) -> str | None:
    return next((codec for mark, codec in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _decoded(path: str, data: bytes, codec: str) -> str:
    try:
        return data.decode(codec, "surrogateescape")
    except UnicodeError as error:  # half a character of UTF-16, say
        raise InputError(f"{path}: is not valid {codec}: {error}") from None


def _as_declared(source: Source) -> Source:
    """A source that was decoded as UTF-8, with each `:- encoding(Name).` applied to the text after it."""
    if not _MAY_DECLARE(source.text):
        return source
    pieces, switches, position, codec = list[str](), list[int](), 0, "utf-8"

    def decode_until(end: int | None) -> None:
        data = source.text[position:end].encode("utf-8", "surrogateescape")
        pieces.append(_decoded(source.path, data, codec))

    for name, start, end in _encoding_directives(source.text):
        decode_until(end)
        try:
            declared = _codec(name)
        except InputError as error:
            raise InputError(error.message, source.place(start, end)) from None
        # One such as utf16le cannot be true of a file in which the directive itself could be read.
        if declared != codec and ":-".encode(declared) == b":-":
            codec = declared
            switches += [] if source.text[end:].isascii() else [sum(map(len, pieces))]
        position = end
    decode_until(None)
    return Source(source.path, "".join(pieces), switches)


def _encoding_directives(text: str) -> Iterator[tuple[str, int, int]]:
    """The name, start and end of each, but for those that `:- if(fail)` or the like puts out of use."""
    branches: list[tuple[bool, bool]] = []  # of each open `if`: it is skipping; a branch was surely taken
    for directive, start, end in _directives(text, text.rfind("encoding(")):
        if not (found := _DIRECTIVE.fullmatch(directive)):
            continue
        if found["name"] and not any(skipping for skipping, _ in branches):
            yield found["name"], start, end
        elif found["branch"]:
            taken = found["branch"] != "if" and bool(branches) and branches.pop()[1]
            test = found["test"].strip("()")
            if found["branch"] != "endif":
                branches.append((taken or test in ("fail", "false"), taken or test == "true"))


def _directives(text: str, last: int) -> Iterator[tuple[str, int, int]]:
    """Each directive that starts by the offset `last`, without comments or layout, and its start and end."""
    tokens, first = list[str](), 0
    for kind, start, end in scan(text, first_offset(text), Syntax()):
        if not tokens and (first := start) > last:
            return
        if kind != "comment":
            tokens.append(text[start:end])
        if kind == "full_stop":
            if tokens[0].startswith((":-", "?-")):
                yield "".join(tokens), first, end
            tokens = []

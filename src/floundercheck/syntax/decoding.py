"""From a file's bytes to its text, however the file was saved."""

import codecs
import os
import re
import sys
from collections.abc import Sequence

from floundercheck.syntax.observations import observed
from floundercheck.syntax.places import InputError, Place, Source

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
}
_DIRECTIVE = re.compile(rb":-(?<![^\r\n]:-)[ \t]*encoding\(\s*'?([\w-]+)'?\s*\)\s*\.")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x06\x0e-\x19\x1c-\x1f]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SAMPLE_SIZE = 4096


def read_source(path: str, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> Source:
    """The text of a file, or of standard input if `path` is "-"."""
    _stamp(None, path)
    return decode("<stdin>" if path == "-" else path, read_bytes(path, limit), encoding, limit)


@observed
def _stamp(_: None, path: str) -> tuple[int, int] | None:
    """When the file was written, and its size: a result that rests on the file holds until these change."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def read_bytes(path: str, limit: int = MAX_FILE_BYTES) -> bytes:
    """At most one byte more than `limit`."""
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
    """Decode by the byte-order mark, else `encoding`, else an `encoding` directive, else a guess."""
    if len(data) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit // 2**20} MiB")
    given = None if encoding is None else _codec(encoding)
    codec = _marked_codec(data) or given or _wide_codec(data)
    if codec and codec.startswith(("utf-16", "utf-32")) and len(data) % 2:
        data = data.removesuffix(b"\x1a")
    text = _decode_as(codec, path, data) if codec else _decode_unmarked(path, data)
    if _is_binary(text):
        raise InputError(f"{path}: is a binary file, not Prolog text")
    return Source(path, with_newlines(text))


def with_newlines(text: str) -> str:
    """Every line ending made a newline, and the marks of a file's start and end dropped."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    content = text.rstrip("\n")
    return content.rstrip("\x1a") if content.endswith("\x1a") else text


def is_binary(start: bytes) -> bool:
    """Whether a file that starts so is no text, in any encoding."""
    return not (_marked_codec(start) or _wide_codec(start)) and _is_binary(start.decode("latin-1"))


def _is_binary(text: str) -> bool:
    sample = text[:_SAMPLE_SIZE]
    return "\0" in sample or len(_CONTROL_CHARACTER.findall(sample)) > 2 + len(sample) // 20


def _codec(name: str) -> str:
    try:
        codec = codecs.lookup(_PROLOG_ENCODINGS.get(name, name)).name
        "a".encode(codec)  # refuses codecs that are not for text, such as base64
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {name!r}: try utf-8, utf-16, latin-1 or cp1252") from None
    return codec


def _marked_codec(data: bytes) -> str | None:
    return next((codec for mark, codec in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _wide_codec(data: bytes) -> str | None:
    """UTF-16 without a mark shows itself by the zero bytes of its ASCII characters, all on one side."""
    sample = data[:_SAMPLE_SIZE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) // 8, 8 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_as(codec: str, path: str, data: bytes, before: Sequence[str] = ()) -> str:
    """The text of `data`. The pieces `before` it serve to place an error."""
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        place = _place_after(path, [*before, data[: error.start].decode(codec, "replace")])
        raise InputError(f"byte 0x{data[error.start]:02X} is not valid {codec} here", place) from None
    except UnicodeError:
        raise InputError(f"{path}: is not valid {codec}") from None
    if not text.isascii() and (found := _SURROGATE.search(text)):
        raise InputError(f"this is not valid {codec}", _place_after(path, [*before, text[: found.start()]]))
    return text


def _place_after(path: str, pieces: Sequence[str]) -> Place:
    source = Source(path, with_newlines("".join(pieces)))
    return source.place(len(source.text), len(source.text))


def _decode_unmarked(path: str, data: bytes) -> str:
    """Each `:- encoding(Name).` at the start of a line applies from there on."""
    pieces: list[str] = []
    start, codec = 0, None

    def decode_until(end: int) -> None:
        pieces.append(_decode_as(codec, path, data[start:end], pieces) if codec else _guess(data[start:end]))

    for directive in _DIRECTIVE.finditer(data):
        decode_until(directive.start())
        try:
            start, codec = directive.start(), _declared_codec(directive[1].decode())
        except InputError as error:
            raise InputError(error.message, _place_after(path, pieces)) from None
    decode_until(len(data))
    return "".join(pieces)


def _declared_codec(name: str) -> str | None:
    """None if the directive says nothing usable: it names the locale, or is not itself in that encoding."""
    if name in ("text", "default", "wchar_t"):
        return None
    codec = _codec(name)
    return codec if ":-".encode(codec) == b":-" else None


def _guess(data: bytes) -> str:
    for codec in ("utf-8", "cp1252"):
        try:
            return data.decode(codec)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")

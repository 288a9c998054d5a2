"""Bytes that are not valid in a file's encoding. In its text each is a surrogate, from U+DC80 to U+DCFF."""

import re

STRAY_BYTE = re.compile("[\udc80-\udcff]")

_CODES = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def as_characters(quoted: str) -> str:
    """Quoted text with each stray byte made the character with its code, as if it were written `\\xE9\\`."""
    return quoted if quoted.isascii() else quoted.translate(_CODES)


def spelt_out(text: str) -> str:
    """The text with each stray byte written like `\\xe9`, for output that has to be valid Unicode."""
    return text if text.isascii() else STRAY_BYTE.sub(lambda byte: rf"\x{_CODES[ord(byte[0])]:x}", text)


def stray_byte_error(text: str) -> str | None:
    """The error message for the first stray byte in the text, if it has one."""
    if not (found := STRAY_BYTE.search(text)):
        return None
    advice = "name its encoding with --encoding, such as cp1252 or cp1251, or save it as UTF-8"
    return (
        f"byte 0x{_CODES[ord(found[0])]:X} is not valid in the encoding that the file was read in; {advice}"
    )

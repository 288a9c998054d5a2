"""The values of number tokens and quoted tokens. A malformed one raises ValueError with the cause."""

import math
import re
import sys
from fractions import Fraction

from floundercheck.syntax.notation import Notation
from floundercheck.syntax.stray_bytes import as_characters

MAX_DIGITS = 100_000

_SAFE_DIGITS = sys.int_info.str_digits_check_threshold  # Python converts this many under any setting
_RADIX_PREFIXES = {"0x": 16, "0o": 8, "0b": 2}
_ESCAPE = re.compile(
    r"""\\(?:(?:x(?P<hex>[0-9a-fA-F]+)|(?P<octal>[0-7]+))\\?|(?P<unicode>u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})
    |(?P<layout>c\s*|\n[^\S\n]*)|(?P<other>.))|''|""|``""",
    re.VERBOSE | re.DOTALL,
)


def number_value(token: str, notation: Notation) -> int | float | Fraction:
    if len(token) < _SAFE_DIGITS and token.isdigit():
        return int(token)
    if len(token) > MAX_DIGITS:
        raise ValueError(f"this number is longer than the limit of {MAX_DIGITS:,} digits")
    if "__" in token:  # a bounded real stands for some float between its bounds
        low, high = token.split("__")
        return _float(low) / 2 + _float(high) / 2
    if token[0] == "-":
        return -number_value(token[1:], notation)
    if token.startswith("0'"):
        return _character_code(token[2:], notation)
    digits = re.sub(r"[_\s]", "", token.replace("_", "r") if notation.eclipse_extensions else token)
    if digits[:2] in _RADIX_PREFIXES:
        return _integer(digits[2:], _RADIX_PREFIXES[digits[:2]])
    if "'" in digits:
        radix, digits = digits.split("'")
        return _integer(digits, int(radix))
    if "r" in digits:
        return _rational(*map(_integer, digits.split("r")))
    return _integer(digits) if digits.isdigit() else _float(digits)


def _integer(digits: str, radix: int = 10) -> int:
    if len(digits) > _SAFE_DIGITS:
        half = len(digits) // 2
        scale: int = radix**half
        return _integer(digits[:-half], radix) * scale + _integer(digits[-half:], radix)
    if int(wrong := max(digits.lower()), 36) >= radix:
        raise ValueError(f"{wrong} is not a digit in base {radix}")
    return int(digits, radix)


def _rational(numerator: int, denominator: int) -> int | Fraction:
    if not denominator:
        raise ValueError("the denominator of a rational number cannot be zero")
    value = Fraction(numerator, denominator)
    return value.numerator if value.denominator == 1 else value


def _float(token: str) -> float:
    if token.endswith("NaN"):
        return math.nan
    if token.endswith("Inf"):
        return -math.inf if token[0] == "-" else math.inf
    if math.isinf(value := float(token)):
        raise ValueError("this number is too large for a float")
    return value


def _character_code(text: str, notation: Notation) -> int:
    character = unquote(f"'{text}'", notation) if text[0] == "\\" and len(text) > 1 else text[0]
    if not character:
        raise ValueError("a character is expected after 0'")
    return ord(as_characters(character))


def unquote(token: str, notation: Notation) -> str:
    """The text between the quotes of `token`, with its escapes and doubled quotes replaced."""
    quote, body = token[0], as_characters(token[1:-1])
    if "\\" not in body:
        return body.replace(quote * 2, quote)
    return _ESCAPE.sub(lambda match: _unescape(match, quote, notation), body)


def _unescape(match: re.Match[str], quote: str, notation: Notation) -> str:
    match match.lastgroup:
        case "hex":
            return _character(int(match["hex"], 16))
        case "octal":
            return _character(int(match["octal"], 8))
        case "unicode":
            return _character(int(match["unicode"][1:], 16))
        case "layout":
            keeps_blanks = match["layout"][0] == "\n" and not notation.swi_extensions
            return match["layout"][1:] if keeps_blanks else ""
        case "other":
            if match["other"] in notation.escapes or notation.any_escape:
                return notation.escapes.get(match["other"], match["other"])
            raise ValueError(rf"unknown escape {match[0]} (a backslash is written \\)")
    return quote if match[0][0] == quote else match[0]


def _character(code: int) -> str:
    if code > sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise ValueError("an escape here is not the code of a character")
    return chr(code)


def integer_text(value: int) -> str:
    """Like `str`, for integers of any length."""
    if value.bit_length() < 3 * _SAFE_DIGITS:
        return str(value)
    if value < 0:
        return "-" + integer_text(-value)
    half = value.bit_length() // 7
    high, low = divmod(value, 10**half)
    return integer_text(high) + integer_text(low).zfill(half)

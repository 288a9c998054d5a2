"""The one regular expression that splits text into tokens."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import takewhile

from floundercheck.syntax.notation import NOTATIONS, Syntax

_EXCERPT_LENGTH = 30
_COMMENT_MARK = re.compile(r"/(?=\*)|\*(?=/)")


class TextError(Exception):
    """A syntax error, at offsets into the text. `resume` is where the next clause begins, if known."""

    def __init__(
        self, message: str, start: int, end: int, resume: int | None = None, *, about_operators: bool = False
    ) -> None:
        super().__init__(message, start, end)
        self.about_operators = about_operators  # other operators might make it none
        self.message, self.start, self.end, self.resume = message, start, end, resume

    @staticmethod
    def unterminated_quote(text: str, start: int) -> "TextError":
        return TextError(f"unterminated quote: this {text[start]} is not closed", start, start + 1)


def excerpt(text: str, start: int, end: int) -> str:
    """A token as an error message shows it: short, printable and on one line."""
    token = text[start:end]
    shown = "".join(takewhile(str.isprintable, token[:_EXCERPT_LENGTH]))
    return f"`{shown}{'' if shown == token else '...'}`" if token else "the end of the text"


def token_pattern(syntax: Syntax) -> re.Pattern[str]:
    """Matches at any offset: layout and line comments, then a token in the group named for its kind."""
    return _token_pattern(syntax.dialect, syntax.back_quotes != "symbol_char")


@cache
def _token_pattern(dialect: str, back_quotes: bool) -> re.Pattern[str]:
    notation = NOTATIONS[dialect]
    quotes = "'\"`" if back_quotes else "'\""
    letter = rf"[\w{notation.letters}\u0300-\u036f]"
    symbol = rf"[^\w\s\x00-\x1f\x7f\ud800-\udfff!%(),;\[\]{{|}}{quotes}{notation.letters}]"
    # Commonest first, except where one kind begins like another.
    kinds = {
        "comma": ",",
        "variable": rf"[A-Z_]{letter}*+",
        "close": r"\)",
        "functor": rf"[a-z{notation.letters}]{letter}*+\(",
        "word": rf"[a-z{notation.letters}]{letter}*+",
        "full_stop": r"\.(?![^\s%])",
        "open_list": r"\[",
        "close_list": r"\]\(?",
        "open": r"\(",
        "bar": r"\|",
        "number": _number(dialect),
        "comment": r"/\*",
        "symbol": rf"(?:{symbol}++|[!;])\(?",
        "quoted_atom": _quoted("'") + r"\(?",
        "string": "|".join(_quoted(quote) for quote in quotes[1:]),
        "quasi_quotation": r"\{\|[^|]*+\|\|(?s:.*?)(?:\|\}|\Z)" if notation.swi_extensions else "(?!)",
        "open_curly": r"\{",
        "close_curly": r"\}\(?",
        "unicode_word": rf"{letter}++\(?",
        "end_of_text": r"\Z",
        "unclosed_quote": f"[{quotes}]",
        "illegal": "(?s:.)",
    }
    token = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in kinds.items())
    return re.compile(rf"\s*+(?:%[^\n]*+\s*+)*(?:{token})")


_ESCAPE = r"\\(?>x[0-9a-fA-F]++\\?|[0-7]++\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|(?s:.))"


def _quoted(quote: str) -> str:
    plain = rf"[^{quote}\\]*+"
    return rf"{quote}(?>{plain}(?:(?:{quote}{quote}|{_ESCAPE}){plain})*){quote}"


def _number(dialect: str) -> str:
    notation = NOTATIONS[dialect]
    exponent = "[eE][-+]?[0-9]++"
    real = rf"[0-9]++(?:\.[0-9]++(?:{exponent}|Inf|NaN)?|{exponent})"
    group = notation.digit_groups
    bare_backslash = r"\\(?=[\s,)\]|])|" if notation.eclipse_extensions else ""
    forms = [
        rf"0'(?:{bare_backslash}{_ESCAPE}|''?|(?s:.))",
        rf"0x[0-9a-fA-F]++(?:{group}[0-9a-fA-F]++)*",
        rf"0o[0-7]++(?:{group}[0-7]++)*",
        rf"0b[01]++(?:{group}[01]++)*",
        rf"(?:[12][0-9]|3[0-6]|[2-9])'[0-9a-zA-Z]++(?:{group}[0-9a-zA-Z]++)*",
    ]
    digits = rf"[0-9]++(?:{group}[0-9]++)*"
    if notation.swi_extensions:
        forms += [real, rf"{digits}(?:r{digits})?"]
    elif notation.eclipse_extensions:
        forms += [rf"{real}(?:__-?{real})?", "[0-9]++(?:_[0-9]++)?"]
    else:
        forms += [real, digits]
    return f"-?(?=[0-9])(?:{'|'.join(forms)})"


def comment_end(text: str, start: int, syntax: Syntax) -> int | None:
    """The end of the block comment that opens at `start`, or None if it is never closed."""
    if not syntax.notation.swi_extensions:
        end = text.find("*/", start + 2)
        return None if end < 0 else end + 2
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, start + 2):
        depth += 1 if mark[0] == "/" else -1
        if not depth:
            return mark.end() + 1
    return None


def scan(text: str, position: int, syntax: Syntax) -> Iterator[tuple[str, int, int]]:
    """The kind, start and end of each token and block comment from `position` on."""
    pattern, kind = token_pattern(syntax), ""
    while kind != "end_of_text":
        match = pattern.match(text, position)
        assert match and match.lastgroup
        kind = match.lastgroup
        start, position = match.span(kind)
        if kind == "comment":
            position = comment_end(text, start, syntax) or len(text)
        yield kind, start, position

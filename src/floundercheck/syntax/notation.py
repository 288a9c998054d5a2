"""How text is to be read: what a dialect fixes, and what a program may change as it goes."""

from copy import copy
from typing import NamedTuple

from floundercheck.syntax.operators import Operators, OperatorState

VARIABLE_FUNCTORS = "allow_variable_name_as_functor"  # the flag

_ISO_ESCAPES = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v", "\n": ""}
_ISO_ESCAPES |= {character: character for character in "\\'\"`"}
_COMMON_ESCAPES = _ISO_ESCAPES | {"e": "\x1b", "s": " ", "d": "\x7f"}


class Notation(NamedTuple):
    """The parts of a dialect's syntax that no directive changes."""

    escapes: dict[str, str]
    double_quotes: str = "codes"
    back_quotes: str = "codes"
    letters: str = ""  # symbols that count as lower-case letters
    any_escape: bool = False  # an unknown escape stands for the character itself
    bar: str = ";"  # the functor that an infix bar stands for
    digit_groups: str = "(?!)"  # the pattern of what may part the digits of an integer
    spaced_minus: bool = False  # `- 1` is a number too
    # Dicts, quasi quotations, nested comments, f(), and lists that are not made of '.' and '[]'
    swi_extensions: bool = False
    # M[I], name{field: 1}, X{attribute}, 3_1, 1.0__2.0, adjacent strings, and no dot after the last clause
    eclipse_extensions: bool = False


NOTATIONS = {
    "swi": Notation(
        _ISO_ESCAPES | {"e": "\x1b", "s": " "},
        "string",
        bar="|",
        digit_groups=r"(?:_\s*+| (?=[0-9]))",
        swi_extensions=True,
    ),
    "iso": Notation(_ISO_ESCAPES, bar="|"),
    "scryer": Notation(_ISO_ESCAPES, "chars", bar="|", digit_groups=r"_\s*+", spaced_minus=True),
    "sicstus": Notation(_COMMON_ESCAPES, any_escape=True),
    "gnu": Notation(_COMMON_ESCAPES, back_quotes="atom", bar="|", spaced_minus=True),
    "nu": Notation(_COMMON_ESCAPES, back_quotes="symbol_char", letters="$", any_escape=True),
    "eclipse": Notation(_COMMON_ESCAPES, "string", "symbol_char", any_escape=True, eclipse_extensions=True),
}


class Syntax:
    """The operators and flags in force at some point of a program."""

    def __init__(self, dialect: str = "swi") -> None:
        self.dialect = dialect
        self.notation = NOTATIONS[dialect]
        self.operators = Operators.standard(dialect)
        self.double_quotes = self.notation.double_quotes  # codes, chars, atom or string
        self.back_quotes = self.notation.back_quotes  # likewise, or symbol_char
        self.dot_is_cons = dialect == "nu"  # A.As is a list cell
        self.variable_functors = False  # Name(X) is 'Name'(X)

    @property
    def state(self) -> tuple[object, OperatorState]:
        """A key that is equal for two syntaxes that read every text alike."""
        flags = self.double_quotes, self.back_quotes, self.dot_is_cons, self.variable_functors
        return (self.dialect, flags), self.operators.state

    def copy(self) -> "Syntax":
        other = copy(self)
        other.operators = self.operators.copy()
        return other

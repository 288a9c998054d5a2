"""What a file loads, exports and mentions, found without reading all its terms."""

import re
from contextlib import suppress
from functools import lru_cache

from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.reader import Syntax, comments, read_term
from floundercheck.syntax.terms import Struct, operands

_DIRECTIVE = re.compile(
    r"[:?]-\s*(?=\[|\(?\s*(?:module|module_interface|use_module|autoload|reexport|export|include"
    r"|ensure_loaded|consult|reconsult|compile|load_files|lib)\b)"
)
_END = re.compile(r"\.(?<![-+*/\\^<>=~:.?@#&]\.)(?:\s|\Z)")
_NAME = re.compile(r"\w+|[-+*/\\^<>=~:.?@#&$]+")


@lru_cache(maxsize=8)
def code_of(source: Source) -> str:
    """The text, with a space for each comment."""
    pieces, start = [], 0
    for comment in comments(source, Syntax("swi")):
        pieces.append(source.text[start : comment.start])
        start = comment.end
    return " ".join([*pieces, source.text[start:]])


def names_in(source: Source) -> frozenset[str]:
    """Every word and run of symbols outside comments."""
    return frozenset(_NAME.findall(code_of(source)))


def linking_directives(source: Source, dialect: str) -> list[Struct]:
    """The directives that declare a module, export or load, whatever `:- if` they stand under."""
    code, syntax = code_of(source), Syntax(dialect)
    found = []
    for start in _DIRECTIVE.finditer(code):
        end = _END.search(code, start.end())
        if end and _starts_clause(code, start.start()):
            with suppress(InputError):  # reported if the file is ever loaded
                goals = operands(read_term(code[start.end() : end.end()], syntax), ",")
                found += [goal for goal in goals if type(goal) is Struct]
    return found


def _starts_clause(code: str, offset: int) -> bool:
    while offset and code[offset - 1] in " \t":
        offset -= 1
    return offset == 0 or code[offset - 1] in ".\n"

"""The comments that speak to us, such as `% floundercheck: entry main`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.syntax.places import Source, Span
from floundercheck.syntax.reader import Syntax, comments

MARKER = "floundercheck:"

_INSTRUCTION = re.compile(rf"(?:%+|^/\*+)[ \t]*{MARKER}[ \t]*(\w*)[ \t]*([^\n]*)")


class Instruction(NamedTuple):
    verb: str
    text: str
    span: Span  # from the comment sign to the end of its line
    comment: Span


def instructions(source: Source, syntax: Syntax) -> Iterator[Instruction]:
    if MARKER not in source.text:
        return  # finding the comments takes a pass over the whole text
    for comment in comments(source, syntax):
        text = comment.text
        is_block = text.startswith("/*")
        # In a block comment, a line comment is code that has been commented out.
        found = _INSTRUCTION.match(text.removesuffix("*/")) if is_block else _INSTRUCTION.search(text)
        if found:
            span = Span(source, comment.start + found.start(), comment.start + found.end())
            yield Instruction(found[1], found[2].strip(), span, comment)

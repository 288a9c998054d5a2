"""The comments that speak to us: `% floundercheck: entry ...` and `% floundercheck: allow ...`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.syntax.places import Place, Source, Span
from floundercheck.syntax.reader import Syntax, comments

MARKER = "floundercheck:"

_INSTRUCTION = re.compile(rf"(?:%+|^/\*+)[ \t]*{MARKER}[ \t]*(\w*)[ \t]*([^\n]*)")
_RULE_NAMES = re.compile(r"(?:[\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)?")


class Instruction(NamedTuple):
    verb: str
    text: str
    span: Span  # from the comment sign to the end of its line
    comment: Span


class Allow(NamedTuple):
    rule: str
    line: int  # the one that it covers
    place: Place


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


def allows(instruction: Instruction) -> list[Allow]:
    """One for each rule that it names. Whatever follows the names is the user's reason."""
    comment, source = instruction.comment.place, instruction.comment.source
    before = source.line(comment.line)[: comment.column - 1]
    after = source.line(comment.end_line)[comment.end_column - 1 :]
    line = comment.line if before.strip() or after.strip() else comment.end_line + 1
    names = _RULE_NAMES.match(instruction.text)
    assert names is not None
    return [Allow(name.strip(), line, instruction.span.place) for name in names[0].split(",")]

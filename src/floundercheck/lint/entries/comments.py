"""What a comment `% floundercheck: allow ...` allows."""

import re
from typing import NamedTuple

from floundercheck.syntax.instructions import Instruction
from floundercheck.syntax.places import Place

_RULE_NAMES = re.compile(r"(?:[\w-]+(?:[ \t]*,[ \t]*[\w-]+)*)?")


class Allow(NamedTuple):
    rule: str
    line: int  # the one that it covers
    place: Place


def allows(instruction: Instruction) -> list[Allow]:
    """An `Allow` for each rule that the comment names. Whatever follows the names is the user's reason."""
    comment, source = instruction.comment.place, instruction.comment.source
    before = source.line(comment.line)[: comment.column - 1]
    after = source.line(comment.end_line)[comment.end_column - 1 :]
    line = comment.line if before.strip() or after.strip() else comment.end_line + 1
    names = _RULE_NAMES.match(instruction.text)
    assert names is not None
    return [Allow(name.strip(), line, instruction.span.place) for name in names[0].split(",")]

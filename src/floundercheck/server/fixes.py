"""The quick fixes for a finding."""

import re
from collections.abc import Iterator

from floundercheck.lint.entries.comments import allows
from floundercheck.lint.findings import Edit, Finding, Fix
from floundercheck.lint.rules import syntax_error, unused_allow
from floundercheck.syntax.instructions import MARKER, instructions
from floundercheck.syntax.places import Source
from floundercheck.syntax.reader import Syntax

_ALLOW = re.compile(rf"\s*%+\s*{MARKER}\s*allow\s+")
_NOT_TO_ALLOW = (syntax_error.RULE.name, unused_allow.RULE.name)


def fixes(finding: Finding, source: Source) -> Iterator[Fix]:
    """Its cure if there is a mechanical one, and then the comment that allows it."""
    if finding.fix:
        yield finding.fix
    if finding.rule not in _NOT_TO_ALLOW and (edit := _allowing(finding.rule, finding.place.line, source)):
        yield Fix(f"Allow {finding.rule} here", (edit,))


def _allowing(rule: str, line: int, source: Source) -> Edit | None:
    """The edit that adds an `allow` comment, or None if the line starts inside quoted text or a comment."""
    if line > 1 and (above := _ALLOW.match(source.line(line - 1))):
        # A comment covers only the next line, so a second one would put this one out of work.
        offset, text = source.offset(line - 1, above.end() + 1), f"{rule}, "
    else:
        code = source.line(line)
        offset, text = (
            source.offset(line, 1),
            f"{code[: len(code) - len(code.lstrip())]}% {MARKER} allow {rule}\n",
        )
    edited = Source(source.path, source.text[:offset] + text + source.text[offset:])
    covered = {
        (each.rule, each.line) for comment in instructions(edited, Syntax()) for each in allows(comment)
    }
    return Edit(source.place(offset, offset), text) if (rule, line + text.count("\n")) in covered else None

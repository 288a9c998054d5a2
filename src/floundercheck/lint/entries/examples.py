"""Example queries in comments, such as `% ?- queens(8, Qs), label(Qs).`"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from floundercheck.syntax.places import InputError, Source, Span
from floundercheck.syntax.reader import Syntax, comments, read_term
from floundercheck.syntax.terms import Term

PROMPT = "?-"
MAX_LENGTH = 4_000

_MARGIN = re.compile(r"^[ \t]*(?:%+@?|\*(?= ))|\*/$", re.MULTILINE)
_QUERY = re.compile(
    rf"\?-((?:(?!\?-).){{1,{MAX_LENGTH}}}?)(?<!\.)\.(?=\s|$)((?:(?!\?-|\n\s*\n).)*)", re.DOTALL
)
_WAITING = re.compile(
    r"\bin\b.*\.\.|#[=<>\\]|\b(?:dif|freeze|when|all_d\w+)\(|\bclp\w+:|(?i:error|instantiated)"
)


class Example(NamedTuple):
    goal: Term
    span: Span
    shows_waiting: bool  # the answer that is written after it has waiting goals, or is an error


def examples(source: Source, syntax: Syntax) -> Iterator[Example]:
    """Text that does not read as a term is prose, and is left alone."""
    if PROMPT not in source.text:
        return  # finding the comments takes a pass over the whole text
    for start, end in _paragraphs(source, syntax):
        text = _MARGIN.sub(lambda margin: " " * len(margin[0]), source.text[start:end])
        for found in _QUERY.finditer(text):
            with suppress(InputError):
                span = Span(source, start + found.start(), start + found.end(1) + 1)
                yield Example(read_term(found[1], syntax), span, bool(_WAITING.search(found[2])))


def shows_waiting_after(query: Span) -> bool:
    """For a query that stands in the program's text, as notes from the top level sometimes do."""
    found = _QUERY.match(query.source.text, query.start)
    return bool(found and found[2].lstrip().startswith("%") and _WAITING.search(found[2]))


def _paragraphs(source: Source, syntax: Syntax) -> list[list[int]]:
    """Where each run of comments starts and ends."""
    found: list[list[int]] = []
    for comment in comments(source, syntax):
        if found and source.text[found[-1][1] : comment.start].isspace():
            found[-1][1] = comment.end
        else:
            found.append([comment.start, comment.end])
    return found

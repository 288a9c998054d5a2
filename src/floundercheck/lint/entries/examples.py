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
_REPLY = re.compile(r"[%@\s]*(?:true\b|[A-Z_]\w* *=)")
_WAITING = re.compile(
    r"\bin\b.*\.\.|#[=<>\\]|\b(?:dif|freeze|when|all_d\w+)\(|\bclp\w+:|(?i:error|instantiated)"
)


class Example(NamedTuple):
    goal: Term
    span: Span
    answer: str  # what is written after it


def examples(source: Source, syntax: Syntax) -> Iterator[Example]:
    """The queries in the file's comments. Text that does not read as a term is taken for prose."""
    if PROMPT not in source.text:
        return  # finding the comments takes a pass over the whole text
    for start, end in _paragraphs(source, syntax):
        text = _MARGIN.sub(lambda margin: " " * len(margin[0]), source.text[start:end])
        for found in _QUERY.finditer(text):
            with suppress(InputError):
                span = Span(source, start + found.start(), start + found.end(1) + 1)
                yield Example(read_term(found[1], syntax), span, found[2].strip())


def answer_after(query: Span) -> str:
    """The comment after a query that stands in the program's text, as notes from the top level may."""
    found = _QUERY.match(query.source.text, query.start)
    return found[2].strip() if found and found[2].lstrip().startswith("%") else ""


def shows_waiting(answer: str) -> bool:
    """Whether a written answer has waiting goals in it, or is an error."""
    return bool(_WAITING.search(answer))


def shows_success(answer: str) -> bool:
    """Whether it reads as the top level's reply, and not as prose."""
    return bool(_REPLY.match(answer))


def _paragraphs(source: Source, syntax: Syntax) -> list[list[int]]:
    """Where each run of comments starts and ends."""
    found: list[list[int]] = []
    for comment in comments(source, syntax):
        if found and source.text[found[-1][1] : comment.start].isspace():
            found[-1][1] = comment.end
        else:
            found.append([comment.start, comment.end])
    return found

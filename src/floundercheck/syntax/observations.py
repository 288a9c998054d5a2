"""A record of what a job learnt from outside, so that its result can be kept while that stays true."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, NamedTuple, TypeAlias, TypeVar, TypeVarTuple

Subject = TypeVar("Subject")
Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")


class Question(NamedTuple):
    """`function` can be asked again, of a later object of the class `about`."""

    about: type
    function: Callable[..., Any]
    args: tuple[Hashable, ...]


Observations: TypeAlias = dict[Question, object]

_record: Observations | None = None


@contextmanager
def recording() -> Iterator[Observations]:
    """For a process with one thread."""
    global _record
    _record = {}
    try:
        yield _record
    finally:
        _record = None


def is_recording() -> bool:
    return _record is not None


def observe(question: Question, answer: object) -> None:
    if _record is not None:
        _record.setdefault(question, answer)


def observed(function: Callable[[Subject, *Arguments], Answer]) -> Callable[[Subject, *Arguments], Answer]:
    """Marks a function of the files or the project. Its answer is recorded, and not what it read.

    Its other arguments and its answer must be plain data, which compare equal in another process.
    """

    @wraps(function)
    def asking(subject: Subject, /, *args: *Arguments) -> Answer:
        global _record
        if _record is None:
            return function(subject, *args)
        record, _record = _record, None
        try:
            answer = function(subject, *args)
        finally:
            _record = record
        observe(Question(type(subject), asking, args), answer)
        return answer

    return asking

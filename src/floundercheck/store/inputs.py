"""Records what a piece of work learns from outside, so that its result can be reused while that stays true.

The record is a table of questions, such as "does this file exist?", with their answers. It is plain data.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeAlias, TypeVar, TypeVarTuple

Subject = TypeVar("Subject")
Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")

Question: TypeAlias = tuple[str, str, tuple[Hashable, ...]]  # subject's class, function, other arguments
Inputs: TypeAlias = dict[Question, object]

_CHANGED = "\0changed"  # in place of the answer to a question that got two; no later answer equals it
_FUNCTIONS: dict[str, Callable[..., Any]] = {}  # those that are `observed`, by name
_record: Inputs | None = None


@contextmanager
def recording() -> Iterator[Inputs]:
    """Gathers the questions that are asked inside it. Only one thread may be asking."""
    global _record
    _record = {}
    try:
        yield _record
    finally:
        _record = None


def observed(function: Callable[[Subject, *Arguments], Answer]) -> Callable[[Subject, *Arguments], Answer]:
    """Marks a function of the files or the project. Its answer is recorded, and not what it read.

    Its other arguments and its answer must be plain data, which compare equal in another process.
    """
    name = f"{function.__module__}.{function.__qualname__}"
    _FUNCTIONS[name] = function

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
        observe(function, subject, args, answer)
        return answer

    return asking


def is_recording() -> bool:
    return _record is not None


def observe(function: Callable[..., Any], subject: object, args: tuple[Any, ...], answer: object) -> None:
    """Records the answer that an `observed` function would give, for a caller who knows it already."""
    question = type(subject).__name__, f"{function.__module__}.{function.__qualname__}", args
    if _record is not None and _record.setdefault(question, answer) != answer:
        _record[question] = _CHANGED


class Present:
    """Asks recorded questions again, each only once, of today's subjects."""

    def __init__(self, subjects: Iterable[object]) -> None:
        self._subjects = {type(each).__name__: each for each in (None, *subjects)}
        self._answers: Inputs = {}

    def agrees_with(self, inputs: Mapping[Question, object]) -> bool:
        return all(self._answer(question) == old for question, old in inputs.items())

    def _answer(self, question: Question) -> object:
        if question not in self._answers:
            about, name, args = question
            function = _FUNCTIONS.get(name)  # its module may not have been imported
            self._answers[question] = function(self._subjects[about], *args) if function else object()
        return self._answers[question]

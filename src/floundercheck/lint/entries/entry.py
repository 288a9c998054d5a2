"""An entry: a goal or a mode that a program is checked from."""

from dataclasses import dataclass, replace
from enum import StrEnum

from floundercheck.domain.modes import Mode
from floundercheck.lint.entries.examples import PROMPT
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Place, Span
from floundercheck.syntax.terms import Term
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_TEXT = 100
GOAL_TEXT = "<goal>"  # the path of a place in an entry's own text


class Origin(StrEnum):
    DECLARED = "declared"  # by a flag, the configuration or a comment
    DIRECTIVE = "directive"
    TEST = "test"
    EXAMPLE = "example"  # a query in a comment
    EXPORTED = "exported"
    TOP = "top"  # nothing calls it
    DOCUMENTED = "documented"  # by PlDoc or `:- mode`
    GUESSED = "guessed"
    HELPER = "helper"  # any other predicate, in which a delay is stuck whoever calls

    @property
    def is_declared(self) -> bool:
        return self in (Origin.DECLARED, Origin.DIRECTIVE)


@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    subject: Term | Mode
    module: str
    origin: Origin
    span: Span  # where it is declared, or else the start of its predicate or program
    predicate: Predicate | None = None  # if the entry was worked out for one
    title: str = ""  # how it is shown, if not as its subject
    expects_waiting: bool = False  # a test or an example that is about waiting, failure or an error
    is_answered: bool = False  # a query whose answer the author has seen, and has written after it
    is_tentative: bool = False  # a guess that takes an argument for an output only because it is the last
    is_stated: bool = (
        False  # a guess from the delay declaration at `span`, which says that its inputs are enough
    )

    @property
    def is_declared(self) -> bool:
        return self.origin.is_declared

    @property
    def is_implied(self) -> bool:
        """Whether it is a predicate on ground arguments, which is checked though nobody asked for it."""
        return self.origin in (Origin.EXPORTED, Origin.TOP, Origin.HELPER)

    @property
    def is_guess(self) -> bool:
        """Whether its unbound arguments are our reading of the program, which may not be the author's."""
        return self.origin in (Origin.DOCUMENTED, Origin.GUESSED)

    @property
    def is_real_call(self) -> bool:
        """Whether the author makes this very call, or has declared it."""
        return self.predicate is None or self.predicate.arity == 0

    def needs_proof(self, *, strict: bool) -> bool:
        return self.origin is Origin.DECLARED or (
            strict and self.origin in (Origin.DIRECTIVE, Origin.EXPORTED)
        )

    @property
    def is_given(self) -> bool:
        """Whether it comes from a flag or the configuration, and so has no text in any file."""
        return self.origin is Origin.DECLARED and self.span.start == self.span.end

    def written_at(self, place: Place) -> Place:
        """Where a place in the entry's own text is in its file. Any other place stays as it is."""
        if place.path != GOAL_TEXT or self.is_given:
            return place
        whole = self.span.place
        if self.origin is not Origin.EXAMPLE:
            return whole

        def moved(line: int, column: int) -> tuple[int, int]:
            before = whole.column - 1 + len(PROMPT) if line == 1 else 0
            return whole.line - 1 + line, before + column

        return Place(whole.path, *moved(place.line, place.column), *moved(place.end_line, place.end_column))

    def __str__(self) -> str:
        if isinstance(self.subject, Mode):
            return shortened(self.title or str(replace(self.subject, module=None)))
        return shortened(self.title or write_term(self.subject))


def shortened(text: str) -> str:
    return clipped(text, MAX_TEXT)

"""The queries that a Scryer program holds among its clauses, each followed by the answers that it should get.

    ?- append(Xs, [b], [a, b]).
       Xs = [a].

Scryer's loader passes over both, so they are examples of the program's use, and no part of its code.
"""

from typing import NamedTuple

from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, has_functor

_ANSWERS = {
    *((name, 0) for name in ("true", "false", "...", "loops", "instantiation_error")),
    *((name, 1) for name in ("throw", "syntax_error", "representation_error", "resource_error")),
    ("uninstantiation_error", 1),
    *((name, 2) for name in ("=", ",", ";", "|", "error", "type_error", "domain_error")),
}


class EmbeddedQuery(NamedTuple):
    goal: Term
    module: str
    span: Span
    answers: list[Span]


def describes_answers(term: Term, span: Span) -> bool:
    """Whether a term that follows a query belongs to it.

    A lone residual goal, such as `clpz:(X in 1..3)`, differs from a fact only by its indentation.
    """
    if has_functor(term, ":", 2):
        return span.place.column > 1
    return type(term) is Struct and (term.name, len(term.args)) in _ANSWERS

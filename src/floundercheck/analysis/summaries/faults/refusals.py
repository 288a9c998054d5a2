"""Whether a term, as far as a state knows it, has the wrong type for a built-in, which then *refuses* it."""

from collections.abc import Iterator
from functools import cache, reduce
from itertools import islice
from operator import or_
from typing import NamedTuple

from floundercheck.analysis.summaries.domain import facts
from floundercheck.analysis.summaries.domain.shapes import LIST_OF_COMPOUNDS, Shape
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.program.core.argument_types import EVERY_SORT, ArgumentType, Sort, sort_of
from floundercheck.syntax.terms import CONS, DICT, Struct, Term, Var, has_functor, stands_for_another
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_TEXT = 40
MAX_CHOICES = 8  # that a message lists
MAX_PARTS = 200  # of one term that are looked at, since it may be cyclic

_NUMBER = Sort.INTEGER | Sort.FLOAT | Sort.RATIONAL
_EXPRESSION = _NUMBER | Sort.COMPOUND
_SORTS = (
    (facts.INTEGER, Sort.INTEGER, "an integer"),
    (facts.NUMBER, _NUMBER, "a number"),
    (facts.LIST, Sort.NIL | Sort.CELL, "a list"),
    (facts.ATOM | facts.TEXT, Sort.ATOM, "an atom"),
    (facts.STRING, Sort.STRING, "a string"),
    (facts.COMPOUND, Sort.COMPOUND | Sort.DICT, "a compound term"),
    (facts.TEXT, Sort.ATOM | Sort.STRING, "a string or an atom"),
    (facts.ATOM, Sort.ATOM | Sort.NIL, "an atom"),
)
_CONSTANTS = frozenset(
    {"pi", "e", "inf", "infinite", "nan", "epsilon", "random", "random_float", "cputime", "realtime"}
    | {"max_integer", "min_integer", "max_tagged_integer", "min_tagged_integer"}
)


class Refusal(NamedTuple):
    """A `term` of the wrong type. It is not `is_sure` if a few terms of its sort would do, as `pi` does."""

    term: Term
    got: str
    wanted: ArgumentType
    is_sure: bool


def parts(state: State, term: Term, type_: ArgumentType) -> Iterator[tuple[Term, ArgumentType]]:
    """The members of a list and the operands of an expression, each with the type that it must have."""
    queue = [(term, type_)]
    for part, wanted in islice(queue, MAX_PARTS):
        end = state.followed(part)[0]
        if type(end) is Struct and stands_for_another(end.name, len(end.args)):
            continue
        if wanted.element and has_functor(end, CONS, 2):
            queue += [(end.args[0], wanted.element), (end.args[1], wanted)]
        elif wanted.name == "expression" and sort_of(end) is Sort.COMPOUND and type(end) is Struct:
            # The second argument of roundtoward/2 is a mode.
            queue += [(arg, wanted) for arg in end.args[: 1 if end.name == "roundtoward" else None]]
        else:
            yield part, wanted


def refusal(state: State, part: Term, wanted: ArgumentType) -> Refusal | None:
    end, _, choice = state.followed(part)
    sorts = sorts_of(state, part)
    if not sorts & wanted.sorts or (wanted.functors and type(end) is Struct and wanted.refuses(end)):
        return Refusal(part, described(state, part), wanted, True)
    if wanted.name in ("stream", "sink") and type(end) is Struct and not {" ", "~"}.isdisjoint(end.name):
        return Refusal(part, described(state, part), wanted, True)  # a text, and not the alias of a stream
    if wanted.name == "expression" and not sorts & _EXPRESSION:
        values = choice.args if choice else (end,)
        if not any(type(each) is not Var and _is_evaluable(each) for each in values):
            return Refusal(
                part, described(state, part), wanted, not any(type(each) is Var for each in values)
            )
    return None


@cache
def refused_outlines(sorts: Sort, of_members: Sort, is_expression: bool) -> frozenset[Shape]:
    """The outlines (`shapes.outline`) of the terms that a type with these sorts nearly always refuses."""
    taken = _EXPRESSION if is_expression else sorts
    refused: list[Shape] = [known for known, own, _ in _SORTS if not own & taken]
    is_wrapped_refused = facts.LIST in refused or Sort.COMPOUND not in of_members
    return frozenset([*refused, *[LIST_OF_COMPOUNDS] * is_wrapped_refused])


@cache
def facts_of_sorts(sorts: Sort) -> facts.Facts:
    """All that the summaries can say of a bound term that has one of these sorts."""
    return reduce(or_, (known for known, own, _ in _SORTS if sorts in own), facts.NONVAR)


def in_words(term: Term) -> str:
    return (
        "a dict"
        if has_functor(term, DICT, 2)
        else f"`{clipped(' '.join(write_term(term).split()), MAX_TEXT)}`"
    )


def name_of_type(type_: ArgumentType) -> str:
    """A type with a few members is told by them, since a term of their sort may still be refused."""
    if not type_.functors or type_.name == "assoc":
        return type_.name
    names = [f"{name}/{arity}" if arity else name for name, arity in sorted(type_.functors)]
    return f"one of {', '.join(names[:MAX_CHOICES])}{' and others' * (len(names) > MAX_CHOICES)}"


def _is_evaluable(term: Term) -> bool:
    """Whether arithmetic takes this term, which is no number: `pi`, `"a"` or `[X]`, for example."""
    if has_functor(term, CONS, 2):
        return not has_functor(term.args[1], CONS, 2)
    return term.name in _CONSTANTS if type(term) is Struct else type(term) is not str or len(term) == 1


def sorts_of(state: State, term: Term) -> Sort:
    """The sorts that a term may have. Facts that contradict one another are of a path that is never taken."""
    if (sort := sort_of(state.followed(term)[0])) is not None:
        return sort
    known, possible = state.facts(term), EVERY_SORT
    for needed, sorts, _ in _SORTS if known else ():
        possible &= sorts if known & needed == needed else possible
    return possible or EVERY_SORT


def described(state: State, term: Term) -> str:
    if type(end := state.followed(term)[0]) is not Var:
        return in_words(end)
    return next(words for needed, _, words in _SORTS if state.facts(term) & needed == needed)

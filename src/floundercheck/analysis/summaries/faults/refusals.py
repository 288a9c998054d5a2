"""Whether a term, as far as a state knows it, is one that a built-in refuses."""

from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.analysis.summaries.domain import facts
from floundercheck.analysis.summaries.domain.state import State
from floundercheck.program.core.argument_types import EVERY_SORT, ArgumentType, Sort, sort_of
from floundercheck.syntax.terms import CONS, DICT, Struct, Term, Var, has_functor
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_TEXT = 40
MAX_PARTS = 200  # of one term that are looked at, since it may be cyclic

_NUMBER = Sort.INTEGER | Sort.FLOAT | Sort.RATIONAL
_SORTS = (
    (facts.INTEGER, Sort.INTEGER, "an integer"),
    (facts.NUMBER, _NUMBER, "a number"),
    (facts.LIST, Sort.NIL | Sort.CELL, "a list"),
    (facts.ATOM, Sort.ATOM | Sort.NIL, "an atom"),
    (facts.STRING, Sort.STRING, "a string"),
    (facts.COMPOUND, Sort.COMPOUND | Sort.DICT, "a compound term"),
)
_CONSTANTS = frozenset(
    {"pi", "e", "inf", "infinite", "nan", "epsilon", "random", "random_float", "cputime", "realtime"}
    | {"max_integer", "min_integer", "max_tagged_integer", "min_tagged_integer"}
)


class Refusal(NamedTuple):
    """`term` is the part that is refused. One that is not `sure` is of a sort of which few terms will do."""

    term: Term
    got: str
    wanted: ArgumentType
    is_sure: bool


def refusals(state: State, term: Term, type_: ArgumentType) -> Iterator[Refusal]:
    queue = [(term, type_)]
    for count, (part, wanted) in enumerate(queue):
        if count > MAX_PARTS:
            return
        end, _, choice = state.followed(part)
        if has_functor(end, ":", 2):  # many built-ins take a qualified term, and expansions rewrite others
            continue
        sorts, words = _sorts(state, part)
        if not sorts & wanted.sorts or (wanted.functors and type(end) is Struct and wanted.refuses(end)):
            yield Refusal(part, words, wanted, True)
        elif wanted.element and has_functor(end, CONS, 2):
            queue += [(end.args[0], wanted.element), (end.args[1], wanted)]
        elif wanted.name == "expression" and type(end) is Struct and end.args and end.name != CONS:
            # The second argument of roundtoward/2 is a mode.
            queue += [(arg, wanted) for arg in end.args[: 1 if end.name == "roundtoward" else None]]
        elif wanted.name == "expression" and not sorts & (_NUMBER | Sort.COMPOUND):
            values = choice.args if choice else (end,)
            if not any(type(each) is not Var and _is_evaluable(each) for each in values):
                yield Refusal(part, words, wanted, not any(type(each) is Var for each in values))


def in_words(term: Term) -> str:
    return "a dict" if has_functor(term, DICT, 2) else f"`{clipped(write_term(term), MAX_TEXT)}`"


def _is_evaluable(term: Term) -> bool:
    """A string of one character is, and so is a list of one element."""
    if has_functor(term, CONS, 2):
        return not has_functor(term.args[1], CONS, 2)
    return term.name in _CONSTANTS if type(term) is Struct else type(term) is not str or len(term) == 1


def _sorts(state: State, term: Term) -> tuple[Sort, str]:
    """The sorts that a term may have, and what it is in words."""
    end = state.followed(term)[0]
    if (sort := sort_of(end)) is not None:
        return sort, in_words(end)
    known = state.facts(term)
    found = [(sorts, words) for needed, sorts, words in _SORTS if known & needed == needed]
    is_possible = all(sorts & found[0][0] for sorts, _ in found)
    return found[0] if found and is_possible else (EVERY_SORT, "")

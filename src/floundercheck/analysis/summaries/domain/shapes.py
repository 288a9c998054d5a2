"""A shape is what one clause tells another of a term: plain data, with no variables in it.

It is the term's facts, or a compound term of shapes, or a few ground terms that the program has written out.
Lists are folded into facts, after a few cells at most, and terms are cut at a fixed depth, so there are only
so many shapes.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from floundercheck.analysis.summaries.domain import joins
from floundercheck.analysis.summaries.domain.facts import (
    ATOM,
    COMPOUND,
    FREE,
    GROUND,
    LIST,
    NONVAR,
    NUMBER,
    PRIVATE,
    STRING,
    TEXT,
    UNBOUND,
    Facts,
    lasting,
    on_waking,
)
from floundercheck.analysis.summaries.domain.state import CHOICE, State
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, Var, stands_for_another, subterms, variant_key

MAX_DEPTH = 2
MAX_ARGUMENTS = 32
MAX_WRITTEN_SIZE = 60  # subterms


class Compound(NamedTuple):
    name: str
    args: "tuple[Shape, ...]"


class Written(NamedTuple):
    """One of some ground terms. With `step(up, succ). step(down, pred).`, this makes `G` known in
    `step(Way, G), call(G, X, Y)`."""

    facts: Facts
    keys: frozenset[object]
    terms: tuple[Struct, ...]


Shape: TypeAlias = Facts | Compound | Written
Shapes: TypeAlias = tuple[Shape, ...]

LIST_OF_COMPOUNDS = Compound(CONS, (COMPOUND, 0))  # as far as its first member shows


def of_call(state: State, terms: Sequence[Term], cells: int = 0) -> Shapes:
    """The shapes of a call's arguments, with the first `cells` of each list.

    The call may wake any goal that holds a variable of theirs.
    """
    state.disturb(terms)
    return _shapes(state, terms, cells)


def of_answer(state: State, terms: Sequence[Term], cells: int = 0) -> Shapes:
    """The shapes of the arguments as a clause leaves them. Only a whole argument can be watched."""
    if state.watched:
        ends = [state.followed(term) for term in terms]
        whole = [end for end, facts, _ in ends if facts & FREE]
        state.disturb([term for term, (end, _, _) in zip(terms, ends, strict=True) if whole.count(end) != 1])
    shapes = zip(terms, _shapes(state, terms, cells), strict=True)
    return tuple(
        [written(state, term, shape) or shape if _is_ground(shape) else shape for term, shape in shapes]
    )


def written(state: State, term: Term, facts: Shape = 0) -> Written | None:
    """The written ground terms that the term is one of, if it is known to be."""
    end, _, choice = state.followed(term)
    found: dict[object, Struct] = {}
    for each in choice.args if choice else (end,):
        if type(each) is not Struct or each.name == NIL or (each.args and not _is_small_and_ground(each)):
            return None
        found[written_key(each)] = each
    return Written(facts_of(facts), frozenset(found), tuple(found.values()))


def written_key(term: Struct) -> object:
    return variant_key(term) if term.args else term.name


def _is_small_and_ground(term: Struct) -> bool:
    parts = list(islice(subterms(term), MAX_WRITTEN_SIZE + 1))
    return len(parts) <= MAX_WRITTEN_SIZE and not any(type(part) is Var for part in parts)


def _shapes(state: State, terms: Sequence[Term], cells: int) -> Shapes:
    leaves: list[Term] = []
    outlines = [_cut(state, term, MAX_DEPTH, cells, leaves) for term in terms]
    if not any(outlines):
        return tuple(state.describe(leaves))
    described = iter(state.describe(leaves))
    return tuple([_filled(outline, described) for outline in outlines])


def _cut(state: State, term: Term, depth: int, cells: int, leaves: list[Term]) -> Compound | int:
    end, facts, _ = state.followed(term)
    if type(end) is Struct and depth and 0 < len(end.args) <= MAX_ARGUMENTS and facts & GROUND != GROUND:
        if end.name != CONS:
            return Compound(end.name, tuple([_cut(state, arg, depth - 1, cells, leaves) for arg in end.args]))
        if cells and len(end.args) == 2:
            first = _cut(state, end.args[0], depth - 1, 0, leaves)
            return Compound(CONS, (first, _cut(state, end.args[1], depth, cells - 1, leaves)))
    leaves.append(term)
    return 0


def _filled(outline: Shape, described: Iterator[Facts]) -> Shape:
    if type(outline) is not Compound:
        return next(described)
    return _compound(outline.name, tuple([_filled(arg, described) for arg in outline.args]))


def _compound(name: str, args: Shapes) -> Shape:
    """The shape of a compound term, or plain facts if those say as much."""
    shape = Compound(name, args)
    if all(map(_is_ground, args)):
        return GROUND | facts_of(shape)
    return shape if any(arg not in (0, PRIVATE) for arg in args) else facts_of(shape)


def _is_ground(shape: Shape) -> bool:
    return facts_of(shape) & GROUND == GROUND


def facts_of(shape: Shape) -> Facts:
    if type(shape) is int:
        return shape
    if type(shape) is Compound and shape.name == CONS:
        return LIST if facts_of(shape.args[1]) & LIST == LIST else NONVAR
    if type(shape) is Compound:
        return NONVAR if stands_for_another(shape.name, len(shape.args)) else COMPOUND
    assert type(shape) is Written
    return shape.facts


def holes(shape: Shape) -> object:
    """Where the shape has variables that are surely unbound; false if nowhere."""
    if type(shape) is Compound:
        return (shape.name, inner) if any(inner := tuple(map(holes, shape.args))) else False
    return type(shape) is int and bool(shape & FREE)


def keeping(shape: Shape, kept: Facts) -> Shape:
    """The shape with only some of its facts."""
    if type(shape) is Compound:
        shape = _compound(shape.name, tuple([keeping(arg, kept) for arg in shape.args]))
    return shape if type(shape) is Compound else facts_of(shape) & kept


def outline(shape: Shape) -> Shape:
    """The part of a shape that can make a goal go wrong: where it is unbound, or else its sort."""
    if type(shape) is Compound and holes(shape):
        return Compound(shape.name, tuple([outline(arg) if holes(arg) else 0 for arg in shape.args]))
    if type(shape) is Compound and shape.name == CONS and facts_of(shape.args[0]) & COMPOUND == COMPOUND:
        return LIST_OF_COMPOUNDS
    facts = facts_of(shape)
    for sort in (UNBOUND, NUMBER, LIST, ATOM | TEXT, STRING, COMPOUND, TEXT, ATOM):
        if facts & sort == sort:
            return sort
    return 0


def are_number_and_text(one: Shape, other: Shape) -> bool:
    """Whether one of them is a number and the other an atom or a string, as `none` in place of a count."""
    own, rival = facts_of(one), facts_of(other)
    return any(a & NUMBER == NUMBER and b & TEXT == TEXT for a, b in ((own, rival), (rival, own)))


def when_woken(shape: Shape) -> Shape:
    """What is left of a shape by the time that a delayed call is woken."""
    if type(shape) is Compound:
        return _compound(shape.name, tuple(map(when_woken, shape.args)))
    return on_waking(facts_of(shape))


def join(one: Shape, other: Shape) -> Shape:
    """A shape that both have. It is `one` itself if that will do."""
    if type(one) is Written and type(other) is Written:
        if other.keys <= one.keys:
            return one
        if len(keys := one.keys | other.keys) <= joins.MAX_CHOICES:
            new = (each for each in other.terms if written_key(each) not in one.keys)
            return Written(one.facts & other.facts, keys, (*one.terms, *new))
    if type(one) is Compound and type(other) is Compound:  # noqa: SIM102
        if one.name == other.name and len(one.args) == len(other.args):
            return _compound(one.name, tuple(map(join, one.args, other.args)))
    return facts_of(one) & facts_of(other)


def instance(state: State, shape: Shape) -> Term:
    """A new term of that shape."""
    if type(shape) is Compound:
        return Struct(shape.name, tuple([instance(state, arg) for arg in shape.args]))
    if type(shape) is Written and len(shape.terms) == 1:
        return shape.terms[0]
    var = Var()
    state.cells[var] = (facts_of(shape), Struct(CHOICE, shape.terms) if type(shape) is Written else None)
    return var


def take_answer(state: State, terms: Sequence[Term], shapes: Shapes) -> bool:
    """Takes in the shapes that a call leaves its arguments with; false if they cannot hold."""
    held: list[Var] = []
    for term, shape in zip(terms, shapes, strict=True):
        if shape == FREE:
            held += state.open([term])
        elif type(shape) is int and shape != UNBOUND and shape & GROUND != GROUND:
            state.release([term], shape & PRIVATE)
    if held:
        state.watch(held)
    for term, shape in zip(terms, shapes, strict=True):
        if type(shape) is int:
            if not state.learn(term, lasting(shape)):
                return False
        elif state.unify(term, instance(state, shape)) is False:
            return False
    return True

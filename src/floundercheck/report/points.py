"""What the summaries know at a line, in a programmer's words."""

from collections.abc import Iterator, Sequence
from functools import reduce

from floundercheck.analysis.summaries.domain import facts
from floundercheck.analysis.summaries.domain.shapes import Compound, Shape, Written, facts_of, join
from floundercheck.analysis.summaries.points import Point
from floundercheck.program.naming import argument_names
from floundercheck.report.excerpts import Excerpts
from floundercheck.report.terminal import Line
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import DICT
from floundercheck.syntax.wording import clipped, listed
from floundercheck.syntax.writer import write_atom, write_term

MAX_VALUES = 4
MAX_TERM_LENGTH = 60

_UNKNOWN = "anything"
# The first whose facts all hold describes a term.
_WORDS = (
    (facts.UNBOUND, "unbound"),
    (facts.FREE, "unbound and held by a waiting goal"),
    (facts.INTEGER, "an integer"),
    (facts.NUMBER, "a number"),
    (facts.ATOMIC | facts.LIST, "[]"),
    (facts.ATOMIC, "atomic"),
    (facts.GROUND | facts.LIST, "a ground list"),
    (facts.GROUND, "ground"),
    (facts.LAZY, "input that is read as it is needed"),
    (facts.FLAT | facts.LIST, "a list of ground or constrained terms"),
    (facts.LIST, "a list"),
    (facts.FLAT, "ground or constrained"),
    (facts.NONVAR, "bound"),
)


def point_lines(points: Sequence[Point]) -> Iterator[Line]:
    """For each goal, what holds in each way of calling its clause. Calls that agree are shown once."""
    by_goal: dict[Span, dict[tuple[str, ...], dict[str, None]]] = {}
    for point in points:
        ways = by_goal.setdefault(point.span, {})
        ways.setdefault(tuple(_said(point)), {})[_call(point)] = None
    for number, span in enumerate(sorted(by_goal, key=lambda span: span.start)):
        yield from [[]] * bool(number)
        yield [(f"{span.place}:", "bold"), " just before this goal"]
        yield from Excerpts([span.source]).lines(span.place, style="bold cyan")
        for said, calls in by_goal[span].items():
            for call in calls:
                yield ["  ", (call, "bold")]
            for each in said:
                yield [f"    {each}"]


def _said(point: Point) -> Iterator[str]:
    for name, known in point.variables.items():
        unbound = {in_words(shape): None for shape in known if facts_of(shape) & facts.FREE}
        others = [shape for shape in known if not facts_of(shape) & facts.FREE]
        ways = [*unbound, *([in_words(reduce(join, others))] if others else [])]
        yield f"{name} is {' on some path, and otherwise '.join(ways)}"
    if point.lacking:
        are = "is" if len(point.lacking) == 1 else "are"
        yield f"the goal raises an error where {listed(point.lacking, 'and')} {are} unbound"
    if not point.variables:
        yield "it is reached"


def _call(point: Point) -> str:
    summary, predicate = point.summary, point.summary.predicate
    if predicate is None:
        return "in this directive"
    names = argument_names(predicate)
    others = [name for position, name in enumerate(names) if position not in summary.closures]
    known = [f"{names[position]} is a known goal" for position in summary.closures]
    known += [
        f"{name} is {words}"
        for name, shape in zip(others, summary.pattern.shapes, strict=False)
        if (words := in_words(shape)) != _UNKNOWN
    ]
    return (
        f"in a call of {predicate} where {listed(known, 'and')}" if known else f"in any call of {predicate}"
    )


def in_words(shape: Shape) -> str:
    if type(shape) is Compound and shape.name == DICT:
        return (
            "a dict with ground values"
            if facts_of(shape.args[1]) & facts.GROUND == facts.GROUND
            else "a dict"
        )
    if type(shape) is Compound:
        return f"{write_atom(shape.name)}({', '.join(map(in_words, shape.args))})"
    if type(shape) is Written and len(shape.terms) <= MAX_VALUES:
        return listed([clipped(write_term(each), MAX_TERM_LENGTH) for each in shape.terms], "or")
    return next((words for needed, words in _WORDS if facts_of(shape) & needed == needed), _UNKNOWN)

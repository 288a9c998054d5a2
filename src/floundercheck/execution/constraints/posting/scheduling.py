"""`serialized/2`, `cumulative/1-2` and `disjoint2/1`."""

from itertools import combinations, permutations

from floundercheck.execution.constraints.domains import SUP, is_finite
from floundercheck.execution.constraints.network import Inconsistent
from floundercheck.execution.constraints.posting.arguments import integers, items, unknowns
from floundercheck.execution.constraints.posting.posting import Posting
from floundercheck.execution.constraints.posting.reification import impose
from floundercheck.execution.constraints.propagators.linear import Equal
from floundercheck.execution.constraints.propagators.scheduling import Cumulative, NoOverlap, Task
from floundercheck.execution.interpreter.errors import domain_error, instantiation_error
from floundercheck.execution.interpreter.values import EMPTY_LIST, deref
from floundercheck.execution.primitives.registry import integer
from floundercheck.syntax.terms import Struct, Term, has_functor, struct


def serialized(posting: Posting, starts: Term, durations: Term) -> None:
    lengths = integers(posting.machine, durations)
    variables = posting.variables(unknowns(posting.machine, starts))
    if len(lengths) != len(variables) or min(lengths, default=0) < 0:
        raise Inconsistent
    for (first, one), (second, other) in combinations(zip(variables, lengths, strict=True), 2):
        posting.add(NoOverlap(first, second, (one, other)))


def cumulative(posting: Posting, tasks: Term, options: Term = EMPTY_LIST) -> None:
    written = items(posting.machine, tasks)
    match items(posting.machine, options):
        case []:
            limit = 1
        case [Struct(name="limit", args=(given,))]:
            limit = integer(deref(given))
        case _:
            raise domain_error("cumulative_options_empty_or_limit", options)
    if written and (limit <= 0 or not all(has_functor(task, "task", 5) for task in written)):
        raise Inconsistent
    checked = [_task(posting, task) for task in written if type(task) is Struct]
    for _, _, use in checked:
        posting.network.bound(use, 0, SUP)
    posting.add(Cumulative(checked, limit))


def _task(posting: Posting, task: Struct) -> Task:
    start, duration, end, use = posting.variables(task.args[:4])
    posting.network.bound(duration, 1, SUP)
    posting.add(Equal([(1, start), (1, duration), (-1, end)], 0))
    posting.network.propagate()
    for variable in (end, start, duration):
        if not is_finite(variable.domain):
            raise instantiation_error(unbounded=variable.ref)
    return start, end, use


def disjoint2(posting: Posting, rectangles: Term) -> None:
    """Where one rectangle starts within another's extent on one axis, they are apart on the other."""
    written = items(posting.machine, rectangles)
    shapes = [each.args for each in written if type(each) is Struct and len(each.args) == 4]
    if len(shapes) < len(written) > 1:
        raise Inconsistent
    for shape in shapes:
        posting.variables(shape)
    for one, other in permutations(shapes, 2):
        for along, across in ((0, 2), (2, 0)):
            starts_within = struct(
                "#/\\",
                struct("#=<", one[along], other[along]),
                struct("#<", other[along], _end(one, along)),
            )
            before, after = (
                struct("#=<", _end(a, across), b[across]) for a, b in ((one, other), (other, one))
            )
            impose(posting, struct("#==>", starts_within, struct("#\\/", before, after)))


def _end(shape: tuple[Term, ...], axis: int) -> Term:
    return struct("+", shape[axis], shape[axis + 1])

"""How a variable came to be unbound: the branches, calls and clauses on a path that did not bind it."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from floundercheck.analysis.summaries.faults.records import Faults, Step, Unbinding
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Var, occurrences

MAX_HISTORIES = 4  # of one variable at one goal
MAX_DEPTH = 12  # of callees that hand it on to one another


class Gap(NamedTuple):
    """A place that leaves the variable unbound.

    For a call, `predicate` is the callee. Otherwise it is the callee that the place is in, if it is in one,
    and the variable is its argument at `position`.
    """

    kind: Literal["branch", "call", "clause"]
    span: Span
    predicate: Predicate | None = None
    position: int = 0
    clause: Clause | None = None
    part: str | None = None  # if only a part of the argument is unbound: what the head calls it, if anything
    is_singleton: bool = False  # the head names the variable, and nothing else in the clause has it


class History(NamedTuple):
    """One way for the variable to stay unbound. The `cause` is the gap at which it should have been bound."""

    gaps: tuple[Gap, ...] = ()
    cause: Gap | None = None
    route: tuple[Span, ...] = ()  # the branches, calls and clauses that a run has to take

    def then(self, other: "History") -> "History":
        return History(self.gaps + other.gaps, self.cause or other.cause, self.route + other.route)


def histories(steps: Sequence[Step]) -> list[History]:
    return list(islice(_along(steps, None, ()), MAX_HISTORIES))


def _along(steps: Sequence[Step], within: Gap | None, seen: tuple[Faults, ...]) -> Iterator[History]:
    """One history for each way through the first step that has a cause."""
    found = [History()]
    for step in steps:
        ways = list(islice(_of_step(step, within, seen), 1 if found[0].cause else MAX_HISTORIES))
        if not ways:
            return
        found = [before.then(way) for before in found for way in ways][:MAX_HISTORIES]
    yield from found


def _of_step(step: Step, within: Gap | None, seen: tuple[Faults, ...]) -> Iterator[History]:
    """The histories of the variable through one branch or call.

    A recursive call gives none, since it only leads to the gaps of another clause. Nor does a loop that binds
    the argument in its first turn, and leaves it alone if there is none.
    """
    assert step.span
    if not step.leaves_unbound:
        yield History(route=(step.span,))
    elif step.left is None:
        gap = within._replace(kind="branch", span=step.span) if within else Gap("branch", step.span)
        yield History((gap,), gap, (step.span,))
    elif (callee := step.left[0]) not in seen and not callee.binds_in_first_turn(step.left[1]):
        position = step.left[1]
        call = History((Gap("call", step.span, callee.predicate, position),), None, (step.span,))
        if len(seen) >= MAX_DEPTH:
            yield call
            return
        inner = [
            call.then(history)
            for path in callee.paths.unbinding.get(position, ())
            for history in islice(_of_clause(callee, position, path, (*seen, callee)), MAX_HISTORIES)
        ]
        yield from sorted(inner, key=lambda history: not history.cause)


def _of_clause(callee: Faults, position: int, path: Unbinding, seen: tuple[Faults, ...]) -> Iterator[History]:
    """The histories through one clause of a callee that leaves the argument unbound.

    The clause is the cause if other clauses bind the argument, or if it has the variable as a singleton.
    """
    if not (callee.is_as_written and path.clause and path.clause.span):
        yield from _along([step for step in path.steps if step.left], None, seen)
        return
    part = None if path.is_whole else path.variable.name if path.variable else "_"
    is_singleton = path.variable in singletons(path.clause)
    gap = Gap("clause", path.clause.span, callee.predicate, position, path.clause, part, is_singleton)
    is_cause = position in callee.bound or is_singleton
    for history in _along(path.steps, gap, seen):
        own = (
            History((), None, (gap.span,))
            if history.cause
            else History((gap,), gap if is_cause else None, (gap.span,))
        )
        yield own.then(history)


def singletons(clause: Clause | None) -> set[Var]:
    """The variables that a clause has just once, though their names do not say so."""
    counts = occurrences(*clause.args, clause.body) if clause else {}
    return {
        variable for variable, count in counts.items() if count == 1 and not variable.name.startswith("_")
    }

"""A candidate is a path from a predicate or a goal to a fault of modes or types."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from floundercheck.analysis.summaries.domain.facts import Facts
from floundercheck.analysis.summaries.faults.gaps import History, singletons
from floundercheck.analysis.summaries.faults.records import Fault
from floundercheck.graphs import breadth_first
from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Term, Var, functor_names


class Query(NamedTuple):
    """A goal to start from. Its variables are unbound, but for the `inputs`, of which little is `known`."""

    goal: Term
    module: str
    span: Span
    inputs: frozenset[Var] = frozenset()
    known: tuple[tuple[Var, Facts], ...] = ()


class Candidate(NamedTuple):
    """A path from `start` to a fault."""

    start: Predicate | Query
    calls: tuple[Span, ...]  # from there to the clause in which the fault is manifest
    chain: tuple[Fault, ...]  # in that clause, and then in each that the variable is passed to
    history: History
    is_sure: bool  # every path that comes to the first of `chain` goes wrong, whoever calls `start`

    @property
    def is_forgotten_result(self) -> bool:
        """Whether a clause names a result and never binds it, and its caller then needs that very result."""
        cause, first = self.history.cause, self.chain[0]
        is_direct = len(self.history.gaps) == 2 and len(self.chain) == 1 and not self.calls
        return (
            bool(cause and cause.is_singleton)
            and is_direct
            and first.use.raises
            and not first.is_unless_input
        )

    @property
    def is_forgotten_input(self) -> bool:
        """Whether a singleton variable is passed, on every path, to a clause that cannot do without it."""
        first, *rest = self.chain
        is_needed = first.use.raises and bool(rest) and all(each.is_on_every_path for each in self.chain)
        return is_needed and not self.calls and first.variable in singletons(first.clause)

    @property
    def route(self) -> tuple[Span, ...]:
        """The clauses, branches and goals on the path, in order."""
        spans: list[Span | None] = [*self.calls]
        for fault in self.chain:
            turns = self.history.route if fault is self.chain[0] else [step.span for step in fault.steps]
            spans += [fault.clause.span if fault.clause else None, *turns, fault.span]
        return tuple(filter(None, spans))


def chain_of(fault: Fault) -> tuple[Fault, ...] | None:
    """The shortest way from a fault down to the use, if possible one that keeps to the mode of the call."""
    chains: dict[Fault, tuple[Fault, ...]] = {fault: (fault,)}

    def inner(outer: Fault) -> Iterator[Fault]:
        for each in outer.inner[0].paths.latent.get(outer.inner[1], ()) if outer.inner else ():
            chains.setdefault(each, (*chains[outer], each))
            yield each

    found = (chains[each] for each in breadth_first([fault], inner) if each.inner is None)
    return min(found, key=lambda chain: any(each.is_for_other_mode for each in chain[1:]), default=None)


def is_meant_by_callee(chain: Sequence[Fault]) -> bool:
    """Whether the callee shows that it is meant to get this argument unbound, though some path needs it.

    It computes the argument in another direction, or it is a loop whose first turn replaces a placeholder.
    """
    fault = chain[0]
    if not (fault.inner and fault.use.kind == "unbound"):
        return False
    (callee, need), inner = fault.inner, chain[1]
    is_placeholder = bool(fault.variable and fault.variable.name.startswith("_"))
    is_turn = bool(
        callee.predicate and inner.clause and callee.predicate.name in functor_names(inner.clause.body)
    )
    if is_placeholder and not is_turn and callee.binds_in_first_turn(need.position[0]):
        return True
    return need.position[0] in callee.computed and all(each.is_argument for each in chain[1:])


def own_part(chain: Sequence[Fault]) -> int:
    """Where in the chain a clause needs a part of a result that it is itself building; 0 if none does."""
    is_result = False
    for n, (outer, inner) in enumerate(pairwise(chain), 1):
        assert outer.inner
        callee, (_, position) = outer.inner
        is_result = is_result or (len(position) == 1 and position[0] in callee.computed)
        if is_result and inner.span and not inner.is_argument:
            return n
    return 0

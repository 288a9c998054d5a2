"""The modes that a predicate is likely meant for, where nobody has declared one."""

from collections.abc import Iterator
from contextlib import suppress

from floundercheck.analysis.summaries.domain.facts import UNBOUND
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.arguments import Role, Usages
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.domain.space import OverBudget
from floundercheck.program.core.predicates import Predicate


class ProgramUsage:
    """A program's calls and the usage of its arguments. `table` has the precision "patterns".

    Each caller may take `steps` to show how it calls a predicate.
    """

    def __init__(self, table: Summaries, steps: int) -> None:
        self.program = table.program
        self.table = table
        self.graph = CallGraph(table)
        self.arguments = Usages(table)
        self._steps = steps

    def likely_outputs(self, predicate: Predicate) -> Iterator[tuple[frozenset[int], bool]]:
        """For each likely mode, the arguments that are unbound at the call, and whether that is tentative.

        What the predicate gives a domain, labels or computes is surely an output. Its last argument may be
        one, and so may any that the program itself passes unbound. If the last is a copy, the original may be
        one too, since a ground term needs no copy.
        """
        roles = self.arguments.of(predicate).roles
        last = len(roles) - 1
        sure = frozenset(n for n, role in enumerate(roles) if _is_output(role, is_last=n == last))
        possible = frozenset(n for n, role in enumerate(roles) if Role.INPUT not in role) | sure
        yield sure, False
        yield sure | (possible & {last}), True
        if last in (copied := {n for n in possible if Role.COPIED in roles[n]}):
            yield sure | copied, True
        for unbound in sorted(set(self._passed_unbound(predicate)), key=sorted):
            yield unbound & possible, not unbound & possible <= sure

    def _passed_unbound(self, predicate: Predicate) -> Iterator[frozenset[int]]:
        for caller in self.graph.callers(predicate):
            with suppress(OverBudget):
                for callee in self.table.relation(caller, self._steps).callees():
                    if callee.predicate is predicate:
                        positions = (n for n in range(predicate.arity) if n not in callee.closures)
                        shapes = zip(positions, callee.pattern.shapes, strict=False)
                        yield frozenset(n for n, shape in shapes if shape == UNBOUND)


def _is_output(role: Role, *, is_last: bool) -> bool:
    if role & (Role.DOMAIN | Role.LABELLED):
        return True
    return Role.COMPUTED in role and (is_last or Role.INPUT not in role)

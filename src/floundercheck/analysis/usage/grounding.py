"""Which arguments a predicate leaves ground, for a run that lets a stand-in take its place."""

from floundercheck.analysis.summaries.domain.facts import GROUND
from floundercheck.analysis.summaries.domain.shapes import facts_of
from floundercheck.analysis.summaries.rules import query_rule
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.space import OverBudget
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.schedule import Schedule
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import Struct, Var

MAX_STEPS = 200_000


class Grounding:
    def __init__(self, table: Summaries) -> None:
        self._table = table.written.refined("patterns")
        self._schedule = Schedule(table.program)

    def on_success(self, predicate: Predicate, given: frozenset[int]) -> frozenset[int] | None:
        """The arguments that every answer has ground, if those `given` are.

        None unless that is all there is to know of a call: it can succeed, and changes no table.
        """
        if not predicate.clauses or any(map(self._schedule.may_change_database, predicate.clauses)):
            return None
        args = tuple(Var() for _ in range(predicate.arity))
        rule = query_rule(self._table.program, Struct(predicate.name, args), predicate.module, None)
        start = {arg: GROUND if at in given else 0 for at, arg in enumerate(args)}
        try:
            answers = self._table.question(rule, start, MAX_STEPS).gives
        except (OverBudget, InputError):
            return None
        ground = (at for at in range(len(args)) if all(facts_of(e[at]) & GROUND == GROUND for e in answers))
        return frozenset(ground) if answers else None

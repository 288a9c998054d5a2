"""Runs that confirm a fault which the analysis suspects, or else dismiss it."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeAlias

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.execution.stand_ins.calls import Calls
from floundercheck.execution.stand_ins.search import StandInSearch
from floundercheck.execution.witness.leads import Lead, Shown
from floundercheck.execution.witness.narrowing import Inputs, Narrower
from floundercheck.execution.witness.routes import Router
from floundercheck.execution.witness.watching import Watcher
from floundercheck.execution.witness.witness import Witness, pasteable
from floundercheck.program.call_graph import CallGraph
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Struct, Term, Var, map_variables

__all__ = ["DirectedRuns", "Grounds", "Lead", "Shown"]

# Given a predicate and its ground arguments: those that are ground once it succeeds, or None if not known.
Grounds: TypeAlias = Callable[[Predicate, frozenset[int]], frozenset[int] | None]

MAX_ANSWERS = 4


class DirectedRuns:
    def __init__(self, program: Program, grounds: Grounds | None = None) -> None:
        self._program = program
        self._router = Router(CallGraph(program))
        self._narrower = Narrower(program, self._router)
        self._search = StandInSearch(program)

    def attempt(self, lead: Lead, steps: int) -> Shown | None:
        """A run that shows the lead's fault, if one is found within about so many steps."""
        module = lead.goal[1] if lead.goal else lead.predicate.module
        shown = (self._exact(lead, goal, module, steps // 4) for goal in self._goals(lead, steps // 4))
        return next(filter(None, shown), None)

    def _goals(self, lead: Lead, steps: int) -> Iterator[Term]:
        if lead.goal:
            yield lead.goal[0]
            return
        predicate = lead.predicate
        goal = Struct(predicate.name, tuple(Var() for _ in range(predicate.arity)))
        unknown = [arg for at, arg in enumerate(goal.args) if at not in lead.outputs]
        route = self._router.route(predicate, [span.place for span in (*lead.route, lead.site)])
        found = self._narrower.along(
            route, Inputs(goal, predicate.module, unknown, ()), steps, lambda _: None
        )
        heads = [Struct(predicate.name, clause.args) for clause in predicate.clauses[:4]]
        for each in (*found, *heads):
            assert type(each) is Struct
            for filler in (1, Struct("a"), Struct("[]")):
                args = [map_variables(arg, lambda _, value=filler: value) for arg in each.args]  # type: ignore[misc]
                yield each.with_args(Var() if at in lead.outputs else arg for at, arg in enumerate(args))

    def _exact(self, lead: Lead, goal: Term, module: str, steps: int) -> Shown | None:
        calls, watcher = Calls(), Watcher(lead)
        trial = calls.start(self._search.choose(goal, module, steps))
        run = Interpreter(self._program, watcher.handlers(calls.handlers)).run(
            goal, module, steps=steps, trace=lead.kind == "waits"
        )
        text, witness, answers = pasteable(self._program, goal, module), None, 0
        for answer in islice(run, MAX_ANSWERS):
            if lead.kind == "waits" and any(lead.site in (e.span, *e.calls) for e in answer.pending):
                witness = Witness(goal, module, text, answer, answers + 1, tuple(run.incidents))
            if witness or watcher.sighting:
                break
            answers += 1
        stand_ins = tuple(trial.stand_ins.values())
        if not (witness or watcher.sighting) or any(each.basis == "guess" for each in stand_ins):
            return None
        spans, error, caught = watcher.sighting or ((lead.site,), None, False)
        return Shown(lead, goal, module, text, stand_ins, error, caught, spans, witness, answers)

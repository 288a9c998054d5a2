"""The database that a run begins with: what the program's directives leave in it."""

from collections.abc import Sequence
from functools import cached_property

from floundercheck.execution.interpreter.code import Code
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.main_loop import solve
from floundercheck.execution.interpreter.procedures import Database
from floundercheck.program.assertions import ASSERTS
from floundercheck.program.call_graph import CallGraph
from floundercheck.program.core.goals import Call, MetaCall, subgoals
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Clause, Directive, Predicate
from floundercheck.program.search_path import LOADING_DIRECTIVES
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import CONS, Term

DIRECTIVE_STEPS = 50_000  # for all of them together

_CHANGING = {
    *ASSERTS,
    *LOADING_DIRECTIVES - {CONS},
    *("retract", "retractall", "abolish", "erase", "dynamic", "db_attach"),
    *("nb_setval", "b_setval", "nb_linkval", "flag", "set_flag", "bb_put"),
}


class Startup:
    def __init__(self, code: Code) -> None:
        self._code = code
        loading = (each for each in code.program.directives if each.phase != "main")
        self._directives = sorted(loading, key=lambda each: each.phase == "after_load")
        self._results: dict[int, Database | str] = {}

    def database_for(self, goal: Term) -> Database:
        """A goal that is itself a directive's comes after only the directives before it."""
        own = (index for index, each in enumerate(self._directives) if each.body is goal)
        count = next(own, len(self._directives))
        if count not in self._results:
            self._results[count] = self._run(self._directives[:count])
        if isinstance(result := self._results[count], str):
            raise Unmodelled(result)
        return result

    @deep_recursion()
    def _run(self, directives: Sequence[Directive]) -> Database | str:
        """The database after these directives, or why it is not known."""
        machine = Machine(self._code, DIRECTIVE_STEPS, Database, tracing=False)
        for directive in directives:
            place = f" at {directive.span.place}" if directive.span else ""
            unknown = f"the database may have been changed by the directive{place}"
            try:
                machine.start(self._code.program.body(directive), {})
                solve(machine)
            except Thrown:
                pass  # Prolog prints a warning and goes on loading
            except (OutOfSteps, Unmodelled, InputError):
                if self._may_change_database(directive):
                    return unknown
                machine.fuel = max(machine.fuel, DIRECTIVE_STEPS // 10)
                machine.one_outcome = f"the directive{place} is taken to leave the database as it is"
            seen = [each.clauses[-1] for each in machine.database.procedures if each.clauses]
            if not all(_loaded_before(clause, directive) for clause in seen):
                return unknown
        machine.database.one_outcome = machine.one_outcome
        return machine.database

    def _may_change_database(self, directive: Directive) -> bool:
        """Whether it may reach a built-in that does, or a predicate of which nothing is known."""
        program = self._code.program
        called = self._graph.reached(self._graph.named_in(directive.body, directive.module))
        if any(predicate.opaque for predicate in called):
            return True
        for clause in (directive, *(clause for predicate in called for clause in predicate.clauses)):
            if not _CHANGING.isdisjoint(clause.names):
                return True
            for goal in subgoals(program.body(clause)):
                if type(goal) is MetaCall or (type(goal) is Call and not self._is_known(goal.predicate)):
                    return True
        return False

    def _is_known(self, predicate: Predicate) -> bool:
        return predicate.builtin or predicate in self._own

    @cached_property
    def _own(self) -> set[Predicate]:
        return set(self._code.program.predicates)

    @cached_property
    def _graph(self) -> CallGraph:
        return CallGraph(self._code.program)


def _loaded_before(clause: Clause, directive: Directive) -> bool:
    if not (clause.span and directive.span and clause.span.source is directive.span.source):
        return False
    return clause.span.start < directive.span.start or directive.phase == "after_load"

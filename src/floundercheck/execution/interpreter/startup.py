"""The database that a run begins with: what the program's directives leave in it."""

from dataclasses import dataclass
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
KEPT_LOADS = 4  # directives are checked in the order of the text, which mixes those of each phase

_CHANGING = {
    *ASSERTS,
    *LOADING_DIRECTIVES - {CONS},
    *("retract", "retractall", "abolish", "erase", "dynamic", "db_attach"),
    *("nb_setval", "b_setval", "nb_linkval", "flag", "set_flag", "bb_put"),
}


@dataclass(slots=True)
class _Load:
    """A load that has paused after `count` directives, so that it need not start again for a later goal."""

    machine: Machine
    count: int = 0
    unknown: str | None = None  # why its database is not known


class Startup:
    def __init__(self, code: Code) -> None:
        self._code = code
        loading = (each for each in code.program.directives if each.phase != "main")
        self._directives = sorted(loading, key=lambda each: each.phase == "after_load")
        self._positions = {id(each.body): n for n, each in reversed(list(enumerate(self._directives)))}
        self._loads: list[_Load] = []

    def database_for(self, goal: Term) -> Database:
        """Returns the database that the goal starts with, to be copied at once.

        A goal that is itself a directive's comes after only the directives before it.
        """
        count = self._positions.get(id(goal), len(self._directives))
        behind = [each for each in self._loads if each.count <= count]
        if not behind:
            behind = [_Load(Machine(self._code, DIRECTIVE_STEPS, Database, tracing=False))]
            self._loads = [*self._loads[1 - KEPT_LOADS :], *behind]
        load = max(behind, key=lambda each: each.count)
        while load.count < count and not load.unknown:
            load.unknown = self._run(load.machine, self._directives[load.count])
            load.count += 1
        if load.unknown:
            raise Unmodelled(load.unknown)
        load.machine.database.one_outcome = load.machine.one_outcome
        return load.machine.database

    @deep_recursion()
    def _run(self, machine: Machine, directive: Directive) -> str | None:
        """Runs one directive. If the database is not known after it, returns why."""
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
        return None if all(_loaded_before(clause, directive) for clause in seen) else unknown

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

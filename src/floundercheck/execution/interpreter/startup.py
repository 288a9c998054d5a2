"""The database that a run begins with: what the program's directives leave in it."""

import re
from collections.abc import Sequence

from floundercheck.execution.interpreter.code import Code
from floundercheck.execution.interpreter.errors import OutOfSteps, Thrown, Unmodelled
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.main_loop import solve
from floundercheck.execution.interpreter.procedures import Database
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import Term

DIRECTIVE_STEPS = 50_000  # for all of them together

_AFTER_LOADING = re.compile(r"[:?]-\s*initialization\b(?!.*,\s*now\s*\)\s*\.?\Z)", re.DOTALL)
_AS_SCRIPT = re.compile(r"[:?]-\s*initialization\b.*,\s*main\s*\)\s*\.?\Z", re.DOTALL)


class Startup:
    def __init__(self, code: Code) -> None:
        self._code = code
        loading = (each for each in code.program.directives if not _is(_AS_SCRIPT, each))
        self._directives = sorted(loading, key=lambda each: _is(_AFTER_LOADING, each))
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
    def _run(self, directives: Sequence[Clause]) -> Database | str:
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
                return unknown
            seen = [each.clauses[-1] for each in machine.database.procedures if each.clauses]
            if not all(_loaded_before(clause, directive) for clause in seen):
                return unknown
        return machine.database


def _is(form: re.Pattern[str], directive: Clause) -> bool:
    return bool(directive.span and form.match(directive.span.text))


def _loaded_before(clause: Clause, directive: Clause) -> bool:
    if not (clause.span and directive.span and clause.span.source is directive.span.source):
        return False
    return clause.span.start < directive.span.start or _is(_AFTER_LOADING, directive)

"""Which caveats bear on a call or a clause, so that a verdict lists only those that it can reach."""

from collections.abc import Iterable
from functools import cached_property

from floundercheck.program.core.caveats import Scope
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.core.signatures import Act
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note

# These built-ins show what is defined, so they can tell any difference in any predicate.
_REFLECTING = frozenset({"clause", "rule", "nth_clause", "current_predicate", "predicate_property"})
# These read the state of a run, though their signatures say of no term that it is fetched.
_READING_STATE = frozenset({"retract", "retractall", "get_flag", "flag", "setting", "current_op"})


class CaveatScopes:
    """A verdict has the `common` caveats, and those of each call and clause that it can reach."""

    def __init__(self, program: Program) -> None:
        self._program = program
        scopes = {note: caveat.scope() for note, caveat in program.caveats_by_note.items()}
        self.common = [caveat for caveat, scope in scopes.items() if scope is None]
        self.narrow = {each: self._completed(scope) for each, scope in scopes.items() if scope is not None}
        self._of_call: dict[Predicate, list[Note]] = {}

    def of_call(self, predicate: Predicate) -> list[Note]:
        """The caveats that may change which clauses the predicate has, or what it reads."""
        if predicate not in self._of_call:
            self._of_call[predicate] = [
                caveat for caveat, scope in self.narrow.items() if self._holds(scope, predicate)
            ]
        return self._of_call[predicate]

    def of_clause(self, clause: Clause) -> list[Note]:
        """The caveats that may change the goals of a clause, a directive or a question."""
        return [caveat for caveat, scope in self.narrow.items() if _has_clause(scope, clause)]

    def may_rewrite(self, predicate: Predicate, caller: Clause) -> bool:
        """Whether a caveat may give the predicate clauses, or change the clause that calls it."""
        return bool(self.common) or any(
            predicate.name in scope.names or predicate.module in scope.modules or _has_clause(scope, caller)
            for scope in self.narrow.values()
            if not scope.is_about_libraries
        )

    def _holds(self, scope: Scope, predicate: Predicate) -> bool:
        if predicate.name in scope.names or (predicate.builtin and predicate.name in _REFLECTING):
            return True
        if scope.state and self._reads_state(predicate):
            return True
        if predicate.builtin:
            return scope.libraries and predicate.is_indexed
        return predicate.module in scope.modules or (scope.libraries and predicate not in self._program.own)

    def _reads_state(self, predicate: Predicate) -> bool:
        is_open = predicate.dynamic or predicate.multifile or not predicate.defined
        if is_open or predicate in self._program.assertions:
            return True
        fetches = predicate.signature and predicate.signature.acted_on(Act.FETCHES)
        return bool(fetches) or (predicate.builtin and predicate.name in _READING_STATE)

    def _completed(self, scope: Scope) -> Scope:
        """The scope, with the program's state added if its code may run, and change that, before any goal."""
        is_run = scope.state or scope.libraries or any(_has_clause(scope, each) for each in self._run_first)
        return scope._replace(state=is_run)

    @cached_property
    def _run_first(self) -> Iterable[Clause]:
        """The directives, the code of the tests, and what they lead to."""
        units = {test.unit.module for test in self._program.tests}
        tests = (clause for clause in self._program.clauses if clause.module in units)
        directives = (each for each in self._program.directives if each.phase != "main")
        return self._program.reached_by_name([*directives, *tests])


def _has_clause(scope: Scope, clause: Clause) -> bool:
    return clause.module in scope.modules or not scope.names.isdisjoint(clause.names)

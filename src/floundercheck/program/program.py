"""A whole program, and which predicate each name means in each of its modules."""

from collections.abc import Sequence

from floundercheck.program.compile.clauses import forwarding_clause
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.dialects import Dialect
from floundercheck.program.core.goals import Goal
from floundercheck.program.core.modules import Key, Module
from floundercheck.program.core.predicates import SYSTEM, USER, Clause, Directive, Predicate
from floundercheck.program.library.library import Library
from floundercheck.program.search_path import Finder
from floundercheck.program.unit_tests import UnitTest
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import Diagnostic, Note, Source
from floundercheck.syntax.reader import Syntax
from floundercheck.syntax.terms import Struct


class Program:
    """Filled in by `loader.load`. Its lists hold what is the program's own, and nothing of its libraries."""

    def __init__(self, dialect: Dialect, directories: Sequence[str] = (), files: Files | None = None) -> None:
        self.dialect = dialect
        self.library = Library(dialect.name)
        self.finder = Finder(dialect, self.library, directories, files or Files())
        self.sources: list[Source] = []
        self.diagnostics: list[Diagnostic] = []
        self.caveats: list[Note] = []  # what may make the whole reading wrong
        self.predicates: list[Predicate] = []  # the defined ones, in source order
        self.exported: set[Predicate] = set()
        self.directives: list[Directive] = []
        self.tests: list[UnitTest] = []  # those of plunit, in source order
        self.declared_modes: list[tuple[str, Struct]] = []
        self.main_module = USER
        self.modules = {USER: Module(USER, Syntax(dialect.name))}
        self.loaded_libraries: list[str] = []  # the names in its own files' `library(Name)`
        self._resolved: dict[tuple[str, str, int], Predicate] = {}
        self._unknown: dict[tuple[str, Key], Predicate] = {}
        self._bodies: dict[Clause, Goal] = {}

    @property
    def clauses(self) -> list[Clause]:
        """Those of its own predicates, and its directives."""
        return [*(clause for predicate in self.predicates for clause in predicate.clauses), *self.directives]

    def syntax(self, module: str) -> Syntax:
        return self.modules.get(module, self.modules[USER]).syntax

    def body(self, clause: Clause) -> Goal:
        goal = self._bodies.get(clause)
        if goal is None:
            goal = compile_goal(self, clause.body, clause.module, clause.span, head=clause.args)
            self._bodies[clause] = goal
        return goal

    def resolve(self, module: str, name: str, arity: int) -> Predicate:
        """What a call in `module` runs: its own predicate, an imported one, `user`'s, or a built-in."""
        predicate = self._resolved.get((module, name, arity))
        if predicate is None:
            predicate = self._resolved[module, name, arity] = self._look_up(module, (name, arity))
        return predicate

    def _look_up(self, name: str, key: Key) -> Predicate:
        home = self.modules.get(name)
        if name == SYSTEM or (home is None and self.library.provides(name.replace("dcg_", "dcg/"))):
            return self._built_in(key) or self._undefined(name, key)
        module: Module | None = home or self.modules[USER]
        seen, may_be_imported = set(), False
        while module and (module, key) not in seen:
            seen.add((module, key))
            if predicate := module.definition(key):
                rival = self.library.lookup(*key) if may_be_imported else None
                return _standing_for_both(predicate, rival) if rival else predicate
            if module.missing:
                return self._undefined(module.name, key)
            if origin := next(module.origins(key), None):
                _, module, key = origin
                name = module.name
            else:
                may_be_imported |= any(link.everything and link.origin.built_in for link in module.imports)
                module = module.parent
        return self._built_in(key) or self._undefined(name, key)

    def _built_in(self, key: Key) -> Predicate | None:
        additions = self.modules.get(SYSTEM)
        return self.library.lookup(*key) or (additions.definition(key) if additions else None)

    def _undefined(self, module: str, key: Key) -> Predicate:
        return self._unknown.setdefault((module, key), Predicate(module, *key))


def _standing_for_both(inherited: Predicate, built_in: Predicate) -> Predicate:
    """For where a built-in library that is imported whole may or may not export the name."""
    name, arity, span = inherited.name, inherited.arity, inherited.span
    return Predicate(
        inherited.module,
        name,
        arity,
        [forwarding_clause(arity, module, name, span) for module in (inherited.module, SYSTEM)],
        meta_arguments=tuple(sorted({*inherited.meta_arguments, *built_in.meta_arguments})),
        uncertain=True,
        span=span,
    )

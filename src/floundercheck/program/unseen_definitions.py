"""Whether a predicate that a program for SWI-Prolog lacks could be defined in a way that is not seen.

Every doubt counts, since a predicate for which there is none is reported as missing.
"""

import os
import re
from collections.abc import Iterable
from functools import cached_property

from floundercheck.graphs import reachable
from floundercheck.program.assertions import ASSERTS, MAKE_DYNAMIC
from floundercheck.program.caveat_scopes import CaveatScopes
from floundercheck.program.compile.compiler import is_connective
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.dialects import SWI, initial_syntax
from floundercheck.program.core.modules import Key, Module
from floundercheck.program.core.predicates import USER, Clause, Predicate
from floundercheck.program.library.index import swi_names
from floundercheck.program.library.traits import all_tables
from floundercheck.program.load.expansions import EXPANSION_HOOKS
from floundercheck.program.program import Program
from floundercheck.program.project import Project
from floundercheck.program.search_path import LOADING_DIRECTIVES, FileName, declared_module, loaded_names
from floundercheck.store.inputs import observed
from floundercheck.syntax.places import Diagnostic, Source, once_per_source
from floundercheck.syntax.prescan import linking_directives
from floundercheck.syntax.reader import Reader
from floundercheck.syntax.terms import CONS, Struct, Term, functor_names, has_functor, subterms

# A program that calls one of these may get any predicate, or may not mind calling one that it lacks.
_ADDING = (LOADING_DIRECTIVES - {CONS, "include", "lib"}) | {"qload", "qcompile", "import", "unknown"}
_ADDING |= {"use_foreign_library", "load_foreign_library", "open_shared_object", "load_foreign_resource"}
_ADDING |= {"compile_predicates", "db_attach", "add_import_module", "attach_packs", "pce_begin_class"}
# The predicates that these name are made by them, or are known not to be there always.
_NAMING = ASSERTS | MAKE_DYNAMIC | {"retract", "retractall", "multifile", "discontiguous", "table", "clause"}
_NAMING |= {"current_predicate", "predicate_property", "existence_error", "chr_constraint", "persistent"}
_NECKS = {":-": 0, "=>": 0, "-->": 2, "==>": 2}  # how many arguments each adds to the head


class UnseenDefinitions:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[Predicate, bool] = {}

    def may_define(self, predicate: Predicate, caller: Clause) -> bool:
        if predicate not in self._known:
            self._known[predicate] = self._may_be_there(predicate)
        return self._known[predicate] or self._scopes.may_rewrite(predicate, caller)

    def _may_be_there(self, predicate: Predicate) -> bool:
        program, key = self._program, predicate.key
        home = program.modules.get(predicate.module)
        return (
            home is None
            or predicate.name.startswith("$")
            or f"{predicate}" in swi_names()
            or self._may_get_any
            or not self._is_known(home)
            or predicate in program.assertions
            or self._may_be_asserted(predicate)
            or predicate in program.assumed
            or predicate.name in self._named
            or (program.assertions.may_make_dynamic(predicate) and predicate.name in self._atoms)
            or (program.dialect_is_a_default and any(each.has(*key) for each in all_tables()))
            or self._is_in_other_file(predicate)
        )

    def _may_be_asserted(self, predicate: Predicate) -> bool:
        """Whether an assert of a term that is not written out may define it.

        A name that has written clauses in the module is taken to be code, and not that of such a table.
        """
        program = self._program
        if not program.assertions.unknown:
            return False
        namesakes = (each for each in program.predicates if each.name == predicate.name and each.clauses)
        return not any(not e.dynamic and program.resolve(predicate.module, *e.key) is e for e in namesakes)

    def may_replace(self, predicate: Predicate) -> bool:
        """Whether a file that this program does not load may add to the predicate, or take its place."""
        project = self._program.finder.context.project
        is_shared = predicate.module == USER or (predicate.builtin and not predicate.has_trait("iso"))
        if project is None or not is_shared or not (paths := project.with_head(predicate.name)):
            return False
        plain = [each for each in _suppliers(project, predicate.key, ()) if each in paths]
        return self._has_unloaded(plain)

    def may_depend_on_loading(self, predicate: Predicate) -> bool:
        """Whether a script that is not in sight could supply it, by loading some other file first."""
        program = self._program
        is_exported = any(each.key == predicate.key for each in program.exported)
        if program.assertions.unknown or is_exported or program.library.exporting(predicate.key):
            return True
        return self.has_unloaded_expansion

    def is_shared_with_unknown_library(self, source: Source) -> bool:
        """Whether another program consults the file, and imports all of a library that was not found.

        The file has no module of its own, so it sees whatever that library exports.
        """
        finder = self._program.finder
        if (project := finder.context.project) is None or declared_module(source, SWI):
            return False

        def found(name: FileName, loader: str) -> str | None:
            path = finder.find(name, loader) or finder.guess(name, loader)
            return path and finder.files.real_path(path)

        own = finder.files.real_path(source.path)
        for loader in (each for each in _loaders(project, _stem(source.path)) if self._has_unloaded([each])):
            names = list(
                loaded_names([e for e in finder.outline(loader) if len(e.args) == 1 or e.name == CONS])
            )
            libraries = (e for e in names if e.alias and not (finder.is_built_in(e) or finder.standard(e)))
            if any(found(e, loader) == own for e in names) and not all(found(e, loader) for e in libraries):
                return True
        return False

    @cached_property
    def has_unloaded_expansion(self) -> bool:
        """Whether a file of the project that this program does not load has a hook that rewrites code."""
        project = self._program.finder.context.project
        paths = [path for name in EXPANSION_HOOKS for path in project.with_head(name)] if project else []
        return self._has_unloaded(paths)

    def _has_unloaded(self, paths: Iterable[str]) -> bool:
        loaded = {os.path.realpath(source.path) for source in self._program.sources}
        return not loaded.issuperset(map(self._program.finder.files.real_path, paths))

    @cached_property
    def _scopes(self) -> CaveatScopes:
        return CaveatScopes(self._program)

    @cached_property
    def _may_get_any(self) -> bool:
        program = self._program
        clauses = [*program.clauses, *program.library_directives]
        return (
            bool(program.diagnostics)
            or "unknown" in program.flags
            or any(name.startswith("dialect") for name in program.loaded_libraries)
            or ("exception", 3) in program.modules[USER].predicates
            or any(_adds_code(program, each) for each in clauses)
        )

    @cached_property
    def _named(self) -> set[str]:
        clauses = [each for each in self._program.clauses if not _NAMING.isdisjoint(each.names)]
        return _named_in(*(each.body for each in clauses), *self._program.conditions)

    @cached_property
    def _atoms(self) -> set[str]:
        """The names that a goal such as `dynamic(Name/Arity)` may get."""
        terms = (term for each in self._program.clauses for term in subterms(*each.args, each.body))
        return {term.name for term in terms if type(term) is Struct and not term.args}

    @cached_property
    def _own_modules(self) -> set[str | None]:
        program = self._program
        declared = (declared_module(source, SWI) for source in program.sources)
        return {USER, *declared, *(test.unit.module for test in program.tests)}

    def _is_known(self, home: Module) -> bool:
        """Whether it is one of the program's own modules, and all that it imports and inherits is known."""

        def sources(module: Module) -> list[Module]:
            links = [each for each in module.imports if each.reexported or module in inherited]
            return [each.origin for each in links if each.everything]

        inherited = reachable([home], lambda module: [module.parent] if module.parent else [])
        return home.name in self._own_modules and not any(
            each.missing or each.has_unknown_exports for each in reachable(inherited, sources)
        )

    def _is_in_other_file(self, predicate: Predicate) -> bool:
        """Whether a file of the project that is not loaded may define it, or load a library that does."""
        program = self._program
        if (project := program.finder.context.project) is None:
            return False
        libraries = tuple(program.library.exporting(predicate.key))
        return self._has_unloaded(_suppliers(project, predicate.key, libraries))


def _adds_code(program: Program, clause: Clause) -> bool:
    for term in () if _ADDING.isdisjoint(clause.names) else subterms(clause.body):
        if type(term) is Struct and term.name in _ADDING:
            is_own = any(each.name == term.name for each in program.predicates)
            if not is_own and (term.args or term.name != "unknown"):
                return True
    consults = CONS in clause.names and any(has_functor(each, CONS, 2) for each in _goals(clause.body))
    return consults or {"set_prolog_flag", "unknown"} <= clause.names


def _goals(body: Term) -> list[Term]:
    return reachable([body], lambda term: term.args if is_connective(term) else ())


def _named_in(*terms: Term) -> set[str]:
    goals = [each for each in subterms(*terms) if type(each) is Struct and each.name in _NAMING]
    named = (_head(goal.args[0])[0] if goal.name in ASSERTS else goal for goal in goals if goal.args)
    return {
        name
        for each in named
        if type(each) is Struct
        for name in (functor_names(each) if each.name in _NAMING else [each.name])
    }


def _head(clause: Term) -> tuple[Term, int]:
    """The head of a clause, and how many more arguments its predicate has."""
    head, extra = strip_module(clause, USER)[0], 0
    if type(head) is Struct and len(head.args) == 2 and head.name in _NECKS:
        extra, head = _NECKS[head.name], head.args[0]
    return strip_module(head.args[0] if has_functor(head, ",", 2) else head, USER)[0], extra


@observed
def _suppliers(project: Project, key: Key, libraries: tuple[str, ...]) -> list[str]:
    """The files that may define the predicate, or that import one of the libraries into `user`."""
    return [
        source.path
        for source in project.sources()
        if (key[0] in source.text and not _definable(source).isdisjoint([key, (key[0], None)]))
        or (libraries and not _imported_into_user(source).isdisjoint(libraries))
    ]


@observed
def _loaders(project: Project, stem: str) -> list[str]:
    """The files that load a file of this name, from whatever folder."""
    return [
        source.path
        for source in project.sources()
        if any(_stem(name.path) == stem for name in loaded_names(linking_directives(source, SWI.name)))
    ]


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


@once_per_source
def _definable(source: Source) -> set[tuple[str, int | None]]:
    """The heads in a file, and with no arity any name that it declares, asserts or has in unread text."""
    found: set[tuple[str, int | None]] = set()
    reader = Reader(source, initial_syntax(SWI))
    end = reader.position
    for item in reader:
        start, end = end, reader.position
        if isinstance(item, Diagnostic):
            names = set(re.findall(r"\w+|[-+*/\\^<>=~:?@#&$]+", source.text[start:end]))
        elif has_functor(item.term, ":-", 1):  # it may export a name, or have an expansion define it
            names = functor_names(item.term)
        else:
            head, extra = _head(item.term)
            if type(head) is not Struct:
                continue
            found.add((head.name, len(head.args) + extra))
            names = functor_names(item.term) if head.name in EXPANSION_HOOKS else _named_in(item.term)
        found.update((name, None) for name in names)
    return found


@once_per_source
def _imported_into_user(source: Source) -> set[str]:
    directives = [] if declared_module(source, SWI) else linking_directives(source, SWI.name)
    return {name.path for name in loaded_names(directives) if name.alias == "library"}

"""Loads one file, term by term."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from floundercheck.program.compile.clauses import read_clause
from floundercheck.program.compile.grammar_rules import translate_matching_rule
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.dialects import MATCHING_GRAMMAR_RULE, delay_operators, has_dotted_lists
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.modules import Key, Module
from floundercheck.program.core.predicates import SYSTEM, USER, Directive, Phase, Predicate
from floundercheck.program.library.catalogue import FAITHFUL, is_standard
from floundercheck.program.load.caveats import REWRITES
from floundercheck.program.load.conditional_compilation import Branches, Position, decide
from floundercheck.program.load.eclipse_structs import expand_structs
from floundercheck.program.load.known_paths import Bindings, learn
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.load.macros import Macros
from floundercheck.program.load.unread import Unread
from floundercheck.program.search_path import FileName, file_name
from floundercheck.program.unit_tests import TEST_HEADS, read_test
from floundercheck.syntax.places import Diagnostic, InputError, Source, Span
from floundercheck.syntax.prescan import head_names, uncaught
from floundercheck.syntax.reader import Reader
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    may_unify,
    operands,
    substitute,
    variables,
)

MAX_LOAD_DEPTH = 200  # files that are being read at once
MAX_INCLUSIONS = 2_000

_HEADER = ("module", "module_interface", "export", "reexport")
_CHR_RULES = ("@", "<=>", "==>", "pragma")
_HOOK_NAMES = frozenset({"term_expansion", "goal_expansion"})
_EXPANSION_HOOKS = {(name, arity) for name in _HOOK_NAMES for arity in (2, 4, 6)}
_PATH_HOOKS = (("file_search_path", 2), ("library_directory", 1))
_ASSERTS = ("assert", "asserta", "assertz")


Handler: TypeAlias = "Callable[[FileLoader, Struct], None]"


class Handlers(NamedTuple):
    """What acts on each declaration, and on ECLiPSe's `delay` clauses."""

    directives: Mapping[Key, Handler]
    delay_clause: Handler


class FileLoader:
    """Reads one file into the program. `own` is false for a library's; `span` is the current term's."""

    def __init__(
        self,
        state: LoadState,
        handlers: Handlers,
        source: Source,
        module: Module,
        *,
        own: bool,
        undecided_at: Span | None = None,
    ) -> None:
        self.state = state
        self._handlers = handlers
        self.program = state.program
        self.source = source
        self.module = module
        self.own = own
        self.branches = Branches(undecided_at)
        self.span = Span(source, 0, 0)
        self.has_chr = False
        self._forced_module: str | None = None  # the one that load_files/2 gave, in place of the header's
        self._unit = source  # `source` changes inside an included file, and this does not

    def include(self, path: str) -> None:
        if os.path.realpath(path) in self.state.being_read:
            raise InputError(f"{path} includes itself")
        self.state.inclusions += 1
        if self.state.inclusions > MAX_INCLUSIONS:
            raise InputError(f"a program may include files at most {MAX_INCLUSIONS} times")
        outer = self.source, self.branches, self.span
        self.source, self.branches = self._open(path), Branches(self.branches.undecided_at)
        self.state.files.setdefault(os.path.realpath(path), None)
        self.load()
        self.source, self.branches, self.span = outer

    def load_file(self, name: FileName, into: str | None = None, *, optional: bool = False) -> Module | None:
        """Load a file unless that has been done, and give its module. `into` overrides its header."""
        finder = self.program.finder
        if self.own and name.alias == "library":
            self.program.loaded_libraries.append(name.path)
        path = None if finder.is_built_in(name) else self.find(name, optional=optional)
        if path:
            own = (self.own and name.alias != "library") or os.path.realpath(path) in self.state.given
            try:
                if not own and not _HOOK_NAMES.isdisjoint(head_names(finder.files.read(path))):
                    self._may_rewrite(name)
                return self.load_path(path, own=own, into=into)
            except InputError as error:
                self.warn(f"{error}, so what it defines is unknown", "missing-file")
        elif (standard := finder.standard(name)) or finder.is_built_in(name):
            if standard and standard.rewrites:
                self._may_rewrite(name)
            self.program.library.use(standard.name if standard else name.path)
            return self.state.built_in_module(standard.name if standard else name.path)
        operators = self.program.library.operators(name.path) if name.alias else []
        if not (
            operators
            or optional
            or (name.alias == "library" and is_standard(self.program.dialect, name.path))
        ):
            self.state.missing.setdefault(str(name), self.module)
            if name.alias and self.program.dialect.index:
                self.state.caveat(self.span, f"{name} was not found, and is taken not to rewrite the program")
        return Module(str(name), self.module.syntax, exported_operators=operators, missing=True)

    def _may_rewrite(self, library: FileName) -> None:
        if library.path not in FAITHFUL:
            self.state.expanded.append(Var())
            self.state.caveat(self.span, f"{library} {REWRITES}")

    def find(self, name: FileName, *, optional: bool = False) -> str | None:
        finder = self.program.finder
        if path := finder.find(name, self.source.path):
            return path
        if path := finder.guess(name, self.source.path):
            self.state.note(self.source, f"{name} is taken to be {path}")
        elif self.own and not (name.alias or optional):
            self.warn(f"cannot find the file {name}, so what it defines is unknown", "missing-file")
        return path

    def load_path(self, path: str, *, own: bool, into: str | None = None) -> Module | None:
        files, real = self.state.files, os.path.realpath(path)
        if real in files:
            module = files[real]
            if not (own and module and module.read_rest):
                return module
            module.read_rest = None
        elif not (own or into) and (module := self._load_header(path)):
            return module
        source = self._open(path)
        files.setdefault(real, None)
        home = self.state.module(into, own=own) if into else self.module
        loader = FileLoader(
            self.state, self._handlers, source, home, own=own, undecided_at=self.branches.undecided_at
        )
        loader._forced_module = into
        loader.load()
        return files[real]

    def enter_module(self, name: str) -> None:
        self.module = self.state.module(self._forced_module or name, own=self.own)
        real = os.path.realpath(self._unit.path)
        if self.state.files.get(real) is None:
            self.state.files[real] = self.module
            if not self.branches.unclosed:
                self.branches = Branches(None)  # if it is loaded at all, it is loaded whole
        if self.own and self.module is not self.state.user:
            self.module.parent = self.state.user
        self._add_delay_operators()

    def declare(self, module: str, key: Key) -> Predicate:
        """The predicate that a clause or declaration is about."""
        home = self.module if module == self.module.name else self.state.module(module, own=self.own)
        predicate = home.declare(key, self.span)
        if self.own:
            self.state.own[predicate] = None
        elif predicate in self.state.own:
            # Libraries are read late, and must not change what may have been analysed already.
            return Predicate(module, *key)
        return predicate

    def add_goal(self, goal: Term, module: str, phase: Phase = "load") -> None:
        if self.own:
            self.program.directives.append(Directive((), self._expand(goal), module, self.span, phase=phase))

    def warn(self, message: str, rule: str = "not-loaded") -> None:
        self.state.report(self.span.source, Diagnostic(self.span.place, message, rule, "warning"))

    def _open(self, path: str) -> Source:
        if len(self.state.being_read) >= MAX_LOAD_DEPTH:
            raise InputError(f"files load one another more than {MAX_LOAD_DEPTH} deep")
        sources, real = self.state.sources, os.path.realpath(path)
        if real not in sources:
            sources[real] = self.program.finder.files.read(path)
        return sources[real]

    def _load_header(self, path: str) -> Module | None:
        """Declare a library's module, and leave its clauses until one is needed."""
        header = [goal for goal in self.program.finder.outline(path) if goal.name in _HEADER]
        if not header or header[0].name not in _HEADER[:2]:
            return None
        state = self.state
        loader = FileLoader(state, self._handlers, Source(path, ""), state.user, own=False)
        for goal in header:
            loader._directive(goal)

        @deep_recursion()
        def read_rest() -> None:
            FileLoader(state, self._handlers, self._open(path), state.user, own=False).load()
            state.delays.finish(self.program.modules)

        module = state.files.get(os.path.realpath(path))
        if module:
            module.read_rest = read_rest
        return module

    def load(self) -> None:
        if self.own and self.source not in self.program.sources:
            self.program.sources.append(self.source)
        self.state.being_read.append(os.path.realpath(self.source.path))
        self._add_delay_operators()
        self._read_terms()
        for span in self.branches.unclosed:
            self._malformed(InputError("this `:- if` has no `:- endif`", span.place))
        self.state.being_read.pop()

    def _add_delay_operators(self) -> None:
        for operator in delay_operators(self.program.dialect, self.source):
            self.module.syntax.operators.add(*operator)

    def _read_terms(self) -> None:
        reader = Reader(self.source, self.module.syntax)
        dotted_lists = reader.syntax.dot_is_cons = has_dotted_lists(self.program.dialect, self.source)
        end = reader.position
        for item in reader:
            start, end = end, reader.position
            if isinstance(item, Diagnostic):
                self._syntax_error(item, Span(self.source, start, end))
                continue
            term, self.span = item
            if (macros := self.state.macros.get(self.module)) and not self.branches.skipping:
                if macros.define(term):
                    continue
                term = self._expand_macros(macros, term)
            if type(term) is Struct and len(term.args) == 1 and term.name in (":-", "?-"):
                self._directive(term.args[0])
                reader.syntax = self.module.syntax
                reader.syntax.dot_is_cons = dotted_lists
            elif has_functor(term, "end_of_file", 0):
                break
            elif not self.branches.skipping:
                self._clause(term)

    def _syntax_error(self, error: Diagnostic, span: Span) -> None:
        if self.own and not self.branches.skipping:
            # An undecided branch may be meant for another system.
            error = error._replace(severity="warning" if self.branches.undecided_at else "error")
            self.state.unread.append(Unread(span, error, self.module, self.state.causes(self.module)))

    def _expand_macros(self, macros: Macros, term: Term) -> Term:
        try:
            return macros.expand(term)
        except InputError as error:
            self.state.caveat(self.span, f"{error}, so this term is read as it is written")
            return term

    def _is_excused(self, term: Term) -> bool:
        """Whether a term that is no clause may be meant for a term_expansion/2, known or not found."""
        if any(may_unify(pattern, term) for pattern in self.state.expanded):
            return True
        if self.state.missing:
            self.state.skip(self.span, self.state.causes(self.module), None)
        return bool(self.state.missing)

    def _malformed(self, error: InputError) -> None:
        self.state.report(
            self.source, Diagnostic(error.place or self.span.place, error.message, "syntax-error")
        )

    def _expand(self, term: Term) -> Term:
        if self.program.dialect.eclipse_declarations:
            try:
                return expand_structs(term, self.module.structs)
            except InputError as error:
                self.state.caveat(self.span, f"{error}, so this term is read as it is written")
        return term

    def _clause(self, term: Term) -> None:
        term = self._expand(term)
        if type(term) is Struct and term.name != ":-":
            if self.has_chr and term.name in _CHR_RULES:
                return
            if has_functor(term, "if", 2) and has_functor(term.args[0], "delay", 1):
                self._handlers.delay_clause(self, term)
                return
        try:
            if (
                has_functor(term, "==>", 2)
                and self.module.syntax.operators.infix.get("==>") is MATCHING_GRAMMAR_RULE
            ):
                term = translate_matching_rule(term)
            module, name, clause = read_clause(term, self.module.name, self.span)
        except InputError as error:
            if not self._is_excused(term):
                self._malformed(error)
            return
        key = (name, len(clause.args))
        if reason := self._why_not_definable(module, key):
            if not any(may_unify(pattern, term) for pattern in self.state.expanded):
                self.warn(f"{name}/{key[1]} {reason}, so this clause is ignored")
            return
        if key in _EXPANSION_HOOKS and name == "term_expansion":
            self.state.expanded.append(clause.args[0])
        elif key in _PATH_HOOKS and module == USER:
            self._search_path(Struct(name, clause.args), clause.body, {})
        state, predicate = self.state, self.declare(module, key)
        if state.first_file.get(predicate) is not self._unit:
            self._first_clause_here(predicate)
        if self.branches.undecided_at:
            predicate.uncertain = True
        else:
            state.certain.add(predicate)
        if predicate in state.delays.pending_blocks and not (clause.matching or has_functor(term, "-->", 2)):
            state.delays.apply_blocks(predicate)
        if self.own and not predicate.clauses:  # its place is that of this clause, not of a declaration
            state.own[predicate] = state.own.pop(predicate)
        predicate.clauses.append(clause)
        if key in TEST_HEADS and self.own and (unit := state.units.get(self.module)):
            self.program.tests.append(read_test(unit, clause, self.span))

    def _why_not_definable(self, module: str, key: Key) -> str | None:
        home = self.program.modules.get(module)
        if home and key in home.predicates:
            return None
        if self.program.library.is_protected(*key) and (module, key) not in self.state.redefinable:
            return "is built in and cannot be redefined"
        for link in home.imports if home else ():
            if link.binding and key in link.named:
                return f"is imported by name from {link.origin.name}"
        return None

    def _first_clause_here(self, predicate: Predicate) -> None:
        if predicate.clauses and not (predicate.multifile or predicate.dynamic):
            predicate.uncertain = True  # whether the new clauses replace the old depends on the system
        self.state.first_file[predicate] = self._unit
        if (predicate.name, predicate.arity) in _EXPANSION_HOOKS:
            self.state.caveat(self.span, f"{predicate} {REWRITES}")

    def _directive(self, body: Term) -> None:
        try:
            if self._conditional(body) or self.branches.skipping:
                return
        except InputError as error:
            self._malformed(error)
            return
        goals: list[Term] = []
        known: Bindings = {}
        try:
            for goal in operands(body, ","):
                # A declaration that earlier goals fill in is known only if they compute the name of a file.
                filled = substitute(goal, known)
                if (goals and variables(filled)) or not self._declaration(filled):
                    goals.append(goal)
                    self._learn(filled, known)
            if goals:
                self.add_goal(conjunction(goals), self.module.name)
        except InputError as error:
            self.warn(f"{error}; the rest of this directive is ignored")

    def _learn(self, goal: Term, known: Bindings) -> None:
        goal = strip_module(goal, USER)[0]
        if type(goal) is Struct and goal.name in _ASSERTS and goal.args:
            fact = strip_module(goal.args[0], USER)[0]
            if type(fact) is Struct and (fact.name, len(fact.args)) in _PATH_HOOKS:
                self._search_path(fact, Struct("true"), known)
        elif has_functor(goal, ";", 2) or has_functor(
            goal, "->", 2
        ):  # as in `( known -> true ; assert(...) )`
            for branch in goal.args:
                inner = dict(known)
                for part in operands(branch, ","):
                    self._learn(substitute(part, inner), inner)
        else:
            learn(goal, known, self.source.path)

    def _search_path(self, head: Struct, body: Term, known: Bindings) -> None:
        """Take in a clause of `file_search_path/2` or `library_directory/1`, if its folder can be told."""
        for goal in operands(body, ","):
            learn(goal, known, self.source.path)
        alias = head.args[0] if len(head.args) == 2 else Struct("library")
        with suppress(InputError):
            place = file_name(substitute(head.args[-1], known))
            if type(alias) is Struct:
                self.program.finder.add_alias(alias.name, place, self.source.path)

    def _declaration(self, goal: Term) -> bool:
        goal, module = strip_module(goal, self.module.name)
        if type(goal) is not Struct:
            return False
        goal = uncaught(goal)
        handler = self._handlers.directives.get((goal.name, len(goal.args)))
        if handler is None:
            return False
        if module in (self.module.name, SYSTEM):
            handler(self, goal)
            return True
        outer, self.module = self.module, self.state.module(module, own=self.own)
        try:
            handler(self, goal)
        finally:
            self.module = outer
        return True

    def _conditional(self, goal: Term) -> bool:
        at = Position(self.state, self.module, self.source.path)
        match goal:
            case Struct(name="if" | "useIf", args=(test,)):
                self.branches.begin(decide(test, at), self.span)
            case Struct(name="elif", args=(test,)):
                self.branches.otherwise(decide(test, at))
            case Struct(name="else" | "useElse", args=()):
                self.branches.otherwise(True)
            case Struct(name="endif" | "useEnd", args=()):
                self.branches.end()
            case _:
                return False
        return True

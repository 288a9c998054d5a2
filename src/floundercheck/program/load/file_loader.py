"""Loads one file, term by term."""

import os
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.dialects import delay_operators, has_dotted_lists
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.modules import Key, Module
from floundercheck.program.core.predicates import SYSTEM, Directive, Phase, Predicate
from floundercheck.program.embedded_queries import EmbeddedQuery, describes_answers
from floundercheck.program.load.conditional_compilation import ELSE, Branches, Outcome, cannot_fail, outcome
from floundercheck.program.load.eclipse_structs import expand_structs
from floundercheck.program.load.expansions import LoadedTerm
from floundercheck.program.load.known_paths import KnownPaths
from floundercheck.program.load.load_state import Loading, LoadState
from floundercheck.program.load.macros import Macros
from floundercheck.program.load.reloading import load_again
from floundercheck.program.load.unread import SKIPPED, Unread
from floundercheck.program.load.usual_conditions import Position
from floundercheck.program.search_path import LOADING_DIRECTIVES
from floundercheck.syntax.places import Diagnostic, InputError, Source, Span
from floundercheck.syntax.prescan import uncaught
from floundercheck.syntax.reader import Reader
from floundercheck.syntax.terms import (
    Struct,
    Term,
    conjunction,
    has_functor,
    operands,
    variables,
)

MAX_LOAD_DEPTH = 200  # files that are being read at once
MAX_INCLUSIONS = 2_000

_HEADER = ("module", "module_interface", "export", "reexport")


Handler: TypeAlias = "Callable[[FileLoader, Struct], None]"


class Handlers(NamedTuple):
    """What acts on each declaration, and on each clause."""

    directives: Mapping[Key, Handler]
    clause: "Callable[[FileLoader, Term, dict[object, Any]], None]"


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
        outer: Branches | None = None,
    ) -> None:
        self.state = state
        self._handlers = handlers
        self.program = state.program
        self.source = source
        self.module = module
        self.own = own
        self.branches = Branches(outer)
        self.span = Span(source, 0, 0)
        self.has_chr = False
        self._at_end: list[Directive] = []  # the goals of initialization/1, with those of included files
        self._run: list[Directive] = []  # those that run each time that the file is consulted
        self._defines = False  # whether it has a clause or declaration of any predicate
        self._query: EmbeddedQuery | None = None  # the one whose answers may come next
        self._forced_module: str | None = None  # the one that load_files/2 gave, in place of the header's
        self.unit = source  # `source` changes inside an included file, and this does not

    def include(self, path: str) -> None:
        if self.program.finder.files.real_path(path) in self.state.being_read:
            raise InputError(f"{path} includes itself")
        self.state.inclusions += 1
        if self.state.inclusions > MAX_INCLUSIONS:
            raise InputError(f"a program may include files at most {MAX_INCLUSIONS} times")
        outer = self.source, self.branches, self.span
        self.source, self.branches = self._open(path), Branches(self.branches)
        self.state.files.setdefault(os.path.realpath(path), None)
        self.load()
        self.source, self.branches, self.span = outer

    def load_path(
        self, path: str, *, own: bool, into: str | None = None, again: bool = False
    ) -> Module | None:
        """Load a file, and give its module. If `again`, it is loaded even if it has been, as by consult/1."""
        files, real = self.state.files, self.program.finder.files.real_path(path)
        if real in files:
            module = files[real]
            if not (own and module and module.read_rest):
                if own:
                    self._run += load_again(self.state, real, self.branches, self.span, is_forced=again)
                return module
            module.read_rest = None
        elif not (own or into) and (module := self._load_header(path)):
            return module
        source = self._open(path)
        files.setdefault(real, None)
        home = self.state.module(into, own=own) if into else self.module
        loader = FileLoader(self.state, self._handlers, source, home, own=own, outer=self.branches)
        loader._forced_module = into
        loader.load()
        self.program.directives += loader._at_end
        if own:
            is_usual = self.branches.outside_module().is_usual
            is_forgotten = self.program.dialect.loads_in_swi and not (loader._defines or files[real])
            self.state.loadings[real] = Loading(source, loader._run + loader._at_end, is_usual, is_forgotten)
            self._run += self.state.loadings[real].directives if again or is_forgotten else ()
        return files[real]

    def enter_module(self, name: str) -> None:
        self.module = self.state.module(self._forced_module or name, own=self.own)
        real = os.path.realpath(self.unit.path)
        if self.state.files.get(real) is None:
            is_taken = self.module is not self.state.user and self.module in self.state.files.values()
            if is_taken and self.program.dialect.loads_in_swi and not self.branches.undecided_at:
                message = f"another file is the module {name}, so SWI-Prolog refuses this one"
                self.state.caveat(self.span, f"{message}; the two are read as one module")
            self.state.files[real] = self.module
            if not self.branches.unclosed:
                self.branches = self.branches.inside_module()
        if self.own and self.module is not self.state.user:
            self.module.parent = self.state.user
        self._add_delay_operators()

    def declare(self, module: str, key: Key) -> Predicate:
        """The predicate that a clause or declaration is about."""
        home = self.module if module == self.module.name else self.state.module(module, own=self.own)
        predicate, self._defines = home.declare(key, self.span), True
        if self.own:
            self.state.own[predicate] = None
        elif predicate in self.state.own:
            # Libraries are read late, and must not change what may have been analysed already.
            return Predicate(module, *key)
        return predicate

    def add_goal(self, goal: Term, module: str, phase: Phase = "load") -> Directive:
        if not self.own:
            directives = self.program.library_directives
        elif phase == "load":
            directives = self.program.directives
        else:
            directives = self._at_end if phase == "after_load" else self.state.last_directives
        directives.append(directive := Directive((), self._expand(goal), module, self.span, phase=phase))
        branches = self.branches.outside_module()
        directive.is_certain, directive.is_usual = branches.undecided_at is None, branches.is_usual
        self.program.directives_before[directive] = len(self.program.directives) - (phase == "load")
        if phase == "load":
            self._run.append(directive)
        return directive

    def warn(self, message: str, rule: str = "not-loaded") -> None:
        self.state.report(self.span.source, Diagnostic(self.span.place, message, rule, "warning"))

    def _open(self, path: str) -> Source:
        if len(self.state.being_read) >= MAX_LOAD_DEPTH:
            raise InputError(f"files load one another more than {MAX_LOAD_DEPTH} deep")
        sources, real = self.state.sources, self.program.finder.files.real_path(path)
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
        self.program.read[self.source] = None
        if self.own and self.source not in self.program.sources:
            self.program.sources.append(self.source)
        self.state.being_read.append(os.path.realpath(self.source.path))
        self._add_delay_operators()
        self._read_terms()
        for span in self.branches.unclosed:
            self.malformed(InputError("this `:- if` has no `:- endif`", span.place))
        self.state.being_read.pop()

    def _add_delay_operators(self) -> None:
        for operator in delay_operators(self.program.dialect, self.source):
            self.module.syntax.operators.add(*operator)

    def _read_terms(self) -> None:
        reader = Reader(self.source, self.module.syntax)
        dotted_lists = reader.syntax.dot_is_cons = has_dotted_lists(self.program.dialect, self.source)
        reader.syntax.variable_functors = self.state.variable_functors
        end = reader.position
        for item in reader:
            start, end = end, reader.position
            if isinstance(item, Diagnostic):
                self._syntax_error(item, Span(self.source, start, end))
                continue
            term, self.span = item
            if self.own:
                self.state.terms.append(LoadedTerm(term, self.module.name, self.span))
            if self.program.dialect.embeds_queries and self._takes_as_example(term):
                continue
            if (macros := self.state.macros.get(self.module)) and not self.branches.skipping:
                if macros.define(term):
                    continue
                term = self._expand_macros(macros, term)
            if type(term) is Struct and len(term.args) == 1 and term.name in (":-", "?-"):
                self._directive(term.args[0])
                reader.syntax = self.module.syntax
                reader.syntax.dot_is_cons = dotted_lists
                reader.syntax.variable_functors = self.state.variable_functors
            elif has_functor(term, "end_of_file", 0):
                break
            elif not self.branches.skipping:
                self._handlers.clause(self, self._expand(term), reader.derived)

    def _takes_as_example(self, term: Term) -> bool:
        """Whether the term is an embedded query or one of its answers."""
        if has_functor(term, "?-", 1):
            self._query = EmbeddedQuery(term.args[0], self.module.name, self.span, [])
            if self.own and not self.branches.skipping:
                self.program.queries.append(self._query)
        elif self._query and describes_answers(term, self.span):
            self._query.answers.append(self.span)
        else:
            self._query = None
        return self._query is not None

    def _syntax_error(self, error: Diagnostic, span: Span) -> None:
        if self.branches.skipping:
            return
        # An undecided branch may be meant for another system.
        error = error._replace(severity="warning" if self.branches.undecided_at else "error")
        unread = Unread(span, error, self.module, self.state.causes(self.module))
        if self.own:
            self.state.unread.append(unread)
            self.program.unread_names |= unread.may_call
        elif unread.key and not self.program.library.is_protected(*unread.key):
            self.declare(
                self.module.name, unread.key
            ).opaque = SKIPPED  # since nothing is reported of a library

    def _expand_macros(self, macros: Macros, term: Term) -> Term:
        try:
            return macros.expand(term)
        except InputError as error:
            self.state.caveat(self.span, f"{error}, so this term is read as it is written")
            return term

    def malformed(self, error: InputError) -> None:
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

    def _directive(self, body: Term) -> None:
        try:
            if self.branches.skipping and self.span.end in self.source.switches:
                raise InputError("the file was decoded by this directive, which is skipped; give --encoding")
            if self._conditional(body) or self.branches.skipping:
                return
        except InputError as error:
            self.malformed(error)
            return
        depth = len(self.branches.unclosed)
        try:
            self._conjunction(operands(body, ","))
        except InputError as error:
            self.warn(f"{error}; the rest of this directive is ignored")
        while len(self.branches.unclosed) > depth:
            self.branches.end()

    def _conjunction(self, parts: list[Term]) -> None:
        """A declaration after goals that may fail is read as if an `:- if` of those stood around it."""
        goals: list[Term] = []  # they are yet to be added
        tests: list[Term] = []  # those of them that may fail, since the last declaration
        start = Branches(self.branches)  # those in which the first of `goals` stands
        paths = KnownPaths(self.program.finder, self.source.path)
        for at, part in enumerate(parts):
            # A declaration that earlier goals fill in is known only if they compute the name of a file.
            goal, module = strip_module(paths.filled_in(part), self.module.name)
            if (goals and variables(goal)) or (declaration := self._as_declaration(goal)) is None:
                goals.append(part)
                if not (paths.take_goal(part) or cannot_fail(part)):
                    tests.append(paths.filled_in(part))
                continue
            if tests:
                holds = outcome(conjunction(tests), Position(self.state, self.module, self.source.path))
                if holds.always is False:
                    break
                self.branches.begin(Outcome(holds.always, holds.usually is not False), self.span)
            is_split = bool(goals) and _loads_own_file(declaration)
            later = [paths.filled_in(each) for each in parts[at + 1 :]] if is_split else []
            if is_split and set(variables(*goals)).isdisjoint(variables(*later)):
                self._add_goals(goals, start, must_succeed=bool(tests) and bool(self.branches.is_usual))
                goals, start = [], Branches(self.branches)
                parts[at + 1 :] = later
            tests, count = [], len(self.program.directives)
            self._declare_in(module, declaration)
            if is_split and goals and len(self.program.directives) > count:
                self.state.caveat(
                    self.span, "this directive is taken to run after those of the file it loads"
                )
            start = start if goals else Branches(self.branches)
        self._add_goals(goals, start)

    def _add_goals(self, goals: list[Term], branches: Branches, *, must_succeed: bool = False) -> None:
        if goals and not self.program.dialect.runs_directives:
            self.warn("GNU Prolog ignores this directive; to run a goal, use initialization/1")
        elif goals:
            current, self.branches = self.branches, branches
            self.add_goal(conjunction(goals), self.module.name).must_succeed = must_succeed
            self.branches = current

    def _as_declaration(self, goal: Term) -> Struct | None:
        if type(goal) is not Struct:
            return None
        goal = uncaught(goal)
        return goal if (goal.name, len(goal.args)) in self._handlers.directives else None

    def _declare_in(self, module: str, declaration: Struct) -> None:
        handler = self._handlers.directives[declaration.name, len(declaration.args)]
        if module in (self.module.name, SYSTEM):
            handler(self, declaration)
            return
        outer, self.module = self.module, self.state.module(module, own=self.own)
        try:
            handler(self, declaration)
        finally:
            self.module = outer

    def _conditional(self, goal: Term) -> bool:
        at = Position(self.state, self.module, self.source.path)
        match goal:
            case Struct(name="if" | "useIf", args=(test,)):
                self.branches.begin(outcome(test, at), self.span)
            case Struct(name="elif", args=(test,)):
                self.branches.otherwise(outcome(test, at))
            case Struct(name="else" | "useElse", args=()):
                self.branches.otherwise(ELSE)
            case Struct(name="endif" | "useEnd", args=()):
                self.branches.end()
            case _:
                return False
        self.program.conditions += goal.args
        return True


def _loads_own_file(declaration: Struct) -> bool:
    return declaration.name in LOADING_DIRECTIVES and not has_functor(declaration.args[0], "library", 1)

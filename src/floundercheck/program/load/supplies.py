"""What a program uses but does not load: operators and predicates that a library or another file has."""

import os
import re
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from floundercheck.program.core.dialects import DIALECTS
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.core.modules import Key, OperatorSpec
from floundercheck.program.core.predicates import SYSTEM, USER, Predicate
from floundercheck.program.load import specs
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.load.unread import Unread
from floundercheck.program.program import Program
from floundercheck.program.project import Project, nearest
from floundercheck.program.search_path import Context, FileName, declared_module, loaded_files, loaded_names
from floundercheck.syntax.notation import VARIABLE_FUNCTORS
from floundercheck.syntax.observations import observed
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import InputError, Source, once_per_source
from floundercheck.syntax.prescan import code_of, linking_directives
from floundercheck.syntax.terms import Struct, Term, has_functor, may_unify, subterms

MAX_CLAUSES_TRIED = 40  # unread ones, in each round
MAX_CANDIDATES = 12  # files that seem to define one name
MAX_NEARBY = 500  # files that are asked for operators, and for the libraries that they load


class Supply(NamedTuple):
    """A library or file that is put in force before a program."""

    name: FileName
    operators: tuple[OperatorSpec, ...] = ()  # that the file declares
    keys: tuple[Key, ...] = ()  # if any, only these predicates are imported
    is_loaded: bool = True  # if not, only its operators or expansions are taken
    expanded: tuple[Term, ...] = ()  # the patterns of the terms that its term_expansion/2 may consume
    variable_functors: bool = False  # it sets the flag for them

    @property
    def note(self) -> str:
        if self.is_loaded:
            return f"read as if {self.name} were loaded first"
        if self.variable_functors:
            return f"read with the flag {VARIABLE_FUNCTORS}, which {self.name} sets"
        if self.expanded:
            return f"read without the terms that the term_expansion/2 of {self.name} may consume"
        return f"read with the operators that {self.name} declares"


def operator_supplies(state: LoadState, project: Project | None) -> list[Supply]:
    """The libraries and files whose operators let unread clauses be read. The likeliest wins a tie."""
    unread = [each for each in state.unread if each.may_want_operator][:MAX_CLAUSES_TRIED]
    if not unread:
        return []
    names = set().union(*(each.names for each in unread))
    offers = {
        supply: operators
        for supply, operators in _operator_offers(state, project, unread[0].span.source.path)
        if any(name in names for _, _, name in operators)
    }
    chosen: list[Supply] = []
    in_force: list[OperatorSpec] = []
    useful, best = 0, _progress(unread, [])
    while offers and best[0] < len(unread):
        scores = {supply: _progress(unread, [*in_force, *more]) for supply, more in offers.items()}
        supply = max(scores, key=scores.__getitem__)
        if scores[supply] <= best:
            break
        chosen.append(supply)
        in_force += offers.pop(supply)
        useful = len(chosen) if scores[supply][0] > best[0] else useful
        best = scores[supply]
    return chosen[:useful]


def _progress(unread: Sequence[Unread], operators: Sequence[OperatorSpec]) -> tuple[int, int]:
    """How many of the clauses can be read with the operators, and how far the reading gets in all."""
    failures = [each.failure_with(operators) for each in unread]
    ends = (
        failure.start if failure else each.span.end for each, failure in zip(unread, failures, strict=True)
    )
    return failures.count(None), sum(ends)


def _operator_offers(
    state: LoadState, project: Project | None, path: str
) -> Iterator[tuple[Supply, Sequence[OperatorSpec]]]:
    library, dialect = state.program.library, state.program.dialect
    libraries, files = _operators_nearby(project, path, dialect.name) if project else ([], [])
    for name in libraries:
        yield Supply(FileName("library", name)), library.operators(name)
    yield from ((supply, supply.operators) for supply in files)
    if not state.missing:  # or else that is the likelier home of the operators
        for name in (*dialect.solvers, *(each.name for each in library.index.with_operators)):
            yield Supply(FileName("library", name)), library.operators(name)


@observed
def _operators_nearby(project: Project, path: str, dialect: str) -> tuple[list[str], list[Supply]]:
    """The libraries that the other files load, and the nearest file that declares each set of operators."""
    near = list(project.sources(project.by_distance(path, MAX_NEARBY)))
    files: dict[tuple[OperatorSpec, ...], Supply] = {}
    for source in near:
        if operators := _declared_operators(source, dialect):
            is_module = declared_module(source, DIALECTS[dialect]) is not None
            files.setdefault(operators, Supply(FileName(None, source.path), operators, is_loaded=is_module))
    return _libraries_of(near, dialect), list(files.values())


@observed
def _libraries_in_use(project: Project, path: str, dialect: str) -> list[str]:
    return _libraries_of(list(project.sources(project.by_distance(path, MAX_NEARBY))), dialect)


def _libraries_of(sources: Sequence[Source], dialect: str) -> list[str]:
    """Those that the files load, the commonest first."""
    counts = Counter(name for source in sources for name in _loaded_libraries(source, dialect))
    return [name for name, _ in counts.most_common()]


@once_per_source
def _loaded_libraries(source: Source, dialect: str) -> list[str]:
    return [
        name.path for name in loaded_names(linking_directives(source, dialect)) if name.alias == "library"
    ]


@once_per_source
def _declared_operators(source: Source, dialect: str) -> tuple[OperatorSpec, ...]:
    """Those that can be in force outside the file: all of them, unless it is a module."""
    directives = linking_directives(source, dialect)
    is_module = declared_module(source, DIALECTS[dialect]) is not None
    found = []
    for goal in directives:
        for term in subterms(goal):
            if has_functor(term, "op", 3):
                with suppress(InputError, ValueError):
                    for home, operator in specs.operators(term, "" if is_module and term is goal else USER):
                        Operators().add(*operator)  # refuses one that is not legal
                        found += [operator] if home in (USER, SYSTEM) and operator[0] else []
    return tuple(found)


def flag_supplies(state: LoadState, project: Project) -> list[Supply]:
    """A file that lets `Name(X)` be read, if that is what a clause lacks. The flag outlasts the file."""
    is_wanted = any(each.has_variable_functor for each in state.unread[:MAX_CLAUSES_TRIED])
    path = _sets_variable_functors(project) if is_wanted else None
    return [Supply(FileName(None, path), is_loaded=False, variable_functors=True)] if path else []


@observed
def _sets_variable_functors(project: Project) -> str | None:
    sets = re.compile(rf"set_prolog_flag\(\s*{VARIABLE_FUNCTORS}\s*,\s*(?:true|on)").search
    return next((each.path for each in project.sources() if sets(code_of(each))), None)


def expansion_supplies(state: LoadState, project: Project, load: Callable[[str], Program]) -> list[Supply]:
    """A file whose term_expansion/2 is written for terms here that are no clauses, as in a test runner."""
    if not state.refused:
        return []
    expanders = set(project.with_head("term_expansion"))
    near = [p for p in project.by_distance(state.program.sources[0].path, MAX_NEARBY) if p in expanders]
    for path in near[:MAX_CANDIDATES]:
        with suppress(InputError):
            hook = load(path).modules[USER].predicates.get(("term_expansion", 2))
            # A rule for any term at all would excuse every slip in the project.
            patterns = [each.args[0] for each in hook.clauses if type(each.args[0]) is Struct] if hook else []
            if any(may_unify(pattern, term) for pattern in patterns for term in state.refused):
                return [Supply(FileName(None, path), is_loaded=False, expanded=tuple(patterns))]
    return []


def predicate_supplies(state: LoadState, project: Project, load: Callable[[str], Program]) -> list[Supply]:
    """The files and libraries that define what the program calls. `load` reads a file by itself."""
    program = state.program
    files = _FileSupplies(state, project, load)
    # A module says what it needs, so only the code outside modules is taken to rely on its surroundings.
    outside = {USER, *(module.name for module in state.units)}
    unsupplied = [predicate for predicate in _wanted(program, outside) if not files.supply(predicate)]
    return files.supplies or _library_supplies(state, project, unsupplied)


def _wanted(program: Program, modules: Container[str]) -> list[Predicate]:
    """What the clauses of these modules call and nothing defines."""
    wanted: dict[Predicate, None] = {}
    for clause in (each for each in program.clauses if each.module in modules):
        with suppress(InputError):  # reported when the clause is analysed
            for goal in subgoals(program.body(clause)):
                if type(goal) is not Call:
                    continue
                if _is_lacking(program, goal.predicate):
                    wanted[goal.predicate] = None
                for at in goal.predicate.meta_arguments:
                    if type(closure := goal.args[at]) is Struct and closure.name.isidentifier():
                        wanted |= dict.fromkeys(_undefined_closures(program, closure, goal.module))
    return [predicate for predicate in wanted if predicate.key not in program.asserted] if wanted else []


def _is_lacking(program: Program, predicate: Predicate) -> bool:
    """One that is autoloaded counts, since a file of the project may be meant."""
    return not predicate.defined or predicate in program.autoloaded


def _undefined_closures(program: Program, closure: Struct, module: str) -> list[Predicate]:
    """What a closure may stand for, if it stands for nothing that is defined."""
    meanings = []
    for extra in range(6):
        meanings.append(program.resolve(module, closure.name, len(closure.args) + extra))
        if not _is_lacking(program, meanings[-1]):
            return []
    return meanings


class _FileSupplies:
    """Takes each predicate from the nearest file that defines it, if that can be consulted with the rest."""

    def __init__(self, state: LoadState, project: Project, load: Callable[[str], Program]) -> None:
        self.supplies: list[Supply] = []
        self._state = state
        self._project = project
        self._load = load
        self._alone: dict[str, Program] = {}
        self._taken = _exclusive(state.program)

    def supply(self, wanted: Predicate) -> bool:
        """Whether any other file defines it, even if none is taken."""
        loaded, root = self._state.files, self._state.program.sources[0].path
        paths = [
            path for path in self._project.with_head(wanted.name) if os.path.realpath(path) not in loaded
        ]
        if len(paths) > MAX_CANDIDATES:
            return True
        paths = [path for path in paths if self._may_stand_alone(path) and self._defines(path, wanted)]
        path = nearest(paths, root)
        if path and (supply := Supply(FileName(None, path))) not in self.supplies:
            own = _exclusive(self._alone[path])
            if all(self._taken.get(key, home) == home for key, home in own.items()):
                self._taken |= own
                self.supplies.append(supply)
        return bool(paths)

    def _may_stand_alone(self, path: str) -> bool:
        """Any module; another file only if nothing else explains the call, and no module loads it."""
        state, finder = self._state, self._state.program.finder
        if finder.module_of(path):
            return True
        if state.missing or state.expanded:
            return False
        return not _is_part_of_module(self._project, path, finder.dialect.name)

    def _defines(self, path: str, wanted: Predicate) -> bool:
        program = self._state.program
        if (home := program.autoloaded.get(wanted)) and program.finder.module_of(path) == home:
            return False  # it is the library itself
        if path not in self._alone:
            try:
                self._alone[path] = self._load(path)
            except InputError:
                return False
        other = self._alone[path]
        # A module that the program only names must be the file's own.
        module = USER if wanted.module in program.modules or home else wanted.module
        if module not in other.modules or any(each.rule == "syntax-error" for each in other.diagnostics):
            return False
        found = other.resolve(module, *wanted.key)
        return found in other.exported or bool(
            found.defined and found.span and found.span.source is other.sources[0]
        )


@observed
def _is_part_of_module(project: Project, path: str, dialect: str) -> bool:
    context, stem = Context(project.files, dialect), os.path.splitext(os.path.basename(path))[0]
    return any(
        stem in source.text
        and declared_module(source, DIALECTS[dialect])
        and path in loaded_files(source, context)
        for source in project.sources(project.by_distance(path, MAX_NEARBY))
    )


def _exclusive(program: Program) -> dict[tuple[str, Key], str]:
    """The predicates that no second file may define, each with the file that does."""
    return {
        (predicate.module, predicate.key): os.path.abspath(predicate.span.source.path)
        for predicate in program.predicates
        if predicate.span and not (predicate.multifile or predicate.dynamic)
    }


def _library_supplies(state: LoadState, project: Project, wanted: Sequence[Predicate]) -> list[Supply]:
    """From a library that the project loads elsewhere, or else from the only one that has the predicate."""
    program, keys = state.program, dict[str, list[Key]]()
    for predicate in wanted:
        home = program.modules.get(predicate.module)
        if predicate.defined or home is None or predicate.key in home.exports:
            continue
        libraries = program.library.exporting(predicate.key)
        if not libraries:
            continue
        used = _libraries_in_use(project, program.sources[0].path, program.dialect.name)
        names = [name for name in used if name in libraries]
        if not names and not state.missing:
            solvers = [name for name in program.dialect.solvers if name in libraries]
            # One that has operators would have shown itself by them.
            plain = [name for name in libraries if not program.library.operators(name)]
            names = solvers or (plain if len(set(libraries.values())) == 1 else [])
        if names:
            keys.setdefault(names[0], []).append(predicate.key)
    return [Supply(FileName("library", name), keys=tuple(each)) for name, each in keys.items()]

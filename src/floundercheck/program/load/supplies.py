"""What a program needs in order to be read, and does not load: operators, a flag, or term expansions."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from floundercheck.program.core.dialects import DIALECTS
from floundercheck.program.core.modules import Key, OperatorSpec
from floundercheck.program.core.predicates import SYSTEM, USER
from floundercheck.program.load import specs
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.load.unread import Unread
from floundercheck.program.program import Program
from floundercheck.program.project import Project
from floundercheck.program.search_path import FileName, declared_module, loaded_names
from floundercheck.store.inputs import observed
from floundercheck.syntax.notation import VARIABLE_FUNCTORS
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
def libraries_in_use(project: Project, path: str, dialect: str) -> list[str]:
    return _libraries_of(list(project.sources(project.by_distance(path, MAX_NEARBY))), dialect)


def _libraries_of(sources: Sequence[Source], dialect: str) -> list[str]:
    """The libraries that the files load, the commonest first."""
    counts = Counter(name for source in sources for name in _loaded_libraries(source, dialect))
    return [name for name, _ in counts.most_common()]


@once_per_source
def _loaded_libraries(source: Source, dialect: str) -> list[str]:
    return [
        name.path for name in loaded_names(linking_directives(source, dialect)) if name.alias == "library"
    ]


@once_per_source
def _declared_operators(source: Source, dialect: str) -> tuple[OperatorSpec, ...]:
    """The operators that can be in force outside the file: all that it declares, unless it is a module."""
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

"""Reads the files of a program, and those that they load, into a `Program`. No code is ever run."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from floundercheck.program.core.dialects import Dialect, dialect_named
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import USER
from floundercheck.program.dialect_guess import dialect_of_neighbours, possible_dialects
from floundercheck.program.library.library import Library
from floundercheck.program.load import defining_declarations, directives, imports
from floundercheck.program.load.assuming import apply_assumptions
from floundercheck.program.load.caveats import REWRITES
from floundercheck.program.load.clause_loader import load_clause
from floundercheck.program.load.file_loader import FileLoader, Handlers
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.load.named_files import load_library
from floundercheck.program.load.predicate_supplies import predicate_supplies
from floundercheck.program.load.supplies import Supply, expansion_supplies, flag_supplies, operator_supplies
from floundercheck.program.program import Program
from floundercheck.program.search_path import Context
from floundercheck.syntax.files import Files
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.places import InputError, Note, Source
from floundercheck.syntax.terms import Struct, make_list, struct

MAX_ROUNDS = 8  # of reading the program again, with more of what it lacks

_HANDLERS = Handlers(directives.HANDLERS | defining_declarations.HANDLERS | imports.HANDLERS, load_clause)


def load(
    paths: Sequence[str],
    *,
    dialect: str | None = None,
    encoding: str | None = None,
    libraries: Sequence[str] = (),
) -> Program:
    """The program that the files make up. `libraries` are directories to find `library(Name)` in."""
    context = Context(Files(encoding), dialect, tuple(libraries))
    return load_sources([context.files.read(path) for path in dict.fromkeys(paths)], context)


def load_text(text: str, path: str = "<text>", *, dialect: str | None = None) -> Program:
    return load_sources([Source(path, text)], Context(Files(), dialect))


def load_sources(
    sources: Sequence[Source], context: Context, is_prolog: Callable[[Program], bool] = lambda _: True
) -> Program:
    """The program, with the operators and predicates that it lacks taken from wherever they are found.

    None is looked for unless `is_prolog` holds of the first reading.
    """
    for directory in context.libraries:
        if not os.path.isdir(directory):
            raise InputError(f"{directory}: there is no such library directory")
    with deep_recursion():
        state = _read(sources, context, [])
        return (
            _completed(state, sources, context, with_predicates=True)
            if is_prolog(state.program)
            else state.program
        )


def _completed(
    state: LoadState, sources: Sequence[Source], context: Context, *, with_predicates: bool
) -> Program:
    supplies: list[Supply] = []
    first = state

    @cache
    def load_alone(dialect: str, path: str) -> Program:
        alone, source = replace(context, dialect=dialect), context.files.read(path)
        return _completed(_read([source], alone, []), [source], alone, with_predicates=False)

    for _ in range(MAX_ROUNDS):
        more = operator_supplies(state, context.project)
        readings = (first, state) if state.unread and not more else ()  # without and with the supplies
        if dialect := next(filter(None, map(_dialect_with_operators, readings)), None):
            context = replace(context, dialect=dialect.name)
            state = _read(sources, context, [])
            program = _completed(state, sources, context, with_predicates=with_predicates)
            message = f"read in the dialect {dialect.name}, whose operators it needs"
            program.notes.append(Note(sources[0].place(0, 0), message))
            return program
        if with_predicates and context.project and not more:
            project, load = context.project, partial(load_alone, state.program.dialect.name)
            more = [each for each in flag_supplies(state, project) if each not in supplies]
            more = more or expansion_supplies(state, project, load)
            more = more or predicate_supplies(state, project, load)
        if set(more) <= set(supplies):
            break
        supplies = list(dict.fromkeys([*supplies, *more]))
        state = _read(sources, context, supplies)
    return state.program


def _read(sources: Sequence[Source], context: Context, supplies: Sequence[Supply]) -> LoadState:
    if context.dialect:
        return _read_as(dialect_named(context.dialect), sources, context, supplies)
    names = (*context.preload, *(supply.name for supply in supplies if not supply.keys))
    libraries = [name.path for name in names if name.alias == "library"]

    def guess(among: Sequence[Source]) -> tuple[list[Dialect], bool]:
        """The likeliest dialects, and whether the files around the program overruled the usual order."""
        possible = possible_dialects(among, libraries)
        project = context.project if len(possible) > 1 else None
        shown = dialect_of_neighbours(sources[0].path, possible, project) if project else None
        return ([shown], shown is not possible[0]) if shown else (possible, False)

    possible, by_neighbours = guess(sources)
    state = _read_as(possible[0], sources, context, supplies)
    # The only sign of the dialect may be in a file that these load.
    if len(state.program.sources) > len(sources) and not possible[0].own_built_ins:
        possible, by_neighbours = guess(state.program.sources)
        if possible[0] is not state.program.dialect:
            state = _read_as(possible[0], sources, context, supplies)
    if by_neighbours:
        state.note(sources[0], f"read in the dialect {possible[0].name}, like the files around it")
    state.rival_dialects = possible[1:]
    state.program.dialect_is_a_default = len(possible) > 1
    return state


def _dialect_with_operators(state: LoadState) -> Dialect | None:
    """A dialect that fits the signs as well, and has operators with which all the unread clauses are read.

    They may be those of its libraries: Scryer's library(debug) has `$-`, and SWI-Prolog's has not.
    """
    if not state.unread or state.missing:  # what was not found is the likelier home of the operators
        return None
    for dialect in state.rival_dialects:
        library = Library(dialect.name)
        operators = [*Operators.standard(dialect.name)]
        operators += [each for name in state.program.loaded_libraries for each in library.operators(name)]
        known = state.user.syntax.operators
        new = [each for each in operators if each[2] not in known]
        if new and all(each.failure_with(new) is None for each in state.unread):
            return dialect
    return None


def _read_as(
    dialect: Dialect, sources: Sequence[Source], context: Context, supplies: Sequence[Supply]
) -> LoadState:
    """Load the files as if each were consulted from the top level."""
    state = LoadState(Program(dialect, [source.path for source in sources], context), sources)
    state.program.sources += sources[:1]  # it stays the first, whatever is loaded before it
    for source in sources:
        top = FileLoader(state, _HANDLERS, source, state.user, own=True)
        if source is sources[0]:
            for supply in (*map(Supply, context.preload), *supplies):
                _put_in_force(top, supply)
            for supply in supplies:
                state.note(source, supply.note)
        module = top.load_path(source.path, own=True)
        if module:
            imports.link(top, module)
        if source is sources[0]:
            state.program.main_module = module.name if module else USER
    state.finish()
    apply_assumptions(state, context.assumed)
    return state


def _put_in_force(top: FileLoader, supply: Supply) -> None:
    name, program = supply.name, top.program
    for operator in supply.operators:
        top.state.add_operator(top.state.user, operator)
    top.state.variable_functors |= supply.variable_functors
    if supply.expanded:
        top.state.expanded += supply.expanded
        top.state.caveat(top.span, f"the term_expansion/2 of {name} {REWRITES}")
    if name.alias:
        keys = [struct("/", Struct(atom), arity) for atom, arity in supply.keys]
        imports.import_file(top, name, make_list(keys) if keys else imports.ALL, "autoload")
        top.state.libraries |= {name.path}
    elif supply.is_loaded and program.finder.files.real_path(name.path) not in top.state.given:
        program.supplied.add(os.path.realpath(name.path))
        top.state.supplied.append(name.path)
        is_module = program.finder.module_of(name.path) is not None
        if module := load_library(top, name, name.path) if is_module else top.load_path(name.path, own=True):
            imports.link(top, module)

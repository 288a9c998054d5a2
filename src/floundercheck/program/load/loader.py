"""Reads the files of a program, and those that they load, into a `Program`. No code is ever run."""

import os
from collections.abc import Sequence

from floundercheck.program.core.dialects import SICSTUS, SWI, Dialect, dialect_named, guess_dialect
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import USER
from floundercheck.program.load import directives, imports
from floundercheck.program.load.file_loader import FileLoader, Handlers
from floundercheck.program.load.load_state import LoadState
from floundercheck.program.program import Program
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError, Source

_HANDLERS = Handlers(directives.HANDLERS | imports.HANDLERS, directives.delay_clause)


def load(
    paths: Sequence[str],
    *,
    dialect: str | None = None,
    encoding: str | None = None,
    libraries: Sequence[str] = (),
) -> Program:
    """The program that the files make up. `libraries` are directories to find `library(Name)` in."""
    files = Files(encoding)
    sources = [files.read(path) for path in dict.fromkeys(paths)]
    return load_sources(sources, dialect=dialect, files=files, libraries=libraries)


def load_text(text: str, path: str = "<text>", *, dialect: str | None = None) -> Program:
    return load_sources([Source(path, text)], dialect=dialect)


def load_sources(
    sources: Sequence[Source],
    *,
    dialect: str | None = None,
    files: Files | None = None,
    libraries: Sequence[str] = (),
) -> Program:
    for directory in libraries:
        if not os.path.isdir(directory):
            raise InputError(f"{directory}: there is no such library directory")
    directories = [*(os.path.dirname(source.path) for source in sources), *libraries]

    def load_as(chosen: Dialect) -> Program:
        state = LoadState(Program(chosen, directories, files), sources)
        with deep_recursion():
            _load_given(state, sources)
        return state.finish()

    if dialect:
        return load_as(dialect_named(dialect))
    program = load_as(guess_dialect(sources))
    # The only sign of the dialect may be in a file that these load.
    if len(program.sources) > len(sources) and program.dialect in (SWI, SICSTUS):
        better = guess_dialect(program.sources)
        if better is not program.dialect:
            return load_as(better)
    return program


def _load_given(state: LoadState, sources: Sequence[Source]) -> None:
    """Load the files as if each were consulted from the top level."""
    for source in sources:
        top = FileLoader(state, _HANDLERS, source, state.user, own=True)
        module = top.load_path(source.path, own=True)
        if module:
            imports.link(top, module)
        if source is sources[0]:
            state.program.main_module = module.name if module else USER

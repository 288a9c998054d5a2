"""Finding the files that directives name."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from floundercheck.program.core.dialects import Dialect, dialect_named, guess_dialect
from floundercheck.program.library.library import Library
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.prescan import linking_directives
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor, operands, split_list

LOADING_DIRECTIVES = frozenset(
    {"use_module", "autoload", "reexport", "ensure_loaded", "consult", "reconsult", "compile", "load_files"}
    | {"include", "lib", CONS}
)


class FileName(NamedTuple):
    """`alias(path)`, or a plain path if there is no alias."""

    alias: str | None
    path: str

    def __str__(self) -> str:
        return f"{self.alias}({self.path})" if self.alias else self.path


def file_name(term: Term) -> FileName:
    alias = None
    if type(term) is Struct and len(term.args) == 1:
        alias, term = term.name, term.args[0]
    segments = []
    for segment in operands(term, "/"):
        if type(segment) is Struct and not segment.args:
            segments.append(segment.name)
        elif type(segment) is str:
            segments.append(segment)
        else:
            raise InputError("expected the name of a file, such as `utils` or `library(lists)`")
    return FileName(alias, "/".join(segments))


def named_files(directive: Struct) -> list[FileName]:
    """The files that one of the `LOADING_DIRECTIVES` names."""
    files = directive if directive.name == CONS else directive.args[0]
    items, tail = split_list(files)
    names = [file_name(item) for item in (items if has_functor(tail, NIL, 0) else [files])]
    return [FileName("library", name.path) for name in names] if directive.name == "lib" else names


class Finder:
    """Knows where one program's files are."""

    def __init__(self, dialect: Dialect, library: Library, directories: Sequence[str], files: Files) -> None:
        self.dialect = dialect
        self.library = library
        self.directories = list(dict.fromkeys(directories))
        self.files = files

    def is_built_in(self, name: FileName) -> bool:
        return name.alias == "library" and self.library.provides(name.path)

    def find(self, name: FileName, importer: str) -> str | None:
        if name.alias not in (None, "library"):
            return None
        for directory in self.directories if name.alias else [os.path.dirname(importer)]:
            for extension in (*self.dialect.extensions, ""):
                path = os.path.normpath(os.path.join(directory, name.path + extension))
                # A file called after the library that it imports does not mean itself.
                if self.files.exists(path) and not (name.alias and path == os.path.normpath(importer)):
                    return path
        return None

    def outline(self, path: str) -> list[Struct]:
        """The directives of a file that declare its module, export or load."""
        return linking_directives(self.files.read(path), self.dialect.name)


def loaded_files(
    file: str | Source,
    libraries: Sequence[str] = (),
    *,
    dialect: str | None = None,
    files: Files | None = None,
) -> list[str]:
    """The files that `file` itself loads: by a path, or as a library in one of `libraries`."""
    files = files or Files()
    source = files.read(file) if isinstance(file, str) else file
    chosen = dialect_named(dialect) if dialect else guess_dialect([source])
    finder = Finder(chosen, _library(chosen.name), libraries, files)
    names = _loaded_names(linking_directives(source, chosen.name))
    paths = [finder.find(name, source.path) for name in names if not finder.is_built_in(name)]
    return list(dict.fromkeys(path for path in paths if path))


def _loaded_names(directives: Sequence[Struct]) -> Iterator[FileName]:
    for directive in directives:
        if directive.name in LOADING_DIRECTIVES and directive.args:
            with suppress(InputError):  # a malformed directive loads nothing
                yield from named_files(directive)


_library = cache(Library)

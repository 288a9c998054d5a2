"""Finding the files that directives name."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePath
from typing import NamedTuple

from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.dialects import Dialect, dialect_named
from floundercheck.program.dialect_guess import guess_dialect
from floundercheck.program.library.catalogue import is_standard
from floundercheck.program.library.index import StandardLibrary
from floundercheck.program.library.library import Library
from floundercheck.program.project import Project, nearest
from floundercheck.syntax.files import Files
from floundercheck.syntax.paths import spelt_like
from floundercheck.syntax.places import InputError, Note, Source
from floundercheck.syntax.prescan import linking_directives
from floundercheck.syntax.terms import CONS, NIL, Struct, Term, has_functor, operands, split_list

MAX_FOLDERS = 200  # that one alias stands for
MAX_ALIAS_DEPTH = 6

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
    alias, term = None, strip_module(term, "")[0]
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
    if any("\0" in segment for segment in segments):
        raise InputError("the name of a file cannot hold the character NUL")
    return FileName(alias, "/".join(segments))


def named_files(directive: Struct) -> list[FileName]:
    """The files that one of the `LOADING_DIRECTIVES` names."""
    files = directive if directive.name == CONS else strip_module(directive.args[0], "")[0]
    items, tail = split_list(files)
    names = [file_name(item) for item in (items if has_functor(tail, NIL, 0) else [files])]
    return [FileName("library", name.path) for name in names] if directive.name == "lib" else names


@dataclass(frozen=True, slots=True)
class Context:
    """What is known of a program from outside its text."""

    files: Files
    dialect: str | None = None
    libraries: tuple[str, ...] = ()  # directories to find library(Name) in
    aliases: Mapping[str, Sequence[FileName]] = field(default_factory=dict)  # as of file_search_path/2
    preload: tuple[FileName, ...] = ()  # in force before its files
    project: Project | None = None
    assumed: tuple[Note, ...] = ()  # the modes of the configuration's `assume`


class Finder:
    """Knows where the files of one program are. It starts from the files at `paths`."""

    def __init__(self, dialect: Dialect, library: Library, paths: Sequence[str], context: Context) -> None:
        self.dialect = dialect
        self.library = library
        self.context = context
        self.files = context.files
        folders = [os.path.dirname(path) for path in paths]
        packs = [pack for folder in folders if (pack := _pack_library(folder, self.files))]
        self.aliases = {alias: list(places) for alias, places in context.aliases.items()}
        libraries = (FileName(None, each) for each in dict.fromkeys([*folders, *packs, *context.libraries]))
        self.aliases.setdefault("library", []).extend(libraries)

    @property
    def directories(self) -> list[str]:
        """The folders in which `library(Name)` is looked for."""
        return self.folders("library")

    def folders(self, alias: str, outer: tuple[str, ...] = ()) -> list[str]:
        """The directories that an alias stands for."""
        found: list[str] = []
        for place in self.aliases.get(alias, ()) if alias not in outer else ():
            inside = [""] if place.alias is None else self.folders(place.alias, (*outer, alias))
            found += (os.path.join(folder, place.path) for folder in inside)
            if len(found) > MAX_FOLDERS or len(outer) > MAX_ALIAS_DEPTH:
                break
        return list(dict.fromkeys(found))

    def add_alias(self, alias: str, place: FileName, declared_in: str) -> None:
        """Adds a folder to an alias.

        A relative path is taken from its file's folder, or else from one above.
        """
        if place.alias is None:
            starts = [os.path.dirname(declared_in), *_above(declared_in)]
            paths = (os.path.join(start, place.path) for start in starts)
            folder = next(filter(self.files.is_folder, paths), place.path)
            place = FileName(None, spelt_like(folder, declared_in))
        if place not in (places := self.aliases.setdefault(alias, [])):
            places.append(place)

    def is_built_in(self, name: FileName) -> bool:
        return name.alias == "library" and self.library.provides(name.path)

    def standard(self, name: FileName) -> StandardLibrary | None:
        return self.library.index.library(name.path.removesuffix(".pl")) if name.alias == "library" else None

    def find(self, name: FileName, importer: str) -> str | None:
        """The file that a name means, if any.

        One replaces a standard library only if it has the same module.
        """
        standard = self.standard(name)
        for directory in self.folders(name.alias) if name.alias else [os.path.dirname(importer)]:
            for extension in self._extensions(importer):
                path = os.path.normpath(os.path.join(directory, name.path + extension))
                # A file called after the library that it imports does not mean itself.
                if not self.files.exists(path) or (name.alias and path == os.path.normpath(importer)):
                    continue
                if standard is None or self.module_of(path) == standard.module:
                    return spelt_like(path, importer) if os.path.isabs(name.path) else path
        return None

    def guess(self, name: FileName, importer: str) -> str | None:
        """The file of the project that a name which was not found most likely means."""
        project = self.context.project
        if project is None or (name.alias == "library" and is_standard(self.dialect, name.path)):
            return None
        for extension in self._extensions(importer):
            paths = [each for each in project.ending_with(name.path + extension) if each != importer]
            if name.alias is None:  # it is relative to where Prolog is started
                wanted = {
                    os.path.normpath(os.path.join(each, name.path + extension)) for each in _above(importer)
                }
                # What is excluded or hidden is not in the project, but Prolog finds it all the same.
                paths += (
                    os.path.normpath(os.path.join(top, name.path + extension))
                    for top in self.context.libraries
                )
                paths = [
                    each
                    for each in dict.fromkeys(paths)
                    if os.path.abspath(each) in wanted and self.files.exists(each)
                ]
            called_so = [each for each in paths if name.alias in each.split(os.sep)]
            ending = os.path.normpath(f"/{name.alias}/{name.path}{extension}")
            right_under = [each for each in called_so if os.path.abspath(each).endswith(ending)]
            if path := nearest(right_under or called_so or paths, importer):
                return path
        return None

    def outline(self, path: str) -> list[Struct]:
        """The directives of a file that declare its module or operators, export or load."""
        return linking_directives(self.files.read(path), self.dialect.name)

    def module_of(self, path: str) -> str | None:
        with suppress(InputError):
            return declared_module(self.files.read(path), self.dialect)
        return None

    def _extensions(self, importer: str) -> Iterable[str]:
        own = os.path.splitext(importer)[1]
        return dict.fromkeys((*self.dialect.extensions, "", *([] if own == ".plt" else [own])))


def declared_module(source: Source, dialect: Dialect) -> str | None:
    for goal in linking_directives(source, dialect.name):
        if goal.name == "module" and goal.args and type(name := goal.args[0]) is Struct:
            return name.name
    return None


def loaded_files(source: Source, context: Context) -> list[str]:
    """The files that `source` itself loads, other than as libraries."""
    dialect = dialect_named(context.dialect) if context.dialect else guess_dialect([source])
    finder = Finder(dialect, _library(dialect.name), (), context)
    names = [
        name for name in loaded_names(linking_directives(source, dialect.name)) if name.alias != "library"
    ]
    paths = [finder.find(name, source.path) or finder.guess(name, source.path) for name in names]
    return list(dict.fromkeys(path for path in paths if path))


def loaded_neighbours(source: Source, dialect: str | None, files: Files) -> Iterator[str]:
    """The files that `source` loads by their full names from its own folder, as libraries or not."""
    for name in loaded_names(linking_directives(source, dialect or guess_dialect([source]).name)):
        path = os.path.normpath(os.path.join(os.path.dirname(source.path), name.path))
        if name.alias in (None, "library") and not os.path.isabs(name.path) and files.exists(path):
            yield path


def loaded_names(directives: Sequence[Struct]) -> Iterator[FileName]:
    for directive in directives:
        if directive.name in LOADING_DIRECTIVES and directive.args:
            with suppress(InputError):  # a malformed directive loads nothing
                yield from named_files(directive)


def _above(path: str) -> list[str]:
    """The folders that `path` is in, innermost first."""
    return [str(folder) for folder in PurePath(os.path.abspath(path)).parents]


def _pack_library(folder: str, files: Files) -> str | None:
    """The `prolog` folder of the SWI-Prolog pack that `folder` is in."""
    inside = os.path.join(folder, "pack.pl")
    root = next((each for each in _above(inside) if files.exists(os.path.join(each, "pack.pl"))), None)
    return root and spelt_like(os.path.join(root, "prolog"), inside)


_library = cache(Library)

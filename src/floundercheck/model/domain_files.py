"""Domains by name or by path."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from floundercheck.domain.domains import AUTO, DEFAULT, LISTS, POS, Domain, View
from floundercheck.model.parsing import parse
from floundercheck.model.scopes import Declaration, Scope
from floundercheck.model.type_building import build_declared
from floundercheck.syntax.decoding import read_stored
from floundercheck.syntax.places import InputError, Place, Source
from floundercheck.syntax.wording import near_miss

_BUILT_IN = {view.name: view for view in (POS, LISTS)}


@dataclass(frozen=True, eq=False)
class FileView(View):
    """A view that keeps its declarations, so that models and modes can give them parameters."""

    scope: Scope


def shipped_domains() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    folder = package / "domains" if (package / "domains").is_dir() else package.parents[1] / "domains"
    return {path.stem: path for path in sorted(folder.glob("*.types"))}


def read_domain(names_or_paths: Sequence[str]) -> Domain:
    """The product of the named domains, or the default if there are none. `auto` is left to the caller."""
    views = tuple(find_view(name) for name in dict.fromkeys(names_or_paths) if name != AUTO)
    return Domain(views) if views else DEFAULT


def find_view(name_or_path: str, folder: Path = Path(), place: Place | None = None) -> View:
    if name_or_path in _BUILT_IN:
        return _BUILT_IN[name_or_path]
    shipped = shipped_domains()
    path = shipped.get(name_or_path, folder / name_or_path)
    try:
        source = read_stored(str(path))
    except InputError as error:
        message = error.message
        if name_or_path.isidentifier() and not error.place:
            known = [*shipped, AUTO]
            hint = near_miss(name_or_path, known) or f"; give {', '.join(known)} or a file of types"
            message = f"unknown domain {name_or_path}{hint}"
        raise InputError(message, error.place or place) from None
    return read_view(source)


def read_view(source: Source) -> FileView:
    scope = Scope()
    statements = parse(source, "file").children
    if not statements:
        raise InputError("this domain file declares no type", source.place(0, 0))
    for statement in statements:
        if statement.kind != "declaration":
            raise statement.error("a domain file holds only `type` lines")
    return declared_view(Path(source.path).stem, [scope.declare(node) for node in statements], scope)


def declared_view(name: str, declarations: Iterable[Declaration], scope: Scope) -> FileView:
    """Each declared type, with `any` for its parameters, under its bare name where that means it."""
    types = {}
    for declaration in declarations:
        label = declaration.name
        if declaration.parameters and len(scope.arities(label)) > 1:
            label += f"({', '.join('_' * len(declaration.parameters))})"
        types[label] = build_declared(declaration)
    return FileView(name, types, scope)


def scopes_of(views: Iterable[View]) -> list[Scope]:
    return [view.scope if isinstance(view, FileView) else Scope(view.types) for view in views]

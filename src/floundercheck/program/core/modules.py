"""Modules: what each defines, exports and imports."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from floundercheck.program.core.predicates import Predicate
from floundercheck.syntax.places import Span
from floundercheck.syntax.reader import Syntax

Key: TypeAlias = tuple[str, int]
OperatorSpec: TypeAlias = tuple[int, str, str]  # the arguments of op/3


@dataclass(slots=True, eq=False)
class Import:
    """What a module imports from `origin`.

    `named` maps names here to names there. If `everything`, all exports that are not `hidden` come too.
    """

    origin: "Module"
    everything: bool = True
    named: dict[Key, Key] = field(default_factory=dict)
    hidden: set[Key] = field(default_factory=set)
    reexported: bool = False
    is_autoload: bool = False  # it brings in only what no other import does
    binding: bool = False  # the importer may not define what it names, as after SWI-Prolog's use_module/2
    undecided_at: Span | None = None  # the `:- if` that may or may not let it happen


@dataclass(slots=True, eq=False)
class Module:
    name: str
    syntax: Syntax
    parent: "Module | None" = None  # where to look for what is neither defined nor imported
    predicates: dict[Key, Predicate] = field(default_factory=dict)
    exports: set[Key] = field(default_factory=set)
    exported_operators: list[OperatorSpec] = field(default_factory=list)
    unknown_exporters: dict[str, None] = field(default_factory=dict)  # not found, and may add to those
    imports: list[Import] = field(default_factory=list)
    structs: dict[str, list[str]] = field(default_factory=dict)  # ECLiPSe's, with their fields
    built_in: bool = False  # it stands for a library whose predicates are built in
    standard: str | None = None  # that library's name in the index, from which its exports come
    missing: bool = False  # it stands for a file that was not found
    read_rest: Callable[[], object] | None = None  # set while only the header of its file has been read

    @property
    def has_unknown_exports(self) -> bool:
        return self.built_in and not self.standard

    def declare(self, key: Key, span: Span | None) -> Predicate:
        predicate = self.predicates.get(key)
        if predicate is None:
            predicate = self.predicates[key] = Predicate(self.name, *key, span=span)
        return predicate

    def read(self) -> None:
        """Reads the rest of its file, if only the header has been read."""
        if self.read_rest:
            read_rest, self.read_rest = self.read_rest, None
            read_rest()

    def definition(self, key: Key) -> Predicate | None:
        self.read()
        predicate = self.predicates.get(key)
        return predicate if predicate and predicate.defined else None

    def origins(self, key: Key) -> "Iterator[tuple[Import, Module, Key]]":
        """Each import that brings in `key`, with the module that exports it and its name there."""
        for is_autoload in (False, True):
            links = [link for link in self.imports if link.is_autoload == is_autoload]
            for link in links:
                if key in link.named:
                    yield link, link.origin, link.named[key]
            for link in links:
                if link.everything and key not in link.hidden and (found := link.origin.exporter(key)):
                    yield link, *found

    def binding_import(self, key: Key) -> Import | None:
        """The import that forbids this module to define `key`, unless it has done so already."""
        links = () if key in self.predicates else self.imports
        return next((link for link in links if link.binding and key in link.named), None)

    def sees_import(self, key: Key) -> bool:
        """Whether this module, or one that it inherits from, imports `key`."""
        seen: list[Module] = []
        module: Module | None = self
        while module and module not in seen:
            seen.append(module)
            module = module.parent
        return any(next(each.origins(key), None) for each in seen)

    def exporter(self, key: Key) -> "tuple[Module, Key] | None":
        """Where `key` comes from, if this module exports or re-exports it."""
        seen, queue = {self}, [self]
        for module in queue:
            if key in module.exports:
                return module, key
            for link in module.imports:
                if not link.reexported:
                    continue
                if key in link.named:
                    return link.origin, link.named[key]
                if link.everything and key not in link.hidden and link.origin not in seen:
                    seen.add(link.origin)
                    queue.append(link.origin)
        return None

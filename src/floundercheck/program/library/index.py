"""What is known of a Prolog's standard libraries without their sources, from the files in `standard/`.

    library NAME MODULE [rewrites]        it has term or goal expansions, if it `rewrites`
     op PRIORITY TYPE NAME                an operator that it exports
     NAME/ARITY WORD... [(MARK,...)]      a predicate that it exports, and its meta-arguments

The words are `autoloaded`, and the effects that the predicate's calls can reach: `delays`, `copies`,
`stores`, `fetches`, `mutates`, `catches` for the errors of its meta-arguments, and `calls` for other goals.
`+2` says that no call succeeds with a variable for the second argument, and that some raise an error for it.
`-2:list` says that a variable there becomes a list; only the search for faults uses that.
Only the lines that are needed are parsed.
"""

import re
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from floundercheck.program.core.modules import Key, OperatorSpec

DIRECTORY = Path(__file__).with_name("standard")

_LIBRARY = "\nlibrary "


class Export(NamedTuple):
    words: frozenset[str]
    marks: tuple[str, ...]  # as in a meta_predicate declaration; none if it has no meta-argument


class StandardLibrary(NamedTuple):
    name: str
    module: str
    rewrites: bool
    operators: list[OperatorSpec]
    exports: dict[Key, Export]


class Index:
    def __init__(self, text: str) -> None:
        self._found: dict[str, list[StandardLibrary]] = {}
        self._text = text
        self._libraries: dict[str, StandardLibrary | None] = {}
        self._autoloading: dict[Key, StandardLibrary | None] = {}

    def has(self, name: str) -> bool:
        return name in self._names

    def library(self, name: str) -> StandardLibrary | None:
        if name not in self._libraries:
            self._libraries[name] = self._parse(self._names[name].start()) if self.has(name) else None
        return self._libraries[name]

    def library_of_module(self, module: str) -> StandardLibrary | None:
        return self.library(self._modules[module]) if module in self._modules else None

    def exporting(self, key: Key) -> list[StandardLibrary]:
        """The libraries that export a predicate."""
        return [each for each in self._around(f"\n {key[0]}/{key[1]}") if key in each.exports]

    def autoloading(self, key: Key) -> StandardLibrary | None:
        if key not in self._autoloading:
            found = (each for each in self.exporting(key) if "autoloaded" in each.exports[key].words)
            self._autoloading[key] = next(found, None)
        return self._autoloading[key]

    @cached_property
    def autoloaded_names(self) -> frozenset[str]:
        return frozenset(re.findall(r"\n (\S+)/\d+(?: [-+]\S+)* autoloaded", self._text))

    @cached_property
    def with_operators(self) -> list[StandardLibrary]:
        return self._around("\n op ")

    @cached_property
    def _names(self) -> dict[str, re.Match[str]]:
        return {header[1]: header for header in re.finditer(rf"{_LIBRARY}(\S+) (\S+)", self._text)}

    @cached_property
    def _modules(self) -> dict[str, str]:
        return {header[2]: name for name, header in self._names.items()}

    def _around(self, piece: str) -> list[StandardLibrary]:
        """The libraries whose lines hold this piece of text."""
        if piece in self._found:
            return self._found[piece]
        text, names, at = self._text, [], -1
        while (at := text.find(piece, at + 1)) >= 0:
            start = text.rfind(_LIBRARY, 0, at) + len(_LIBRARY)
            names.append(text[start : text.index(" ", start)])
        self._found[piece] = [library for name in dict.fromkeys(names) if (library := self.library(name))]
        return self._found[piece]

    def _parse(self, start: int) -> StandardLibrary:
        end = self._text.find(_LIBRARY, start + 1)
        header, *lines = (line.split() for line in self._text[start + 1 : end].split("\n"))
        library = StandardLibrary(header[1], header[2], "rewrites" in header[3:], [], {})
        for first, *words in lines:
            if first == "op":
                library.operators.append((int(words[0]), words[1], words[2]))
            else:
                name, _, arity = first.rpartition("/")
                marks = words.pop()[1:-1].split(",") if words and words[-1][0] == "(" else []
                library.exports[name, int(arity)] = Export(frozenset(words), tuple(marks))
        return library


@cache
def index(name: str | None) -> Index:
    """The index of this name, or an empty one for a dialect that has none."""
    return Index((DIRECTORY / f"{name}.txt").read_text("utf-8") if name else "")


@cache
def swi_names() -> frozenset[str]:
    """Each `name/arity` that is built into some SWI-Prolog, or that it can autoload."""
    return frozenset((DIRECTORY / "swi_names.txt").read_text("utf-8").split())

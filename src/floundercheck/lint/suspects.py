"""A quick guess, from names alone, at the predicates in which a run could see a goal wait.

It spares a large program the analysis of all its other predicates, and the reading of its libraries.
No proof rests on it.
"""

import os
import re
from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache

from floundercheck.graphs import reachable
from floundercheck.program.program import Program
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import InputError
from floundercheck.syntax.prescan import clause_texts, mentions_any, unquoted_code_of, words_of
from floundercheck.syntax.terms import Struct, subterms

_NECK = re.compile(r":-|-->|=>")
_PLAIN_HEAD = re.compile(r"\s*([a-z]\w*)(?:\(|\s*$)")
_DELAY_DECLARATION = re.compile(r"\s*(?:(?:[:?]-\s*)?(?:block|delay)\b|[:?]-.*\swhen\s)", re.DOTALL)
_EXPORTING = re.compile(r"\s*:-\s*(?:module|export)\b")
_RENAMING = re.compile(r"\b(\w+)//?\d+\s+as\s+(\w+)")
_DECLARED_NAME = re.compile(r"(\w+)\(")


def suspect_names(program: Program) -> set[str]:
    names = _through_libraries(program)
    renamings = (each for source in program.sources for each in _RENAMING.findall(source.text))
    names |= {new for old, new in renamings if old in names}
    delayed = [predicate.name for predicate in program.predicates if predicate.delays]
    if not delayed and not any(mentions_any(source, names) for source in program.sources):
        return names
    users: dict[str, list[str]] = {}
    for predicate in program.predicates:
        bodies = subterms(*(clause.body for clause in predicate.clauses))
        for word in {term.name for term in bodies if type(term) is Struct}:
            users.setdefault(word, []).append(predicate.name)
    return set(reachable([*names, *delayed], lambda name: users.get(name, ())))


def _through_libraries(program: Program) -> set[str]:
    """The built-ins that wait, and the names that imported libraries export and that lead to those."""
    paths = reachable(program.library_paths, program.finder.loaded_by)
    files = [_library_file(path, os.stat(path).st_mtime_ns, program.finder.encoding) for path in paths]
    names = set(program.library.waiting_names)
    while new := {name for file in files for name in file.exports_using(names)} - names:
        names |= new
    return names


class _LibraryFile:
    def __init__(self, code: str) -> None:
        self._code = code
        self._words = words_of(code)

    def exports_using(self, names: Collection[str]) -> Iterable[str]:
        if self._words.isdisjoint(names) and self._words.isdisjoint(("block", "delay", "when")):
            return ()
        users, delayed, exports = self._index
        return exports.intersection(reachable([*names, *delayed], lambda name: users.get(name, ())))

    @cached_property
    def _index(self) -> tuple[dict[str, set[str]], list[str], set[str]]:
        users: dict[str, set[str]] = {}
        delayed, exports = list[str](), set[str]()
        for text in clause_texts(self._code):
            head, *body = _NECK.split(text, maxsplit=1)
            if _DELAY_DECLARATION.match(text):
                delayed += _DECLARED_NAME.findall(text)
            elif _EXPORTING.match(text):
                exports |= words_of(text)
            elif body:
                defined = [plain[1]] if (plain := _PLAIN_HEAD.match(head)) else words_of(head)
                for word in words_of(body[0]):
                    users.setdefault(word, set()).update(defined)
        return users, delayed, exports


@lru_cache(maxsize=1024)
def _library_file(path: str, stamp: int, encoding: str | None) -> _LibraryFile:
    try:
        return _LibraryFile(unquoted_code_of(read_source(path, encoding)))
    except InputError:
        return _LibraryFile("")

"""Whether an entry is about files that are not being linted."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.prescan import names_in
from floundercheck.syntax.reader import Reader, ReadTerm, Syntax
from floundercheck.syntax.terms import Struct, Term

_AROUND_A_HEAD = {":-": 0, "-->": 0, "=>": 0, ",": 0, ":": 1}  # the argument in which the head is


def is_defined_in(paths: Sequence[str], entry: str, files: Files) -> bool:
    """Whether one of the files has a clause for a name in the entry, which need not read as a term here."""
    names = names_in(Source("", entry))
    for path in paths:
        with suppress(InputError):
            if not names.isdisjoint(map(_head_name, _terms(files.read(path)))):
                return True
    return False


def _terms(source: Source) -> Iterator[Term]:
    return (each.term for each in Reader(source, Syntax()) if isinstance(each, ReadTerm))


def _head_name(term: Term) -> str | None:
    while type(term) is Struct and len(term.args) == 2 and term.name in _AROUND_A_HEAD:
        term = term.args[_AROUND_A_HEAD[term.name]]
    return term.name if type(term) is Struct else None

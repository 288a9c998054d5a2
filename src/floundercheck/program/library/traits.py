"""Signatures by name and by trait, from all the tables, for code that looks at goals as they are written."""

from functools import cache

from floundercheck.program.core.modules import Key
from floundercheck.program.core.signatures import Signature, Trait
from floundercheck.program.library.catalogue import COMMON_TABLES
from floundercheck.program.library.tables import DIRECTORY, Table, table

# A piece of the text of every signature that has a trait which is not written, so that few need be parsed.
_SIGNS = {
    "arithmetic": "relation",
    "printing": "prints(",
    "labelling": "labels(",
    "observer": "",
    "culprit_free": "",
}


@cache
def all_tables() -> list[Table]:
    """Every table of built-ins, with SWI-Prolog's first."""
    others = sorted(path.stem for path in DIRECTORY.glob("*.pl"))
    return [table(name) for name in dict.fromkeys((*COMMON_TABLES, "clpfd", *others))]


@cache
def signature_of(key: Key) -> Signature | None:
    """The first signature that a table has written out for the predicate."""
    return next(filter(None, (each.signatures(key[0]).get(key[1]) for each in all_tables())), None)


@cache
def trait(kind: Trait) -> frozenset[Key]:
    """The built-ins that have a trait in any dialect."""
    return frozenset(
        (name, arity)
        for each in all_tables()
        for name, texts in each.texts.items()
        if any(_SIGNS.get(kind, kind) in text for text in texts)
        for arity, signature in each.signatures(name).items()
        if kind in signature.traits
    )

"""SWI-Prolog's dicts as terms: `Tag{k: V, ...}` is `DICT(Tag, [k: V, ...])`.

The pairs are kept in the standard order of their keys, so two dicts unify just when they do in SWI-Prolog.
"""

from collections.abc import Iterable
from typing import TypeGuard

from floundercheck.syntax.terms import DICT, Struct, Term, has_functor, make_list, split_list


def is_dict(term: Term) -> TypeGuard[Struct]:
    return has_functor(term, DICT, 2)


def make_dict(tag: Term, items: Iterable[tuple[Term, Term]]) -> Struct:
    """The dict with these keys and values. The keys must be distinct atoms or integers."""
    return Struct(DICT, (tag, make_list(sorted((Struct(":", item) for item in items), key=pair_order))))


def dict_pairs(term: Struct) -> list[Struct]:
    """The `Key: Value` terms of a dict, in the order of their keys."""
    return [pair for pair in split_list(term.args[1])[0] if type(pair) is Struct]


def pair_order(pair: Term) -> tuple[bool, str, int]:
    """Where a `Key: Value` term stands among those of a dict: integers come first, and then atoms."""
    key = pair.args[0] if type(pair) is Struct else pair
    return (True, key.name, 0) if type(key) is Struct else (False, "", key if type(key) is int else 0)

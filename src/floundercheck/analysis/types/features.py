"""Chooses the types that the models track for a sort: one for each kind of place in it that is awaited.

Each says "every such place that exists is instantiated". It is a regular type like any other, and is
defined for every term, so an ill-typed call loses precision only.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from floundercheck.analysis.types.sorts import Sort
from floundercheck.domain.states import Features
from floundercheck.domain.types import ANY, GROUND, NONVAR, Functor, Type, canonical
from floundercheck.graphs import components, reachable
from floundercheck.syntax.terms import CONS

MAX_FEATURES = 7  # of one sort
MAX_DEPTH = 6  # of sorts inside one another
MAX_RECURSIVE_SORTS = 12

_FUNCTOR_WORDS: dict[Functor, str] = {(CONS, 2): "items", ("-", 2): "pair", ("=", 2): "binding"}

_Edge = tuple[Sort, Functor, int]


class _Described(NamedTuple):
    places: Mapping[Type, str]  # each feature, and the name of the place that it is about
    depth: int
    summary: Type = ANY  # all of them at once


class Describer:
    """Describes the sorts inside `roots`, and collects names for the types that it makes."""

    def __init__(self, roots: Iterable[Sort], names: dict[Type, str]) -> None:
        self._names = names
        self._described: dict[Sort, _Described] = {}
        sorts = reachable(map(Sort.find, roots), Sort.children)
        self._whole = set(reachable((sort for sort in sorts if sort.wholly_awaited), Sort.children))
        for group in components(sorts, Sort.children):
            self._describe(group)

    def features(self, sort: Sort) -> Features:
        return tuple(self._described[sort.find()].places)

    def name_shape(self, root: Sort) -> None:
        """Names the type of the well-typed terms that have all the features, for use in modes."""
        root = root.find()
        if not (root.cases and self._described[root].places) or self._described[root].depth > MAX_DEPTH:
            return
        sorts = reachable([root], Sort.children)
        drafts = {sort: self._shape(sort) for sort in sorts}
        for sort, draft in drafts.items():
            if draft.cases:
                for functor, args in sort.cases.items():
                    draft.cases[functor] = [tuple(drafts[arg.find()] for arg in args)]
        for sort, type_ in zip(drafts, canonical(*drafts.values()), strict=True):
            self._name(type_, _word(sort))

    def _shape(self, sort: Sort) -> Type:
        if not self._described[sort].places:
            return ANY
        if sort in self._whole:
            return GROUND
        return Type(cases={functor: [] for functor in sort.cases}) if sort.children() else Type(others=[ANY])

    def _describe(self, group: list[Sort]) -> None:
        exits = self._exits(group)
        depth = 1 + max((self._described[child].depth for child, _ in exits), default=0)
        awaited = [sort for sort in group if sort.awaited or sort in self._whole]
        inner = [
            (edges, *place)
            for (child, _), edges in exits.items()
            for place in self._described[child].places.items()
        ]
        places: dict[Sort, dict[Type, str]] = {sort: {} for sort in group}
        is_too_large = depth > MAX_DEPTH or len(group) > MAX_RECURSIVE_SORTS
        summaries = dict.fromkeys(group, ANY)
        if awaited or inner:
            summaries = dict.fromkeys(group, GROUND) if is_too_large else self._summaries(group, awaited)
        if is_too_large or len(awaited) + len(inner) > MAX_FEATURES:
            for sort in group if awaited or inner else ():
                places[sort][summaries[sort]] = _word(sort)
                self._name(summaries[sort], f"filled_{_word(sort)}")
        else:
            made: list[tuple[list[Type], Sort | None, str]]
            made = [(self._feature(group, target, (), ANY), target, _word(target)) for target in awaited]
            made += [
                (self._feature(group, None, edges, feature), None, word) for edges, feature, word in inner
            ]
            for types, target, word in made:
                for sort, type_ in zip(group, types, strict=True):
                    places[sort][type_] = word
                    self._name(type_, f"{word}_shape" if sort is target else f"{_word(sort)}_with_{word}")
        for sort in group:
            # Often only the outermost functor of a recursive term is awaited. A stream is awaited to its end.
            if sort.awaited and (CONS, 2) not in sort.cases and len(places[sort]) < MAX_FEATURES:
                places[sort].setdefault(NONVAR, f"bound_{_word(sort)}")
        self._described.update((sort, _Described(places[sort], depth, summaries[sort])) for sort in group)

    def _exits(self, group: list[Sort]) -> dict[tuple[Sort, int], list[_Edge]]:
        """The arguments that lead out of a recursive group. The two in `Front-Back` are told apart."""
        members = set(group)
        exits: dict[tuple[Sort, int], list[_Edge]] = {}
        for sort in group:
            for functor, args in sort.cases.items():
                seen: Counter[Sort] = Counter()
                for position, child in enumerate(map(Sort.find, args)):
                    if child not in members and self._described[child].places:
                        exits.setdefault((child, seen[child]), []).append((sort, functor, position))
                        seen[child] += 1
        return exits

    def _feature(
        self, group: list[Sort], target: Sort | None, edges: Iterable[_Edge], inner: Type
    ) -> list[Type]:
        """For each sort of the group: subterms of sort `target` are bound, and `edges` lead to `inner`."""
        drafts = {sort: Type(variables=sort is not target, others=[ANY]) for sort in group}
        if target in self._whole:
            # Then the features together amount to groundness, whatever the functors are.
            drafts[target].others = [GROUND]
        leading = set(edges)
        for sort, draft in drafts.items():
            for functor, args in sort.cases.items():
                case = tuple(
                    inner if (sort, functor, position) in leading else drafts.get(arg.find(), ANY)
                    for position, arg in enumerate(args)
                )
                if any(child is not draft.others[0] for child in case):
                    draft.cases[functor] = [case]
        return canonical(*drafts.values())

    def _summaries(self, group: list[Sort], awaited: list[Sort]) -> dict[Sort, Type]:
        """For each sort of the group: all the places inside it that something waits on are instantiated."""
        drafts = {
            sort: GROUND if sort in self._whole else Type(variables=sort not in awaited, others=[ANY])
            for sort in group
        }
        for sort, draft in drafts.items():
            for functor, args in sort.cases.items() if draft is not GROUND else ():
                case = tuple(drafts.get(arg) or self._described[arg].summary for arg in map(Sort.find, args))
                if any(child is not ANY for child in case):
                    draft.cases[functor] = [case]
        return dict(zip(group, canonical(*drafts.values()), strict=True))

    def _name(self, type_: Type, wanted: str) -> None:
        if type_.cases and type_ not in self._names:
            self._names[type_] = wanted


def _word(sort: Sort) -> str:
    """The sort's longest variable name, or else its first functor's, as an atom."""
    name = sort.name.text or next(
        (_FUNCTOR_WORDS.get(f, str(f[0])) for f, args in sort.cases.items() if args), ""
    )
    return "_".join(re.findall("[A-Z]+[a-z]*|[a-z]+", name)).lower() or "term"

"""The places at which a delay can stand, and the program as it would be with other delays there."""

import os
from bisect import bisect_right
from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import dropwhile
from typing import TypeAlias

from floundercheck.delays import wakes
from floundercheck.delays.wakes import AT_ONCE, Wake
from floundercheck.program.compile.when_conditions import waiting_condition
from floundercheck.program.core.conditions import AnyOf, IsVar
from floundercheck.program.core.predicates import Clause, Delay, Predicate
from floundercheck.program.naming import argument_names
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Source, Span
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    map_compounds,
    subterms,
    variables,
    variant_key,
)

_BRANCHES = (",", ";", "->", "*->")


@dataclass(frozen=True)
class Site:
    """A place for a delay: a predicate, or one `goal` in one of its clauses. `wake` is its written delay.

    The goal is a call of `freeze/2` or `when/2` if there is such a delay, and otherwise what one would wrap.
    Sites are equal if their text is the same, even in two programs that share a file.
    """

    key: tuple[str, int, int]  # the real path of its file, and the offsets of the goal or the first clause
    predicate: Predicate = field(compare=False)
    params: tuple[Var, ...] = field(compare=False)
    wake: Wake = field(compare=False)
    span: Span = field(compare=False)  # of the goal, or the first declaration, or else the first clause
    clause: Clause | None = field(default=None, compare=False)
    goal: Struct | None = field(default=None, compare=False)
    declarations: tuple[Span, ...] = field(default=(), compare=False)  # for `block`, its specs

    @property
    def delayed(self) -> Term:
        """What waits there."""
        if self.goal is None:
            return Struct(self.predicate.name, self.params)
        return self.goal.args[1] if self.wake else self.goal


Changes: TypeAlias = Mapping[Site, Wake]


def is_delay(term: Term) -> bool:
    return has_functor(term, "when", 2) or has_functor(term, "freeze", 2)


def has_delay(predicate: Predicate) -> bool:
    """Whether it has a declaration, or a clause that names `freeze` or `when`."""
    return bool(predicate.delays) or any(
        not c.names.isdisjoint(("freeze", "when")) for c in predicate.clauses
    )


class Sites:
    """Finds the sites in some of a program's files, which are given by their real paths."""

    def __init__(self, program: Program, files: Container[str]) -> None:
        self.program = program
        paths = {source: os.path.realpath(source.path) for source in program.sources}
        self._paths = sources = {source: path for source, path in paths.items() if path in files}
        tests = {test.clause for test in program.tests}
        self._written = {
            each: (each.clauses, each.delays)
            for each in program.predicates
            if each.clauses
            and not (each.dynamic or each.uncertain or each.opaque or each in program.generated)
            and tests.isdisjoint(each.clauses)
            and all(
                c.span and c.span.source in sources and c.span.source is _home(each) for c in each.clauses
            )
        }
        self._made: dict[Predicate | Struct, Site | None] = {}

    def of_predicate(self, predicate: Predicate) -> Site | None:
        """The site for a predicate. For a wrapper such as `p(X) :- freeze(X, q(X))`, it is that one goal."""
        if predicate not in self._made:
            self._made[predicate] = self._of_predicate(predicate) if predicate in self._written else None
        return self._made[predicate]

    def of_delay(self, span: Span | None) -> Site | None:
        """The `freeze/2` or `when/2` that is written there, or the goal that a change has wrapped in one."""
        for predicate, clause in self._clause_at(span):
            for term in subterms(clause.body):
                if type(term) is Struct and term.span == span and (term in self._made or is_delay(term)):
                    return self._of_goal(predicate, clause, term)
        return None

    def around(self, span: Span | None) -> Site | None:
        """The delay that holds the span, or else the least goal around it that a new delay could wrap."""
        for predicate, clause in self._clause_at(span):
            assert span
            goal = _least_goal(clause.body, span)
            if type(goal) is Struct and (is_delay(goal) or not _is_cut(clause, goal)):
                return self._of_goal(predicate, clause, goal)
        return None

    def stated_ways(self, predicate: Predicate) -> list[list[int]]:
        """The sets of arguments that the predicate's delay says are enough, or none if it has no delay."""
        site = self.of_predicate(predicate)
        if site is None or not site.wake:
            return []
        head = list(site.clause.args if site.clause else site.params)
        ways = [[site.params[n] for n in way] for way in wakes.ways(site.wake)]
        return [[head.index(var) for var in way] for way in ways if set(way) <= set(head)]

    def own(self, changes: Changes) -> Changes:
        """The changes that are in this program, with its own sites in place of another's."""
        found = ((self._own(site), wake) for site, wake in changes.items())
        return {site: wake for site, wake in found if site}

    @contextmanager
    def changed(self, changes: Changes) -> Iterator[None]:
        """Gives the program these delays for a while. An interpreter or an analysis must be made afresh."""
        changes = self.own(changes)
        predicates = {site.predicate for site in changes}
        try:
            for site, wake in changes.items():
                if site.clause is None:
                    condition = wakes.waiting_condition(wake, site.params)
                    site.predicate.delays = [Delay(site.params, condition, site.span)]
            for predicate in predicates:
                predicate.clauses = [_with_delays(clause, changes) for clause in predicate.clauses]
            yield
        finally:
            for predicate in predicates:
                predicate.clauses, predicate.delays = self._written[predicate]

    def _own(self, site: Site) -> Site | None:
        if site.predicate in self._written:
            return site
        path, start, end = site.key
        span = next((Span(each, start, end) for each, own in self._paths.items() if own == path), None)
        for predicate, clause in self._clause_at(span):
            if site.goal is None:
                return self.of_predicate(predicate)
            for term in subterms(clause.body):
                if type(term) is Struct and (term.span, term.name) == (span, site.goal.name):
                    return self._of_goal(predicate, clause, term)
        return None

    def _key(self, span: Span | None) -> tuple[str, int, int]:
        assert span
        return self._paths[span.source], span.start, span.end

    def _of_predicate(self, predicate: Predicate) -> Site | None:
        clauses, delays = self._written[predicate]
        first = clauses[0]
        is_general = not delays and len(clauses) == 1 and list(first.args) == variables(*first.args)
        if is_general and type(first.body) is Struct and is_delay(first.body):
            return self._of_goal(predicate, first, first.body)
        if predicate.multifile or predicate.tabled or predicate.transparent or not predicate.arity:
            return None
        found = [wakes.of_condition(each.condition, each.params) for each in delays]
        span = delays[0].span if delays else first.span
        if (
            span is None
            or None in found
            or any(not d.span or d.span.source is not _home(predicate) for d in delays)
        ):
            return None
        params = tuple(map(Var, argument_names(predicate)))
        declarations = tuple(dict.fromkeys(each.span for each in delays if each.span))
        wake = wakes.both(*filter(None, found))
        return Site(self._key(first.span), predicate, params, wake, span, declarations=declarations)

    def _of_goal(self, predicate: Predicate, clause: Clause, goal: Struct) -> Site | None:
        if goal not in self._made:
            params = tuple(var for var in variables(goal) if var.name != "_")
            wake: Wake | None = AT_ONCE
            if is_delay(goal):
                condition = IsVar(goal.args[0]) if goal.name == "freeze" else waiting_condition(goal.args[0])
                wake = wakes.of_condition(condition or AnyOf(()), params) or None
            self._made[goal] = None
            if wake is not None and (span := goal.span) and self._is_as_written(goal, clause.module):
                self._made[goal] = Site(self._key(span), predicate, params, wake, span, clause, goal)
        return self._made[goal]

    def _is_as_written(self, goal: Struct, module: str) -> bool:
        """Whether its text is the goal, and not a grammar body or a macro that it was made from."""
        assert goal.span
        try:
            return variant_key(read_term(goal.span.text, self.program.syntax(module))) == variant_key(goal)
        except InputError:
            return False

    def _clause_at(self, span: Span | None) -> list[tuple[Predicate, Clause]]:
        """The one clause that holds the span, or none."""
        if span is None:
            return []
        known = self._clauses.get(span.source, [])
        at = bisect_right(known, span.start, key=lambda each: each[0].start)
        return [(p, clause) for own, p, clause in known[max(at - 1, 0) : at] if span.end <= own.end]

    @cached_property
    def _clauses(self) -> dict[Source, list[tuple[Span, Predicate, Clause]]]:
        found: dict[Source, list[tuple[Span, Predicate, Clause]]] = {}
        for predicate, (clauses, _) in self._written.items():
            for clause in clauses:
                assert clause.span
                found.setdefault(clause.span.source, []).append((clause.span, predicate, clause))
        return {source: sorted(each, key=lambda one: one[0].start) for source, each in found.items()}


def _home(predicate: Predicate) -> Source | None:
    span = predicate.clauses[0].span
    return span.source if span else None


def _least_goal(body: Term, span: Span) -> Term | None:
    """The goal of the body that holds the span. The test of an if-then-else comes with its branches."""

    def holds(term: Term) -> bool:
        return any(type(each) is Struct and each.span == span for each in subterms(term))

    while type(body) is Struct and body.name in _BRANCHES and len(body.args) == 2:
        first = body.args[0]
        choice = first if body.name == ";" else body
        if (has_functor(choice, "->", 2) or has_functor(choice, "*->", 2)) and holds(choice.args[0]):
            return body
        body = first if holds(first) else body.args[1]
    return body if holds(body) else None


def _is_cut(clause: Clause, goal: Struct) -> bool:
    """Whether a cut is in the goal or after it. A delay would hide that cut, or let it commit untested."""
    onwards = dropwhile(lambda each: each is not goal, subterms(clause.body))
    return any(has_functor(each, "!", 0) for each in onwards)


def _with_delays(clause: Clause, changes: Changes) -> Clause:
    own: dict[object, Site] = {(s.span, s.goal.name): s for s in changes if s.clause is clause and s.goal}

    def delayed(term: Struct) -> Term:
        if (site := own.get((term.span, term.name))) is None:
            return term
        args = wakes.when_condition(changes[site], site.params), term.args[1] if site.wake else term
        return Struct("when", args, term.source, term.start, term.end)

    return replace(clause, body=map_compounds(clause.body, delayed)) if own else clause

"""E(P): for each predicate, the states that its arguments have when a call raises an instantiation error.

It is a program like any other, made from the rules of the summaries, so the solver of the other models gives
its least model. `docs/developers/instantiation.md` has the transformation, and why it is sound.
"""

from collections.abc import Callable
from enum import Enum, auto

from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    NEVER,
    REMARKS,
    Aside,
    Atom,
    Both,
    Either,
    Equal,
    Formula,
    Guarded,
    Hazard,
    HornClause,
    Relation,
    Settled,
    Test,
    Woken,
    both,
    either,
    walk,
)
from floundercheck.analysis.sites import Risk, Site
from floundercheck.analysis.summaries.reach import Reach
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.domain.types import LAZY, VAR, instances_of
from floundercheck.graphs import components
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Delay

CAUGHT = Hazard(Site(Risk.NEEDS, "", None), NEVER)  # it guards a goal whose instantiation errors are caught


class _Kind(Enum):
    """The relations that E(P) has for one predicate."""

    ERROR = auto()  # p_e: any error, at any time
    WOKEN = auto()  # p_w: an error in a goal that the call has delayed, when other goals may be half done
    LASTING = auto()  # p_l: what holds from the call's return on, even while its delayed goals run


class Errors:
    """The relations of E(P), made as they are asked for."""

    def __init__(self, reach: Reach) -> None:
        self._reach = reach
        self._may_raise: dict[Summary, bool] = {}
        self._lazy: set[Summary] = set()  # they give lists that are read as they are bound
        self._made: dict[tuple[_Kind, Summary], Relation] = {}
        self._unfilled: list[tuple[_Kind, Summary]] = []

    def may_raise(self, summary: Summary) -> bool:
        """Whether it reaches an error that the summaries do not rule out. If not, its relation is empty."""
        for group in components([summary], Summary.callees, self._may_raise):
            parts = [part for each in group for rule in each.rules for part in walk(rule.body, asides=True)]
            callees = [callee for each in group for callee in each.callees()]
            is_open = any(map(self._may_raise.get, callees)) or any(map(_is_need, parts))
            self._may_raise.update(dict.fromkeys(group, is_open))
            if not self._lazy.isdisjoint(callees) or any(
                type(each) is Test and each.type is LAZY for each in parts
            ):
                self._lazy.update(group)
        return self._may_raise[summary]

    @deep_recursion()
    def relation(self, summary: Summary) -> Relation:
        """The relation `p_e` of the summary's predicate `p`. Its answers in SF(P) are the model of errors."""
        self.may_raise(summary)
        relation = self._relation(_Kind.ERROR, summary)
        while self._unfilled:
            key = self._unfilled.pop()
            self._made[key].rules = [rule for rule in self._rules(*key) if rule.body is not NEVER]
        return relation

    def _relation(self, kind: _Kind, summary: Summary) -> Relation:
        if (kind, summary) not in self._made:
            self._made[kind, summary] = Relation(summary.predicate, summary.arity, summary)
            self._unfilled.append((kind, summary))
        return self._made[kind, summary]

    def _rules(self, kind: _Kind, summary: Summary) -> list[HornClause]:
        if kind is not _Kind.LASTING and not self._may_raise[summary]:
            return []
        # All the clauses of a predicate with a delay declaration may run as a woken goal.
        is_delayed = any(type(rule.origin) is Delay for rule in summary.rules)
        change = self._woken if kind is _Kind.WOKEN and not is_delayed else self._at_any_time
        change = self._lasting if kind is _Kind.LASTING else change
        return [HornClause(rule.head, change(rule.body), rule.span, rule.origin) for rule in summary.rules]

    def _at_any_time(self, body: Formula) -> Formula:
        return either([self._error(body), self._woken(body)])

    def _error(self, formula: Formula) -> Formula:
        """A formula for "one of these goals raises when it is called".

        The goals to its left have returned, so SF(P) holds of them.
        """
        match formula:
            case Hazard(site, trigger) if trigger and _is_need(formula):
                return both([trigger, Hazard(site, ALWAYS)])
            case Atom(Summary() as callee) if self._may_raise[callee]:
                return Atom(self._relation(_Kind.ERROR, callee), formula.args, formula.span)
            case Guarded(hazard) if hazard is CAUGHT:
                return NEVER
        return _within(formula, self._error, lambda left: left)

    def _woken(self, formula: Formula) -> Formula:
        """A formula for "a goal that was delayed here raises once it is woken".

        Of the goals to the left of the delay, only what `_lasting` keeps is known then.
        """
        match formula:
            case Woken(body, awake):
                raised = self._at_any_time(body)
                return NEVER if raised is NEVER else both([awake, raised])
            case Atom(Summary() as callee) if self._may_raise[callee] and self._reach.can_wait(callee):
                return Atom(self._relation(_Kind.WOKEN, callee), formula.args, formula.span)
        return _within(formula, self._woken, self._lasting)

    def _lasting(self, formula: Formula) -> Formula:
        """The part of a formula that holds even between a binding and the goals that it wakes."""
        match formula:
            case Atom(Summary() as callee) if self._reach.can_wait(callee) or callee in self._lazy:
                return Atom(self._relation(_Kind.LASTING, callee), formula.args, formula.span)
            case Atom(Summary()) | Equal():
                return formula
            case Test(type_, _, holds) if instances_of(type_) is type_ if holds else type_ is VAR:
                return formula
            case Both(parts):
                return both(map(self._lasting, parts))
            case Either(parts):
                return either(map(self._lasting, parts))
            case Guarded(_, body) | Woken(body):
                return self._lasting(body)
        return ALWAYS


def _is_need(formula: Formula) -> bool:
    return type(formula) is Hazard and formula.site.risk is Risk.NEEDS and formula is not CAUGHT


def _within(
    formula: Formula, raising: Callable[[Formula], Formula], done: Callable[[Formula], Formula]
) -> Formula:
    """Some part is `raising`, and those before it are `done`: `a, b` becomes `a_e ; a_sf, b_e`."""
    match formula:
        case Aside(body) | Guarded(_, body):
            return raising(body)
        case Either(parts):
            return either(map(raising, parts))
        case Both(parts):
            found = [(n, each) for n, each in enumerate(map(raising, parts)) if each is not NEVER]
            result: Formula = NEVER
            for (start, _), (end, own) in reversed(list(zip([(0, NEVER), *found], found, strict=False))):
                left = [done(part) for part in parts[start:end] if type(part) not in REMARKS]
                result = both([*([Settled(both(left))] if left else []), either([own, result])])
            return result
    return NEVER

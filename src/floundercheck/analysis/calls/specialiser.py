"""A copy of each relation for each pattern in which a question calls it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from floundercheck.analysis.calls.bindings import Bindings
from floundercheck.analysis.calls.facts import GROUND, UNBOUND, Facts, lasting, on_waking
from floundercheck.analysis.calls.pruning import Outcome, Pattern, Pruning, stated
from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    NEVER,
    Collection,
    HornClause,
    Now,
    Relation,
    both,
)
from floundercheck.analysis.horn.hazards import Hazards
from floundercheck.domain.space import OverBudget
from floundercheck.program.core.predicates import Delay
from floundercheck.syntax.terms import Var, variables

MAX_DEPTH = 100  # of calls that are followed at once; deeper ones wait their turn


class _Key(NamedTuple):
    relation: Relation
    pattern: Pattern
    checks_equations: bool
    amid_delays: bool = False  # a goal may be waiting when it is called


@dataclass(slots=True, eq=False)
class _Copy:
    key: _Key
    relation: Relation
    outcome: Outcome = field(default_factory=Outcome)
    rules: "list[_Rule]" = field(default_factory=list)
    callers: "dict[_Rule, None] | None" = field(default_factory=dict)  # None once it is final


@dataclass(slots=True, eq=False)
class _Rule:
    copy: _Copy
    source: HornClause
    pattern: Pattern  # the copy's, and what follows from passing over the earlier rules
    amid_delays: bool
    pruned: HornClause


class Specialiser:
    """Adds the copies to the program's relations. Questions share them. `summarises` is as for `Pruning`.

    An outcome starts as "never returns" and only loses facts, so this ends. Each rule was last pruned with
    the final outcomes of its calls.
    """

    def __init__(self, hazards: Hazards, steps: int, *, summarises: bool = True) -> None:
        self.hazards = hazards
        self._horn = hazards.horn
        self._steps = steps
        self._summarises = summarises
        self._copies: dict[_Key, _Copy] = {}
        self._ground_facts: dict[HornClause, Pattern | None] = {}
        self._start: Mapping[Var, Facts] = {}
        self._left = 0
        self._new: list[_Copy] = []
        self._queue: dict[_Rule, None] = {}
        self._active: list[_Rule] = []

    def specialised(self, root: Relation, start: Mapping[Var, Facts], *, checks_equations: bool) -> Relation:
        """For a question whose variables start with these facts. It raises `OverBudget` past its steps."""
        self._start, self._left = start, self._steps
        self._new, self._queue, self._active = [], {}, []
        try:
            result = self._copy(_Key(root, (), checks_equations))
            while self._queue:
                self._prune(self._queue.popitem()[0])
        except OverBudget:
            for copy in self._new:
                del self._copies[copy.key]
            raise
        for copy in self._new:
            self._horn.define(
                copy.relation, [rule.pruned for rule in copy.rules if rule.pruned.body is not NEVER]
            )
            copy.rules, copy.callers = [], None
        return result.relation

    def call(self, relation: Relation, pattern: Pattern, *, amid_delays: bool) -> tuple[Relation, Outcome]:
        caller = self._active[-1]
        if not self.hazards.tests_kinds(relation):
            pattern = tuple([facts & (GROUND | UNBOUND) for facts in pattern])
        checks_equations = caller.copy.key.checks_equations and self.hazards.solves(relation)
        copy = self._copy(
            _Key(relation, pattern, checks_equations, amid_delays and self.hazards.copies(relation))
        )
        if copy.callers is not None:
            copy.callers[caller] = None
        return copy.relation, copy.outcome

    def collected(self, collection: Collection) -> Relation:
        return self._horn.collected(collection)

    def _copy(self, key: _Key) -> _Copy:
        if (copy := self._copies.get(key)) is None:
            copy = self._copies[key] = _Copy(key, Relation(key.relation.predicate, key.relation.arity))
            self._new.append(copy)
            copy.rules = self._reached_rules(copy)
            if len(self._active) >= MAX_DEPTH:
                self._queue.update(dict.fromkeys(reversed(copy.rules)))
                return copy
            waiting, self._queue = self._queue, dict.fromkeys(reversed(copy.rules))
            # The caller goes on with as late an outcome as can be had, so that few patterns are passing ones.
            while own := [rule for rule in copy.rules if rule in self._queue]:
                for rule in own:
                    self._queue.pop(rule, None)
                    self._prune(rule)
            waiting.update(self._queue)
            self._queue = waiting
        return copy

    def _reached_rules(self, copy: _Copy) -> list[_Rule]:
        """The rules up to one that surely commits."""
        relation, pattern, _, amid_delays = copy.key
        rules = []
        for source in self._horn.rules(relation):
            if type(source.origin) is Delay:
                walk = self._pruning(copy)
                walk.enter(source.head, pattern)
                walk.body(source.body)
                if walk.is_reached:  # the clauses may run later, when more is bound
                    pattern, amid_delays = tuple(map(on_waking, pattern)), True
            rules.append(_Rule(copy, source, pattern, amid_delays, source))
            if source.passes_over is not None:
                walk = self._pruning(copy)
                args, surely_matches = walk.enter(source.head, pattern)
                if surely_matches:
                    walk.now(Now(source.passes_over))
                    if not walk.is_reached:
                        break
                    learnt = zip(pattern, map(walk.bindings.facts, args), strict=True)
                    pattern = tuple([old if old == UNBOUND else old | lasting(new) for old, new in learnt])
        return rules

    def _pruning(self, copy: _Copy) -> Pruning:
        return Pruning(self, checks_equations=copy.key.checks_equations, summarises=self._summarises)

    def _prune(self, rule: _Rule) -> None:
        copy, source = rule.copy, rule.source
        if source.body is ALWAYS and (results := self._of_fact(source)) is not None:
            self._widen(copy, Outcome(results))
            return
        walk = self._pruning(copy)
        walk.amid_delays = rule.amid_delays
        if copy.relation.predicate is None:
            for var, facts in self._start.items():
                walk.bindings.receive(var, facts)
        args, _ = walk.enter(source.head, rule.pattern)
        self._active.append(rule)
        body = walk.body(source.body)
        self._active.pop()
        if walk.is_reached:
            learnt = zip(source.head, copy.key.pattern, rule.pattern, strict=True)
            body = both([*(stated(arg, new) for arg, old, new in learnt if new & ~old), body])
            self._widen(copy, Outcome(tuple(walk.bindings.describe(args)), walk.waits))
        rule.pruned = HornClause(source.head, body, source.span, source.origin)
        self._left -= walk.bindings.work + 1
        if self._left < 0:
            raise OverBudget

    def _of_fact(self, rule: HornClause) -> Pattern | None:
        """The results of a ground fact, which are the same for every call. That keeps tables cheap."""
        if rule not in self._ground_facts:
            is_ground = not variables(*rule.head)
            self._ground_facts[rule] = tuple(Bindings().describe(rule.head)) if is_ground else None
        return self._ground_facts[rule]

    def _widen(self, copy: _Copy, new: Outcome) -> None:
        old = copy.outcome
        if old.results is not None and new.results is not None:
            results = tuple([a & b for a, b in zip(old.results, new.results, strict=True)])
            new = Outcome(results, old.waits or new.waits)
        if new != old:
            copy.outcome = new
            self._queue.update(copy.callers or ())

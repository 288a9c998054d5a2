"""The least models of P, SF(P) and F(P), one strongly connected component at a time."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from floundercheck.analysis.bdd import plans
from floundercheck.analysis.bdd.argument_order import MIN_ARITY, LaneFinder
from floundercheck.analysis.bdd.arrangement import Arrangement
from floundercheck.analysis.bdd.fixpoint import Equations
from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.planner import plan_rule
from floundercheck.analysis.bdd.plans import Budget, Meter
from floundercheck.analysis.horn.formulas import HornClause, Relation
from floundercheck.analysis.horn.relations import Horn, Outline, outline_of
from floundercheck.domain.space import DEFAULT_CAPACITY, TOO_LARGE, Bdd, Cell, OverBudget, Space
from floundercheck.domain.tuples import Signature, Tuples
from floundercheck.graphs import components
from floundercheck.program.program import Program

DEFAULT_BUDGET = Budget()
FULL_TABLE = 4 * DEFAULT_CAPACITY  # nodes
FEW_CLAUSES = 40
NODES_PER_CLAUSE = 100  # for each feature


class Stage(IntEnum):
    P = 0
    SF = 1
    F = 2
    E = 3  # it has relations of its own, which are solved as any others are; see `summaries/errors.py`


SOLVED = (Stage.P, Stage.SF, Stage.F)


class Models(NamedTuple):
    """A relation's models in P, SF(P) and F(P).

    `exact` is false if a budget made these, or any that they rest on, larger than the least.
    """

    p: Tuples
    sf: Tuples
    f: Tuples
    exact: bool


class _Traits(NamedTuple):
    """What a component's callees and rules mean for solving it."""

    delays: bool
    staged: bool  # each stage may start from the one before; that needs plain Horn clauses and least models
    exact: bool


_Values = dict[Stage, dict[Relation, Bdd]]


def _nodes_for(program: Program, layout: Layout) -> int:
    """The size of the table of BDD nodes. It takes time to clear, so a small program gets little."""
    width = max(layout.width, 1)
    clauses = sum(min(len(predicate.clauses), 20) for predicate in program.predicates)
    if clauses < FEW_CLAUSES and all(predicate.arity < MIN_ARITY for predicate in program.predicates):
        return min(width, 8) * DEFAULT_CAPACITY // 8
    return min(width, 4) * max(DEFAULT_CAPACITY, clauses * NODES_PER_CLAUSE)


class Analysis:
    """Computes the models of a program's relations, as they are asked for.

    With `gives_up`, one budget is for all components together, and past it nothing more is tried.
    """

    def __init__(
        self,
        horn: Horn,
        layout: Layout,
        budget: Budget = DEFAULT_BUDGET,
        space: Space | None = None,
        *,
        gives_up: bool = False,
    ) -> None:
        self.horn = horn
        self.layout = layout
        self.space = space or Space(layout.width, _nodes_for(horn.program, layout))
        self._budget = budget
        self._overflowed = False
        self._whole = Meter(budget) if gives_up else None
        self._lanes = LaneFinder(horn)
        self._arrangement = Arrangement(self.space, layout, self._lanes)
        self._known: dict[Stage, dict[Relation, Tuples]] = {stage: {} for stage in SOLVED}
        self._traits: dict[Relation, _Traits] = {}  # of the relations that are solved
        self._given: dict[tuple[Relation, Tuples], Relation] = {}
        self._evaluated: dict[Hashable, Tuples] = {}

    def signature(self, relation: Relation) -> Signature:
        return self._arrangement.signature(relation)

    def assume(self, relation: Relation, stage: Stage, tuples: Tuples) -> None:
        """Before anything is solved: takes this model as given. The others will be the least that fit."""
        self._known[stage][relation] = tuples

    def models(self, relation: Relation) -> Models:
        self._solve([relation])
        p, sf, f = (self._known[stage][relation] for stage in SOLVED)
        return Models(p, sf, f, self._traits[relation].exact)

    def with_room_for(self, relation: Relation) -> "Analysis":
        """This analysis, or a new one with a full, empty table of nodes if its own table was too small.

        So neither the size of the program nor earlier questions change what is proved.
        """
        if self.models(relation).exact or not self._overflowed:
            return self
        return Analysis(self.horn, self.layout, self._budget, Space(self.layout.width, FULL_TABLE))

    def given(self, like: Relation, tuples: Tuples) -> Relation:
        """A relation with the signature of `like`, that has these answers and never flounders."""
        if known := self._given.get((like, tuples)):
            return known
        relation = self._given[like, tuples] = Relation(None, like.arity, like)
        for stage in SOLVED:
            self._known[stage][relation] = tuples.where(self.space.false) if stage is Stage.F else tuples
        self._traits[relation] = _Traits(delays=False, staged=False, exact=True)
        return relation

    def evaluate(self, rule: HornClause, signature: Signature, stage: Stage) -> Tuples:
        """The heads that one application of the rule gives. Past the budget, it may be more."""
        outline = outline_of([rule])
        self._solve(outline.callees)
        if stage is Stage.F and not self._traits_of([], [outline]).delays:
            return Tuples(self.space, signature, self.space.false)

        def attempt(arrangement: Arrangement) -> list[Tuples]:
            own = signature
            if arrangement is not self._arrangement:
                own = tuple(
                    map(Cell, (cell.slot for cell in signature), arrangement.layout.uniform(len(own)))
                )
            models = self._reading(self._values(outline.callees, arrangement), stage, self._meter())
            answers, floundering = plan_rule(arrangement, rule, own).run(models, stage is Stage.F)
            result = floundering if stage is Stage.F else answers
            return [Tuples.all(self.space, own).where(self.space.false if result is None else result)]

        return self._within_budget(attempt, [signature])[0][0]

    def evaluate_once(self, key: Hashable, rule: Callable[[], HornClause], signature: Signature) -> Tuples:
        """`evaluate` in SF(P), cached by `key`, since the entries of a large program share their calls."""
        if key not in self._evaluated:
            self._evaluated[key] = self.evaluate(rule(), signature, Stage.SF)
        return self._evaluated[key]

    def _solve(self, relations: Iterable[Relation]) -> None:
        for component in components(relations, self._callees, self._traits):
            self._solve_component(component)

    def _callees(self, relation: Relation) -> Sequence[Relation]:
        given = all(relation in known for known in self._known.values())
        return () if given else self.horn.callees(relation)

    def _traits_of(self, component: list[Relation], outlines: list[Outline]) -> _Traits:
        below = [self._traits[c] for outline in outlines for c in outline.callees if c in self._traits]
        assumed = [(s, known[r]) for s, known in self._known.items() for r in component if r in known]
        delays = (
            any(outline.waits for outline in outlines)
            or any(traits.delays for traits in below)
            or any(stage is Stage.F and tuples for stage, tuples in assumed)
        )
        settles = delays and any(outline.settles for outline in outlines)
        staged = not (assumed or settles) and all(traits.staged for traits in below)
        described = all(map(self.layout.describes_fully, component))
        return _Traits(delays, staged, described and all(traits.exact for traits in below))

    def _solve_component(self, component: list[Relation]) -> None:
        traits = self._traits_of(component, [self.horn.outline(relation) for relation in component])
        unknown = [(s, r) for s in SOLVED for r in component if r not in self._known[s]]

        def attempt(arrangement: Arrangement) -> list[Tuples]:
            values = self._least_models(component, traits, arrangement)
            return [Tuples(self.space, arrangement.signature(r), values[stage][r]) for stage, r in unknown]

        exact = True
        if unknown:
            found, exact = self._within_budget(attempt, [self.signature(r) for _, r in unknown])
            for (stage, relation), tuples in zip(unknown, found, strict=True):
                never = stage is Stage.F and not traits.delays
                self._known[stage][relation] = tuples.where(self.space.false) if never else tuples
        self._traits.update(dict.fromkeys(component, traits._replace(exact=traits.exact and exact)))

    def _within_budget(
        self, attempt: Callable[[Arrangement], list[Tuples]], signatures: list[Signature]
    ) -> tuple[list[Tuples], bool]:
        """The attempt's result, or failing that what all the coarser attempts that succeed agree on."""
        self.space.tidy()
        try:
            self._meter().spend(0)
            return attempt(self._arrangement), True
        except TOO_LARGE as cause:
            self._overflowed |= not isinstance(cause, OverBudget)
        self.space.tidy()
        result = [Tuples.all(self.space, signature) for signature in signatures]
        if self._whole:
            self._whole.spent = self._budget.work + 1
            return result, False
        for layout in self.layout.coarser():
            try:
                meter = Meter(self._budget)
                coarse = zip(result, attempt(Arrangement(self.space, layout, self._lanes)), strict=True)
                narrowed = [old.where(new.converted(old.signature).bdd) for old, new in coarse]
                for tuples in narrowed:
                    meter.charge(tuples.bdd)
                result = narrowed
            except TOO_LARGE:
                pass
            self.space.tidy()
        return result, False

    def _meter(self) -> Meter:
        return self._whole or Meter(self._budget)

    def _values(self, relations: Iterable[Relation], arrangement: Arrangement) -> _Values:
        """What is known of the relations, in this arrangement."""
        if arrangement is self._arrangement:
            return {s: {r: known[r].bdd for r in relations if r in known} for s, known in self._known.items()}
        return {
            stage: {r: known[r].converted(arrangement.signature(r)).bdd for r in relations if r in known}
            for stage, known in self._known.items()
        }

    def _reading(self, values: _Values, stage: Stage, meter: Meter) -> plans.Tables:
        if stage is Stage.P:
            return plans.Tables(values[Stage.P], None, self.space.false, meter)
        return plans.Tables(values[Stage.SF], values[Stage.F], self.space.false, meter)

    def _least_models(self, component: list[Relation], traits: _Traits, arrangement: Arrangement) -> _Values:
        used = [*component, *(callee for relation in component for callee in self.horn.callees(relation))]
        values = self._values(used, arrangement)
        unknown = {stage: {r for r in component if r not in values[stage]} for stage in SOLVED}
        for stage in SOLVED:
            values[stage].update(dict.fromkeys(unknown[stage], self.space.false))
        equations = Equations(self.horn, arrangement, component, self._meter())
        p, sf, f = values.values()

        equations.saturate(self._reading(values, Stage.P, equations.meter), p, unknown[Stage.P])
        if traits.staged:
            sf.update((relation, p[relation]) for relation in component)
            if not traits.delays:
                return values
        models = self._reading(values, Stage.SF, equations.meter)
        equations.saturate(models, sf, unknown[Stage.SF])
        if traits.staged:
            f.update((relation, sf[relation] & ~p[relation]) for relation in component)
        # Answers can still grow here, where findall/3 copies a goal that has floundered.
        equations.saturate(models, sf, unknown[Stage.SF], f, unknown[Stage.F])
        return values

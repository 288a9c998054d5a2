"""The least models of P, SF(P) and F(P), one strongly connected component at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from floundercheck.analysis import plans
from floundercheck.analysis.graphs import components
from floundercheck.analysis.horn import Relation, Rule
from floundercheck.analysis.layout import Layout
from floundercheck.analysis.lowering import Horn, Outline, outline_of
from floundercheck.analysis.planner import plan_rule
from floundercheck.analysis.plans import Budget, Meter, Plan
from floundercheck.domain.space import TOO_LARGE, Bdd, Space
from floundercheck.domain.tuples import Signature, Tuples

DEFAULT_BUDGET = Budget()


class Stage(IntEnum):
    P = 0
    SF = 1
    F = 2


class Models(NamedTuple):
    """`exact` is false if a budget made these, or any that they rest on, larger than the least."""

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


class Analysis:
    def __init__(
        self, horn: Horn, layout: Layout, budget: Budget = DEFAULT_BUDGET, space: Space | None = None
    ) -> None:
        self.horn = horn
        self.layout = layout
        self.space = space or Space(layout.width)
        self._budget = budget
        self._known: dict[Stage, dict[Relation, Tuples]] = {stage: {} for stage in Stage}
        self._traits: dict[Relation, _Traits] = {}  # of the relations that are solved

    def assume(self, relation: Relation, stage: Stage, tuples: Tuples) -> None:
        """Before anything is solved: takes this model as given. The others will be the least that fit."""
        self._known[stage][relation] = tuples

    def models(self, relation: Relation) -> Models:
        self._solve([relation])
        p, sf, f = (self._known[stage][relation] for stage in Stage)
        return Models(p, sf, f, self._traits[relation].exact)

    def given(self, like: Relation, tuples: Tuples) -> Relation:
        """A relation with the signature of `like`, that has these answers and never flounders."""
        relation = Relation(None, like.arity, like)
        for stage in Stage:
            self._known[stage][relation] = tuples.where(self.space.false) if stage is Stage.F else tuples
        self._traits[relation] = _Traits(delays=False, staged=False, exact=True)
        return relation

    def evaluate(self, rule: Rule, signature: Signature, stage: Stage) -> Tuples:
        """The heads that one application of the rule gives. Past the budget, it may be more."""
        outline = outline_of([rule])
        self._solve(outline.callees)
        if stage is Stage.F and not self._traits_of([], [outline]).delays:
            return Tuples(self.space, signature, self.space.false)

        def attempt(layout: Layout) -> list[Tuples]:
            own = signature if layout is self.layout else layout.uniform(len(signature))
            models = self._reading(self._values(outline.callees, layout), stage, Meter(self._budget))
            answers, floundering = plan_rule(self.space, layout, rule, own).run(models, stage is Stage.F)
            result = floundering if stage is Stage.F else answers
            return [Tuples.all(self.space, own).where(self.space.false if result is None else result)]

        return self._within_budget(attempt, [signature])[0][0]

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
        described = all(relation.arity <= self.layout.max_arity for relation in component)
        return _Traits(delays, staged, described and all(traits.exact for traits in below))

    def _solve_component(self, component: list[Relation]) -> None:
        traits = self._traits_of(component, [self.horn.outline(relation) for relation in component])
        unknown = [(s, r) for s in Stage for r in component if r not in self._known[s]]

        def attempt(layout: Layout) -> list[Tuples]:
            values = self._least_models(component, traits, layout)
            return [Tuples(self.space, layout.signature(r), values[stage][r]) for stage, r in unknown]

        exact = True
        if unknown:
            found, exact = self._within_budget(attempt, [self.layout.signature(r) for _, r in unknown])
            for (stage, relation), tuples in zip(unknown, found, strict=True):
                never = stage is Stage.F and not traits.delays
                self._known[stage][relation] = tuples.where(self.space.false) if never else tuples
        self._traits.update(dict.fromkeys(component, traits._replace(exact=traits.exact and exact)))

    def _within_budget(
        self, attempt: Callable[[Layout], list[Tuples]], signatures: list[Signature]
    ) -> tuple[list[Tuples], bool]:
        """The attempt's result, or failing that what all the coarser attempts that succeed agree on."""
        self.space.tidy()
        try:
            return attempt(self.layout), True
        except TOO_LARGE:
            pass
        self.space.tidy()
        result = [Tuples.all(self.space, signature) for signature in signatures]
        for layout in self.layout.coarser():
            try:
                meter = Meter(self._budget)
                coarse = zip(result, attempt(layout), strict=True)
                narrowed = [old.where(new.converted(old.signature).bdd) for old, new in coarse]
                for tuples in narrowed:
                    meter.charge(tuples.bdd)
                result = narrowed
            except TOO_LARGE:
                pass
            self.space.tidy()
        return result, False

    def _values(self, relations: Iterable[Relation], layout: Layout) -> _Values:
        """What is known of the relations, as seen in `layout`."""
        if layout is self.layout:
            return {s: {r: known[r].bdd for r in relations if r in known} for s, known in self._known.items()}
        return {
            stage: {r: known[r].converted(layout.signature(r)).bdd for r in relations if r in known}
            for stage, known in self._known.items()
        }

    def _reading(self, values: _Values, stage: Stage, meter: Meter) -> plans.Models:
        if stage is Stage.P:
            return plans.Models(values[Stage.P], None, self.space.false, meter)
        return plans.Models(values[Stage.SF], values[Stage.F], self.space.false, meter)

    def _least_models(self, component: list[Relation], traits: _Traits, layout: Layout) -> _Values:
        used = [*component, *(callee for relation in component for callee in self.horn.callees(relation))]
        values = self._values(used, layout)
        unknown = {stage: {r for r in component if r not in values[stage]} for stage in Stage}
        for stage in Stage:
            values[stage].update(dict.fromkeys(unknown[stage], self.space.false))
        equations = _Equations(self, component, layout, Meter(self._budget))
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


class _Equations:
    """The compiled rules of one component."""

    def __init__(self, analysis: Analysis, component: list[Relation], layout: Layout, meter: Meter) -> None:
        self.meter = meter
        self._space = analysis.space
        self._rules: list[tuple[Relation, Plan, Bdd]] = []
        self._users: dict[Relation, list[int]] = {relation: [] for relation in component}
        recursive = len(component) > 1 or component[0] in analysis.horn.callees(component[0])
        for relation in component:
            signature = layout.signature(relation)
            valid = Tuples.all(self._space, signature).bdd
            for rule in analysis.horn.rules(relation):
                for callee in outline_of([rule]).callees if recursive else ():
                    if callee in self._users:
                        self._users[callee].append(len(self._rules))
                self._rules.append((relation, plan_rule(self._space, layout, rule, signature), valid))

    def saturate(
        self,
        models: plans.Models,
        answers: dict[Relation, Bdd],
        open_answers: set[Relation],
        floundering: dict[Relation, Bdd] | None = None,
        open_floundering: set[Relation] | None = None,
    ) -> None:
        """Grows the open entries of the tables that `models` reads, until no rule adds anything.

        It stops, since they only grow and there are finitely many tuples of states.
        """
        queue = deque(range(len(self._rules)))
        queued = set(queue)
        while queue:
            number = queue.popleft()
            queued.remove(number)
            relation, plan, valid = self._rules[number]
            new_answers, new_floundering = plan.run(models, floundering is not None)
            grew = relation in open_answers and self._grow(answers, relation, new_answers & valid)
            if (
                floundering
                and open_floundering
                and relation in open_floundering
                and new_floundering is not None
            ):
                grew |= self._grow(floundering, relation, new_floundering & valid)
            if grew:
                waking = [user for user in self._users[relation] if user not in queued]
                queue += waking
                queued.update(waking)
                self._space.tidy()

    def _grow(self, table: dict[Relation, Bdd], relation: Relation, new: Bdd) -> bool:
        old = table[relation]
        table[relation] = self.meter.charge(old | new)
        return table[relation] != old

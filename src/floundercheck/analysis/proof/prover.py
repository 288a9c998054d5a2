"""Proofs that a goal or a mode cannot flounder: cheap domains first, then inferred types if need be."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import accumulate
from typing import NamedTuple

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.bdd.solver import DEFAULT_BUDGET, Analysis, Stage
from floundercheck.analysis.horn.formulas import Formula, HornClause, Relation, Test, both, either
from floundercheck.analysis.proof.assumptions import notes, possible
from floundercheck.analysis.proof.caveats import Caveats
from floundercheck.analysis.proof.doubts import Doubt, open_delay
from floundercheck.analysis.proof.purity import is_pure
from floundercheck.analysis.proof.safe_modes import useful_modes
from floundercheck.analysis.sites import Risk, Site
from floundercheck.analysis.summaries.domain import facts
from floundercheck.analysis.summaries.rules import Rule, query_rule
from floundercheck.analysis.summaries.summary import CONSTRAINS, Summary
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.summaries.trust import Trust
from floundercheck.analysis.types.inference import inferred_layout
from floundercheck.domain.domains import DEFAULT, POS, Domain, View
from floundercheck.domain.modes import Mode
from floundercheck.domain.space import MIN_CAPACITY, OverBudget, Space
from floundercheck.domain.tuples import in_order
from floundercheck.domain.types import ANY, FLAT, TRUE, VAR, Type, instances_of
from floundercheck.graphs import breadth_first
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.program import DIRECTIVES, Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.recent import Recent
from floundercheck.syntax.terms import Struct, Term, Var

SHARED_ANALYSES = 8  # the most recently used; each set of types in a mode needs its own
REFINEMENT_ROOM = 4  # for this many of its largest BDDs; only a full table can interrupt an operation
_FLAT = View("flat", {"flat": FLAT})
_TRUTH = View("truth", {"true": TRUE})  # a reified test may bind an output only if it comes out true


@dataclass(frozen=True, eq=False)
class Question:
    """Can `goal` flounder, if its variables start as any terms of their `types`? The others start unbound.

    `span` stands in for places that the goal's own text lacks. An output may be any term too, except that
    it is not an expression for an equation to solve, and is not made one through another variable.
    """

    goal: Term
    module: str
    span: Span | None = None
    types: Mapping[Var, Type] = field(default_factory=dict)
    outputs: Collection[Var] = ()

    @cached_property
    def final_types(self) -> dict[Var, Type]:
        """What stays true of the variables to the end, which is what the models describe."""
        return {var: final for var, start in self.types.items() if (final := instances_of(start)) is not ANY}

    @cached_property
    def view(self) -> View:
        """What a domain must tell apart to say those types."""
        return View("mode", {f"mode_{n}": type_ for n, type_ in enumerate(self.final_types.values())})

    @cached_property
    def start(self) -> dict[Var, facts.Facts]:
        """What is known of the variables at the start, besides their final types."""
        start = {var: facts.PRIVATE if var in self.outputs else 0 for var in self.types}
        unsettled = [
            var for var, t in self.types.items() if facts.of_members(t) & facts.GROUND != facts.GROUND
        ]
        if len(unsettled) == 1 and self.types[unsettled[0]] is VAR:  # two might be one variable
            start[unsettled[0]] = facts.UNBOUND
        return start

    @staticmethod
    def of_mode(mode: Mode, module: str, span: Span | None = None) -> "Question":
        types = {Var(f"Arg{n}"): arg.type for n, arg in enumerate(mode.args, 1)}
        outputs = [var for var, arg in zip(types, mode.args, strict=True) if arg.is_output]
        return Question(Struct(mode.name, tuple(types)), mode.module or module, span, types, outputs)


class _Summarised(NamedTuple):
    """A question as it is written, and as its call patterns prune it, if the budget allowed."""

    table: Summaries
    general: Summary
    root: Summary

    @property
    def is_pruned(self) -> bool:
        return self.root is not self.general

    @property
    def needs_models(self) -> bool:
        """Whether the summaries leave a delay open, or a site that the models might rule out."""
        reach = self.table.reach
        if self.root.leaves if self.is_pruned else reach.can_wait(self.root):
            return True
        return any(site.is_conditional for site in (*reach.assumed(self.root), *reach.losing(self.root)))


@dataclass(frozen=True, slots=True)
class Proof:
    """Whether a question is proved not to flounder. Not `safe` means only not proved."""

    safe: bool
    exact: bool  # no budget ran out, so a larger one would prove no more
    blame: Doubt  # unless it is safe, the delay that could not be ruled out
    assumptions: list[Note]
    losses: list[Note]  # the constructs that may drop a waiting goal, or commit on one
    copies: list[Note]  # where a waiting goal may be copied
    caveats: list[Note]  # how the code that it reaches may differ from its text
    run_caveats: list[Note]  # the same for the code that a run of the question can reach
    can_wait: bool
    may_meet_a_delay: bool  # a run may: one that the models see, or one that an assumption hides
    constrains: bool


class _Argument:
    """What one attempt shows of a question. It holds a BDD manager, with megabytes of tables."""

    def __init__(self, summarised: _Summarised, span: Span | None, analysis: Analysis | None) -> None:
        self._reach, self.general, self._root = summarised.table.reach, summarised.general, summarised.root
        called = (callee.predicate for callee, _ in self.general.calls)
        self._span = span or next((each.span for each in called if each and each.span), None)
        self._analysis = analysis
        self.can_wait = self._reach.can_wait(self.general)
        # The delays that the summaries do not settle. None is all of them, for want of call patterns.
        self.left_to_models = frozenset(self._root.leaves) if summarised.is_pruned else None
        is_settled = summarised.is_pruned and not self._root.leaves
        models = None if analysis is None or is_settled else analysis.models(self._root)
        self.safe = models is None or not models.f
        self._has_least_models = models is None or models.exact
        self.exact = self._has_least_models and (summarised.is_pruned or not self.can_wait)

    @cached_property
    def assumed(self) -> list[Site]:
        return self._possible(self._reach.assumed(self._root, is_pruned=self.can_wait))

    def is_final(self, budget: Budget) -> bool:
        """Whether it is safe, and no finer domain is likely to remove its assumptions or all its losses."""
        if not self.safe:
            return False
        is_hopeless = not all(
            site.is_conditional for site in self._reach.assumed(self._root, is_pruned=self.can_wait)
        )
        return (is_hopeless or not self.assumed) and not 0 < len(self.losses) <= budget.losses

    def as_proof(self, caveats: list[Note], run_caveats: list[Note], inherited: list[Note]) -> Proof:
        """`inherited` has the assumptions about what has run before the question."""
        own = notes([*self.assumed, *self._reach.amid_propagation(self.general)], self._span)
        copies = (each for each in self.assumed if each.risk in (Risk.DISTURBS, Risk.STORES))
        return Proof(
            self.safe,
            self.exact,
            Doubt([], constraint=False) if self.safe else self._blame(),
            [*caveats, *sorted({*inherited, *own})],
            self.losses,
            notes(copies, self._span),
            caveats,
            run_caveats,
            self.can_wait,
            self.can_wait or bool(inherited) or not all(site.is_absent for site in self.assumed),
            self.constrains,
        )

    @property
    def constrains(self) -> bool:
        return bool(self._reach.effects(self.general) & CONSTRAINS)

    @property
    def solves(self) -> bool:
        return bool(self._reach.sites(self._root, Risk.UNSOLVED))

    @property
    def fetches(self) -> bool:
        return bool(self._reach.sites(self._root, Risk.FETCHES))

    @property
    def stores(self) -> list[Note]:
        """Where a waiting goal may be left in a record or a global variable, or may come from unseen code."""
        stored = [each for each in self.assumed if each.risk is Risk.STORES]
        if self._reach.sites(self.general, Risk.STORES):
            stored += [each for each in self.assumed if each.risk is Risk.SUSPENDS]
        return notes(stored, self._span)

    @cached_property
    def losses(self) -> list[Note]:
        """The constructs that may drop a waiting goal, or commit on one. That leaves answers clean."""
        return notes(self._possible(self._reach.losing(self._root)), self._span, "it is not shown that")

    @deep_recursion()
    def _blame(self) -> Doubt:
        assert self._analysis is not None
        found = open_delay(self._analysis, self._root) if self._has_least_models else None
        if found and found.chain:
            return found
        message = "the analysis ran out of its budget before it could rule out floundering"
        return Doubt([Note(self._span.place, message)] if self._span else [], constraint=False)

    @deep_recursion()
    def _possible(self, reached: list[Site]) -> list[Site]:
        """The sites that the models do not rule out. If the question was too large to decide, all are."""
        if self._analysis is None or not (self.safe or self.exact):
            return reached
        return possible(self._analysis, self._reach, {self._root: reached})[self._root]


_Attempt = Callable[[bool], _Argument]  # given whether to check that equations are solved, and not assume it


class Prover:
    """Proves that questions about one program cannot flounder.

    With no `domain` it uses the shipped ones, and then infers types. With one, it infers types only if asked
    to `refine`.
    """

    def __init__(
        self,
        program: Program,
        domain: Domain | None = None,
        *,
        refine: bool | None = None,
        budget: Budget = DEFAULT_BUDGET,
        summaries: Summaries | None = None,  # at the precision "patterns", to share them with other users
    ) -> None:
        self.summaries = summaries or Summaries(program).refined("patterns")
        self.written = self.summaries.written
        self.trust = Trust(self.summaries)
        self._domain = domain or DEFAULT
        self._cheap = [] if domain else [Domain((POS,))]
        self._refine = domain is None if refine is None else refine
        self._budget = budget
        self._analyses: Recent[Analysis] = Recent(SHARED_ANALYSES)

    @cached_property
    def _caveats(self) -> Caveats:
        return Caveats(self.written)

    @deep_recursion()
    def prove(self, question: Question) -> Proof:
        proof = self._best(question)
        if proof.safe and question.outputs and proof.constrains:
            # Only an equation may take an output for no expression, so the rest must hold of any term.
            wider = replace(question, outputs=())
            proof = proof if self.is_safe(wider) else self._best(wider)
        asked, general = Clause((), question.goal, question.module, question.span), proof.general
        if proof.fetches:
            self.written.program.lookups.add(DIRECTIVES)
        return proof.as_proof(
            self._caveats.of(general, asked),
            self._caveats.of_runs(general, asked),
            self._stored_at_load if proof.fetches else [],
        )

    def is_pure(self, question: Question) -> bool:
        return is_pure(self.written, self._lowered(question)[1])

    @deep_recursion()
    def example(self, question: Question) -> list[Term] | None:
        """Values that the variables with types may end with, in an answer that flounders."""
        root = self._pruned(self.summaries, *self._lowered(question), question, checks_equations=False).root
        analysis = self._analysis(self._domain)
        signature = in_order(analysis.layout.uniform(len(question.types)))
        body = either(rule.body for rule in root.rules)
        return analysis.evaluate(HornClause(tuple(question.types), body), signature, Stage.F).example()

    def safe_modes(self, predicate: Predicate) -> list[Mode]:
        models = self._analysis(self._domain).models(self.written.relation(predicate))
        return [Mode(predicate.name, args) for args in useful_modes(models, self._domain.names)]

    @cached_property
    def _stored_at_load(self) -> list[Note]:
        questions = (Question(each.body, each.module, each.span) for each in self.written.program.directives)
        return [note for question in questions for note in self._best(question).stores]

    def _best(self, question: Question) -> _Argument:
        rule, general = self._lowered(question)
        if not self.written.reach.can_wait(general):
            return _Argument(_Summarised(self.written, general, general), question.span, None)
        proofs: list[_Argument] = []
        is_cut_short = False
        try:
            for attempt in self._attempts(question, rule, general):
                proofs.append(proof := attempt(False))
                # Where all is labelled in the end, it does not matter whether an equation solves itself.
                if proof.safe and proof.solves and (checked := attempt(True)).safe:
                    proofs[-1] = proof = checked
                # What is too large for one attempt is too large for the finer ones.
                if proof.is_final(self._budget) or not proof.exact:
                    break
        except OverBudget:
            is_cut_short = True
        # Trust makes no fewer call patterns, so it cannot help where those have run out of steps.
        if not any(proof.safe for proof in proofs) and proofs[0].left_to_models is not None:
            proofs = [*self._on_trust(question, rule, general)] or proofs
        if safe := [proof for proof in proofs if proof.safe]:
            return min(safe, key=lambda proof: (bool(proof.losses), len(proof.assumed), len(proof.losses)))
        best = next((proof for proof in reversed(proofs) if proof.exact), proofs[0])
        best.exact = proofs[-1].exact and not is_cut_short
        return best

    def _on_trust(self, question: Question, rule: Rule, general: Summary) -> Iterator[_Argument]:
        """A proof that takes the program's asserts and assertions on trust, if there is one."""
        if not self._is_too_large(general) and self.trust.bears_on(question.goal, general):
            pruned = cache(partial(self._pruned, self.trust.table, rule, general, question))
            attempt = partial(self._shared, question, pruned, self._domain.including(question.view))
            if (proof := attempt(False)).safe:
                yield checked if proof.solves and (checked := attempt(True)).safe else proof

    @deep_recursion()
    def is_safe(self, question: Question) -> bool:
        """Whether some attempt proves it, on whatever assumptions."""
        try:
            lowered = self._lowered(question)
            attempts = self._attempts(question, *lowered)
            return any(attempt(False).safe for attempt in attempts) or any(self._on_trust(question, *lowered))
        except OverBudget:
            return False

    def _attempts(self, question: Question, rule: Rule, general: Summary) -> Iterator[_Attempt]:
        named = question.view
        pruned = cache(partial(self._pruned, self.summaries, rule, general, question))
        for domain in [*self._cheap, self._domain.including(named)]:
            yield partial(self._shared, question, pruned, domain)
        if not self._refine:
            return
        if self.written.program.library.lookup("if_", 3):
            yield partial(self._shared, question, pruned, self._domain.including(named).including(_TRUTH))
        # The inferred types do the work of `lists`, so they start from less.
        base = Domain(() if self._cheap else self._domain.views).including(named)
        yield partial(self._refined, question, pruned, base)
        if not question.types:
            self._check_size(general)
            # Domains do not tell constants apart, but summaries for the goal's own terms do.
            pruned = cache(partial(self._pruned, self.written.refined("data"), rule, general, question))
            yield partial(self._refined, question, pruned, self._domain)

    def _shared(
        self, question: Question, pruned: Callable[..., _Summarised], domain: Domain, checks: bool
    ) -> _Argument:
        lowered = pruned(checks_equations=checks)
        if not lowered.needs_models:
            return _Argument(lowered, question.span, None)
        domain = domain.including(_FLAT) if checks else domain
        return _Argument(lowered, question.span, self._with_room(domain, lowered.root))

    def _with_room(self, domain: Domain, root: Relation) -> Analysis:
        analysis = self._analysis(domain).with_room_for(root)
        self._analyses.put(domain.features, analysis, 1)
        return analysis

    def _refined(
        self, question: Question, pruned: Callable[..., _Summarised], base: Domain, checks: bool
    ) -> _Argument:
        """A proof with inferred types. If the pruned program is too large, it tries the written one."""
        lowered = pruned(checks_equations=checks)
        proof = self._with_inferred_types(question, lowered, base, checks)
        if proof.exact or checks or lowered.table.follows_data:
            return proof
        return self._with_inferred_types(question, lowered._replace(root=lowered.general), base, checks)

    def _with_inferred_types(
        self, question: Question, lowered: _Summarised, base: Domain, checks: bool
    ) -> _Argument:
        analysis = self._inferring(lowered.table, lowered.root, base.including(_FLAT) if checks else base)
        return _Argument(lowered, question.span, analysis)

    def _inferring(self, horn: Summaries, root: Relation, base: Domain) -> Analysis:
        budget = self._budget.for_refinement()
        self._check_size(root)
        layout = inferred_layout(horn, [root], base, budget.sorts)
        space = Space(layout.width, max(REFINEMENT_ROOM * budget.size, MIN_CAPACITY))
        return Analysis(horn, layout, budget, space, gives_up=True)

    def _check_size(self, root: Relation) -> None:
        relations = breadth_first([root], self.written.callees)
        sizes = accumulate(self.written.outline(each).goals for each in relations)
        if any(total > self._budget.refined_goals for total in sizes):
            raise OverBudget

    def _analysis(self, domain: Domain) -> Analysis:
        analysis = self._analyses.get(domain.features) or Analysis(self.written, Layout(domain), self._budget)
        self._analyses.put(domain.features, analysis, 1)
        return analysis

    def _lowered(self, question: Question) -> tuple[Rule, Summary]:
        """The question as a rule, and the summary of that as it is written."""
        given: Formula = both([Test(type_, var) for var, type_ in question.final_types.items()])
        rule = query_rule(self.written.program, question.goal, question.module, question.span, given)
        return rule, self.written.question(rule, {})

    def _pruned(
        self, table: Summaries, rule: Rule, general: Summary, question: Question, *, checks_equations: bool
    ) -> _Summarised:
        root, steps = general, self._budget.steps
        with suppress(OverBudget):
            if not self._is_too_large(general):
                root = table.question(rule, question.start, steps, checks_equations=checks_equations)
        return _Summarised(table, general, root)

    def _is_too_large(self, summary: Summary) -> bool:
        return self.written.reaches_more_than(summary, self._budget.pruned_clauses)

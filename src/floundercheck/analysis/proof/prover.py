"""Proofs from the models alone: cheap domains first, then types inferred for what is still unproved."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import accumulate
from typing import NamedTuple

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.bdd.solver import DEFAULT_BUDGET, Analysis, Stage
from floundercheck.analysis.calls import facts
from floundercheck.analysis.calls.specialiser import Specialiser
from floundercheck.analysis.horn.formulas import HornClause, Relation, Risk, Test, either
from floundercheck.analysis.horn.hazards import Hazards, Reached, is_conditional
from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.proof.assumptions import notes, possible
from floundercheck.analysis.proof.blame import Blame, blame
from floundercheck.analysis.proof.safe_modes import useful_modes
from floundercheck.analysis.types.inference import inferred_layout
from floundercheck.domain.domains import DEFAULT, POS, Domain, View
from floundercheck.domain.modes import Mode
from floundercheck.domain.space import MIN_CAPACITY, OverBudget, Space
from floundercheck.domain.tuples import in_order
from floundercheck.domain.types import ANY, FLAT, TRUE, VAR, Type, instances_of
from floundercheck.graphs import breadth_first
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.recent import Recent
from floundercheck.syntax.terms import Struct, Term, Var

DATA_COPIES = 150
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


class _Lowered(NamedTuple):
    """A question as a relation, and that relation pruned by its call patterns, if the budget allowed."""

    hazards: Hazards
    general: Relation
    root: Relation


class Proof:
    """What the models say of a question. If not `safe`, it may still be that nothing flounders.

    It is not `exact` if a budget ran out, so that a larger one might prove more.
    """

    def __init__(self, lowered: _Lowered, span: Span | None, analysis: Analysis | None) -> None:
        self._hazards, general, self._root = lowered
        self._general = general
        called = (callee.predicate for callee in self._hazards.horn.callees(general))
        self._span = span or next((each.span for each in called if each and each.span), None)
        self._analysis = analysis
        self.inherited: list[Note] = []  # assumptions about what has run before the question
        self.can_wait = self._hazards.can_wait(general)
        self.safe = analysis is None or not analysis.models(self._root).f
        self._has_least_models = analysis is None or analysis.models(self._root).exact
        self.exact = self._has_least_models and not (self.can_wait and self._root is general)

    @cached_property
    def assumed(self) -> list[Reached]:
        return self._possible(self._hazards.assumed(self._root, is_pruned=self.can_wait))

    def is_final(self, budget: Budget) -> bool:
        """It is safe, and no finer domain is likely to rid it of its assumptions, or of all its losses."""
        if not self.safe:
            return False
        reached = self._hazards.assumed(self._root, is_pruned=self.can_wait)
        is_hopeless = not all(is_conditional(each.hazard) for each in reached)
        return (is_hopeless or not self.assumed) and not 0 < len(self.losses) <= budget.losses

    @cached_property
    def assumptions(self) -> list[Note]:
        own = notes([*self.assumed, *self._hazards.amid_propagation(self._general)], self._span)
        return [*self._hazards.caveats, *sorted({*self.inherited, *own})]

    @property
    def may_meet_a_delay(self) -> bool:
        """A run may meet one that the models see, or one that an assumption hides."""
        return self.can_wait or bool(self.inherited) or not all(e.hazard.is_absent for e in self.assumed)

    @property
    def constrains(self) -> bool:
        return self._hazards.constrains(self._general)

    @property
    def solves(self) -> bool:
        return self._hazards.solves(self._root)

    @property
    def fetches(self) -> bool:
        return self._hazards.fetches(self._root)

    @property
    def copies(self) -> list[Note]:
        """Where a waiting goal may be copied."""
        return notes(
            (each for each in self.assumed if each.hazard.risk in (Risk.DISTURBS, Risk.STORES)), self._span
        )

    @property
    def stores(self) -> list[Note]:
        """Where a waiting goal may be left in a record or a global variable."""
        return notes((each for each in self.assumed if each.hazard.risk is Risk.STORES), self._span)

    @cached_property
    def losses(self) -> list[Note]:
        """The constructs that may drop a waiting goal, or commit on one. That leaves answers clean."""
        return notes(self._possible(self._hazards.losing(self._root)), self._span, "it is not shown that")

    def release_analysis(self) -> None:
        """Works out all that needs the analysis, and lets go of it.

        A proof lives as long as its verdict, and an analysis holds a BDD manager with megabytes of tables.
        """
        _ = self.assumed, self.losses, self.safe or self.blame
        self._analysis = None

    @cached_property
    @deep_recursion()
    def blame(self) -> Blame:
        """For a proof that is not `safe`."""
        assert self._analysis is not None
        found = blame(self._analysis, self._root) if self._has_least_models else None
        if found and found.chain:
            return found
        message = "the analysis ran out of its budget before it could rule out floundering"
        return Blame([Note(self._span.place, message)] if self._span else [], constraint=False)

    @deep_recursion()
    def _possible(self, reached: list[Reached]) -> list[Reached]:
        if self._analysis is None:
            return reached
        return possible(self._analysis, self._hazards, {self._root: reached})[self._root]


_Attempt = Callable[[bool], Proof]  # given whether to check that equations are solved, and not assume it


class Prover:
    """With no `domain`, it uses the shipped ones, and refines. With one, it refines only if asked."""

    def __init__(
        self,
        program: Program,
        domain: Domain | None = None,
        *,
        refine: bool | None = None,
        budget: Budget = DEFAULT_BUDGET,
    ) -> None:
        self.horn = Horn(program)
        self._domain = domain or DEFAULT
        self._cheap = [] if domain else [Domain((POS,))]
        self._refine = domain is None if refine is None else refine
        self._budget = budget
        self._hazards = Hazards(self.horn)
        self._specialiser = Specialiser(self._hazards, budget.steps)
        self._analyses: Recent[Analysis] = Recent(SHARED_ANALYSES)

    @property
    def caveats(self) -> list[Note]:
        return self._hazards.caveats

    @deep_recursion()
    def prove(self, question: Question) -> Proof:
        proof = self._best(question)
        if proof.safe and question.outputs and proof.constrains:
            # Only an equation may take an output for no expression, so the rest must hold of any term.
            general = replace(question, outputs=())
            proof = proof if self._is_safe(general) else self._best(general)
        proof.release_analysis()
        if proof.fetches:
            proof.inherited = self._stored_at_load
        return proof

    @deep_recursion()
    def example(self, question: Question) -> list[Term] | None:
        """Values that the variables with types may end with, in an answer that flounders."""
        root = _pruned(self._specialiser, _lower(self.horn, question), question, checks_equations=False).root
        analysis = self._analysis(self._domain)
        signature = in_order(analysis.layout.uniform(len(question.types)))
        body = either(rule.body for rule in self.horn.rules(root))
        return analysis.evaluate(HornClause(tuple(question.types), body), signature, Stage.F).example()

    def safe_modes(self, predicate: Predicate) -> list[Mode]:
        models = self._analysis(self._domain).models(self.horn.relation(predicate))
        return [Mode(predicate.name, args) for args in useful_modes(models, self._domain.names)]

    @cached_property
    def _stored_at_load(self) -> list[Note]:
        questions = (Question(each.body, each.module, each.span) for each in self.horn.program.directives)
        return [note for question in questions for note in self._best(question).stores]

    def _best(self, question: Question) -> Proof:
        general = _lower(self.horn, question)
        if not self._hazards.can_wait(general):
            return Proof(_Lowered(self._hazards, general, general), question.span, None)
        proofs: list[Proof] = []
        is_cut_short = False
        try:
            for attempt in self._attempts(question, general):
                proofs.append(proof := attempt(False))
                # Where all is labelled in the end, it does not matter whether an equation solves itself.
                if proof.safe and proof.solves and (checked := attempt(True)).safe:
                    proofs[-1] = proof = checked
                # What is too large for one attempt is too large for the finer ones.
                if proof.is_final(self._budget) or not proof.exact:
                    break
        except OverBudget:
            is_cut_short = True
        if safe := [proof for proof in proofs if proof.safe]:
            return min(safe, key=lambda proof: (bool(proof.losses), len(proof.assumed), len(proof.losses)))
        best = next((proof for proof in reversed(proofs) if proof.exact), proofs[0])
        best.exact = proofs[-1].exact and not is_cut_short
        return best

    def _is_safe(self, question: Question) -> bool:
        """Whether some attempt proves it, on whatever assumptions."""
        try:
            attempts = self._attempts(question, _lower(self.horn, question))
            return any(attempt(False).safe for attempt in attempts)
        except OverBudget:
            return False

    def _attempts(self, question: Question, general: Relation) -> Iterator[_Attempt]:
        named = View("mode", {f"mode_{n}": type_ for n, type_ in enumerate(question.final_types.values())})
        pruned = cache(partial(_pruned, self._specialiser, general, question))
        for domain in [*self._cheap, self._domain.including(named)]:
            yield partial(self._shared, question, pruned, domain)
        if not self._refine:
            return
        if self.horn.program.library.lookup("if_", 3):
            yield partial(self._shared, question, pruned, self._domain.including(named).including(_TRUTH))
        # The inferred types do the work of `lists`, so they start from less.
        base = Domain(() if self._cheap else self._domain.views).including(named)
        yield partial(self._refined, question, pruned, base)
        if not question.types:
            self._check_size(self.horn, general)
            # Domains do not tell constants apart, but copies of predicates for the goal's own terms do.
            horn = Horn(self.horn.program, DATA_COPIES)
            specialiser = Specialiser(Hazards(horn), self._budget.steps, summarises=False)
            pruned = cache(partial(_pruned, specialiser, _lower(horn, question), question))
            yield partial(self._refined, question, pruned, self._domain)

    def _shared(
        self, question: Question, pruned: Callable[..., _Lowered], domain: Domain, checks: bool
    ) -> Proof:
        lowered = pruned(checks_equations=checks)
        if not (self._hazards.can_wait(lowered.root) or self._hazards.may_assume_less(lowered.root)):
            return Proof(lowered, question.span, None)
        domain = domain.including(_FLAT) if checks else domain
        analysis = self._analysis(domain).with_room_for(lowered.root)
        self._analyses.put(domain.features, analysis, 1)
        return Proof(lowered, question.span, analysis)

    def _refined(
        self, question: Question, pruned: Callable[..., _Lowered], base: Domain, checks: bool
    ) -> Proof:
        lowered = pruned(checks_equations=checks)
        horn = lowered.hazards.horn
        budget = self._budget.for_refinement()
        self._check_size(horn, lowered.root)
        layout = inferred_layout(
            horn, [lowered.root], base.including(_FLAT) if checks else base, budget.sorts
        )
        space = Space(layout.width, max(REFINEMENT_ROOM * budget.size, MIN_CAPACITY))
        return Proof(lowered, question.span, Analysis(horn, layout, budget, space, gives_up=True))

    def _check_size(self, horn: Horn, root: Relation) -> None:
        totals = accumulate(horn.outline(each).goals for each in breadth_first([root], horn.callees))
        if any(goals > self._budget.refined_goals for goals in totals):
            raise OverBudget

    def _analysis(self, domain: Domain) -> Analysis:
        analysis = self._analyses.get(domain.features) or Analysis(self.horn, Layout(domain), self._budget)
        self._analyses.put(domain.features, analysis, 1)
        return analysis


def _lower(horn: Horn, question: Question) -> Relation:
    given = [Test(type_, var) for var, type_ in question.final_types.items()]
    return horn.query(question.goal, question.module, question.span, given)


def _pruned(
    specialiser: Specialiser, general: Relation, question: Question, *, checks_equations: bool
) -> _Lowered:
    try:
        root = specialiser.specialised(general, question.start, checks_equations=checks_equations)
    except OverBudget:
        root = general
    return _Lowered(specialiser.hazards, general, root)

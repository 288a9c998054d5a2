"""Proofs from the models alone: cheap domains first, then types inferred for what is still unproved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.bdd.solver import DEFAULT_BUDGET, Analysis
from floundercheck.analysis.horn.formulas import Relation, Risk, Test
from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.proof.assumptions import notes, possible
from floundercheck.analysis.proof.blame import Blame, blame
from floundercheck.analysis.proof.hazards import Hazards, Reached, is_conditional
from floundercheck.analysis.proof.safe_modes import useful_modes
from floundercheck.analysis.types.inference import inferred_layout
from floundercheck.domain.domains import DEFAULT, POS, Domain, View
from floundercheck.domain.modes import Mode
from floundercheck.domain.states import Features
from floundercheck.domain.tuples import Tuples
from floundercheck.domain.types import ANY, Type, instances_of
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Term, Var

DATA_COPIES = 150
REFINEMENT_SHARE = 5  # refinement is done for each question, so it gets less than the shared analyses


@dataclass(frozen=True, eq=False)
class Question:
    """Can `goal` flounder, if its variables start as any terms of their `types`? The default is any term.

    `span` stands in for places that the goal's own text lacks.
    """

    goal: Term
    module: str
    span: Span | None = None
    types: Mapping[Var, Type] = field(default_factory=dict)

    @cached_property
    def final_types(self) -> dict[Var, Type]:
        """What stays true of the variables to the end, which is what the models describe."""
        return {var: final for var, start in self.types.items() if (final := instances_of(start)) is not ANY}

    @staticmethod
    def of_mode(mode: Mode, module: str, span: Span | None = None) -> "Question":
        types = {Var(f"Arg{n}"): arg.type for n, arg in enumerate(mode.args, 1)}
        return Question(Struct(mode.name, tuple(types)), mode.module or module, span, types)


class _Lowered(NamedTuple):
    """A question as a relation."""

    hazards: Hazards
    root: Relation


class Proof:
    """What the models say of a question. If not `safe`, it may still be that nothing flounders."""

    def __init__(self, lowered: _Lowered, span: Span | None, analysis: Analysis | None) -> None:
        self._hazards, self._root = lowered
        called = (callee.predicate for callee in self._hazards.horn.callees(self._root))
        self._span = span or next((each.span for each in called if each and each.span), None)
        self._analysis = analysis
        self.inherited: list[Note] = []  # assumptions about what has run before the question
        self.can_wait = analysis is not None
        self.safe = analysis is None or not analysis.models(self._root).f
        self.exact = analysis is None or analysis.models(self._root).exact

    @cached_property
    def assumed(self) -> list[Reached]:
        return self._possible(self._hazards.assumed(self._root))

    @property
    def is_final(self) -> bool:
        """No finer domain could improve on it."""
        return self.safe and not any(is_conditional(each.hazard) for each in self.assumed)

    @cached_property
    def assumptions(self) -> list[Note]:
        own = notes(self.assumed, self._span)
        return [*self._hazards.caveats, *sorted({*self.inherited, *own})]

    @property
    def fetches(self) -> bool:
        return self._hazards.fetches(self._root)

    @property
    def stores(self) -> list[Note]:
        """Where a waiting goal may be left in a record or a global variable."""
        return notes((each for each in self.assumed if each.hazard.risk is Risk.STORES), self._span)

    @cached_property
    def losses(self) -> list[Note]:
        """The constructs that may drop a waiting goal, or commit on one. That leaves answers clean."""
        return notes(self._possible(self._hazards.losing(self._root)), self._span, "it is not shown that")

    @cached_property
    def blame(self) -> Blame:
        """For a proof that is not `safe`."""
        assert self._analysis is not None
        found = blame(self._analysis, self._root) if self.exact else None
        if found and found.chain:
            return found
        message = "the analysis ran out of its budget before it could rule out floundering"
        return Blame([Note(self._span.place, message)] if self._span else [], constraint=False)

    def _possible(self, reached: list[Reached]) -> list[Reached]:
        if self._analysis is None:
            return reached
        return possible(self._analysis, self._hazards, {self._root: reached})[self._root]


class Prover:
    """With no `domain`, it uses the shipped ones, and refines. With one, it refines only if asked."""

    def __init__(
        self,
        program: Program,
        domain: Domain | None = None,
        *,
        refine: bool | None = None,
        budget: Budget = DEFAULT_BUDGET,
        checks_equations: bool = False,
    ) -> None:
        self.horn = Horn(program, checks_equations=checks_equations)
        self._checking_equations = cache(
            lambda: Prover(program, domain, refine=refine, budget=budget, checks_equations=True)
        )
        self._domain = domain or DEFAULT
        self._cheap = [] if domain else [Domain((POS,))]
        self._refine = domain is None if refine is None else refine
        self._budget = budget
        self._hazards = Hazards(self.horn)
        self._analyses: dict[Features, Analysis] = {}

    @property
    def caveats(self) -> list[Note]:
        return self._hazards.caveats

    def prove(self, question: Question) -> Proof:
        proof = self._best(question)
        if proof.fetches:
            proof.inherited = self._stored_at_load
        return proof

    @cached_property
    def _stored_at_load(self) -> list[Note]:
        questions = (Question(each.body, each.module, each.span) for each in self.horn.program.directives)
        return [note for question in questions for note in self._best(question).stores]

    def _best(self, question: Question) -> Proof:
        lowered = _lower(self._hazards, question)
        if not self._hazards.can_wait(lowered.root):
            return Proof(lowered, question.span, None)
        # Where all is labelled in the end, it does not matter whether an equation solves itself.
        solves = any(each.hazard.risk is Risk.UNSOLVED for each in self._hazards.assumed(lowered.root))
        if (
            solves
            and not self.horn.checks_equations
            and (proof := self._checking_equations().prove(question)).safe
        ):
            return proof
        proofs = []
        for proof in self._attempts(question, lowered):
            proofs.append(proof)
            # What is too large for one attempt is too large for the finer ones.
            if proof.is_final or not proof.exact:
                break
        safe = [proof for proof in proofs if proof.safe]
        return (
            min(safe, key=lambda proof: len(proof.assumed))
            if safe
            else next((p for p in reversed(proofs) if p.exact), proofs[0])
        )

    def floundering(self, predicate: Predicate) -> Tuples:
        """The predicate's model in F(P): every call that flounders has an instance in it."""
        return self._analysis(self._domain).models(self.horn.relation(predicate)).f

    def safe_modes(self, predicate: Predicate) -> list[Mode]:
        models = self._analysis(self._domain).models(self.horn.relation(predicate))
        return [Mode(predicate.name, args) for args in useful_modes(models, self._domain.names)]

    def _attempts(self, question: Question, lowered: _Lowered) -> Iterator[Proof]:
        named = View("mode", {f"mode_{n}": type_ for n, type_ in enumerate(question.final_types.values())})
        for domain in [*self._cheap, self._domain.including(named)]:
            analysis = self._analyses[domain.features] = self._analysis(domain).with_room_for(lowered.root)
            yield Proof(lowered, question.span, analysis)
        if not self._refine:
            return
        # The inferred types do the work of `lists`, so they start from less.
        base = Domain(() if self._cheap else self._domain.views).including(named)
        if (layout := inferred_layout(self.horn, [lowered.root], base)).extra:
            yield self._refined(question, lowered, layout)
        if not question.types:
            # Domains do not tell constants apart, but copies of predicates for the goal's own terms do.
            horn = Horn(self.horn.program, DATA_COPIES, checks_equations=self.horn.checks_equations)
            lowered = _lower(Hazards(horn), question)
            layout = inferred_layout(horn, [lowered.root], self._domain)
            yield self._refined(question, lowered, layout)

    def _refined(self, question: Question, lowered: _Lowered, layout: Layout) -> Proof:
        analysis = Analysis(lowered.hazards.horn, layout, self._budget.share(REFINEMENT_SHARE))
        return Proof(lowered, question.span, analysis.with_room_for(lowered.root))

    def _analysis(self, domain: Domain) -> Analysis:
        if domain.features not in self._analyses:
            self._analyses[domain.features] = Analysis(self.horn, Layout(domain), self._budget)
        return self._analyses[domain.features]


def _lower(hazards: Hazards, question: Question) -> _Lowered:
    given = [Test(type_, var) for var, type_ in question.final_types.items()]
    return _Lowered(hazards, hazards.horn.query(question.goal, question.module, question.span, given))

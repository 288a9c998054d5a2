"""Rules compiled to BDD operations.

A plan yields a running pair: the body's answers, and those of them that leave a goal waiting. That is
what the clauses of SF(P) and F(P) would yield, without F(P) being written out.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from oxidd.bcdd import BCDDSubstitution
from oxidd.util import BooleanOperator

from floundercheck.analysis.horn.formulas import Relation
from floundercheck.domain.space import Bdd, OverBudget
from floundercheck.program.core.limits import MAX_PRUNED_CLAUSES

# The second is None if it is empty, or was not asked for.
Pair: TypeAlias = tuple[Bdd, Bdd | None]

_AND = BooleanOperator.AND


class Budget(NamedTuple):
    """Limits on an analysis, in BDD nodes and steps, so that results do not depend on the machine."""

    size: int = 250_000  # of any one BDD
    work: int = 6_000_000  # of all that one attempt at a component makes
    steps: int = 2_000_000  # goals and terms looked at, to find the call patterns of one question
    pruned_clauses: int = MAX_PRUNED_CLAUSES  # a question that reaches more is not tried with call patterns
    # Refinement is done for each question, so it gets less than the analyses that questions share.
    refinement_share: int = 10  # one in this many of the nodes
    refined_goals: int = 1_500  # in all the rules that the question still depends on
    sorts: int = 15_000  # made in inferring types for them
    losses: int = 5  # a safe question that may lose goals at more places than this is not refined

    def for_refinement(self) -> "Budget":
        return self._replace(size=self.size // self.refinement_share, work=self.work // self.refinement_share)


@dataclass(slots=True)
class Meter:
    budget: Budget
    spent: int = 0

    def charge(self, bdd: Bdd) -> Bdd:
        size = bdd.node_count()
        if size > self.budget.size:
            raise OverBudget
        self.spend(size)
        return bdd

    def spend(self, nodes: int) -> None:
        self.spent += nodes
        if self.spent > self.budget.work:
            raise OverBudget


class Tables(NamedTuple):
    """What plans read. Without `floundering` they evaluate P, in which nothing waits."""

    answers: Mapping[Relation, Bdd]
    floundering: Mapping[Relation, Bdd] | None
    false: Bdd
    meter: Meter


class Plan(Protocol):
    def run(self, models: Tables, flagged: bool) -> Pair: ...


@dataclass(slots=True)
class Constant:
    bdd: Bdd

    def run(self, models: Tables, flagged: bool) -> Pair:
        return self.bdd, None


@dataclass(slots=True)
class Lookup:
    relation: Relation
    arguments: BCDDSubstitution

    def run(self, models: Tables, flagged: bool) -> Pair:
        answers = models.answers[self.relation]
        floundering = None
        if flagged and models.floundering and (own := models.floundering[self.relation]).satisfiable():
            floundering = (own & answers).substitute(self.arguments)
        return answers.substitute(self.arguments), floundering


@dataclass(slots=True)
class Moved:
    """A plan whose results are moved from the rule's own slots to the usual ones."""

    plan: Plan
    moves: BCDDSubstitution

    def run(self, models: Tables, flagged: bool) -> Pair:
        answers, floundering = self.plan.run(models, flagged)
        return answers.substitute(self.moves), None if floundering is None else floundering.substitute(
            self.moves
        )


class Step(NamedTuple):
    """A conjunct, and the variables that are last used in it, to be quantified away at once."""

    plan: Plan
    valid: Bdd
    dying: Bdd


@dataclass(slots=True)
class Join:
    start: Bdd
    steps: list[Step]

    def run(self, models: Tables, flagged: bool) -> Pair:
        answers, floundering = self.start, None
        charge = models.meter.charge
        for plan, valid, dying in self.steps:
            new_answers, new_floundering = plan.run(models, flagged)
            new_answers &= valid
            if floundering is not None:
                floundering = charge(floundering.apply_exists(_AND, new_answers, dying))
            if new_floundering is not None:
                here = charge(answers.apply_exists(_AND, new_floundering & valid, dying))
                floundering = here if floundering is None else floundering | here
            answers = charge(answers.apply_exists(_AND, new_answers, dying))
            if not answers.satisfiable():
                break
        return answers, floundering


@dataclass(slots=True)
class Union:
    plans: list[Plan]

    def run(self, models: Tables, flagged: bool) -> Pair:
        answers, floundering = models.false, None
        for plan in self.plans:
            new_answers, new_floundering = plan.run(models, flagged)
            answers = models.meter.charge(answers | new_answers)
            if new_floundering is not None:
                floundering = new_floundering if floundering is None else floundering | new_floundering
        return answers, floundering


@dataclass(slots=True)
class DelayClause:
    condition: Plan

    def run(self, models: Tables, flagged: bool) -> Pair:
        if models.floundering is None:
            return models.false, None
        holds = self.condition.run(models, False)[0]
        return holds, holds if flagged else None


@dataclass(slots=True)
class OnlyFloundering:
    plan: Plan

    def run(self, models: Tables, flagged: bool) -> Pair:
        floundering = self.plan.run(models, True)[1]
        return models.false if floundering is None else floundering, floundering if flagged else None


@dataclass(slots=True)
class OnlyAnswers:
    plan: Plan

    def run(self, models: Tables, flagged: bool) -> Pair:
        return self.plan.run(models, False)

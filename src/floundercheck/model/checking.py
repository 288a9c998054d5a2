"""Checking a program against a model."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.proof.assumptions import predicate_assumptions
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.domains import View
from floundercheck.domain.states import Features
from floundercheck.domain.tuples import Columns
from floundercheck.graphs import reachable
from floundercheck.model.claim_names import Subject
from floundercheck.model.claims import Claim, Model
from floundercheck.model.closure import Escape, Sets, assuming, escapes, least
from floundercheck.model.instances import find_instance, instance_text, is_literally_true
from floundercheck.model.strengthening import claimed_sets, replacement_lines, strengthen
from floundercheck.program.core.predicates import Clause, Delay
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Note, Span
from floundercheck.syntax.terms import Struct

MAX_VIOLATIONS = 5  # for each claim


class ModelStatus(StrEnum):
    MODEL = "model"  # closed under every clause
    HOLDS = "holds"  # true, but not closed
    VIOLATED = "violated"  # the least model has an atom outside them
    UNKNOWN = "unknown"  # not closed, and only something larger than the least model could be computed


@dataclass(frozen=True, slots=True, eq=False)
class Violation:
    """A clause or delay declaration, at `span`, that gives an atom outside a claim."""

    claim: Claim
    name: str  # the claim's, such as "reverse_f"
    span: Span
    message: str
    head: Struct | None  # None if there are too many states to find an instance
    instance: str | None
    certain: bool  # the instance is no artefact of the domain
    passed_on: bool = False  # the rule is given a wrong answer by another, and is not itself at fault


@dataclass(frozen=True, slots=True)
class Counterexample:
    """Running `goal` gives `answer`, which a claim excludes."""

    goal: str
    answer: str
    flounders: bool


@dataclass(frozen=True, slots=True)
class Outcome:
    verdict: ModelStatus
    violations: list[Violation] = field(default_factory=list)
    strengthening: list[str] = field(default_factory=list)  # lines of the model language
    assumptions: list[Note] = field(default_factory=list)
    counterexamples: dict[Subject, Counterexample] = field(default_factory=dict)  # left to those who can run

    def slips(self) -> list[list[Violation]]:
        """The violations in groups, one for each mistake that there seems to be, with the best shown first.

        One wrong clause can break several claims, and one wrong claim can be broken by several clauses.
        What is merely passed on goes with the first group.
        """
        own = [each for each in self.violations if not each.passed_on] or self.violations

        def alike(one: Violation) -> list[Violation]:
            return [each for each in own if each.span == one.span or each.claim is one.claim]

        def evidence(violation: Violation) -> tuple[bool, bool, bool]:
            example = self.counterexamples.get(violation.claim.subject)
            return not (example and example.flounders), not example, not violation.certain

        groups: list[list[Violation]] = []
        for violation in sorted(own, key=evidence):
            if not any(violation in group for group in groups):
                groups.append(list(reachable([violation], alike)))
        for group in groups[:1]:
            group += [each for each in self.violations if each not in own]
        return groups


def check_model(program: Program, model: Model) -> Outcome:
    horn = Summaries(program)
    unassumed = Analysis(horn, _layout(horn, model))  # it solves nothing until it is asked
    claimed = claimed_sets(unassumed, model)
    assumed = assuming(unassumed, claimed)
    gaps = list(escapes(assumed, claimed))
    if not gaps:
        return Outcome(ModelStatus.MODEL, assumptions=_assumptions(assumed, model))

    # One more step from the least model changes nothing, unless a budget made it coarser: then it may help.
    beyond = {subject: each for subject, each in claimed.items() if not least(unassumed, subject) <= each}
    false = {escape.subject: claimed[escape.subject] for escape in escapes(unassumed, beyond)}
    if not false:
        lines = replacement_lines(model, strengthen(unassumed, model))
        violations = _violations([(assumed, gap) for gap in gaps], model, ModelStatus.HOLDS)
        return Outcome(ModelStatus.HOLDS, violations, lines, _assumptions(unassumed, model))

    sure = {subject: each for subject, each in false.items() if _is_least(unassumed, subject)}
    verdict = ModelStatus.VIOLATED if sure else ModelStatus.UNKNOWN
    causes = _causes(unassumed, claimed, sure or false)
    passing_on = {escape.subject for analysis, escape in causes if analysis is unassumed}
    violations = _violations(causes, model, verdict)
    return Outcome(
        verdict, [replace(each, passed_on=each.claim.subject in passing_on) for each in violations]
    )


def _layout(horn: Summaries, model: Model) -> Layout:
    if model.inferred:
        from floundercheck.analysis.types.inference import inferred_layout

        layout = inferred_layout(
            horn, [horn.relation(each) for each in horn.program.predicates], model.domain
        )
        for subject, said in model.columns.items():
            relation = horn.relation(subject.predicate)
            layout = layout.adding({relation: _missing(said, layout.columns(relation))})
    else:
        layout = Layout(model.domain)
    for subject, said in model.columns.items():
        if any(_missing(said, layout.columns(horn.relation(subject.predicate)))):
            message = f"in this domain, claims can describe only the first {layout.max_arity} arguments"
            raise InputError(message, model.claims[subject].span.place)
    return layout


def _missing(said: Columns, columns: Columns) -> Columns:
    """For each argument, the features that it needs before what is said of it can be tested exactly."""

    def needed(types: Features, features: Features) -> Features:
        view = View("", {str(number): type_ for number, type_ in enumerate(types) if type_ not in features})
        return tuple(feature for feature in view.features if feature not in features)

    return tuple(map(needed, said, columns))


def _is_least(analysis: Analysis, subject: Subject) -> bool:
    return analysis.models(analysis.horn.relation(subject.predicate)).exact


def _causes(unassumed: Analysis, claimed: Sets, false: Sets) -> list[tuple[Analysis, Escape]]:
    """Rules that derive atoms outside the `false` claims from the least model, and where they read it.

    Those that start from atoms inside the claims are where things go wrong. Any others merely pass
    that on, and are given only for a claim that has none of the first kind.
    """
    inside = assuming(unassumed, {each: least(unassumed, each).where(claimed[each].bdd) for each in claimed})
    first = [(inside, escape) for escape in escapes(inside, false)]
    explained = {escape.subject for _, escape in first}
    rest = {subject: tuples for subject, tuples in false.items() if subject not in explained}
    return first + [(unassumed, escape) for escape in escapes(unassumed, rest)]


def _violations(found: list[tuple[Analysis, Escape]], model: Model, verdict: ModelStatus) -> list[Violation]:
    by_claim: dict[Subject, list[tuple[Analysis, Escape]]] = {}
    for analysis, escape in found:
        by_claim.setdefault(escape.subject, []).append((analysis, escape))
    return [
        _violation(analysis, model, escape, verdict)
        for each in by_claim.values()
        for analysis, escape in each[:MAX_VIOLATIONS]
    ]


def _violation(analysis: Analysis, model: Model, escape: Escape, verdict: ModelStatus) -> Violation:
    program, claim = analysis.horn.program, model.claims[escape.subject]
    name, span = model.names.write(*escape.subject), escape.rule.span or claim.span
    source = {Clause: "this clause", Delay: "this delay declaration"}.get(
        type(escape.rule.origin), "a clause that may be added elsewhere"
    )
    verb, what = ("hold back", "a call") if isinstance(escape.rule.origin, Delay) else ("give", "an answer")
    message = {
        ModelStatus.HOLDS: f"the claims alone do not show that {source} keeps to the one for {name}",
        ModelStatus.VIOLATED: f"{source} can {verb} {what} that the claim for {name} rules out",
        ModelStatus.UNKNOWN: f"{source} may {verb} {what} that the claim for {name} rules out",
    }[verdict]
    instance = find_instance(analysis, model, escape)
    if instance is None:
        return Violation(claim, name, span, message, None, None, certain=False)
    text = instance_text(program, escape, instance)
    certain = is_literally_true(program, escape, instance, model if verdict is ModelStatus.HOLDS else None)
    return Violation(claim, name, span, f"{message}: {text}", instance.head, text, certain)


def _assumptions(analysis: Analysis, model: Model) -> list[Note]:
    table = analysis.horn
    assert isinstance(table, Summaries)
    relations = dict.fromkeys(table.relation(subject.predicate) for subject in model.claims)
    return sorted(
        {note for notes in predicate_assumptions(analysis, table, list(relations)).values() for note in notes}
    )

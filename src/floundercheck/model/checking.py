"""Checking a program against a model."""

from dataclasses import replace

from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.solver import SOLVED, Analysis, Stage
from floundercheck.analysis.proof.assumptions import predicate_assumptions, predicate_error_assumptions
from floundercheck.analysis.summaries.raising import RaisingSummaries
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.domains import View
from floundercheck.domain.states import Features
from floundercheck.domain.tuples import Columns
from floundercheck.model.claim_names import Subject
from floundercheck.model.claims import Model
from floundercheck.model.closure import Escape, Sets, assuming, escapes, is_closed, least, solved_as
from floundercheck.model.instances import find_instance, instance_text, is_literally_true
from floundercheck.model.outcomes import ModelStatus, Outcome, Violation
from floundercheck.model.strengthening import claimed_sets, strengthenings, with_lines
from floundercheck.model.vacuity import for_claim
from floundercheck.program.core.predicates import Clause, Delay
from floundercheck.program.program import Program
from floundercheck.syntax.places import InputError, Note

MAX_VIOLATIONS = 5  # for each claim


def check_model(program: Program, model: Model) -> Outcome:
    """Checks the claims of a model by the analysis alone: first that they are closed, then that they hold."""
    has_errors = any(subject.stage is Stage.E for subject in model.claims)
    horn = RaisingSummaries(program) if has_errors else Summaries(program)
    unassumed = Analysis(horn, _layout(horn, model))  # it solves nothing until it is asked
    claimed = claimed_sets(unassumed, model)
    assumed = assuming(unassumed, claimed)
    gaps = list(escapes(assumed, claimed))
    if not gaps:
        return Outcome(
            ModelStatus.MODEL, [], [], _assumptions(assumed, model), _warnings(assumed, claimed, model)
        )

    # One more step from the least model changes nothing, unless a budget made it coarser: then it may help.
    beyond = {subject: each for subject, each in claimed.items() if not least(unassumed, subject) <= each}
    false = {escape.subject: claimed[escape.subject] for escape in escapes(unassumed, beyond)}
    if not false:
        advice = (
            lines
            for lines, replaced in strengthenings(unassumed, model)
            if _closes(horn, with_lines(model, lines, replaced))
        )
        violations = _violations([(assumed, gap) for gap in gaps], model, ModelStatus.HOLDS)
        return Outcome(
            ModelStatus.HOLDS,
            violations,
            next(advice, []),
            _assumptions(unassumed, model),
            _warnings(unassumed, claimed, model),
        )

    sure = {subject: each for subject, each in false.items() if _is_least(unassumed, subject)}
    verdict = ModelStatus.VIOLATED if sure else ModelStatus.UNKNOWN
    causes = _causes(unassumed, claimed, sure or false)
    passing_on = {model.names.write(*escape.subject) for analysis, escape in causes if analysis is unassumed}
    violations = _violations(causes, model, verdict)
    return Outcome(verdict, [replace(each, passed_on=each.name in passing_on) for each in violations])


def _closes(horn: Summaries, model: Model) -> bool:
    """Whether the model is closed in the domain that its own text gives, which new types may have changed."""
    analysis = Analysis(horn, _layout(horn, model))
    return is_closed(analysis, claimed_sets(analysis, model))


def _warnings(analysis: Analysis, claimed: Sets, model: Model) -> list[Note]:
    """A warning for each claim about floundering that shows no useful call safe, except in a certificate."""
    if len(claimed) >= len(SOLVED) * len(analysis.horn.program.predicates):
        return []
    reasons = {
        subject: for_claim(subject.predicate, tuples, least(analysis, Subject(subject.predicate, Stage.SF)))
        for subject, tuples in claimed.items()
        if subject.stage is Stage.F and subject.predicate not in analysis.horn.program.assumed
    }
    return [Note(model.claims[subject].span.place, why) for subject, why in reasons.items() if why]


def _layout(horn: Summaries, model: Model) -> Layout:
    """The types by which each argument is told apart, which must include all that the claims test."""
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
    """Whether the analysis has the least model itself, and not one that a budget made coarser."""
    return analysis.models(solved_as(analysis.horn, subject)[0]).exact


def _causes(unassumed: Analysis, claimed: Sets, false: Sets) -> list[tuple[Analysis, Escape]]:
    """The rules that derive atoms outside the `false` claims, each with the analysis that shows it.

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
    if escape.subject.stage is Stage.E:
        verb, what = "raise", "an instantiation error in a state"
    message = {
        ModelStatus.HOLDS: f"the claims alone do not show that {source} keeps to the one for {name}",
        ModelStatus.VIOLATED: f"{source} can {verb} {what} that the claim for {name} rules out",
        ModelStatus.UNKNOWN: f"{source} may {verb} {what} that the claim for {name} rules out",
    }[verdict]
    instance = find_instance(analysis, model, escape)
    if instance is None:
        return Violation(claim, escape.subject.predicate, name, span, message)
    text = instance_text(program, escape, instance)
    certain = is_literally_true(program, escape, instance, model if verdict is ModelStatus.HOLDS else None)
    return Violation(
        claim, escape.subject.predicate, name, span, f"{message}: {text}", instance.head, text, certain
    )


def _assumptions(analysis: Analysis, model: Model) -> list[Note]:
    table = analysis.horn
    assert isinstance(table, Summaries)
    about = {is_e: [s for s in model.claims if (s.stage is Stage.E) == is_e] for is_e in (False, True)}
    answers, errors = (
        list(dict.fromkeys(table.relation(s.predicate) for s in own)) for own in about.values()
    )
    found = [*predicate_assumptions(analysis, table, answers).values()]
    if isinstance(table, RaisingSummaries):
        found += predicate_error_assumptions(analysis, table, errors).values()
    return sorted({note for notes in found for note in notes})

"""Finds stronger claims to advise, for a model whose claims are true but not closed."""

from collections.abc import Iterator, Mapping, Sequence

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.domain.domains import View
from floundercheck.domain.formula import Diagram, Member, leaves
from floundercheck.domain.formula_text import write_formula
from floundercheck.domain.shortening import shorten
from floundercheck.domain.tuples import Columns, Tuples
from floundercheck.domain.types import GROUND, LIST, PARTIAL_LIST, VAR, Type
from floundercheck.model.claim_names import Subject
from floundercheck.model.claims import Claim, Model
from floundercheck.model.closure import Sets, is_closed, least
from floundercheck.model.type_text import name_types, type_definitions
from floundercheck.program.naming import argument_names
from floundercheck.syntax.places import Source

MAX_TRIALS = 40  # each is one pass over the clauses


def claimed_sets(analysis: Analysis, model: Model, replaced: Mapping[Subject, Tuples] = {}) -> Sets:
    """What each claim stands for, once some are `replaced`."""
    space, relation = analysis.space, analysis.horn.relation
    signatures = {each: analysis.signature(relation(each.predicate)) for each in model.claims}
    meanings = model.meanings(
        space, signatures, {subject: tuples.bdd for subject, tuples in replaced.items()}
    )
    return {
        each: Tuples.all(space, signature).where(meanings[each]) for each, signature in signatures.items()
    }


def strengthenings(analysis: Analysis, model: Model) -> Iterator[tuple[list[str], Sets]]:
    """Lines that close the model in this analysis, and what they replace. The easier to read come first."""
    claimed = claimed_sets(analysis, model)
    exact = {subject: least(analysis, subject).where(claimed[subject].bdd) for subject in claimed}
    for plain in ([VAR], [VAR, GROUND], [VAR, GROUND, LIST, PARTIAL_LIST], None):
        views = {
            subject: _view(tuples, model.columns[subject], plain) if plain else tuples
            for subject, tuples in exact.items()
        }
        widened = {subject: tuples.converted(exact[subject].signature) for subject, tuples in views.items()}
        if is_closed(analysis, widened):
            needed = {subject: views[subject] for subject in _needed(analysis, model, claimed, widened)}
            yield _replacement_lines(model, needed), needed


def with_lines(model: Model, lines: Sequence[str], replaced: Sets) -> Model:
    """The model as it reads once the user has put the lines in place of those claims."""
    text = model.source.text
    claims = dict(zip(replaced, lines[len(lines) - len(replaced) :], strict=True))
    for subject in sorted(claims, key=lambda each: -model.claims[each].span.start):
        span = model.claims[subject].span
        text = text[: span.start] + claims[subject] + text[span.end :]
    return model.reread(Source(model.source.path, "\n".join([text, *lines[: len(lines) - len(claims)]])))


def _view(tuples: Tuples, said: Columns, plain: Sequence[Type]) -> Tuples:
    """The tuples, told apart only by the `plain` types and those that are said of each argument."""
    wanted = (View("", {str(n): each for n, each in enumerate([*own, *plain])}).features for own in said)
    return tuples.seen_through(
        tuple(each for each in features if each in own)
        for features, own in zip(tuples.columns, wanted, strict=True)
    )


def _needed(analysis: Analysis, model: Model, claimed: Sets, replaced: Sets) -> Sets:
    """The replacements without which the model is not closed.

    It drops the others, many at a time if it can.
    """
    tight = [subject for subject in replaced if replaced[subject] == claimed[subject]]
    batches = [tight, [subject for subject in replaced if replaced[subject] != claimed[subject]]]
    for trial, batch in enumerate(batches):
        if trial == MAX_TRIALS:
            break
        fewer = {subject: tuples for subject, tuples in replaced.items() if subject not in batch}
        if is_closed(analysis, claimed_sets(analysis, model, fewer)):
            replaced = fewer
        elif len(batch) > 1:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return replaced


def _replacement_lines(model: Model, replaced: Sets) -> list[str]:
    """The new claims, after declarations for those of their types that the model has no name for."""
    features = [type_ for tuples in replaced.values() for each in tuples.columns for type_ in each]
    type_names = name_types(features, model.type_names)
    lines, used = [], []
    for subject, tuples in replaced.items():
        variables = _variables(model.claims[subject])
        formula = shorten(tuples)
        lines.append(
            f"{model.names.write(*subject, variables)} = {write_formula(formula, variables, type_names)}."
        )
        for leaf in leaves(formula):
            used += [leaf.type] if isinstance(leaf, Member) else features if isinstance(leaf, Diagram) else []
    return type_definitions(used, type_names, known=model.type_names) + lines


def _variables(claim: Claim) -> Sequence[str]:
    return argument_names(claim.subject.predicate) if "_" in claim.variables else claim.variables

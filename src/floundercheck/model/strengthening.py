"""For claims that are true but not closed: the few to replace so that they are."""

from collections.abc import Mapping, Sequence

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.domain.formula import Diagram, Member, leaves
from floundercheck.domain.formula_text import write_formula
from floundercheck.domain.shortening import shorten
from floundercheck.domain.tuples import Tuples
from floundercheck.model.claim_names import Subject
from floundercheck.model.claims import Claim, Model
from floundercheck.model.closure import Sets, is_closed, least
from floundercheck.model.type_text import name_types, type_definitions
from floundercheck.program.naming import argument_names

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


def strengthen(analysis: Analysis, model: Model) -> Sets:
    """Least models, from `analysis`, to put in place of some claims. Empty if that does not close them.

    With every claim replaced, the model is closed. Claims are then given back, many at a time if that works.
    """
    claimed = claimed_sets(analysis, model)
    replaced = {subject: least(analysis, subject).where(claimed[subject].bdd) for subject in claimed}
    if not is_closed(analysis, replaced):
        return {}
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


def replacement_lines(model: Model, replaced: Sets) -> list[str]:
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

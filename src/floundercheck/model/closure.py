"""Whether sets of atoms are closed under a program's rules."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from floundercheck.analysis.bdd.solver import Analysis, Stage
from floundercheck.analysis.horn.formulas import HornClause, Relation
from floundercheck.analysis.horn.relations import Horn
from floundercheck.analysis.summaries.raising import RaisingSummaries
from floundercheck.domain.tuples import Tuples
from floundercheck.model.claim_names import Subject

Sets: TypeAlias = Mapping[Subject, Tuples]


class Escape(NamedTuple):
    """The `heads` that a rule gives outside the set for `subject`."""

    subject: Subject
    rule: HornClause
    heads: Tuples


def assuming(like: Analysis, sets: Sets) -> Analysis:
    """An analysis of the same program in which the sets are given, and the rest is the least that fits."""
    analysis = Analysis(like.horn, like.layout, space=like.space)
    for subject, tuples in sets.items():
        relation, stage = solved_as(like.horn, subject)
        analysis.assume(relation, stage, tuples)
        if subject.stage is Stage.E:  # so that nothing of it is left to solve
            analysis.assume(relation, Stage.P, tuples)
            analysis.assume(relation, Stage.F, tuples.where(like.space.false))
    return analysis


def escapes(analysis: Analysis, sets: Sets) -> Iterator[Escape]:
    """What each rule gives outside the sets, when it is applied once to the models of `analysis`."""
    for subject, allowed in sets.items():
        if not ~allowed:
            continue
        relation, stage = solved_as(analysis.horn, subject)
        for rule in relation.rules:
            if heads := analysis.evaluate(rule, allowed.signature, stage).where(~allowed.bdd):
                yield Escape(subject, rule, heads)


def is_closed(like: Analysis, sets: Sets) -> bool:
    return next(escapes(assuming(like, sets), sets), None) is None


def closure(like: Analysis, sets: Sets) -> Sets:
    """The sets, with what escapes them added until nothing does. It ends, since they only grow."""
    sets = dict(sets)
    while found := list(escapes(assuming(like, sets), sets)):
        for subject, _, heads in found:
            sets[subject] = sets[subject] | heads
    return sets


def least(analysis: Analysis, subject: Subject) -> Tuples:
    """The subject's least model, as far as the analysis could solve it."""
    relation, stage = solved_as(analysis.horn, subject)
    p, sf, f, _ = analysis.models(relation)
    return (p, sf, f)[stage]


def solved_as(horn: Horn, subject: Subject) -> tuple[Relation, Stage]:
    """The relation and the stage that the solver has for it. `p@e` is a relation of its own in E(P)."""
    if subject.stage is not Stage.E:
        return horn.relation(subject.predicate), subject.stage
    assert isinstance(horn, RaisingSummaries)
    return horn.errors.relation(horn.relation(subject.predicate)), Stage.SF

"""Whether sets of atoms are closed under a program's rules."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.horn.formulas import HornClause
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
    for (predicate, stage), tuples in sets.items():
        analysis.assume(like.horn.relation(predicate), stage, tuples)
    return analysis


def escapes(analysis: Analysis, sets: Sets) -> Iterator[Escape]:
    """Applies each rule once to the models of `analysis`."""
    for subject, allowed in sets.items():
        if not ~allowed:
            continue
        for rule in analysis.horn.relation(subject.predicate).rules:
            if heads := analysis.evaluate(rule, allowed.signature, subject.stage).where(~allowed.bdd):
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
    p, sf, f, _ = analysis.models(analysis.horn.relation(subject.predicate))
    return (p, sf, f)[subject.stage]

"""Holds each call and answer that SWI-Prolog shows against what the analysis has said of them.

This is the only part of the audit that looks inside the analysis.
"""

from typing import NamedTuple

from support.membership import mask_of

from audit.judge import observe
from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.proof.caveats import Caveats
from floundercheck.analysis.sites import Risk
from floundercheck.analysis.summaries.domain import facts
from floundercheck.analysis.summaries.domain.shapes import facts_of
from floundercheck.analysis.summaries.rules import query_rule
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.domain.domains import DEFAULT
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import reachable
from floundercheck.program.core.limits import deep_recursion
from floundercheck.syntax.reader import read_term

# Each shape, with the facts that may be claimed of a term that has it, and an example.
_SHAPES = {
    "unbound": (facts.UNBOUND, "_"),
    "var": (facts.FREE, "_"),
    "integer": (facts.INTEGER, "1"),
    "number": (facts.NUMBER, "0.5"),
    "nil": (facts.ATOM | facts.LIST, "[]"),
    "atom": (facts.ATOM | facts.TEXT, "a"),
    "string": (facts.STRING, '"a"'),
    "ground_list": (facts.GROUND | facts.LIST, "[a]"),
    "list": (facts.LIST, "[_]"),
    "partial_list": (facts.NONVAR, "[a|_]"),
    "ground_improper_list": (facts.GROUND, "[a|b]"),
    "improper_list": (facts.NONVAR, "[_|b]"),
    "ground_compound": (facts.GROUND | facts.COMPOUND, "f(a)"),
    "compound": (facts.COMPOUND, "f(_)"),
}
_UNSEEN = facts.LAZY | facts.BOOLEAN  # no shape shows these; canaries check what follows from them
_LASTING = ~facts.UNBOUND


class Claim(NamedTuple):
    """A call whose arguments have the facts of `pattern` returns with those of one of `results`."""

    pattern: tuple
    results: list[tuple]
    is_general: bool  # it is about every such call, and not only those with some closure or compound term


@deep_recursion()
def check_calls(subject, report):
    written = Summaries(subject.program)
    if Caveats(written).every:
        report.counts["programs whose calls are not checked, since they may be read wrongly"] += 1
        return
    watched = [p for p in subject.program.predicates if p.clauses and not (p.tabled or p.dynamic or p.delays)]
    table, reach, analysis = written.refined("patterns"), written.reach, Analysis(written, Layout(DEFAULT))
    answers = set()
    for goal, seen in zip(subject.goals, observe(subject, subject.goals, watched=watched), strict=True):
        general = written.query(*goal)
        if not seen.calls or reach.sites(general, Risk.MUTATES, Risk.UNSOLVED):
            continue
        answers |= {(predicate, after) for predicate, _, after in seen.exits}
        try:
            root = table.question(query_rule(subject.program, *goal), {}, Budget().steps)
        except OverBudget:
            continue
        # A goal of which nothing is known may call anything.
        sees_all = not any(reach.sites(each, Risk.SUSPENDS) for each in (general, root))
        claims = _claims(root)
        for predicate, before, *after in sorted([*seen.calls, *seen.exits], key=str):
            report.counts["answers held against call patterns" if after else "calls"] += 1
            if why := _contradiction(claims.get(predicate, []), before, *after, sees_all=sees_all):
                shown = " -> ".join(f"{predicate.name}({', '.join(each)})" for each in (before, *after))
                report.fault(subject, f"{goal.text} leads to {shown}, {why}")
    for predicate, shapes in sorted(answers, key=str):
        report.counts["answers held against models"] += 1
        if not _is_in_model(analysis.models(written.relation(predicate)).sf, shapes):
            report.fault(subject, f"the answer {predicate.name}({', '.join(shapes)}) is not in the model")


def _contradiction(claims, before, after=None, *, sees_all):
    fitting = [claim for claim in claims if _holds(claim.pattern, before)]
    if after is None:
        if sees_all and not fitting:
            return "which fits no call pattern" if claims else "which is taken for dead code"
        return None
    sure = [claim for claim in fitting if claim.is_general and _is_shown(claim.pattern, before)]
    if not all(any(_holds(each, after, _LASTING) for each in claim.results) for claim in sure):
        return "which its call pattern rules out"
    if sees_all and fitting and not any(_holds(each, after) for claim in fitting for each in claim.results):
        return "which no call pattern allows"
    return None


def _holds(claimed, shapes, among=-1):
    return all(
        not each & among & ~_UNSEEN & ~_SHAPES[shape][0] for each, shape in zip(claimed, shapes, strict=True)
    )


def _is_shown(pattern, shapes):
    """Whether the shapes alone show that all the pattern's facts hold."""
    return all(
        not each & ~facts.lasting(_SHAPES[shape][0]) for each, shape in zip(pattern, shapes, strict=True)
    )


def _claims(root):
    """For each predicate, what is claimed of the calls that a goal can make."""
    claims = {}
    for summary in reachable([root], lambda each: [callee for callee, _ in each.calls])[1:]:
        known = summary.pattern.shapes
        is_general = not summary.closures and all(type(shape) is int for shape in known)
        claim = Claim(
            _in_place(summary, known), [_in_place(summary, each) for each in summary.gives], is_general
        )
        claims.setdefault(summary.predicate, []).append(claim)
    return claims


def _in_place(summary, shapes):
    """The facts of each argument of the predicate. Nothing is claimed of a closure."""
    rest = map(facts_of, shapes)
    return tuple(0 if n in summary.closures else next(rest) for n in range(summary.predicate.arity))


def _is_in_model(tuples, shapes):
    space = tuples.space
    for cell, shape in zip(tuples.signature, shapes, strict=True):
        state = mask_of(read_term(_SHAPES[shape][1]), cell.features)
        tuples = tuples.where(space.among(space.bits(cell), [state]))
    return bool(tuples)

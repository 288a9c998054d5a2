"""Holds each call and answer that SWI-Prolog shows against what the analysis has said of them.

This is the only part of the audit that looks inside the analysis.
"""

from typing import NamedTuple

from support.membership import mask_of

from audit.judge import observe
from floundercheck.analysis.bdd.layout import Layout
from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.bdd.solver import Analysis
from floundercheck.analysis.calls import facts
from floundercheck.analysis.calls.specialiser import Specialiser
from floundercheck.analysis.horn.formulas import Atom, Risk, walk
from floundercheck.analysis.horn.hazards import Hazards
from floundercheck.analysis.horn.relations import Horn
from floundercheck.domain.domains import DEFAULT
from floundercheck.domain.space import OverBudget
from floundercheck.graphs import reachable
from floundercheck.program.core.limits import deep_recursion
from floundercheck.syntax.reader import read_term

# Each shape, with the facts that may be claimed of a term that has it, and an example.
_SHAPES = {
    "unbound": (facts.UNBOUND, "_"),
    "var": (0, "_"),
    "integer": (facts.INTEGER, "1"),
    "number": (facts.NUMBER, "0.5"),
    "nil": (facts.ATOMIC | facts.LIST, "[]"),
    "atomic": (facts.ATOMIC, "a"),
    "ground_list": (facts.GROUND | facts.LIST, "[a]"),
    "list": (facts.LIST, "[_]"),
    "ground": (facts.GROUND, "f(a)"),
    "partial_list": (facts.NONVAR, "[a|_]"),
    "nonvar": (facts.NONVAR, "f(_)"),
}
_UNSEEN = facts.LAZY | facts.BOOLEAN  # no shape shows these; canaries check what follows from them
_LASTING = ~facts.UNBOUND


class Claim(NamedTuple):
    """A call whose arguments have the facts of `pattern` returns with those of `results`, if it has any."""

    pattern: tuple
    results: tuple | None
    is_general: bool  # it is about every such call, and not only those with some closure


@deep_recursion()
def check_calls(subject, report):
    horn = Horn(subject.program)
    hazards = Hazards(horn)
    if hazards.caveats:
        report.counts["programs whose calls are not checked, since they may be read wrongly"] += 1
        return
    watched = [p for p in subject.program.predicates if p.clauses and not (p.tabled or p.dynamic or p.delays)]
    specialiser, analysis = Specialiser(hazards, Budget().steps), Analysis(horn, Layout(DEFAULT))
    answers = set()
    for goal, seen in zip(subject.goals, observe(subject, subject.goals, watched=watched), strict=True):
        general = horn.query(*goal)
        if not seen.calls or hazards._with_risk(general, Risk.MUTATES, Risk.UNSOLVED):
            continue
        answers |= {(predicate, after) for predicate, _, after in seen.exits}
        try:
            claims = _claims(specialiser, specialiser.specialised(general, {}, checks_equations=False))
        except OverBudget:
            continue
        # A goal of which nothing is known may call anything.
        sees_all = not hazards._with_risk(general, Risk.SUSPENDS)
        for predicate, before, *after in sorted([*seen.calls, *seen.exits], key=str):
            report.counts["answers held against call patterns" if after else "calls"] += 1
            if why := _contradiction(claims.get(predicate, []), before, *after, sees_all=sees_all):
                shown = " -> ".join(f"{predicate.name}({', '.join(each)})" for each in (before, *after))
                report.fault(subject, f"{goal.text} leads to {shown}, {why}")
    for predicate, shapes in sorted(answers, key=str):
        report.counts["answers held against models"] += 1
        if not _is_in_model(analysis.models(horn.relation(predicate)).sf, shapes):
            report.fault(subject, f"the answer {predicate.name}({', '.join(shapes)}) is not in the model")


def _contradiction(claims, before, after=None, *, sees_all):
    fitting = [claim for claim in claims if _holds(claim.pattern, before)]
    if after is None:
        if sees_all and not fitting:
            return "which fits no call pattern" if claims else "which is taken for dead code"
        return None
    sure = [claim for claim in fitting if claim.is_general and _is_shown(claim.pattern, before)]
    if not all(_holds(claim.results, after, _LASTING) for claim in sure):
        return "which its call pattern rules out"
    if sees_all and fitting and not any(_holds(claim.results, after) for claim in fitting):
        return "which no call pattern allows"
    return None


def _holds(claimed, shapes, among=-1):
    return claimed is not None and all(
        not each & among & ~_UNSEEN & ~_SHAPES[shape][0] for each, shape in zip(claimed, shapes, strict=True)
    )


def _is_shown(pattern, shapes):
    """Whether the shapes alone show that all the pattern's facts hold."""
    return all(
        not each & ~facts.lasting(_SHAPES[shape][0]) for each, shape in zip(pattern, shapes, strict=True)
    )


def _claims(specialiser, root):
    """For each predicate, what is claimed of the calls that the specialised goal can make."""
    horn = specialiser.hazards.horn
    copies = {copy.relation: copy for copy in specialiser._copies.values()}

    def callees(relation):
        parts = (part for rule in horn.rules(relation) for part in walk(rule.body, asides=True))
        return [part.relation for part in parts if type(part) is Atom and part.relation in copies]

    claims = {}
    for copy in (copies[each] for each in reachable([root], callees) if each.predicate):
        specialised = horn._copies.get(copy.key.relation)
        closures, arity = specialised.closures if specialised else {}, copy.relation.predicate.arity

        def in_place(values, closures=closures, arity=arity):
            rest = iter(values)
            return tuple(0 if position in closures else next(rest) for position in range(arity))

        results = copy.outcome.results
        claim = Claim(
            in_place(copy.key.pattern), None if results is None else in_place(results), not closures
        )
        claims.setdefault(copy.relation.predicate, []).append(claim)
    return claims


def _is_in_model(tuples, shapes):
    space = tuples.space
    for cell, shape in zip(tuples.signature, shapes, strict=True):
        state = mask_of(read_term(_SHAPES[shape][1]), cell.features)
        tuples = tuples.where(space.among(space.bits(cell), [state]))
    return bool(tuples)

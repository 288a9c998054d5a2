"""Why a call could not be proved safe: the shortest chain of calls to a delay that may never end.

The chain is read off the models, since the summaries also leave open delays that the models then rule out.
"""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from floundercheck.analysis.bdd.solver import Analysis, Stage
from floundercheck.analysis.horn.formulas import (
    NEVER,
    Atom,
    Both,
    Either,
    Floundered,
    Formula,
    Guarded,
    HornClause,
    Relation,
    Waiting,
    Woken,
    both,
    variables_of,
    walk,
)
from floundercheck.domain.tuples import Tuples, in_order
from floundercheck.domain.types import GROUND
from floundercheck.program.core.predicates import Predicate
from floundercheck.program.library.traits import trait
from floundercheck.program.naming import argument_names
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Var, variables
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_GOALS_TRIED = 200_000  # each site that is tried costs the goals of its clause
MAX_SHOWN_LENGTH = 80
MAX_AWAITED = 8


class Blame(NamedTuple):
    chain: list[Note]
    constraint: bool  # it ends at a constraint, which is often meant to stay


class _Link(NamedTuple):
    """A call that may flounder in one of the states `tuples`."""

    relation: Relation
    tuples: Tuples
    span: Span | None
    caller: "_Link | None"


def blame(analysis: Analysis, root: Relation, among: Tuples | None = None) -> Blame | None:
    """None if a budget, and no delay, is why the root's model allows floundering, or those `among` it."""
    seen = {root: among or analysis.models(root).f}
    queue = deque([_Link(root, seen[root], None, None)])
    allowed, last_resort = MAX_GOALS_TRIED, None
    while queue:
        link = queue.popleft()
        called = analysis.given(link.relation, link.tuples)
        for rule, site, cost in _ways(analysis, link.relation):
            if (allowed := allowed - cost) < 0:
                return last_resort
            floundering = partial(_floundering, called, rule, site)
            if isinstance(site, Waiting):
                if analysis.evaluate_once((called, rule, site), floundering, ()):
                    awaited = _awaited(analysis, site, floundering().body)
                    found = Blame(_chain(analysis.horn.program, link, rule, site, awaited), site.constraint)
                    if not _is_search(site):
                        return found
                    last_resort = last_resort or found
                continue
            callee = site.relation
            tuples = analysis.evaluate_once((called, rule, site), floundering, analysis.signature(callee))
            if callee in seen:
                tuples = tuples.where(~seen[callee].bdd)
            if tuples:
                seen[callee] = tuples | seen[callee] if callee in seen else tuples
                queue.append(_Link(callee, tuples, site.span, link))
    return last_resort


def _is_search(site: Waiting) -> bool:
    """Labelling never waits. It can only fail to settle a constraint, which is the better one to blame."""
    return type(site.shown) is Struct and (site.shown.name, len(site.shown.args)) in trait("labelling")


def _ways(analysis: Analysis, relation: Relation) -> Iterator[tuple[HornClause, Atom | Waiting, int]]:
    """Each goal that may be the one to flounder, with its rule and the size of that."""
    for rule in relation.rules:
        parts = list(walk(rule.body))
        for part in parts:
            if isinstance(part, Waiting) or (isinstance(part, Atom) and analysis.models(part.relation).f):
                yield rule, part, len(parts)


def _floundering(called: Relation, rule: HornClause, site: Atom | Waiting) -> HornClause:
    """A rule for the states of the site's arguments, in those answers to the calls in which it flounders."""
    body = both([Atom(called, rule.head), _through(rule.body, site) or NEVER])
    return HornClause(site.args if isinstance(site, Atom) else (), body)


def _through(formula: Formula, site: Formula) -> Formula | None:
    """The answers of `formula` in which `site` flounders; None if it has no such part."""
    if formula is site:
        return Floundered(site)
    if isinstance(formula, Woken | Guarded | Floundered):
        return _through(formula.body, site)
    if isinstance(formula, Both | Either):
        for position, part in enumerate(formula.parts):
            if narrowed := _through(part, site):
                if isinstance(formula, Either):
                    return narrowed
                return both([*formula.parts[:position], narrowed, *formula.parts[position + 1 :]])
    return None


def _awaited(analysis: Analysis, site: Waiting, body: Formula) -> list[Var]:
    """The variables that the goal tests, and that may be left open."""
    tested = (variables_of(site.body) or variables(site.shown))[:MAX_AWAITED]
    tuples = analysis.evaluate(
        HornClause(tuple(tested), body), in_order(analysis.layout.uniform(len(tested))), Stage.SF
    )
    surely_ground = [tuples.test(position, GROUND, surely=True) for position in range(len(tested))]
    return [var for var, ground in zip(tested, surely_ground, strict=True) if tuples.where(~ground)]


def _chain(program: Program, last: _Link, rule: HornClause, site: Waiting, awaited: list[Var]) -> list[Note]:
    written = {var: var.name for var in [*variables(site.shown), *awaited]}
    if (delayed := last.relation.predicate) and "_" in written.values():
        for delay in delayed.delays:  # `block` gives its arguments no names
            written.update(zip(delay.params, argument_names(delayed), strict=True))
    module = delayed.module if delayed and not delayed.builtin else program.main_module
    names = list(dict.fromkeys(written[var] for var in awaited))
    shown = clipped(write_term(site.shown, program.syntax(module).operators, written), MAX_SHOWN_LENGTH)
    message = f"{shown} may be left waiting" + (f" for {' or '.join(names)}" if names else "")
    message += _source(rule, awaited, written)
    steps: list[tuple[Span | None, str | None]] = [(site.span, message)]
    link: _Link | None = last
    while link:
        steps.append((link.span, _step(link.relation.predicate)))
        link = link.caller
    if site.span is None:
        # A delay inside the library is shown at the user's call.
        steps[0] = (next((span for span, _ in steps if span), None), message)
    return list(dict.fromkeys(Note(span.place, text) for span, text in reversed(steps) if span and text))


def _source(rule: HornClause, awaited: list[Var], written: dict[Var, str]) -> str:
    """The end of the message, if the clause takes an awaited variable from a table that is filled later."""
    for part in walk(rule.body):
        if isinstance(part, Atom) and (table := part.relation.predicate) and table.dynamic:
            for var in (each for each in variables(*part.args) if each in awaited):
                return f", since the dynamic {table} may leave {written[var]} unbound"
    return ""


def _step(callee: Predicate | None) -> str | None:
    """None for a helper of the library, whose name would mean nothing to the user."""
    if callee is None:
        return "may copy a goal that is still waiting"
    return None if callee.builtin and callee.name.startswith("$") else f"calls {callee}"

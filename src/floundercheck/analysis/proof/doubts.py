"""Explains why a proof failed: which delay could not be ruled out, and which calls lead to it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from floundercheck.analysis.bdd.solver import Analysis, Stage
from floundercheck.analysis.horn.formulas import Atom, HornClause, Relation, Waiting, variables_of, walk
from floundercheck.analysis.proof.triggers import OpenSite, open_delays
from floundercheck.domain.space import OverBudget
from floundercheck.domain.tuples import Tuples, in_order
from floundercheck.domain.types import GROUND
from floundercheck.program.library.traits import trait
from floundercheck.program.naming import argument_names
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import Struct, Var, variables
from floundercheck.syntax.wording import clipped
from floundercheck.syntax.writer import write_term

MAX_SHOWN_LENGTH = 80
MAX_AWAITED = 8


class Doubt(NamedTuple):
    """The calls down to a delay that may never end, and then that delay."""

    chain: list[Note]
    constraint: bool  # it ends at a constraint, which is often meant to stay


def open_delay(analysis: Analysis, root: Relation, among: Tuples | None = None) -> Doubt | None:
    """The nearest delay that may be waiting in the answers that flounder, or in those `among` them.

    It is None if the proof failed only for want of budget.

    Labelling never waits. It can only fail to settle a constraint, so it is named only if nothing else is.
    """
    found = None
    with suppress(OverBudget):
        for each in open_delays(analysis, root, among or analysis.models(root).f):
            assert type(each.goal) is Waiting
            shown = each.goal.shown
            if type(shown) is not Struct or (shown.name, len(shown.args)) not in trait("labelling"):
                return _doubt(analysis, root, each)
            found = found or each
    return found and _doubt(analysis, root, found)


def _doubt(analysis: Analysis, root: Relation, found: OpenSite) -> Doubt:
    site, program = found.goal, analysis.horn.program
    assert type(site) is Waiting
    awaited = _not_ground(analysis, found, (variables_of(site.body) or variables(site.shown))[:MAX_AWAITED])
    written = {var: var.name for var in [*variables(site.shown), *awaited]}
    if (delayed := (found.calls[-1].relation if found.calls else root).predicate) and "_" in written.values():
        for delay in delayed.delays:  # `block` gives its arguments no names
            written.update(zip(delay.params, argument_names(delayed), strict=True))
    module = delayed.module if delayed and not delayed.builtin else program.main_module
    shown = clipped(write_term(site.shown, program.syntax(module).operators, written), MAX_SHOWN_LENGTH)
    names = " or ".join(dict.fromkeys(written[var] for var in awaited))
    message = f"{shown} may be left waiting" + f" for {names}" * bool(names)
    from_tables = (
        f", since the dynamic {table} may leave {written[var]} unbound"
        for part in walk(found.context)
        if type(part) is Atom and (table := part.relation.predicate) and table.dynamic
        for var in variables(*part.args)
        if var in awaited
    )
    return Doubt(_chain(found.calls, site.span, message + next(from_tables, "")), site.constraint)


def _not_ground(analysis: Analysis, found: OpenSite, tested: list[Var]) -> list[Var]:
    signature = in_order(analysis.layout.uniform(len(tested)))
    tuples = analysis.evaluate(HornClause(tuple(tested), found.context), signature, Stage.SF)
    return [var for n, var in enumerate(tested) if tuples.where(~tuples.test(n, GROUND, surely=True))]


def _chain(calls: Sequence[Atom], span: Span | None, message: str) -> list[Note]:
    """A delay inside the library is shown at the user's call, and the library's helpers are not named."""
    steps = [
        (call.span, f"calls {callee}" if callee else "may copy a goal that is still waiting")
        for call in calls
        if not ((callee := call.relation.predicate) and callee.builtin and callee.name.startswith("$"))
    ]
    steps.append((span or next((call.span for call in reversed(calls) if call.span), None), message))
    return list(dict.fromkeys(Note(at.place, text) for at, text in steps if at))

"""Watches a run for the fault that a lead describes."""

from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

from floundercheck.execution.interpreter.control import catching, halts
from floundercheck.execution.interpreter.errors import Thrown
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.suspensions import still_waiting
from floundercheck.execution.interpreter.values import Activation, Frame, Ref, deref
from floundercheck.execution.witness.course import Atlas, is_within
from floundercheck.execution.witness.leads import ERRORS, Lead
from floundercheck.program.core.goals import Call, Goal, IfThenElse, MetaCall, Unify, subgoals
from floundercheck.program.core.signatures import Act
from floundercheck.syntax.dicts import is_dict
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    occurrences,
    stands_for_another,
    subterms,
    variables,
)


class Sighted(Exception):
    """Raised when a run shows the fault. The machine is left as it was at that moment."""

    def __init__(self, calls: tuple[Span, ...], error: Term | None = None, *, caught: bool = False) -> None:
        super().__init__()
        self.calls = calls
        self.error = error
        self.caught = caught


class Watcher(NamedTuple):
    """Looks for a lead's fault at each goal and each error of a run, and raises `Sighted` when it shows."""

    lead: Lead
    local: Collection[str]  # the names of the variables that the clause has only at the site, such as `_`

    @staticmethod
    def of(lead: Lead, atlas: Atlas) -> "Watcher":
        local = {"_"}
        for clause, _ in atlas.around(lead.site) if lead.kind == "tested" else ():
            written = (
                each for each in subterms(clause.body) if type(each) is Struct and each.span == lead.site
            )
            if goal := next(written, None):
                everywhere = occurrences(*clause.args, clause.body)
                local |= {var.name for var, count in occurrences(goal).items() if count == everywhere[var]}
                local -= {arg.name for arg in goal.args if type(arg) is Var}
        return Watcher(lead, local)

    def before(self, machine: Machine, goal: Goal, frame: Frame) -> None:
        """Call before a goal at the site is executed."""
        lead = self.lead
        if not self._is_on_route(frame.activation):
            return
        if lead.kind == "reached":
            raise Sighted((*written_calls(machine, frame.activation), lead.site))
        if lead.kind == "tested":
            terms = [*_terms(goal.test if type(goal) is IfThenElse else goal)]
        elif lead.kind == "printed" and type(goal) is Call and goal.predicate.signature:
            terms = goal.predicate.signature.of_call(goal.args).acted_on(Act.PRINTS)
        else:
            return
        named = [each for each in variables(*terms) if lead.variable and each.name == lead.variable.name]
        others = [each for each in variables(*terms) if lead.kind == "printed" or each.name not in self.local]
        values = [*map(deref, machine.build_all(named or others, dict(frame.bindings)))]
        if _has_plain_variable(machine, *(each for each in values if type(each) is Ref or not named)):
            raise Sighted((*written_calls(machine, frame.activation), lead.site))

    def thrown(self, machine: Machine, thrown: Thrown) -> None:
        """Call when an error is raised, before anything is undone."""
        if self.lead.kind not in ERRORS or (site := self.site_of(machine, machine.activation)) is None:
            return
        if kind_of_error(machine, thrown, site.args) != self.lead.kind or not self._is_on_route(site):
            return
        ball = deref(thrown.ball)
        catch = catching(machine, ball)
        if catch and site in catch.inner.activation.ancestry():
            return  # the library's own affair
        is_caught = catch is not None and not halts(catch.goal.recovery)
        raise Sighted(written_calls(machine, site), machine.snapshot(ball), caught=is_caught)

    def left_waiting(self, machine: Machine) -> tuple[Span, ...]:
        """At an answer: the calls down to the site, if a goal from there still waits."""
        goals = still_waiting(machine) if self.lead.kind == "waits" else []
        sites = (
            call for each in goals for call in each.activation.ancestry() if call.site.span == self.lead.site
        )
        return written_calls(machine, site) if (site := next(sites, None)) else ()

    def _is_on_route(self, activation: Activation) -> bool:
        """Whether it runs inside the lead's call. Other calls may bring their own faults to the site."""
        through = self.lead.through
        spans = filter(None, (each.site.span for each in activation.ancestry()))
        return not through or any(is_within(span, through) or is_within(through, span) for span in spans)

    def site_of(self, machine: Machine, activation: Activation) -> Activation | None:
        """The call at the site, if this is it or runs inside it, through no clause of the program."""
        site = self.lead.site
        for each in activation.ancestry():
            if (span := each.site.span) == site:
                return each
            if span and span.source in machine.program.sources and not is_within(span, site):
                return None
        return None


def written_calls(machine: Machine, activation: Activation) -> tuple[Span, ...]:
    """The calls in the program's own text that led to this one, outermost first."""
    spans = [each.site.span for each in activation.ancestry()]
    own = dict.fromkeys(span for span in spans if span and span.source in machine.program.sources)
    return tuple(reversed(own))


def kind_of_error(
    machine: Machine, thrown: Thrown, args: Sequence[Term]
) -> Literal["unbound", "refused"] | None:
    """The kind of lead that the error of a call fits. A library's `=>` rules give the same error for both."""
    ball = deref(thrown.ball)
    if not has_functor(ball, "error", 2) or type(formal := deref(ball.args[0])) is not Struct:
        return None
    if formal.name == "instantiation_error":
        return "unbound" if _has_plain_variable(machine, *(thrown.unbound or args)) else None
    if len(formal.args) != 2 or formal.name not in ERRORS["refused"]:
        return None
    expected, culprit = map(deref, formal.args)
    if type(culprit) is Struct and stands_for_another(culprit.name, len(culprit.args)):
        return None
    if formal.name == "existence_error" and not has_functor(expected, "matching_rule", 0):
        return None
    if type(tail := machine.split(culprit)[1]) is Ref and machine.unbound(tail):
        return "unbound" if formal.name in ERRORS["unbound"] and _has_plain_variable(machine, tail) else None
    return "refused"


def _terms(goal: Goal) -> Iterator[Term]:
    for each in subgoals(goal):
        if type(each) is Call:
            yield from each.args
        elif type(each) is Unify:
            yield from (each.left, each.right)
        elif type(each) is MetaCall:
            yield from (each.closure, *each.extra)


def _has_plain_variable(machine: Machine, *terms: Term) -> bool:
    """Whether they hold a variable that nothing waits on, other than a dict's tag or a lambda's own."""
    plain = {ref for ref in machine.unbound(*terms) if not ref.is_attributed}
    for part in subterms(*machine.rebuild_all(terms, lambda ref: ref)) if plain else ():
        if is_dict(part) or has_functor(part, ">>", 2):
            plain -= {each for each in subterms(part.args[0]) if type(each) is Ref}
    return bool(plain)

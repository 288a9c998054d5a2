"""Watches a run for the fault that a lead describes."""

from collections.abc import Iterator
from typing import NamedTuple

from floundercheck.execution.interpreter.code import Handlers
from floundercheck.execution.interpreter.control import catching, halts
from floundercheck.execution.interpreter.errors import Thrown
from floundercheck.execution.interpreter.machine import Machine
from floundercheck.execution.interpreter.values import Activation, Frame, Ref, deref
from floundercheck.execution.witness.leads import Lead
from floundercheck.program.core.goals import Call, Goal, IfThenElse, MetaCall, Not, Unify, subgoals
from floundercheck.program.core.signatures import Act
from floundercheck.syntax.dicts import is_dict
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, Var, has_functor, occurrences, subterms, variables

_ERRORS = {"unbound": ("instantiation_error",), "refused": ("type_error", "domain_error")}


class Sighting(NamedTuple):
    """The fault, at the moment when it shows."""

    calls: tuple[Span, ...]
    error: Term | None = None
    caught: bool = False


class Watcher:
    def __init__(self, lead: Lead) -> None:
        self._lead = lead
        self.sighting: Sighting | None = None

    def before(self, machine: Machine, goal: Call | Unify | Not | IfThenElse, frame: Frame) -> None:
        """Call before a goal at the site is executed."""
        lead = self._lead
        if self.sighting or lead.kind not in ("printed", "tested"):
            return
        if lead.kind == "tested":
            terms = _shared_variables(machine, goal, frame)
        elif type(goal) is Call and goal.predicate.signature:
            terms = goal.predicate.signature.of_call(goal.args).acted_on(Act.PRINTS)
        else:
            return
        terms = [lead.variable] if lead.variable and lead.variable in variables(*terms) else terms
        if _has_plain_variable(machine, *machine.build_all(terms, dict(frame.bindings))):
            self.sighting = Sighting((*written_calls(machine, frame.activation), lead.site))

    def thrown(self, machine: Machine, thrown: Thrown) -> None:
        """Call when an error is raised, before anything is undone."""
        names, ball = _ERRORS.get(self._lead.kind, ()), deref(thrown.ball)
        formal = deref(ball.args[0]) if has_functor(ball, "error", 2) else None
        if self.sighting or type(formal) is not Struct or formal.name not in names:
            return
        if (site := self.site_of(machine, machine.activation)) is None:
            return
        if self._lead.kind == "unbound" and not _has_plain_variable(machine, *(thrown.unbound or site.args)):
            return
        catch = catching(machine, ball)
        if catch and site in catch.inner.activation.ancestry():
            return  # the library's own affair
        is_caught = catch is not None and not halts(catch.goal.recovery)
        self.sighting = Sighting(written_calls(machine, site), machine.snapshot(ball), is_caught)

    def site_of(self, machine: Machine, activation: Activation) -> Activation | None:
        """The call at the site, if this is it or runs inside it, through no clause of the program."""
        site = self._lead.site
        for each in activation.ancestry():
            if (span := each.site.span) == site:
                return each
            if span and span.source in machine.program.sources and not is_within(span, site):
                return None
        return None

    def handlers(self, handlers: Handlers) -> Handlers:
        def watch(machine: Machine, goal: Call | Unify | Not | IfThenElse, frame: Frame) -> bool:
            machine.on_throw = self.thrown
            if goal.span == self._lead.site:
                self.before(machine, goal, frame)
            return handlers[type(goal)](machine, goal, frame)

        return {**handlers, **dict.fromkeys((Call, MetaCall, Unify, Not, IfThenElse), watch)}


def is_within(inner: Span, outer: Span) -> bool:
    return inner.source is outer.source and outer.start <= inner.start and inner.end <= outer.end


def written_calls(machine: Machine, activation: Activation) -> tuple[Span, ...]:
    """The calls in the program's own text that led to this one, outermost first."""
    spans = (each.site.span for each in activation.ancestry())
    return tuple(dict.fromkeys(span for span in spans if span and span.source in machine.program.sources))[
        ::-1
    ]


def _shared_variables(machine: Machine, goal: Goal, frame: Frame) -> list[Term]:
    """The variables of a goal, less those that its clause has nowhere else, such as `_`."""
    span = getattr(goal, "span", None)
    own: list[Term] = [*variables(*_terms(goal.test if type(goal) is IfThenElse else goal))]
    clauses = (each for each in machine.program.clauses if span and each.span and is_within(span, each.span))
    if (clause := next(clauses, None)) is None or (type(goal) is Call and goal.predicate.name != "\\="):
        return own
    written = next(
        (each for each in subterms(clause.body) if type(each) is Struct and each.span == span), None
    )
    local = occurrences(written) if written else {}
    everywhere = occurrences(*clause.args, clause.body)
    return [each for each in own if type(each) is Var and everywhere[each] != local.get(each)]


def _terms(goal: Goal) -> Iterator[Term]:
    for each in subgoals(goal):
        if type(each) is Call:
            yield from each.args
        elif type(each) is Unify:
            yield from (each.left, each.right)
        elif type(each) is MetaCall:
            yield from (each.closure, *each.extra)


def _has_plain_variable(machine: Machine, *terms: Term) -> bool:
    """Whether they hold a variable that nothing waits on, other than the tag of a dict."""
    plain = {ref for ref in machine.unbound(*terms) if not ref.is_attributed}
    parts = subterms(*machine.rebuild_all(terms, lambda ref: ref)) if plain else ()
    return bool(plain - {part.args[0] for part in parts if is_dict(part) and type(part.args[0]) is Ref})

"""Translates a program with probes in it, by which SWI-Prolog reports one fault. They are in `probes.pl`."""

from floundercheck.execution.interpreter.outcomes import Incident, Misuse
from floundercheck.execution.swipl.translation import DRIVER, Translation
from floundercheck.execution.witness.leads import ERRORS, Lead
from floundercheck.program.core import goals
from floundercheck.program.core.closures import lambda_in
from floundercheck.program.core.goals import Goal
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import Struct, Term, conjunction, in_module, make_list, subterms, variables


class ProbedTranslation(Translation):
    def __init__(self, program: Program, event: Incident | Misuse) -> None:
        super().__init__(program, with_main=False)
        self._construct = event.span
        self._is_print = isinstance(event, Misuse)
        self._pending = event.pending.span if isinstance(event, Incident) else None
        self._guarded: set[Goal] = set()
        self._copied: dict[Goal, Term] = {}  # the templates of all-solutions goals
        self._placed: set[str] = set()

    @property
    def is_probed(self) -> bool:
        """Whether the construct and the waiting goal both got a probe. One inside a closure cannot."""
        return "printing" in self._placed or ("suspending" in self._placed and len(self._placed) > 1)

    def _goal(self, goal: Goal, home: str) -> Term:
        span: Span | None = getattr(goal, "span", None)
        before = self._at_construct(goal) if span and self._construct else []
        if type(goal) is goals.Call and span == self._construct and goal.predicate.builtin:
            term = super()._goal(self._with_guarded_closures(goal), home)
        else:
            term = super()._goal(goal, home)
        if isinstance(goal, goals.Call | goals.MetaCall | goals.Wait) and _contains(span, self._pending):
            term = self._probe("suspending", in_module(home, term))
        term = conjunction([*before, term])
        if goal in self._guarded:
            term = self._probe("guarding", in_module(home, term))
        if goal in self._copied:
            term = conjunction([term, self._probe("copying", self._copied[goal])])
        return term

    def _at_construct(self, goal: Goal) -> list[Term]:
        """Marks the goal's parts that need a probe, and gives those to go before it."""
        match goal:
            case goals.Not(inner, span) | goals.IfThenElse(test=inner, span=span) if span == self._construct:
                self._guarded.add(inner)
            case goals.Collect(goal=inner, template=template, span=span) if span == self._construct:
                self._guarded.add(inner)
                self._copied[inner] = template
            case goals.Cut(span) if span == self._construct:
                return [self._probe("committing")]
            case goals.Call(args=args, span=span) if span == self._construct:
                return [self._probe("printing" if self._is_print else "copying", make_list(args))]
            case goals.Call(args=args):
                return self._before_lambdas(*args)
            case goals.MetaCall(closure):
                return self._before_lambdas(closure)
        return []

    def _before_lambdas(self, *terms: Term) -> list[Term]:
        found = (closure for term in subterms(*terms) if (closure := lambda_in(term)))
        return [
            self._probe("copying", make_list(variables(each)))
            for each in found
            if each.span == self._construct
        ]

    def _with_guarded_closures(self, call: goals.Call) -> goals.Call:
        args = list(call.args)
        for index in call.predicate.meta_arguments:
            closure: Term = in_module(call.module, args[index])
            if _contains(call.span, self._pending):
                closure = self._probe("suspending", closure)
            args[index] = self._probe("guarding", closure)
        return goals.Call(call.predicate, tuple(args), call.module, call.span)

    def _probe(self, name: str, *args: Term) -> Term:
        self._placed.add(name)
        return in_module(DRIVER, Struct(name, args))


class SiteTranslation(Translation):
    """Has a probe at the site of a lead."""

    def __init__(self, program: Program, lead: Lead) -> None:
        super().__init__(program, with_main=False)
        self._lead = lead
        self.is_probed = False

    def _goal(self, goal: Goal, home: str) -> Term:
        term, lead = super()._goal(goal, home), self._lead
        if getattr(goal, "span", None) != lead.site:
            return term
        if lead.kind in ERRORS:
            if not isinstance(goal, goals.Call | goals.MetaCall):
                return term
            self.is_probed, names = True, make_list([Struct(name) for name in ERRORS[lead.kind]])
            return in_module(DRIVER, Struct("raising", (names, in_module(home, term))))
        self.is_probed, written = True, make_list(variables(term))
        named = (each for each in variables(term) if lead.variable and each.name == lead.variable.name)
        probe = Struct("unbound", (var,)) if (var := next(named, None)) else Struct("printing", (written,))
        return conjunction([in_module(DRIVER, probe), term])


def _contains(outer: Span | None, inner: Span | None) -> bool:
    if outer is None or inner is None:
        return False
    return outer.source is inner.source and outer.start <= inner.start and inner.end <= outer.end

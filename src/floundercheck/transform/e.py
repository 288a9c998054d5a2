"""The program E(P), whose successes encode the moments at which P raises an instantiation error."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from floundercheck.analysis.horn import formulas
from floundercheck.analysis.horn.conditions import awake
from floundercheck.analysis.summaries.raising import parts_to_be_new, trigger_of
from floundercheck.domain.types import GROUND, PARTIAL_LIST, VAR
from floundercheck.program.core import goals
from floundercheck.program.core.predicates import SYSTEM, Predicate
from floundercheck.program.core.signatures import Act
from floundercheck.program.load.caveats import is_monotonic
from floundercheck.syntax.terms import Term, Var, may_unify, substitute
from floundercheck.transform.pure_form import (
    ALWAYS,
    NEVER,
    Atom,
    Body,
    Caught,
    Conjunction,
    Definition,
    Disjunction,
    Plain,
    PureClause,
    Raises,
    Undone,
    Waiting,
    Woken,
    all_of,
    any_of,
    plain,
)
from floundercheck.transform.purifier import ANYTHING, Closure, Purifier, encoded_nonground, encoded_variable
from floundercheck.transform.sf_and_f import SF, Transformation, either, leading_to

E, WOKEN, LASTING = "_e", "_w", "_l"

_PASSING = ("evar", "enonground", "differ")  # a binding can make these false before it wakes any goal
_HELPERS = {
    "enonvar": "enonvar(A) :-\n    \\+ ( nonvar(A), evar(A) ).",
    "eground": "eground(A) :-\n    \\+ ( sub_term(Part, A), nonvar(Part), evar(Part) ).",
    "epartial": "epartial(A) :-\n    evar(A).\nepartial([_|A]) :-\n    epartial(A).",
}


class _ErrorPurifier(Purifier):
    """A purifier that also keeps where errors arise and the goals that are undone, which E(P) needs."""

    @cached_property
    def _is_monotonic(self) -> bool:
        return is_monotonic(self.program)

    def _clauses(self, predicate: Predicate, closures: tuple[Closure, ...]) -> list[PureClause]:
        made, count = super()._clauses(predicate, closures), len(predicate.delays)

        def woken(args: tuple[Term, ...], body: Body) -> PureClause:
            tests = (
                awake(
                    delay.condition, partial(substitute, bindings=dict(zip(delay.params, args, strict=True)))
                )
                for delay in predicate.delays
            )
            return PureClause(args, Woken(body, _encoded(formulas.both(tests))))

        return [*made[:count], *(woken(*each) for each in made[count:])] if count else made

    def _conjunction(self, parts: Sequence[Body]) -> Body:
        """A conjunction that is kept even if a part never succeeds, since an earlier one may raise."""
        return Conjunction(tuple(parts)) if NEVER in parts else all_of(parts)

    def _goal(self, goal: goals.Goal) -> Body:
        body = super()._goal(goal)
        if isinstance(goal, goals.Not | goals.Collect):
            return self._conjunction([Undone(self._goal(goal.goal)), body])
        return body

    def _caught(self, catch: goals.Catch) -> Body:
        parts, body = parts_to_be_new(catch.catcher), self._goal(catch.goal)
        if all(type(each) is Var and each.name == "_" for each in parts):
            return Caught(body)
        return self._approximate(body, catch.span, "catch/3 may let an instantiation error through")

    def _woken(self, wait: goals.Wait) -> Body:
        return Woken(self._goal(wait.goal), _encoded(awake(wait.condition, lambda term: term)))

    def _primitive(self, call: goals.Call) -> Body:
        body, predicate = super()._primitive(call), call.predicate
        if self._open_rows and call.module == SYSTEM:  # it only describes the answers of another built-in
            return Waiting(ALWAYS) if predicate.name == "$pending" else body
        if predicate.is_indexed or (predicate.signature and predicate.signature.acted_on(Act.MUTATES)):
            raises = self._approximate(ALWAYS, call.span, f"{predicate} is taken to raise")
        else:
            raises = _encoded(trigger_of(call, may_unify, monotonic=self._is_monotonic))
        return body if raises is NEVER else self._conjunction([Raises(raises), body])


def _encoded(formula: formulas.Formula) -> Body:
    """A condition of type tests, on encoded terms. A test that cannot be written is taken to hold."""
    match formula:
        case formulas.Both(parts):
            return all_of(map(_encoded, parts))
        case formulas.Either(parts):
            return any_of(map(_encoded, parts))
        case formulas.Test(type_, term, holds) if type_ is VAR:
            return encoded_variable(term) if holds else plain("enonvar", term)
        case formulas.Test(type_, term, holds) if type_ is GROUND:
            return plain("eground", term) if holds else encoded_nonground(term)
        case formulas.Test(type_, term, True) if type_ is PARTIAL_LIST:
            return plain("epartial", term)
    return ALWAYS


class ErrorTransformation(Transformation):
    """SF(P), with `p_e` for every predicate, and with the `p_w` and `p_l` that those need."""

    purifier = _ErrorPurifier
    helpers = Transformation.helpers | _HELPERS

    def predicates(self) -> list[str]:
        self._raising = leading_to(self._definitions, lambda part: part is ANYTHING or type(part) is Raises)
        self._wanted = [(each, suffix) for suffix in (SF, E) for each in self._definitions]
        changes = {SF: self._sf, E: self._at_any_time, WOKEN: self._woken, LASTING: self._lasting}
        return [self._predicate(each, suffix, changes[suffix]) for each, suffix in self._wanted]

    def _call(self, definition: Definition, suffix: str, args: tuple[Term, ...]) -> Body:
        if suffix != E and (definition, suffix) not in self._wanted:
            self._wanted.append((definition, suffix))
        return Plain(self.goal(definition, suffix, args))

    def _at_any_time(self, body: Body) -> Body:
        return either([self._error(body), self._woken(body)])

    def _error(self, body: Body) -> Body:
        match body:
            case Raises(condition):
                return condition
            case Atom(definition, args) if definition in self._raising:
                return self._call(definition, E, args)
            case Caught():
                return NEVER
        return _within(body, self._error, self._sf)

    def _woken(self, body: Body) -> Body:
        match body:
            case Woken(goal, condition):
                return all_of([self._at_any_time(goal), condition])
            case Atom(definition, args) if definition in self._floundering and definition in self._raising:
                return self._call(definition, WOKEN, args)
        return _within(body, self._woken, self._lasting)

    def _lasting(self, body: Body) -> Body:
        match body:
            case Atom(definition, args) if definition in self._floundering:
                return self._call(definition, LASTING, args)
            case Conjunction(parts):
                return all_of(map(self._lasting, parts))
            case Disjunction(parts):
                return either([*map(self._lasting, parts)])
            case Woken(goal) | Caught(goal):
                return self._lasting(goal)
        is_passing = type(body) is Waiting or (type(body) is Plain and body.goal.name in _PASSING)
        return ALWAYS if is_passing else self._sf(body)


def _within(body: Body, raising: Callable[[Body], Body], done: Callable[[Body], Body]) -> Body:
    """Some part is `raising`, and those before it are `done`. Code that is not known may always raise."""
    match body:
        case Undone(goal) | Caught(goal):
            return raising(goal)
        case Disjunction(parts):
            return either([*map(raising, parts)])
        case Conjunction(parts):
            own = [*map(raising, parts)]
            ways = (all_of([*map(done, parts[:n]), each]) for n, each in enumerate(own) if each is not NEVER)
            return either([*ways])
    return ALWAYS if body is ANYTHING else NEVER

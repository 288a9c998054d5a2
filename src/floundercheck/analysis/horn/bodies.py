"""Clause bodies as formulas.

A formula describes the variables as they are at the very end, so it may say only what stays true under
instantiation. Control constructs only prune answers, so each becomes the disjunction of the ways through.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias

from floundercheck.analysis.horn.called_arguments import CalledArguments, membership
from floundercheck.analysis.horn.conditions import awake, equations, nonground, unified, waiting
from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    MAY_RAISE,
    NEVER,
    TRUSTS_TERM,
    Aside,
    Atom,
    Binds,
    Both,
    Collection,
    Constrains,
    Either,
    Equal,
    Floundered,
    Formula,
    Guarded,
    Hazard,
    Now,
    Relation,
    Renamed,
    Risk,
    Test,
    Waiting,
    Woken,
    both,
    either,
    walk,
)
from floundercheck.analysis.horn.freshness import fresh_variables
from floundercheck.analysis.horn.rows import PRIMITIVES, hazard_of
from floundercheck.analysis.horn.type_tests import outcome_of
from floundercheck.analysis.horn.written_values import WrittenValues
from floundercheck.domain.types import GROUND, LIST, VAR
from floundercheck.program.compile.compiler import compile_call, compile_goal
from floundercheck.program.core.closures import GRAMMAR_BODY, open_lambda, strip_module
from floundercheck.program.core.goals import (
    And,
    Call,
    Catch,
    Collect,
    Cut,
    Goal,
    IfThenElse,
    MetaCall,
    Not,
    Or,
    Scope,
    Unify,
    Wait,
)
from floundercheck.program.core.predicates import SYSTEM, USER, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Var,
    has_functor,
    make_list,
    match,
    rename,
    split_list,
    substitute,
    variables,
)

MAX_CASES = 40  # goals that one body takes from written lists and tables
MAX_UNFOLDING = 24  # of table rows and known closures within one another; `G = call(G), G` never ends

_UNKNOWN_GOAL = "the goal called here, which is not known, leaves no goal waiting"

# The specialised copies that led to the one being lowered, each with the size of its closures.
Lineage: TypeAlias = tuple[tuple[Predicate, int], ...]


class Relations(Protocol):
    """The program's relations, as the lowering of one body needs them."""

    program: Program
    called: CalledArguments
    values: WrittenValues

    def collected(self, collection: Collection) -> Relation: ...

    def call(
        self, predicate: Predicate, args: Sequence[Term], span: Span | None, lineage: Lineage
    ) -> Atom: ...


class _Context(NamedTuple):
    """How to read a piece of code: the clause's own, or a row of the built-in table set into it."""

    term: Callable[[Term], Term]
    call: Call | None = None  # the user's call that a row stands for
    depth: int = 0
    written: Call | None = None  # that call as it stands in the clause

    def span(self, own: Span | None) -> Span | None:
        return own or (self.call.span if self.call else None)


def _same(term: Term) -> Term:
    return term


class BodyLowering:
    """Lowers one body."""

    def __init__(self, horn: Relations, lineage: Lineage) -> None:
        self._horn = horn
        self._lineage = lineage
        self._spare_cases = MAX_CASES
        self._known: dict[Var, Term] = {}  # bindings made on the way here, for resolving closures

    def lower(self, head: Sequence[Term], goal: Goal, bindings: dict[Var, Term] | None = None) -> Formula:
        self._clause = (head, goal)
        return self._goal(goal, _Context((lambda term: substitute(term, bindings)) if bindings else _same))

    @cached_property
    def _fresh(self) -> dict[Goal, list[Var]]:
        return fresh_variables(*self._clause)

    def _goal(self, goal: Goal, at: _Context) -> Formula:
        match goal:
            case Call():
                return self._call(goal, at)
            case And():
                return self._conjunction(goal.goals, at)
            case Unify():
                return self._unify(at.term(goal.left), at.term(goal.right))
            case Cut():
                return Hazard(Risk.CUTS, "this cut commits on no goal that is still waiting", goal.span)
            case Or():
                return either([self._branch(part, at) for part in goal.goals])
            case IfThenElse():
                return self._if_then_else(goal, at)
            case Not():
                return self._negation(goal, at)
            case Scope():
                return self._goal(goal.goal, at)
            case Wait():
                return self._wait(goal, at)
            case MetaCall():
                return self._meta_call(goal, at)
            case Collect():
                return self._collect(goal, at)
            case Catch():
                return self._catch(goal, at)

    def _conjunction(self, goals: tuple[Goal, ...], at: _Context) -> Formula:
        """After a goal such as `member(G, [a, b])`, the rest is lowered for each G, so that it is known."""
        parts: list[Formula] = []
        for count, goal in enumerate(goals, 1):
            if found := membership(goal):
                element, whole = at.term(found[0]), self._resolved(at.term(found[1]))
                items, tail = split_list(whole)
                if (
                    has_functor(tail, NIL, 0)
                    and 0 < len(items) <= self._spare_cases
                    and self._horn.called.is_called_by(goals, found[0])
                ):
                    self._spare_cases -= len(items)
                    cases = [self._case(element, item, goals[count:], at) for item in items]
                    return both([*parts, _trusting(whole), either(cases)])
            parts.append(self._goal(goal, at))
            for var, values in self._horn.values.after(goal) if count < len(goals) else ():
                if (
                    type(element := self._resolved(at.term(var))) is Var
                    and 0 < len(values) <= self._spare_cases
                    and self._horn.called.is_called_by(goals, var)
                ):
                    self._spare_cases -= len(values)
                    cases = [self._case(element, value, goals[count:], at) for value in values]
                    return both([*parts, *map(_trusting, values), either(cases)])
        return both(parts)

    def _case(self, element: Term, item: Term, rest: tuple[Goal, ...], at: _Context) -> Formula:
        count = len(self._known)
        formula = both([self._unify(element, item), self._conjunction(rest, at)])
        self._forget_after(count)
        return formula

    def _branch(self, goal: Goal, at: _Context) -> Formula:
        """Lowers a goal whose bindings do not hold after it."""
        count = len(self._known)
        formula = self._goal(goal, at)
        self._forget_after(count)
        return formula

    def _forget_after(self, count: int) -> None:
        while len(self._known) > count:
            self._known.popitem()

    def _unify(self, left: Term, right: Term) -> Formula:
        formula = unified(left, right)
        if type(formula) is Equal and type(formula.term) is Struct:
            self._known.setdefault(formula.variable, formula.term)
        return formula

    def _if_then_else(self, goal: IfThenElse, at: _Context) -> Formula:
        count = len(self._known)
        test = self._goal(goal.test, at)
        then = self._goal(goal.then, at)
        self._forget_after(count)
        message = "this test commits on no goal that is still waiting"
        otherwise = both([_after_failure(goal.test, at), self._branch(goal.otherwise, at)])
        return either([both([_guarded(test, message, at.span(goal.span)), then]), otherwise])

    def _negation(self, goal: Not, at: _Context) -> Formula:
        tried = _guarded(
            self._branch(goal.goal, at), "this negation drops no waiting goal", at.span(goal.span)
        )
        return both([Aside(tried), _after_failure(goal.goal, at)])

    def _wait(self, goal: Wait, at: _Context) -> Formula:
        shown = Struct(at.call.predicate.name, at.call.args) if at.call and not goal.span else goal.shown
        left = Waiting(waiting(goal.condition, at.term), shown, goal.constraint, at.span(goal.span))
        return either([left, Woken(self._branch(goal.goal, at), awake(goal.condition, at.term), left.body)])

    def _catch(self, goal: Catch, at: _Context) -> Formula:
        """The goal's bindings are undone and the ball is a copy, so recovery starts with nothing known."""
        tried, recovery = self._branch(goal.goal, at), self._branch(goal.recovery, at)
        catcher = at.term(goal.catcher)
        if type(catcher) is Var or has_functor(catcher, "error", 2):
            message = "no error caught here holds a copy of a waiting goal"
            recovery = both([Hazard(Risk.CATCHES, message, at.span(goal.span)), recovery])
        return either([tried, both([Binds((catcher,)), recovery])])

    def _collect(self, goal: Collect, at: _Context) -> Formula:
        """The results are copies, of which only what holds whatever the other variables are is kept."""
        span = at.span(goal.span)
        template, result, tail = at.term(goal.template), at.term(goal.result), at.term(goal.tail)
        body = self._branch(goal.goal, at)
        copied = template
        if goal.kind != "findall":
            hidden = variables(*map(at.term, goal.hidden))
            copied = make_list(
                [template, *(v for v in variables(at.term(goal.goal_term)) if v not in hidden)]
            )
        name = at.call.predicate if at.call else f"{goal.kind}/{3 if has_functor(tail, NIL, 0) else 4}"
        searched = _guarded(body, f"{name} drops no waiting goal", span)
        copies = self._horn.program.dialect.copies_goals
        if copies:
            hazard = Hazard(Risk.DISTURBS, f"{name} copies no waiting goal", span, nonground(copied))
            searched = both([searched, hazard])
        results = self._horn.collected(Collection(template, body, copied, copies))
        parts: list[Formula] = [Aside(searched), Atom(results, (result, tail), span)]
        if goal.kind != "findall":
            parts.append(unified(result, Struct(CONS, (Var(), Var()))))
        return both(parts)

    def _meta_call(self, goal: MetaCall, at: _Context) -> Formula:
        span = at.span(goal.span)
        closure = self._resolved(at.term(goal.closure))
        extra = [at.term(arg) for arg in goal.extra]
        called = compile_call(self._horn.program, closure, extra, goal.module, span)
        before = [_trusting(closure)]
        if type(called) is MetaCall and (opened := open_lambda(called.closure, ())):
            # An undeclared variable is copied if the lambda is interpreted, and fresh if it is compiled.
            # A fresh one covers both.
            shared: dict[Var, Term] = {var: var for var in variables(opened[0])}
            applied = open_lambda(rename(called.closure, shared), called.extra)
            assert applied is not None
            own = {var: copy for var, copy in shared.items() if copy is not var}
            before.append(Renamed(tuple(own), tuple(own.values()), opened[0]))
            before.append(MAY_RAISE)  # with a copy of the lambda, if its free term or its arity is wrong
            called = compile_goal(self._horn.program, applied[1], called.module, span, extra)
        elif (
            type(called) is MetaCall
            and has_functor(called.closure, GRAMMAR_BODY, 1)
            and len(called.extra) == 2
        ):
            return self._unknown_grammar(called.closure.args[0], called.extra, span)
        elif type(called) is MetaCall:
            return _unresolved([closure, *extra], span)
        if at.depth > MAX_UNFOLDING:
            return _unresolved([closure, *extra], span)
        return both([*before, self._goal(called, _Context(_same, None, at.depth + 1))])

    def _unknown_grammar(self, body: Term, lists: Sequence[Term], span: Span | None) -> Formula:
        """A variable in a grammar rule is most often a list of terminals."""
        append = self._horn.program.library["append", 3]
        terminals = Call(append, (body, lists[1], lists[0]), SYSTEM, span)
        other = Test(LIST, body, holds=False)
        return both(
            [
                Hazard(Risk.SUSPENDS, _UNKNOWN_GOAL, span, other),
                Binds((body, *lists)),
                MAY_RAISE,
                either([both([Test(LIST, body), self._call(terminals, _Context(_same))]), other]),
            ]
        )

    def _resolved(self, closure: Term) -> Term:
        """The closure, with what this clause has bound it to."""
        inner, module = strip_module(closure, "")
        if type(inner) is not Var or inner not in self._known:
            return closure
        return Struct(":", (Struct(module), self._known[inner])) if module else self._known[inner]

    def _call(self, goal: Call, at: _Context) -> Formula:
        predicate, span = goal.predicate, at.span(goal.span)
        args = list(goal.args) if at.term is _same else [at.term(arg) for arg in goal.args]
        if predicate.builtin and predicate.name in PRIMITIVES:
            if predicate.name == "$hazard" and at.written:
                args[1] = _without_fresh(args[0], args[1], self._fresh.get(at.written, ()))
            return PRIMITIVES[predicate.name](args, at.call or goal, span)
        before: list[Formula] = []
        for position in predicate.meta_arguments:
            before.append(self._qualify(goal, args, position))
        if predicate.uses_callers_module(goal.module):
            message = f"what the module-transparent {predicate} calls in this module leaves no goal waiting"
            before.append(Hazard(Risk.SUSPENDS, message, span))
        if predicate.builtin and goal.module != SYSTEM and predicate in self._horn.program.assertions:
            message = f"no asserted clause takes the place of the built-in {predicate}"
            before.append(Hazard(Risk.SUSPENDS, message, span))
        if (
            predicate.module == USER != goal.module
            and goal.module in self._horn.program.assertions.unknown_in
        ):
            message = f"no clause that is asserted in {goal.module} hides {predicate} of user"
            before.append(Hazard(Risk.SUSPENDS, message, span))
        if predicate.builtin and (predicate.relation or not predicate.clauses):
            call = Call(predicate, tuple(args), goal.module, span)
            row = self._row(call, at, at.written or goal)
            return both([*before, row]) if before else row
        if predicate.opaque or not (predicate.defined or predicate in self._horn.program.assertions):
            reason = predicate.opaque or "is not defined here"
            message = f"{predicate}, which {reason}, leaves no goal waiting"
            return Both(
                (Hazard(Risk.SUSPENDS, message, span, is_absent=True), Binds(tuple(map(at.term, goal.args))))
            )
        for position, arg in enumerate(args if self._known else ()):
            if type(arg) is Var and arg in self._known and (predicate, position) in self._horn.called:
                args[position] = self._known[arg]
                before.append(_trusting(args[position]))
        atom = self._horn.call(predicate, args, span, self._lineage)
        if atom.args != tuple(args):  # it is specialised on some of them
            before += [_trusting(arg) for arg in args if arg not in atom.args]
        return both([*before, atom]) if before else atom

    def _qualify(self, goal: Call, args: list[Term], position: int) -> Formula:
        """Replaces a meta-argument by what the callee gets: Module:Argument."""
        inner, module = strip_module(self._resolved(args[position]), goal.module)
        args[position] = qualified = Struct(":", (Struct(module), inner))
        if goal.predicate.builtin or not (type(inner) is Var or has_functor(inner, ":", 2)):
            return ALWAYS
        # It may turn out to have qualifiers of its own, of which the innermost is kept.
        args[position] = received = Var()
        alike = either(
            [both([Test(GROUND, inner, holds), Test(GROUND, received, holds)]) for holds in (True, False)]
        )
        innermost = both([Equal(received, Struct(":", (Var(), Var()))), Test(VAR, inner, holds=False), alike])
        # A delay declaration tests the argument before it is qualified.
        unqualified = [Equal(received, inner)] if goal.predicate.delays else []
        return both([Binds((inner, received)), either([Equal(received, qualified), innermost, *unqualified])])

    def _row(self, call: Call, at: _Context, written: Call) -> Formula:
        predicate = call.predicate
        term = Struct(predicate.name, call.args)
        for row in predicate.relation if at.depth <= MAX_UNFOLDING else ():
            if (bindings := match(Struct(predicate.name, row.args), term)) is not None:
                inner = _Context(_renaming(bindings), at.call or call, at.depth + 1, written)
                body = self._goal(self._horn.program.body(row), inner)
                if not predicate.has_trait("observer") or not _is_condition(body):
                    body = _binding(
                        body, Binds((*call.args, *bindings.values()), bool(predicate.meta_arguments))
                    )
                elif (now := outcome_of(call, _same, succeeds=True) or body) is not ALWAYS:
                    body = both([Now(now), body])
                return body if predicate.has_trait("culprit_free") else both([MAY_RAISE, body])
        return both([hazard_of("unmodelled", term, at.call or call, call.span), Binds(call.args)])


def _without_fresh(kind: Term, term: Term, fresh: Sequence[Var]) -> Term:
    """A hazard's term with constants for its fresh variables, which are as harmless.

    That is not so inside an expression, such as `_ + _`, where they are unknowns of the equation.
    """
    if has_functor(kind, "expression", 0):
        return make_list([0 if each in fresh else each for each in split_list(term)[0]])
    return substitute(term, dict.fromkeys(fresh, 0))


def _is_condition(row: Formula) -> bool:
    return all(type(part) in (Both, Either, Test, Equal) for part in walk(row))


def _binding(row: Formula, binds: Binds) -> Formula:
    """A row, which may bind its terms. The hazards at its start are about them as the call finds them."""
    parts = row.parts if type(row) is Both else (row,)
    count = next((n for n, part in enumerate(parts) if type(part) not in (Hazard, Constrains)), len(parts))
    first, rest = list(parts[:count]), both([binds, *parts[count:]])
    if first and type(last := first[-1]) is Hazard and last.risk is Risk.UNSOLVED:
        return both([*first[:-1], Guarded(last, rest)])
    return both([*first, rest])


def _renaming(bindings: dict[Var, Term]) -> Callable[[Term], Term]:
    return lambda term: rename(term, bindings)


def _guarded(goal: Formula, message: str, span: Span | None) -> Formula:
    """A goal that some construct takes an answer of as final, although it may leave something waiting."""
    return Guarded(Hazard(Risk.LOSES, message, span, Floundered(goal)), goal)


def _after_failure(test: Goal, at: _Context) -> Formula:
    failed, lasting = outcome_of(test, at.term, succeeds=False), _lasting_failure(test, at)
    return lasting if failed is None else both([Now(failed), lasting])


def _lasting_failure(test: Goal, at: _Context) -> Formula:
    """What stays true once a test has failed."""
    match test:
        case Call(Predicate(builtin=True, name="var"), (arg,)):
            return Test(VAR, at.term(arg), holds=False)
        case Call(Predicate(builtin=True, name="nonvar"), (arg,)) if type(at.term(arg)) is not Var:
            return NEVER
        case Call(Predicate(builtin=True, name="ground"), (arg,)) if not variables(at.term(arg)):
            return NEVER
        case Unify(left, right) | Call(Predicate(builtin=True, name="=="), (left, right)):
            return NEVER if equations(at.term(left), at.term(right)) == [] else ALWAYS
    return ALWAYS


def _trusting(closure: Term) -> Formula:
    """Marks a closure that is resolved here, if it has arguments that `setarg/3` could replace."""
    inner = strip_module(closure, "")[0]
    return TRUSTS_TERM if type(inner) is Struct and inner.args else ALWAYS


def _unresolved(terms: Iterable[Term], span: Span | None) -> Formula:
    """A goal of which nothing is known."""
    return Both((Hazard(Risk.SUSPENDS, _UNKNOWN_GOAL, span), Binds(tuple(terms))))

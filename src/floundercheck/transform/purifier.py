"""Turns the normal form into pure clauses with delay clauses.

What has no pure meaning is replaced by something that succeeds and flounders at least as often.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple, assert_never

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.program.assertions import ASSERTS
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core import conditions, goals
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.dialects import Dialect
from floundercheck.program.core.predicates import SYSTEM, Clause, Predicate
from floundercheck.program.library.traits import trait
from floundercheck.program.program import Program
from floundercheck.syntax.places import Note, Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    in_module,
    match,
    rename,
    subterms,
    variables,
)
from floundercheck.transform.pure_form import (
    ALWAYS,
    NEVER,
    Atom,
    Body,
    Definition,
    PureClause,
    Waiting,
    all_of,
    any_of,
    plain,
    waiting,
)

ANYTHING = Waiting(ALWAYS)  # succeeds and flounders, whatever the arguments

_UNREPEATABLE_FUNCTIONS = {"random", "random_float", "cputime", "realtime"}
_PORTABLE_FUNCTIONS = {"+", "-", "*", "abs", "min", "max"}
_TYPE_TESTS = {"int": "integer"} | {
    name: name for name in ("nonvar", "number", "atom", "atomic", "string", "float")
}


class Closure(NamedTuple):
    """What is known of the meta-argument at `position`."""

    position: int
    module: str
    name: str
    arity: int


class Purifier:
    """Makes `definitions` of some predicates and of all that they call, and `notes` each approximation."""

    def __init__(self, program: Program, roots: Sequence[Predicate]) -> None:
        self.program = program
        self.definitions: dict[tuple[Predicate, tuple[Closure, ...]], Definition] = {}
        self.notes: dict[Note, None] = {}
        self._todo: deque[tuple[Definition, tuple[Closure, ...], Span | None]] = deque()
        self._site: Span | None = None  # the user's call that led into the library
        self._context = ""  # for the notes on a library predicate's clauses
        self._open_rows: set[Clause] = set()
        self._survey([*program.predicates, *roots], program.directives)
        self.roots = [self._definition(root, (), root.span) for root in roots]
        while self._todo:
            definition, closures, self._site = self._todo.popleft()
            predicate = definition.predicate
            self._context = f"in {predicate}, " if predicate.builtin and not _is_primitive(predicate) else ""
            definition.clauses = self._clauses(predicate, closures)

    def _survey(self, predicates: Sequence[Predicate], directives: Sequence[Clause]) -> None:
        """Whether a copy could hold a waiting goal, and whether an asserted clause could make one."""
        clauses = [*directives, *[clause for predicate in predicates for clause in predicate.clauses]]
        written = subterms(*[term for clause in clauses for term in (*clause.args, clause.body)])
        terms = [term for term in written if type(term) is Struct]
        table = Summaries(self.program)
        bodies = (table.query(clause.body, clause.module, clause.span) for clause in clauses)
        self._can_wait = any(each.delays for each in predicates) or any(map(table.reach.may_suspend, bodies))
        self._asserts_rules = any(term.name in ASSERTS and not _asserts_fact(term) for term in terms)

    def _approximate(self, body: Body, span: Span | None, message: str) -> Body:
        if (span := span or self._site) and not self._open_rows:
            self.notes[Note(span.place, self._context + message)] = None
        return body

    def _definition(
        self, predicate: Predicate, closures: tuple[Closure, ...], site: Span | None
    ) -> Definition:
        if (predicate, closures) not in self.definitions:
            stem = "_".join([predicate.name, *[closure.name for closure in closures]])
            definition = self.definitions[predicate, closures] = Definition(predicate, stem)
            self._todo.append((definition, closures, site or self._site))
        return self.definitions[predicate, closures]

    def _clauses(self, predicate: Predicate, closures: tuple[Closure, ...]) -> list[PureClause]:
        made = [
            PureClause(delay.params, waiting(self._condition(delay.condition, delay.span)))
            for delay in predicate.delays
        ]
        args = tuple(Var() for _ in range(predicate.arity))
        if predicate.delays:
            args = predicate.delays[0].params
        if _is_primitive(predicate):
            return [*made, PureClause(args, self._primitive(goals.Call(predicate, args, SYSTEM, None)))]
        made += [self._clause(clause, closures) for clause in predicate.clauses]
        return [*made, PureClause(args, self._unseen_clauses(predicate))]

    def _clause(self, clause: Clause, closures: tuple[Closure, ...]) -> PureClause:
        if not closures:
            return PureClause(clause.args, self._goal(self.program.body(clause)))
        args = list(clause.args)
        known: dict[Var, Term] = {}
        for position, module, name, arity in closures:
            parameter = args[position]
            assert type(parameter) is Var
            args[position] = Struct(name, tuple(Var("Arg") for _ in range(arity)))
            known[parameter] = in_module(module, args[position])
        known |= {var: var for var in variables(*args)}
        body = compile_goal(self.program, rename(clause.body, known), clause.module, None, args)
        return PureClause(tuple(args), self._goal(body))

    def _unseen_clauses(self, predicate: Predicate) -> Body:
        """What a predicate may do besides what its clauses say."""
        if predicate.opaque or predicate.multifile or not predicate.defined:
            why = predicate.opaque or ("is multifile" if predicate.multifile else "is not defined")
            body: Body = ANYTHING
        elif predicate.dynamic:
            why, body = "is dynamic", ANYTHING if self._asserts_rules else ALWAYS
        elif predicate.aggregated:
            why, body = "is tabled with modes", ALWAYS
        else:
            return NEVER
        return self._approximate(body, predicate.span, f"{predicate} {why}, so it {_outcome(body)}")

    def _goal(self, goal: goals.Goal) -> Body:
        match goal:
            case goals.Call():
                return self._call(goal)
            case goals.Unify():
                return plain("=", goal.left, goal.right)
            case goals.And():
                return self._conjunction([self._goal(part) for part in goal.goals])
            case goals.Or():
                return any_of([self._goal(part) for part in goal.goals])
            case goals.Scope():
                return self._goal(goal.goal)
            case goals.Wait():
                return self._wait(goal)
            case goals.Cut():
                return self._approximate(ALWAYS, goal.span, "a cut is ignored")
            case goals.Not():
                return self._approximate(ALWAYS, goal.span, "a negation is taken to succeed")
            case goals.IfThenElse():
                taken = self._conjunction([self._goal(goal.test), self._goal(goal.then)])
                either = any_of([taken, self._goal(goal.otherwise)])
                return self._approximate(either, goal.span, "an if-then-else may take either branch")
            case goals.MetaCall():
                return self._approximate(ANYTHING, goal.span, f"a meta-call {_outcome(ANYTHING)}")
            case goals.Collect():
                grouping = () if goal.kind == "findall" else (goal.goal_term,)
                copy = self._copy(goal.template, *grouping)
                return self._approximate(copy, goal.span, f"{goal.kind} {_outcome(copy)}")
            case goals.Catch():
                caught = all_of([self._copy(goal.catcher), self._goal(goal.recovery)])
                either = any_of([self._caught(goal), caught])
                return self._approximate(either, goal.span, "catch/3 may always recover")
        assert_never(goal)

    def _conjunction(self, parts: Sequence[Body]) -> Body:
        return all_of(parts)

    def _caught(self, catch: goals.Catch) -> Body:
        return self._goal(catch.goal)

    def _woken(self, wait: goals.Wait) -> Body:
        return self._goal(wait.goal)

    def _wait(self, wait: goals.Wait) -> Body:
        condition = self._condition(wait.condition, wait.span)
        match wait.condition, wait.goal:
            case conditions.Undecided(left, right), goals.Call(Predicate(name="\\==", builtin=True), args):
                # This is dif/2. Elsewhere `\==` says nothing of how the terms end up.
                if args == (left, right):
                    stuck = waiting(encoded_nonground(left, right))
                    return all_of([any_of([stuck, ALWAYS]), plain("differ", left, right)])
        return any_of([waiting(condition), self._woken(wait)])

    def _copy(self, *terms: Term) -> Body:
        """The body for copying terms. It may flounder, since a copy of a waiting goal may never wake."""
        return (
            ANYTHING if self._can_wait and self.program.dialect.copies_goals and variables(*terms) else ALWAYS
        )

    def _condition(self, condition: conditions.Condition, span: Span | None) -> Body:
        match condition:
            case conditions.IsVar(term):
                return encoded_variable(term)
            case conditions.NonGround(term):
                return encoded_nonground(term)
            case conditions.Matches(term, pattern):
                return plain("=", term, pattern)
            case conditions.AllOf(parts):
                return all_of([self._condition(part, span) for part in parts])
            case conditions.AnyOf(parts):
                return any_of([self._condition(part, span) for part in parts])
            case conditions.Undecided(left, right):
                body = all_of([encoded_nonground(left, right), plain("differ", left, right)])
                return self._approximate(body, span, "dif/2 or ?=/2 may wait on any terms with a variable")
            case conditions.Opaque():
                return self._approximate(ALWAYS, span, "a test in a delay condition is taken to hold")
        assert_never(condition)

    def _call(self, call: goals.Call) -> Body:
        predicate = call.predicate
        if _is_primitive(predicate) and not predicate.delays:
            return self._primitive(call)
        args = list(call.args)
        closures = []
        for position in predicate.meta_arguments:
            if not predicate.builtin:
                args[position] = self._qualified(args[position], call)
                continue
            closure, module = strip_module(args[position], call.module)
            if type(closure) is Struct and closure.name.isidentifier() and _is_generic(predicate, position):
                args[position] = closure
                closures.append(Closure(position, module, closure.name, len(closure.args)))
        return Atom(self._definition(predicate, tuple(closures), call.span), tuple(args))

    def _qualified(self, arg: Term, call: goals.Call) -> Term:
        """A declared meta-argument as it arrives. A variable may or may not hold a module already."""
        if type(arg) is Var:
            self._approximate(ALWAYS, call.span, "a meta-argument may be any goal")
            return Var()
        return arg if has_functor(arg, ":", 2) else in_module(call.module, arg)

    def _primitive(self, call: goals.Call) -> Body:
        predicate, goal = call.predicate, Struct(call.predicate.name, call.args)
        dialect = self.program.dialect
        match goal.name, goal.args:
            case "$in", (Struct(name="var"), term):
                return encoded_variable(term)
            case "$in", (Struct(name=kind), term) if kind in _TYPE_TESTS:
                return plain("type_test", Struct(_TYPE_TESTS[kind], (term,)))
            case "$hazard", (Struct(name="copy" | "store"), term):
                return self._copy(term)
            case ("$in" | "$not_in" | "$constrains" | "$boolean" | "$not_boolean", _) | (
                "$hazard",
                (Struct(name="strip" | "fetch" | "expression"), _),
            ):
                return ALWAYS
            case "\\=", (left, right):
                body, how = plain("differ", left, right), "fails only on identical terms"
            case name, args if (name, len(args)) in trait("relation") and _evaluates_alike(goal, dialect):
                body, how = plain("attempt", goal), "succeeds if it is called too early"
            case _:
                described = self._relation(predicate, call)
                return self._approximate(described, call.span, f"{predicate} {_outcome(described)}")
        return self._approximate(body, call.span, f"{predicate} {how}")

    def _relation(self, predicate: Predicate, call: goals.Call) -> Body:
        """What the library knows of a built-in's answers."""
        args = list(call.args)
        for position in predicate.meta_arguments:
            args[position] = in_module(call.module, args[position])
        for row in predicate.relation:
            bindings = match(Struct("", row.args), Struct("", tuple(args)))
            if bindings is not None and row not in self._open_rows:
                self._open_rows.add(row)
                body = self._goal(compile_goal(self.program, rename(row.body, bindings), SYSTEM, call.span))
                self._open_rows.remove(row)
                return body
        return ANYTHING


def _is_primitive(predicate: Predicate) -> bool:
    if not predicate.builtin:
        return False
    return bool(predicate.relation) or not predicate.clauses or predicate.key in trait("relation")


def _is_generic(predicate: Predicate, position: int) -> bool:
    """Whether every clause takes any argument at `position`, and has no delay that looks at it."""
    return not predicate.delays and all(type(clause.args[position]) is Var for clause in predicate.clauses)


def _evaluates_alike(goal: Struct, dialect: Dialect) -> bool:
    """Whether SWI-Prolog will always give the goal's expressions the values that the dialect gave them."""
    if (goal.name, len(goal.args)) not in trait("arithmetic"):
        return True
    functions = {term.name for term in subterms(*goal.args) if type(term) is Struct}
    return (
        functions.isdisjoint(_UNREPEATABLE_FUNCTIONS)
        if dialect.loads_in_swi
        else functions <= _PORTABLE_FUNCTIONS
    )


def _asserts_fact(goal: Struct) -> bool:
    clause = strip_module(goal.args[0], SYSTEM)[0] if goal.args else None
    return type(clause) is Struct and clause.name not in (":-", ":", "=>")


def encoded_variable(term: Term) -> Body:
    return plain("evar", term) if type(term) is Var else NEVER


def encoded_nonground(*terms: Term) -> Body:
    return any_of([plain("enonground", var) for var in variables(*terms)])


def _outcome(body: Body) -> str:
    if body is ANYTHING:
        return "is taken to succeed and to flounder"
    if body is ALWAYS or body is NEVER:
        return f"is taken to {'succeed' if body is ALWAYS else 'fail'}"
    return "is replaced by what holds of all its answers"

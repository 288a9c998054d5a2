"""A program's predicates as relations with rules, made as they are needed."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from floundercheck.analysis.horn.bodies import BodyLowering, Lineage
from floundercheck.analysis.horn.called_arguments import CalledArguments, applies_call, copied_by_lambdas
from floundercheck.analysis.horn.conditions import awake, unified, waiting
from floundercheck.analysis.horn.formulas import (
    ALWAYS,
    MAY_RAISE,
    NEVER,
    REMARKS,
    Aside,
    Atom,
    Binds,
    Collection,
    Formula,
    Hazard,
    HornClause,
    Relation,
    Risk,
    Settled,
    Waiting,
    Woken,
    both,
    walk,
)
from floundercheck.analysis.horn.type_tests import failure_before_cut
from floundercheck.analysis.horn.written_values import WrittenValues
from floundercheck.program.assertions import Assertions
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.closures import strip_module
from floundercheck.program.core.predicates import Clause, Delay, Predicate
from floundercheck.program.program import Program
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    rename,
    substitute,
    subterms,
    variables,
    variant_key,
)

# Closures can grow for ever, as continuations do. Past these bounds the general relation is used,
# and its meta-call becomes an assumption.
MAX_CLOSURE_SIZE = 300
MAX_GENERATIONS = 12
MAX_COPIES = 200  # of one predicate of the user's

_MERGING_MODES = {"lattice": 3, "po": 2}  # of a table, each with the arity of the predicate that it names


class Outline(NamedTuple):
    """What a relation's rules rest on."""

    callees: list[Relation]
    waits: bool
    settles: bool
    goals: int


def outline_of(rules: Iterable[HornClause]) -> Outline:
    callees: dict[Relation, None] = {}
    waits = settles = False
    goals = 0
    for rule in rules:
        for part in walk(rule.body):
            goals += type(part) not in REMARKS and part is not ALWAYS
            if type(part) is Atom:
                callees[part.relation] = None
            elif type(part) is Waiting:
                waits = True
            elif type(part) is Settled:
                settles = True
    return Outline(list(callees), waits, settles, goals)


class _Copy(NamedTuple):
    """A specialised relation's arguments are the other arguments, then the closures' variables."""

    closures: dict[int, Term]
    lineage: Lineage


_GENERAL = _Copy({}, ())


class Horn:
    """Predicates are specialised on closures, and the first `data_copies` times on any known argument."""

    def __init__(self, program: Program, data_copies: int = 0) -> None:
        self.program = program
        self._data_copies = data_copies
        self.called = CalledArguments(program)
        self.values = WrittenValues(program)
        self._relations: dict[Predicate, dict[object, Relation]] = {}
        self._copies: dict[Relation, _Copy] = {}
        self._rules: dict[Relation, list[HornClause]] = {}
        self._outlines: dict[Relation, Outline] = {}

    def relation(self, predicate: Predicate) -> Relation:
        relations = self._relations.setdefault(predicate, {})
        if None not in relations:
            relations[None] = Relation(predicate, predicate.arity)
        return relations[None]

    def rules(self, relation: Relation) -> list[HornClause]:
        if relation not in self._rules:
            assert relation.predicate is not None
            self._rules[relation] = self._lower(relation.predicate, self._copies.get(relation, _GENERAL))
        return self._rules[relation]

    def outline(self, relation: Relation) -> Outline:
        if relation not in self._outlines:
            self._outlines[relation] = outline_of(self.rules(relation))
        return self._outlines[relation]

    def callees(self, relation: Relation) -> list[Relation]:
        return self.outline(relation).callees

    def define(self, relation: Relation, rules: list[HornClause]) -> Relation:
        """Gives a new relation its rules."""
        self._rules[relation] = rules
        return relation

    def collected(self, collection: Collection) -> Relation:
        """The relation between the results of an all-solutions call and their tail."""
        results = Relation(None, 2, collects=collection)
        return self.define(results, collection.rules(results))

    def query(self, goal: Term, module: str, span: Span | None, given: Sequence[Formula] = ()) -> Relation:
        """A relation without arguments that holds if `goal` has an answer of which `given` is true."""
        head = variables(goal)
        body = BodyLowering(self, ()).lower(head, compile_goal(self.program, goal, module, span, head))
        if Assertions([Clause((), goal, module, None)]).changes_rules:
            message = "what it changes in the program leaves no goal waiting"
            body = both([Hazard(Risk.SUSPENDS, message, span), body])
        return self.define(Relation(None, 0), [HornClause((), both([*given, body]), span)])

    def call(self, predicate: Predicate, args: Sequence[Term], span: Span | None, lineage: Lineage) -> Atom:
        """A call of the predicate, specialised on the closures among its arguments."""
        are_goals = applies_call(args)
        closures = {
            position: arg
            for position, arg in enumerate(args)
            if type(arg) is not Var
            and (are_goals or self._is_worth_a_copy(predicate, position, arg))
            and _is_small(arg)
        }
        if closures:
            relations = self._relations.setdefault(predicate, {})
            key = (tuple(closures), variant_key(*closures.values()))
            actual = _arguments(args, closures)
            size = len(key[1])
            if key not in relations and _may_copy(predicate, size, lineage, len(relations)):
                relations[key] = Relation(predicate, len(actual))
                fresh: dict[Var, Term] = {}
                renamed = {position: rename(closure, fresh) for position, closure in closures.items()}
                self._copies[relations[key]] = _Copy(renamed, (*lineage, (predicate, size)))
            if key in relations:
                return Atom(relations[key], actual, span)
        return Atom(self.relation(predicate), tuple(args), span)

    def _is_worth_a_copy(self, predicate: Predicate, position: int, arg: Term) -> bool:
        return len(self._copies) < self._data_copies or (
            _is_closure(arg) and (predicate, position) in self.called
        )

    def _lower(self, predicate: Predicate, copy: _Copy) -> list[HornClause]:
        rules = [_delay_rule(predicate, delay, copy) for delay in predicate.delays]
        clauses = predicate.clauses
        # A static predicate can be made dynamic, or hidden by one that another module asserts.
        is_asserted = not predicate.builtin and predicate in self.program.assertions
        changes = predicate.dynamic or is_asserted or not predicate.defined
        if changes:
            clauses = clauses + self.program.assertions.rules(predicate)
        has_other_answers = changes or predicate.multifile or predicate.aggregated or predicate.opaque
        may_lose_clauses = not predicate.builtin and self.program.assertions.may_make_dynamic(predicate)
        is_fixed = not (has_other_answers or may_lose_clauses or predicate.uncertain)
        rules += [self._clause_rule(predicate, clause, copy, is_fixed=is_fixed) for clause in clauses]
        if has_other_answers:
            # Any answer at all may come from clauses that we have not seen.
            head = _arguments([Var() for _ in range(predicate.arity)], copy.closures)
            unseen = [*self._unseen_clauses(predicate), *self._merging(predicate), Binds(head)]
            rules.append(HornClause(head, both(unseen), predicate.span))
        return rules

    def _merging(self, predicate: Predicate) -> Iterator[Formula]:
        """The calls that a table makes to merge or compare its answers, which are then undone."""
        for mode in predicate.table_modes:
            if type(mode) is Struct and mode.args and (arity := _MERGING_MODES.get(mode.name)):
                named, module = strip_module(mode.args[0], predicate.module)
                named = strip_module(named.args[0], module)[0] if has_functor(named, "/", 2) else named
                args = tuple(Var() for _ in range(arity))
                call = Struct(named.name, args) if type(named) is Struct else named
                goal = compile_goal(self.program, call, module, mode.span, args)
                yield Aside(both([Binds(args), BodyLowering(self, ()).lower(args, goal)]))

    def _clause_rule(
        self, predicate: Predicate, clause: Clause, copy: _Copy, *, is_fixed: bool
    ) -> HornClause:
        """If `is_fixed`, the predicate has just these clauses, in this order."""
        if (
            has_functor(clause.body, "true", 0)
            and not (copy.closures or predicate.delays or predicate.tabled)
            and is_fixed
            and not clause.matching
        ):
            return HornClause(clause.args, ALWAYS, clause.span, clause)
        bindings, equal = _bind(
            clause.args, copy.closures, copied_by_lambdas(clause) if copy.closures else set()
        )
        args = [substitute(arg, bindings) for arg in clause.args]
        # A call raises an error if no `=>` rule matches it, or if it is tabled and has a waiting variable.
        raises = MAY_RAISE if clause.matching or predicate.tabled else ALWAYS
        if equal is NEVER:
            return HornClause(_arguments(args, copy.closures), both([raises, NEVER]), clause.span, clause)
        # What is asserted is an instance of the text, in which any variable may be bound or shared.
        is_asserted = clause in self.program.assertions.rules(predicate)
        given = (*clause.args, clause.body) if is_asserted else clause.args
        goal = self.program.body(clause)
        body = BodyLowering(self, copy.lineage).lower(given, goal, bindings)
        if is_asserted:
            body = both([Binds(tuple(substitute(term, bindings) for term in given)), body])
        if predicate.delays:
            body = Woken(body, both([_awake(delay, args) for delay in predicate.delays]), NEVER)
        rule = HornClause(_arguments(args, copy.closures), both([raises, equal, body]), clause.span, clause)
        if is_fixed and not clause.matching and equal is ALWAYS:
            rule.passes_over = failure_before_cut(goal, lambda term: substitute(term, bindings))
        return rule

    def _unseen_clauses(self, predicate: Predicate) -> list[Hazard]:
        hazards = []
        if predicate.multifile or (predicate.dynamic and predicate not in self._own):
            message = f"clauses that other files add to {predicate} leave no goal waiting"
            hazards.append(Hazard(Risk.SUSPENDS, message, predicate.span, is_absent=True))
        if predicate.opaque:
            message = f"{predicate}, which {predicate.opaque}, leaves no goal waiting"
            hazards.append(Hazard(Risk.SUSPENDS, message, predicate.span, is_absent=True))
        if predicate.dynamic or not predicate.defined:
            message = "what is asserted here leaves no goal waiting when it is called"
            hazards += [Hazard(Risk.SUSPENDS, message, span) for span in self.program.assertions.unknown]
        return hazards

    @cached_property
    def _own(self) -> set[Predicate]:
        return set(self.program.predicates)


def _is_closure(term: Term) -> bool:
    """A string is one too, as the body of a grammar rule."""
    closure = strip_module(term, "")[0]
    return type(closure) is str or (type(closure) is Struct and not has_functor(closure, ":", 2))


def _is_small(term: Term) -> bool:
    return all(size < MAX_CLOSURE_SIZE for size, _ in enumerate(subterms(term)))


def _may_copy(predicate: Predicate, size: int, lineage: Lineage, copies: int) -> bool:
    if len(lineage) >= MAX_GENERATIONS:
        return False
    growing = any(ancestor is predicate and earlier < size for ancestor, earlier in lineage)
    return predicate.builtin or (copies < MAX_COPIES and not growing)


def _arguments(args: Sequence[Term], closures: dict[int, Term]) -> tuple[Term, ...]:
    if not closures:
        return tuple(args)
    return (*(arg for n, arg in enumerate(args) if n not in closures), *variables(*closures.values()))


def _bind(
    head: Sequence[Term], closures: dict[int, Term], fixed: set[Var]
) -> tuple[dict[Var, Term], Formula]:
    """Unifies a head with closures: the values of its variables outside `fixed`, and what else must hold."""
    bindings: dict[Var, Term] = {}
    left_over: list[tuple[Term, Term]] = []
    stack = [(head[position], closure) for position, closure in closures.items()]
    while stack:
        pattern, term = stack.pop()
        if type(pattern) is Var and pattern not in bindings and pattern not in fixed:
            bindings[pattern] = term
        elif type(pattern) is Struct and has_functor(term, pattern.name, len(pattern.args)):
            stack += zip(pattern.args, term.args, strict=True)
        else:
            left_over.append((pattern, term))
    equal = [unified(substitute(pattern, bindings), term) for pattern, term in left_over]
    return bindings, NEVER if NEVER in equal else both(equal)


def _delay_rule(predicate: Predicate, delay: Delay, copy: _Copy) -> HornClause:
    bindings: dict[Var, Term] = {
        delay.params[position]: closure for position, closure in copy.closures.items()
    }
    condition = waiting(delay.condition, lambda term: substitute(term, bindings))
    body = Waiting(condition, Struct(predicate.name, delay.params), False, delay.span)
    return HornClause(_arguments(delay.params, copy.closures), body, delay.span, delay)


def _awake(delay: Delay, args: Sequence[Term]) -> Formula:
    bindings: dict[Var, Term] = dict(zip(delay.params, args, strict=True))
    return awake(delay.condition, lambda term: rename(term, bindings))

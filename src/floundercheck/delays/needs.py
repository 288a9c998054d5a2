"""The weakest condition under which a goal has what its built-ins need.

It tries each set of parameters, and follows which variables are then known, from left to right. That is
optimistic, since a bound term is taken to be ground and a call that runs to bind all its arguments. So it
only proposes conditions, which runs and the prover then judge. A proof needs the summaries, which must
assume the worst of a woken goal, and so could not tell which parameter would be enough.
"""

from collections.abc import Callable, Iterable
from itertools import combinations
from typing import NamedTuple

from floundercheck.analysis.summaries.occurrences import all_terms
from floundercheck.delays import wakes
from floundercheck.delays.recursion import MAX_CLAUSES
from floundercheck.delays.sites import Site
from floundercheck.delays.wakes import Test, Wake
from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.core.conditions import Condition, IsVar, NonGround, Undecided, holds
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
from floundercheck.program.core.predicates import Clause, Predicate
from floundercheck.program.core.signatures import Act
from floundercheck.program.program import Program
from floundercheck.syntax.terms import Term, Var, variables

MAX_PARAMS = 9
MAX_DEPTH = 6  # of the calls that are followed

_MODE_TESTS = {"var": False, "nonvar": True, "ground": True}  # what each says of a known term
_TYPE_TESTS = {"atom", "atomic", "callable", "compound", "float", "integer", "is_list", "number", "string"}


class _TooEarly(Exception):
    """Raised when a goal lacks something on the path that is being followed."""


class _Path(NamedTuple):
    """What is known at one point of a clause: which variables are bound, and whether a goal waits."""

    known: frozenset[Var]
    waits: bool = False  # a goal on it is still waiting
    head: frozenset[Var] = frozenset()  # the variables that a caller may bind

    def has(self, *terms: Term) -> bool:
        return self.known.issuperset(variables(*terms))

    def given(self, *terms: Term) -> "_Path":
        return self._replace(known=self.known.union(variables(*terms)))


class Needs:
    """Works out what each site must wait for.

    If `is_strict`, that includes what its goals test, print, call or commit on.
    """

    def __init__(self, program: Program, *, is_strict: bool) -> None:
        self._program = program
        self._is_strict = is_strict
        self._results: dict[tuple[Predicate, frozenset[int], int], bool | None] = {}
        self._wakes: dict[Site, Wake | None] = {}
        self._depth = 0

    def wake(self, site: Site) -> Wake | None:
        """The weakest `ground` condition that is enough.

        None if none is, or the site has too many parameters.
        """
        if site not in self._wakes:
            self._wakes[site] = _weakest(len(site.params), self._suffices(site))
        return self._wakes[site]

    def _suffices(self, site: Site) -> Callable[[frozenset[int]], bool]:
        if site.clause is None:
            return lambda known: self._clauses(site.predicate, known) is not None
        goal = compile_goal(self._program, site.delayed, site.clause.module, site.span, site.params)

        def suffices(known: frozenset[int]) -> bool:
            try:
                self._follow(
                    goal, _Path(frozenset(site.params[n] for n in known), head=frozenset(site.params))
                )
            except _TooEarly:
                return False
            return True

        return suffices

    def _clauses(self, predicate: Predicate, known: frozenset[int]) -> bool | None:
        """Whether a call with the `known` arguments leaves a goal waiting. None if it lacks a value."""
        key = predicate, known, self._depth
        if key not in self._results and self._depth < MAX_DEPTH:
            self._depth += 1
            try:
                waits = False
                for clause in predicate.clauses[:MAX_CLAUSES]:
                    given = variables(*(clause.args[n] for n in known))
                    start = _Path(frozenset(given), head=frozenset(variables(*clause.args)))
                    end = self._follow(body := self._program.body(clause), start)
                    waits |= bool(end and end.waits)
                    if _surely_commits(clause, body, start):
                        break
                self._results[key] = waits
            except _TooEarly:
                self._results[key] = None
            finally:
                self._depth -= 1
        return self._results.get(key, False)

    def _follow(self, goal: Goal, path: _Path | None) -> _Path | None:
        """The path after the goal, or None if that surely fails."""
        if path is None:
            return None
        match goal:
            case And(goals):
                for each in goals:
                    path = self._follow(each, path)
                return path
            case Or(goals):
                return _joined(self._follow(each, path) for each in goals)
            case IfThenElse(test, then, otherwise):
                passed = self._follow(then, self._tested(test, path))
                return _joined([passed, None if _outcome(test, path) else self._follow(otherwise, path)])
            case Not(test):
                shared = path.head.intersection(variables(*all_terms(test)))
                self._require(path.has(*shared) or _outcome(test, path) is not None)
                self._tested(test, path)
                return None if _outcome(test, path) else path
            case Cut():
                self._require(not path.waits)
            case Unify(left, right) if path.has(left) or path.has(right):
                return path.given(left, right)
            case Scope(inner) | Catch(inner):
                return self._follow(inner, path)
            case Collect():
                end = self._follow(goal.goal, path._replace(waits=False))
                self._require(not (end and end.waits))
                return path.given(goal.result)
            case Wait() if _waits(goal.condition, path):
                return path._replace(waits=path.waits or not goal.constraint)
            case Wait():
                return self._follow(goal.goal, path)
            case MetaCall():
                self._require(path.has(goal.closure, *goal.extra[:1]))
                return path.given(goal.closure, *goal.extra)
            case Call():
                return None if _outcome(goal, path) is False else self._call(goal, path)
        return path

    def _tested(self, test: Goal, path: _Path) -> _Path | None:
        """The path after a goal whose first answer is taken as final."""
        if type(test) is Unify:  # taking a term apart is a test, and so is comparing two variables
            is_alias = type(test.left) is Var and type(test.right) is Var
            self._require(path.has(test.left, test.right) if is_alias else path.has(test.left))
        end = self._follow(test, path._replace(waits=False))
        self._require(not (end and end.waits))
        return end and end._replace(waits=path.waits)

    def _call(self, goal: Call, path: _Path) -> _Path:
        predicate = goal.predicate
        if predicate.builtin and predicate.signature:
            signature = predicate.signature.of_call(goal.args)
            if not any(path.has(*(each.term for each in way)) for way in signature.needs):
                raise _TooEarly
            self._require(path.has(*signature.acted_on(Act.PRINTS)))
            if predicate.has_trait("observer") or predicate.name in _TYPE_TESTS:
                self._require(path.has(*goal.args) or predicate.name in _MODE_TESTS)
                return path
        known = frozenset(n for n, arg in enumerate(goal.args) if path.has(arg))
        for delay in predicate.delays:
            if _waits(delay.condition, _Path(frozenset(delay.params[n] for n in known))):
                return path._replace(waits=True)
        waits = False if predicate.builtin else self._clauses(predicate, known)
        if waits is None and not predicate.delays:  # a callee with a delay of its own answers for itself
            raise _TooEarly
        return path._replace(waits=True) if waits else path.given(*goal.args)

    def _require(self, is_met: bool) -> None:
        if self._is_strict and not is_met:
            raise _TooEarly


def _weakest(count: int, suffices: Callable[[frozenset[int]], bool]) -> Wake | None:
    """The condition that is met by just those sets of the `count` parameters that suffice."""
    if count > MAX_PARAMS or not suffices(frozenset(range(count))):
        return None
    ways: list[frozenset[int]] = []
    for size in range(count + 1):
        for known in map(frozenset, combinations(range(count), size)):
            if not any(way <= known for way in ways) and suffices(known):
                ways.append(known)
    return wakes.transversals(frozenset(Test(n, is_ground=True) for n in way) for way in ways)


def _joined(paths: Iterable[_Path | None]) -> _Path | None:
    ends = [each for each in paths if each is not None]
    if not ends:
        return None
    known = frozenset.intersection(*(each.known for each in ends))
    return _Path(known, any(each.waits for each in ends), ends[0].head)


def _outcome(goal: Goal, path: _Path) -> bool | None:
    """Whether a test of the mode, such as `var/1`, succeeds; None for any other goal."""
    if type(goal) is And:
        outcomes = [_outcome(each, path) for each in goal.goals]
        return False if False in outcomes else all(outcomes) or None
    if type(goal) is not Call or not goal.predicate.builtin or len(goal.args) != 1:
        return None
    if goal.predicate.name in _MODE_TESTS:
        return path.has(*goal.args) == _MODE_TESTS[goal.predicate.name]
    return None


def _surely_commits(clause: Clause, body: Goal, start: _Path) -> bool:
    """Whether the clause passes its tests of the mode and cuts, so that no later clause is tried."""
    goals = body.goals if type(body) is And else (body,)
    cut = next((n for n, each in enumerate(goals) if type(each) is Cut), None)
    is_general = all(type(arg) is Var for arg in clause.args)
    return is_general and cut is not None and bool(_outcome(And(goals[:cut]), start))


def _waits(condition: Condition, path: _Path) -> bool:
    """Whether a goal with this condition still waits, if only the path's known variables are bound."""

    def test(part: Condition) -> bool:
        if type(part) is IsVar:
            return type(part.term) is Var and not path.has(part.term)
        if type(part) is Undecided:
            return not path.has(part.left, part.right)
        return type(part) is NonGround and not path.has(part.term)

    return holds(condition, test)

"""The tests of plunit, with their options read as plunit reads them, and the goal that runs each."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from floundercheck.program.core.predicates import Clause
from floundercheck.syntax.places import Span
from floundercheck.syntax.terms import (
    CONS,
    NIL,
    Struct,
    Term,
    Var,
    conjunction,
    has_functor,
    split_list,
    struct,
    variables,
)

TEST_HEADS = (("test", 1), ("test", 2))

Expectation: TypeAlias = Literal["true", "all", "set", "fail", "throws"]

_COMPARISONS = ("==", "=", "=@=", "=:=")
_TRUE, _FAIL = Struct("true"), Struct("fail")


class Options(NamedTuple):
    """The options of a test or a unit. `expected` holds the argument of each option of the kind `expects`."""

    expects: Expectation = "true"
    expected: tuple[Term, ...] = ()
    condition: Term | None = None
    setup: Term | None = None
    cleanup: Term | None = None
    forall: Term | None = None
    blocked: Term | None = None
    fixme: Term | None = None
    nondet: bool = False


@dataclass(frozen=True, eq=False)
class Unit:
    """The tests between a `begin_tests`, which is at `span`, and its `end_tests`."""

    name: str
    options: Options
    module: str
    span: Span

    @cached_property
    def opening(self) -> Term | None:
        """What runs once before its tests, which are left out unless it succeeds."""
        goals = _once(self.options.condition, self.options.setup)
        return conjunction(goals) if goals else None

    @cached_property
    def closing(self) -> Term | None:
        return next(iter(_once(self.options.cleanup)), None)


@dataclass(frozen=True, eq=False)
class UnitTest:
    """One clause of `test/1` or `test/2` between `begin_tests` and `end_tests`."""

    unit: Unit
    name: Term
    options: Options
    clause: Clause
    span: Span

    @property
    def module(self) -> str:
        """The module of its unit, in which `goal` runs."""
        return self.clause.module

    @property
    def is_blocked(self) -> bool:
        return self.options.blocked is not None or self.unit.options.blocked is not None

    @cached_property
    def goal(self) -> Term:
        """What plunit does for the test. It has one answer for each instance of `forall` that passes.

        The goals that those leave waiting stay visible, where plunit would undo them.
        """
        own = self.options
        before = [*([own.forall] if own.forall else []), *_once(own.condition, own.setup)]
        return conjunction([*before, *self._checked_body(), *_once(own.cleanup)])

    @property
    def effect(self) -> Term:
        """A goal that changes the database as the test does, whether or not that passes."""
        own = self.options
        goals = _once(self.clause.body) if own.expects in ("fail", "throws") else self._checked_body()
        if own.cleanup:
            goals = [tried(conjunction(goals)), *_once(own.cleanup)]
        instance = conjunction([*_once(own.condition, own.setup), *goals])
        return struct("forall", own.forall, tried(instance)) if own.forall else instance

    def _checked_body(self) -> list[Term]:
        body, (expects, expected, *_) = self.clause.body, self.options
        if expects == "fail":
            return [struct("\\+", body)]
        if expects == "throws":
            ball = self._fresh("Ball")
            caught = struct("catch", struct(",", struct("once", body), _FAIL), ball, _TRUE)
            return [caught, struct("subsumes_term", expected[0], ball)]
        if expects == "true":
            return _once(body, *expected)
        check = expected[0]
        if type(check) is not Struct or len(check.args) != 2:
            return [_FAIL]
        found, wanted = self._fresh("Answers"), check.args[1]
        goals: list[Term] = [struct("findall", check.args[0], body, found)]
        if expects == "set":
            unsorted, found, wanted = (found, wanted), self._fresh("Found"), self._fresh("Wanted")
            goals += [struct("sort", unsorted[0], found), struct("sort", unsorted[1], wanted)]
        return [*goals, struct("maplist", Struct(check.name), wanted, found)]

    def _fresh(self, name: str) -> Var:
        taken = {variable.name for variable in variables(*self.clause.args, self.clause.body)}
        while name in taken:
            name += "_"
        return Var(name)


def read_test(unit: Unit, clause: Clause, span: Span) -> UnitTest:
    return UnitTest(unit, clause.args[0], read_options(*clause.args[1:]), clause, span)


def by_unit(tests: Iterable[UnitTest]) -> dict[Unit, list[UnitTest]]:
    """The units and tests that are not blocked, in the order in which plunit runs them."""
    units: dict[Unit, list[UnitTest]] = {}
    for test in tests:
        if test.unit.options.blocked is None:
            units.setdefault(test.unit, []).extend([] if test.is_blocked else [test])
    return units


def read_options(written: Term | None = None) -> Options:
    """Reads a list of options, or one that stands alone. Those that change no goal are left out."""
    if written is None:
        return Options()
    is_list = has_functor(written, CONS, 2) or has_functor(written, NIL, 0)
    found: dict[str, list[Term]] = {}
    for option in split_list(written)[0] if is_list else [written]:
        if type(option) is Struct:
            option = _spelt_out(option)
            found.setdefault(option.name, []).extend(option.args[:1])
    kinds: tuple[Expectation, ...] = ("all", "set", "throws")
    expects: Expectation = next((k for k in kinds if found.get(k)), "fail" if "fail" in found else "true")
    goals = (next(iter(found.get(name, ())), None) for name in Options._fields[2:-1])
    condition, setup, cleanup, forall, blocked, fixme = goals
    expected = tuple(found.get(expects, ()))
    return Options(expects, expected, condition, setup, cleanup, forall, blocked, fixme, "nondet" in found)


def _spelt_out(option: Struct) -> Struct:
    match option.name, option.args:
        case name, (_, _) if name in _COMPARISONS:
            return struct("true", option)
        case "error", (formal,):
            return struct("throws", struct("error", formal, Var()))
        case "error", (_, _):
            return struct("throws", option)
        case "exception", (ball,):
            return struct("throws", ball)
        case "false", ():
            return _FAIL
    return option


def tried(goal: Term) -> Term:
    """A goal that runs `goal` once, and succeeds even if that fails or raises an error."""
    return struct("ignore", struct("catch", goal, Var(), _TRUE))


def _once(*goals: Term | None) -> list[Term]:
    return [struct("once", goal) for goal in goals if goal is not None]

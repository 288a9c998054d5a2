"""Wake conditions on numbered parameters, in the form of a `block` declaration.

A condition is a set of specs, and a goal runs once each spec has a test that holds. So `block p(-, -, ?),
p(-, ?, -)` is {{0, 1}, {0, 2}}. Its ways, {0} and {1, 2}, are the least sets of tests that let the goal run.
"""

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

from floundercheck.program.core.conditions import AllOf, AnyOf, Condition, IsVar, NonGround
from floundercheck.syntax.terms import Term, Var, conjunction, disjunction, struct, variables

MAX_SPECS = 64


class Test(NamedTuple):
    """The parameter at `position` is no variable, or if `is_ground` has none inside it either."""

    position: int
    is_ground: bool = False


Tests: TypeAlias = frozenset[Test]
Wake: TypeAlias = frozenset[Tests]

AT_ONCE: Wake = frozenset()


def of_specs(specs: Iterable[Iterable[int]], *, is_ground: bool = False) -> Wake:
    """The condition whose specs test the parameters at these positions."""
    return both(frozenset(frozenset(Test(n, is_ground) for n in spec) for spec in specs))


def both(*wakes: Wake) -> Wake:
    """The condition that waits for all of these, without the specs that others imply."""
    specs = {frozenset(t for t in s if not (t.is_ground and Test(t.position) in s)) for w in wakes for s in w}
    return frozenset(s for s in specs if not any(other != s and _implies(other, s) for other in specs))


def implies(wake: Wake, other: Wake) -> bool:
    """Whether `wake` waits for at least as much as `other`."""
    return all(any(_implies(own, spec) for own in wake) for spec in other)


def _implies(spec: Tests, other: Tests) -> bool:
    return all(test in other or Test(test.position) in other for test in spec)


def transversals(sets: Iterable[Tests]) -> frozenset[Tests]:
    """The least sets that meet each of these. It turns specs into ways, and ways into specs."""
    found: set[Tests] = {frozenset()}
    for each in sets:
        grown = {old if old & each else old | {test} for old in found for test in each}
        found = {one for one in grown if not any(other < one for other in grown)}
    return frozenset(found)


def ordered(sets: Iterable[Tests]) -> list[list[Test]]:
    return sorted(map(sorted, sets))


def ways(wake: Wake) -> list[list[int]]:
    """The least sets of parameters that let the goal run."""
    return [[test.position for test in way] for way in ordered(transversals(shallow(wake)))]


def holds_back(wake: Wake, unbound: frozenset[int]) -> bool:
    """Whether a call with these parameters unbound surely waits."""
    return any(all(test.position in unbound for test in spec) for spec in wake)


def shallow(wake: Wake) -> Wake:
    """The condition with `nonvar` in place of `ground`."""
    return of_specs([test.position for test in spec] for spec in wake)


def of_condition(condition: Condition, params: Sequence[Var]) -> Wake | None:
    """What ends a waiting condition, or None if that cannot be said by tests of the parameters."""
    match condition:
        case IsVar(term) if term in params:
            return of_specs([[params.index(term)]])
        case NonGround(term) if set(variables(term)) <= set(params):
            return of_specs(([params.index(var)] for var in variables(term)), is_ground=True)
        case AnyOf(parts) | AllOf(parts):
            found: Wake = AT_ONCE if type(condition) is AnyOf else frozenset([frozenset()])
            for part in parts:
                if (wake := of_condition(part, params)) is None or len(found) > MAX_SPECS:
                    return None
                is_any = type(condition) is AnyOf
                found = both(found, wake) if is_any else both(frozenset(a | b for a in found for b in wake))
            return found
    return None


def waiting_condition(wake: Wake, params: Sequence[Var]) -> Condition:
    def test(each: Test) -> Condition:
        return (NonGround if each.is_ground else IsVar)(params[each.position])

    return AnyOf(tuple(AllOf(tuple(map(test, spec))) for spec in ordered(wake)))


def when_condition(wake: Wake, params: Sequence[Term]) -> Term:
    """The condition as the first argument of `when/2`, in the shorter of its two normal forms."""

    def test(each: Test) -> Term:
        return struct("ground" if each.is_ground else "nonvar", params[each.position])

    def every(way: list[Test]) -> Term:
        terms = [params[each.position] for each in way if each.is_ground]
        grounds = [struct("ground", reduce(partial(struct, "-"), terms))] if terms else []
        return conjunction([*(test(each) for each in way if not each.is_ground), *grounds])

    specs, choices = ordered(wake), ordered(transversals(wake))
    if sum(map(len, choices)) <= sum(map(len, specs)) + 1:
        return disjunction([*map(every, choices)])
    return conjunction([disjunction([*map(test, spec)]) for spec in specs])

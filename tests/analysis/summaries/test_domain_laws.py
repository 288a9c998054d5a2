"""The laws of the abstract domain, against every concrete state that some seeded steps can lead to.

A concrete state is a substitution, with the goals that wait in it. Each law says that whatever a state claims
of a term is true in all the concrete states that it stands for.
"""

import random
from functools import reduce
from itertools import product
from typing import NamedTuple

import pytest

from floundercheck.analysis.summaries.domain import facts, joins, shapes
from floundercheck.analysis.summaries.domain.shapes import Compound, Written
from floundercheck.analysis.summaries.domain.state import Meter, State
from floundercheck.syntax.terms import CONS, NIL, Struct, Var, make_list, struct, variables, variant_key

ATOM = Struct("a")


class Concrete(NamedTuple):
    values: dict
    waiting: tuple = ()  # each is a variable, and a variable that is bound to `a` once the first is bound


def value(term, values):
    while type(term) is Var and term in values:
        term = values[term]
    return term.with_args(value(arg, values) for arg in term.args) if type(term) is Struct else term


def unified(concrete, left, right):
    """The state after a unification and the goals that it wakes, in a list. A cyclic term has none."""
    values, pairs = dict(concrete.values), [(left, right)]
    for left, right in pairs:
        left, right = value(left, values), value(right, values)
        left, right = (right, left) if type(right) is Var else (left, right)
        if type(left) is Var and left is not right:
            if left in variables(right):
                return []
            values[left] = right
        elif type(left) is Struct and type(right) is Struct:
            if (left.name, len(left.args)) != (right.name, len(right.args)):
                return []
            pairs += zip(left.args, right.args, strict=True)
        elif left != right:
            return []
    for goal in concrete.waiting:
        if type(value(goal[0], values)) is not Var:
            return unified(
                Concrete(values, tuple(g for g in concrete.waiting if g is not goal)), goal[1], ATOM
            )
    return [Concrete(values, concrete.waiting)]


def is_list(term):
    while type(term) is Struct and term.name == CONS:
        term = term.args[1]
    return type(term) is Struct and term.name == NIL


def holds(claimed, term, concrete):
    term = value(term, concrete.values)
    held = variables(*(value(each, concrete.values) for goal in concrete.waiting for each in goal))
    truths = {
        facts.FREE: type(term) is Var,
        facts.UNBOUND: type(term) is Var and term not in held,
        facts.NONVAR: type(term) is not Var,
        facts.GROUND: not variables(term),
        facts.LIST: is_list(term),
        facts.ATOMIC: type(term) is int or (type(term) is Struct and not term.args),
        facts.INTEGER: type(term) is int,
        facts.ATOM: type(term) is Struct and not term.args,
        facts.TEXT: type(term) is Struct and not term.args and term.name != NIL,
    }
    return all(truth for fact, truth in truths.items() if claimed & fact == fact)


def has_shape(shape, term, concrete):
    term = value(term, concrete.values)
    if type(shape) is Compound:
        is_alike = type(term) is Struct and (term.name, len(term.args)) == (shape.name, len(shape.args))
        return is_alike and all(
            has_shape(*pair, concrete) for pair in zip(shape.args, term.args, strict=True)
        )
    if type(shape) is Written:
        return variant_key(term) in map(variant_key, shape.terms)
    return holds(shape, term, concrete)


class Steps:
    """Takes random steps on an abstract state, and on all the concrete states that it stands for."""

    def __init__(self, rng):
        self.rng, self.variables = rng, [Var(name) for name in "ABCD"]

    def term(self, depth=2):
        kind = self.rng.randrange(11 if depth else 8)
        if kind < 5:
            return self.rng.choice(self.variables)
        if kind < 8:
            return (1, ATOM, Struct(NIL))[kind - 5]
        return struct(("f", CONS, CONS)[kind - 8], self.term(depth - 1), self.term(depth - 1))

    def take(self, state, concretes, count, depth=2):
        for _ in range(count):
            steps = (
                [self.unify] * 4 + [self.release, self.learn, self.wait] + [self.either, self.call] * depth
            )
            if state is not None:
                state, concretes = self.rng.choice(steps)(state, concretes[:60], depth - 1)
                assert state is not None or not concretes
        return state, concretes

    def unify(self, state, concretes, _):
        left, right = self.rng.choice(self.variables), self.term()
        after = [unified(each, left, right) for each in concretes]
        outcome = state.unify(left, right)
        assert outcome is not True or all(after)
        return None if outcome is False else state, [each for found in after for each in found]

    def release(self, state, concretes, _):
        """An unknown goal may bind the term in any way, or make its variables share."""
        left, right = self.rng.choice(self.variables), self.rng.choice(self.variables)
        state.release([left, right])
        ways = [left, right, 1, struct("f", right, Var()), make_list([Var()], Var())]
        return state, [after for each, way in product(concretes, ways) for after in unified(each, left, way)]

    def learn(self, state, concretes, _):
        term, fact = self.term(), self.rng.choice([facts.GROUND, facts.NONVAR, facts.LIST, facts.INTEGER])
        return state if state.learn(term, fact) else None, [c for c in concretes if holds(fact, term, c)]

    def wait(self, state, concretes, _):
        goal = tuple(self.rng.sample(self.variables, 2))
        if all(state.facts(var) & facts.FREE for var in goal):
            state.watch(state.open(goal))
        else:
            state.release(goal)
        posted = (Concrete(each.values, (*each.waiting, goal)) for each in concretes)
        return state, [after for each in posted for after in unified(each, 1, 1)]

    def either(self, state, concretes, depth):
        ends = [self.take(state.copy(), concretes, self.rng.randrange(3), depth) for _ in range(2)]
        reached = [each for each, _ in ends if each is not None]
        return reduce(joins.join, reached) if reached else None, [each for _, found in ends for each in found]

    def call(self, state, concretes, depth):
        """The callee is told only shapes, and tells only shapes in return."""
        args, callee, inner = [self.term(), self.term()], Steps(self.rng), State(state.meter)
        pattern = shapes.of_call(state, args)
        assert all(has_shape(*pair, each) for pair in zip(pattern, args, strict=True) for each in concretes)
        for own, shape, arg in zip(callee.variables, pattern, args, strict=False):
            inner.unify(own, shapes.instance(inner, shape))
            concretes = [after for each in concretes for after in unified(each, own, arg)]
        inner, concretes = callee.take(inner, concretes, 3, depth)
        if inner is None or not shapes.take_answer(
            state, args, shapes.of_answer(inner, callee.variables[:2])
        ):
            return None, concretes
        return state, concretes


def faults(seed):
    steps = Steps(random.Random(seed))
    state, concretes = steps.take(State(Meter()), [Concrete({})], 5)
    terms = [*steps.variables, steps.term(), steps.term()] if state else []
    return [
        (seed, term)
        for term, concrete in product(terms, concretes)
        if not holds(state.facts(term), term, concrete)
        or not has_shape(shapes.of_answer(state.copy(), [term])[0], term, concrete)
    ]


@pytest.mark.parametrize("most_choices", [0, joins.MAX_CHOICES])
def test_what_a_state_claims_is_true_of_every_concrete_state(monkeypatch, most_choices):
    monkeypatch.setattr(joins, "MAX_CHOICES", most_choices)
    assert [each for seed in range(1500) for each in faults(seed)] == []


@pytest.mark.parametrize("method", ["release", "disturb", "_wake"])
def test_the_laws_expose_a_step_that_is_left_out(monkeypatch, method):
    monkeypatch.setattr(State, method, lambda *_: None)
    monkeypatch.setattr(joins, "_agree_on_watching", lambda *_: None)

    def is_exposed(seed):
        try:
            return bool(faults(seed))
        except AssertionError:
            return True

    assert any(map(is_exposed, range(1500)))


def test_the_join_of_shapes_is_the_least_that_is_known_of_both():
    written = [shapes.written(State(Meter()), Struct(name), facts.ATOMIC) for name in "ab"]
    plain = [0, facts.UNBOUND, facts.GROUND, facts.INTEGER, facts.LIST, *written]
    every = [
        *plain,
        *(
            Compound("f", pair)
            for pair in product([facts.UNBOUND, facts.GROUND], [facts.UNBOUND, facts.LIST])
        ),
    ]

    def key(shape):
        return shape.keys if type(shape) is Written else shape

    for one, other, third in product(every, repeat=3):
        both = shapes.join(one, other)
        assert key(both) == key(shapes.join(other, one))
        assert shapes.join(both, one) == shapes.join(both, other) == both
        assert key(shapes.join(both, third)) == key(shapes.join(one, shapes.join(other, third)))

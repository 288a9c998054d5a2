"""The automaton of random regular types, against direct membership of concrete terms."""

import random
from fractions import Fraction
from itertools import product

import pytest
from support.membership import bound, compounds, is_member, mask_of

from floundercheck.domain.space import Cell, Space
from floundercheck.domain.states import instances, states
from floundercheck.domain.types import ANY, GROUND, Kind, Type, canonical, instances_of, reachable
from floundercheck.syntax.terms import Struct, Var

NAMED = [("a", 0), ("b", 0), (Kind.INTEGER, 1), ("f", 1), ("g", 2)]
FUNCTORS = [("f", 1), ("g", 2), ("h", 1), ("h", 2), ("h", 3)]
CONSTANTS = [Struct("a"), Struct("b"), Struct("c"), 1, 2, 1.0, Fraction(1, 2), "a"]

each_seed = pytest.mark.parametrize("seed", range(40))


def random_drafts(rng):
    drafts = [Type(variables=rng.random() < 0.3) for _ in range(rng.randint(1, 3))]
    parts = [*drafts, *drafts, ANY, GROUND]
    for draft in drafts:
        draft.kinds = frozenset(kind for kind in Kind if rng.random() < 0.12)
        draft.others = rng.sample(parts, rng.choice([0, 0, 0, 1, 2]))
        for functor in rng.sample(NAMED, rng.randint(1, 4)):
            arity = 0 if functor[0] is Kind.INTEGER else functor[1]
            draft.cases[functor] = [tuple(rng.choices(parts, k=arity)) for _ in range(rng.randint(0, 2))]
    return drafts


def random_term(rng, unbound, depth=3):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice(unbound if rng.random() < 0.4 else CONSTANTS)
    name, arity = rng.choice(FUNCTORS[:2] * 3 + FUNCTORS)
    return Struct(name, tuple(random_term(rng, unbound, depth - 1) for _ in range(arity)))


def closure(types):
    return tuple(type_ for type_ in reachable(types) if type_ is not ANY)


def representatives(seeds, key):
    """One term for each value of `key` that building on the seeds can reach."""
    found, size = {key(term): term for term in seeds}, 0
    while size != (size := len(found)):
        for term in compounds(FUNCTORS, list(found.values())):
            found.setdefault(key(term), term)
    return found


@each_seed
def test_canonical_types_have_the_members_of_their_drafts(seed):
    rng = random.Random(seed)
    drafts = random_drafts(rng)
    types = canonical(*drafts)
    for _ in range(100):
        term = random_term(rng, [Var()])
        assert mask_of(term, types) == mask_of(term, drafts)


@each_seed
def test_the_states_are_those_of_terms(seed):
    features = tuple(dict.fromkeys(canonical(*random_drafts(random.Random(seed)))))[:2]
    types = closure(features)
    terms = representatives([Var(), *CONSTANTS], lambda term: mask_of(term, types)).values()
    assert set(states(features)) == {mask_of(term, features) for term in terms}
    assert all(mask_of(example, features) == state for state, example in states(features).items())


@each_seed
def test_instantiation_leads_only_where_it_is_said_to(seed):
    rng = random.Random(seed)
    features = closure(canonical(*random_drafts(rng)))
    after, wider = instances(features), [instances_of(type_) for type_ in features]
    unbound = [Var(), Var(), Var()]
    for _ in range(200):
        term = random_term(rng, unbound)
        instance = bound(term, {var: random_term(rng, unbound, 2) for var in unbound})
        assert mask_of(instance, features) in after[mask_of(term, features)]
        assert not mask_of(term, features) & ~mask_of(instance, wider)


@each_seed
@pytest.mark.parametrize("complete", [True, False], ids=["all features", "some features"])
def test_member_is_exact_with_all_features_and_brackets_the_truth_with_some(seed, complete):
    rng = random.Random(seed)
    types = closure(canonical(*random_drafts(rng)))
    known = types if complete else tuple(rng.sample(types, len(types) // 2))
    space = Space(len(types))
    cells = {Var(): Cell(slot, known) for slot in range(2)}
    for _ in range(15):
        term = random_term(rng, list(cells))
        may, must = (space.member(term, types, cells, surely=surely) for surely in (False, True))
        for choice in product([random_term(rng, [Var()], 2) for _ in range(3)], repeat=len(cells)):
            values = dict(zip(cells, choice, strict=True))
            here = space.all_of(space.among(space.bits(cells[v]), [mask_of(values[v], known)]) for v in cells)
            for type_, upper, lower in zip(types, may, must, strict=True):
                truth = is_member(bound(term, values), type_)
                possible, certain = (here & upper).satisfiable(), (here & lower).satisfiable()
                assert certain <= truth <= possible
                assert certain == possible or not complete

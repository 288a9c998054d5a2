import random
import re
from functools import reduce
from itertools import product
from operator import and_, or_

import pytest
from support.formula_text import count_tests, evaluator

from floundercheck.domain import covers, formula_text, shortening
from floundercheck.domain.domains import DEFAULT, LISTS, POS
from floundercheck.domain.formula import abridge
from floundercheck.domain.formula_text import write_formula
from floundercheck.domain.shortening import shorten
from floundercheck.domain.space import Space
from floundercheck.domain.tuples import Tuples, in_order

NAMES = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
# Each domain's states, as the types that their terms are in.
STATES = {
    POS.features: [set(), {"ground"}],
    LISTS.features: [{"v", "il"}, {"il", "nonvar"}, {"l", "nonvar"}, {"nonvar"}],
}
STATES[DEFAULT.features] = [
    *STATES[LISTS.features],
    {"l", "nonvar", "ground"},
    {"nonvar", "ground"},
]


def rows_of(signature):
    return [dict(zip(NAMES, row, strict=False)) for row in product(*(STATES[f] for f in signature))]


def tuples_of(space, signature, rows):
    def holds(row):
        return space.all_of(
            bit if DEFAULT.names[feature] in row[name] else ~bit
            for name, cell in zip(NAMES, in_order(signature), strict=False)
            for feature, bit in zip(cell.features, space.bits(cell), strict=True)
        )

    return Tuples(space, in_order(signature), space.any_of(map(holds, rows)))


def rows_where(text, signature):
    return list(filter(evaluator(text), rows_of(signature)))


def random_formula(rng, signature, depth):
    if depth == 0:
        position = rng.randrange(len(signature))
        return (
            f"{rng.choice(['', '~ '])}{NAMES[position]} in {DEFAULT.names[rng.choice(signature[position])]}"
        )
    left, right = (random_formula(rng, signature, rng.randrange(depth)) for _ in range(2))
    return f"({left} {rng.choice(['&', '&', '|', '->', '<->'])} {right})"


def random_sets(seed, count):
    """Sets with some structure, and sets with none. Arguments differ in their features."""
    rng = random.Random(seed)
    for _ in range(count):
        signature = tuple(rng.choices(list(STATES), k=rng.randint(1, 4)))
        if rng.random() < 0.7:
            yield signature, rows_where(random_formula(rng, signature, 7), signature)
        else:
            density = rng.random()
            yield signature, [row for row in rows_of(signature) if rng.random() < density]


def text_of(tuples, **options):
    return write_formula(shorten(tuples), NAMES, DEFAULT.names, **options)


@pytest.fixture
def space():
    return Space(len(DEFAULT.features))


def test_formulas_equal_their_sets(space):
    for signature, rows in random_sets(1, 250):
        assert rows_where(text_of(tuples_of(space, signature, rows)), signature) == rows


def test_without_espresso_formulas_are_equivalent_by_a_second_bdd_engine(pyeda, monkeypatch):
    def bit(name, type_):
        return pyeda.bddvar(f"{name}_{type_}")

    def meaning(text):
        text = re.sub(r"(\w) in nonvar", r"(~ \1 in v)", text)
        text = re.sub(r"(\w) in (\w+)", r"\1_\2", text).replace("->", "=>")
        return pyeda.expr2bdd(pyeda.expr({"true": "1", "false": "0"}.get(text, text)))

    def is_state(name, features):
        types = [DEFAULT.names[feature] for feature in features]
        states = (
            [bit(name, t) if t in state else ~bit(name, t) for t in types] for state in STATES[features]
        )
        return reduce(or_, (reduce(and_, bits) for bits in states))

    different = 0
    for signature, rows in random_sets(4, 80):
        texts = []
        for installed in (True, False):
            monkeypatch.setattr(covers, "has_espresso", lambda installed=installed: installed)
            texts.append(text_of(tuples_of(Space(len(DEFAULT.features)), signature, rows)))
        if texts[0] != texts[1] and " where " not in texts[0]:
            different += 1
            possible = reduce(and_, map(is_state, NAMES, signature))
            assert (possible & (meaning(texts[0]) ^ meaning(texts[1]))).is_zero()
    assert different > 3


@pytest.mark.parametrize(
    ("module", "budget", "value"),
    [(covers, "MAX_STEPS", 2), (shortening, "MAX_CUBES", 2), (shortening, "MAX_COVERED_NODES", 0)],
)
def test_formulas_past_a_budget_are_still_exact(space, monkeypatch, module, budget, value):
    monkeypatch.setattr(module, budget, value)
    texts = []
    for signature, rows in random_sets(2, 40):
        texts.append(text_of(tuples_of(space, signature, rows)))
        assert rows_where(texts[-1], signature) == rows
    assert any(" where d1 = " in text for text in texts)


def test_a_formula_may_refer_to_a_subset(space):
    rng = random.Random(3)
    used = 0
    for signature, rows in random_sets(3, 60):
        inner = random_formula(rng, signature, 5)
        part = tuples_of(space, signature, rows_where(inner, signature))
        whole = tuples_of(space, signature, rows + rows_where(inner, signature))
        text = write_formula(shorten(whole, part), NAMES, DEFAULT.names, part="@")
        used += "@" in text
        assert tuples_of(space, signature, rows_where(text.replace("@", inner), signature)) == whole
    assert used > 5


@pytest.mark.parametrize(
    ("features", "arity", "text"),
    [
        (POS.features, 0, "true"),
        (POS.features, 1, "false"),
        (POS.features, 3, "C in ground <-> A in ground & B in ground"),
        (POS.features, 3, "A in ground | B in ground -> C in ground"),
        (POS.features, 4, "A in ground & B in ground -> C in ground & D in ground"),
        (POS.features, 4, "(A in ground <-> C in ground) & (B in ground -> D in ground)"),
        (POS.features, 2, "~ A in ground | ~ B in ground"),
        (LISTS.features, 1, "A in nonvar"),
        (LISTS.features, 2, "A in il & B in v"),
        (LISTS.features, 3, "A in il & C in il & (A in v <-> C in v)"),
        (DEFAULT.features, 3, "A in l -> (B in ground <-> C in ground)"),
    ],
)
def test_plain_formulas_come_back_as_they_were(space, features, arity, text):
    signature = (features,) * arity
    assert text_of(tuples_of(space, signature, rows_where(text, signature))) == text


def test_logical_symbols(space):
    signature = (LISTS.features,) * 3
    tuples = tuples_of(space, signature, rows_where("~ A in l & (B in l <-> C in l)", signature))
    assert text_of(tuples, ascii=False) == "A ∉ l ∧ (B ∈ l ↔ C ∈ l)"


def parity(space, arity):
    signature = (POS.features,) * arity
    odd = space.false
    for cell in in_order(signature)[1:]:
        odd ^= space.bits(cell)[0]
    return Tuples(space, in_order(signature), odd & space.bits(in_order(signature)[0])[0])


def test_a_set_with_no_short_formula_is_written_in_linear_size(space):
    text = text_of(parity(space, 26))
    assert count_tests(text) < 4 * 26
    for ground in range(26):
        row = {name: {"ground"} if index <= ground else set() for index, name in enumerate(NAMES)}
        assert evaluator(text)(row) == (ground % 2 == 1)


def test_a_large_diagram_is_written_in_the_better_order(space, monkeypatch):
    monkeypatch.setattr(shortening, "MAX_SPLITTING_WORK", 0)
    monkeypatch.setattr(shortening, "MAX_COVERED_NODES", 0)
    signature = (DEFAULT.features,) * 4
    alike = [f"({a} in {t} <-> {b} in {t})" for a, b in ("AC", "BD") for t in ("v", "il", "ground")]
    rows = rows_where(" & ".join(alike), signature)
    tuples = tuples_of(space, signature, rows)
    plain = text_of(tuples)
    monkeypatch.setattr(formula_text, "REORDERED_ABOVE", 0)
    assert count_tests(text_of(tuples)) < count_tests(plain)
    assert rows_where(text_of(tuples), signature) == rows


def test_abridging_keeps_the_simple_consequences(space):
    formula = abridge(shorten(parity(space, 26)), 10)
    assert write_formula(formula, NAMES, DEFAULT.names) == "A in ground & ..."

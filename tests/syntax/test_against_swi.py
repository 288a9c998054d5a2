"""The reader and the writer, judged by SWI-Prolog's reading of the same text."""

import random
from fractions import Fraction
from pathlib import Path

import pytest
from support.swi import run_swipl
from support.swi_reading import file_readings, nodes, our_reading, swi_readings, syntax_with

from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import CONS, DICT_ACCESS, NIL, QUOTED_NIL, Struct, Var
from floundercheck.syntax.writer import write_term

LINES = Path(__file__).with_name("tricky_texts.txt").read_text(encoding="utf-8").splitlines()
TRICKY = [line + "\n." for line in LINES]
TRICKY += [
    "'a\\\n   b'.",
    "'a\\\n\n b'.",
    "'a\nb'.",
    "1_\n 0.",
    "1\n0.",
    "0'\n.",
    "a\xa0+b.",
    "a.%",
    "a.",
    "% a.",
]

NEW_OPERATORS = ["op", "of", "~", "<>", "?"]
OPERATORS = [*NEW_OPERATORS, "-", "+", "*", "^", "=", ":-", "\\+", ";", "->", ":", "mod", "dynamic", "$"]
ATOMS = [
    "a",
    "B",
    "",
    "a b",
    "it's",
    "\n",
    "\\",
    "é",
    "É",
    "\x01",
    "/*",
    ".",
    ",",
    "|",
    "!",
    "{}",
    NIL,
    QUOTED_NIL,
]
CONSTANTS = [0, 7, -3, 10**30, 1.5, -0.0, 1e100, 1e-9, float("inf"), Fraction(-1, 3), "", 'say "x"\n']
LAYOUT = [" ", "  ", "\n", "\t", " % a.\n", " /* a. */ "]


def random_operators(rng):
    """As ISO demands, no name is both infix and postfix."""
    priorities = [100, 200, 400, 500, 700, 999, 1000, 1200]
    return [
        (rng.choice(priorities), rng.choice(kinds), name)
        for kinds in (["fx", "fy"], ["xfx", "xfy", "yfx", "xf", "yf"])
        for name in rng.sample(NEW_OPERATORS, 3)
    ]


def random_term(rng, depth, variables):
    if depth == 0 or rng.random() < 0.15:
        leaves = [variables, CONSTANTS, [Struct(name) for name in ATOMS + OPERATORS]]
        return rng.choice(rng.choice(leaves))
    name = rng.choice(rng.choice([OPERATORS, OPERATORS, [CONS, ",", "{}", "|", "f"], ATOMS]))
    args = tuple(random_term(rng, depth - 1, variables) for _ in range(rng.choice([1, 1, 2, 2, 2, 3])))
    return Struct(DICT_ACCESS if (name, len(args)) == (".", 2) else name, args)


def random_tokens(rng, depth):
    """Something like a term, with no care for priorities or for which names are operators."""
    if depth == 0:
        return [rng.choice(["a", "X", "_", "1", "-2", '"s"', "[]", "'q'", rng.choice(OPERATORS)])]
    left, right = (random_tokens(rng, rng.randrange(depth)) for _ in range(2))
    name = rng.choice(OPERATORS)
    forms = [[*left, name, *right]] * 4 + [[name, *left], [*left, name], [*left, ",", *right]]
    forms += [["(", *left, ")"], ["{", *left, "}"], [name + "(", *left, ",", *right, ")"]]
    return rng.choice([*forms, ["[", *left, "|", *right, "]"]])


def test_tricky_texts(swipl):
    expected = swi_readings(swipl, [(text, ()) for text in TRICKY])
    assert {text: our_reading(text) for text in TRICKY} == dict(zip(TRICKY, expected, strict=True))


def test_tricky_texts_are_written_so_that_they_read_back(swipl):
    terms = [read_term(text) for text in TRICKY[:-1] if our_reading(text)]
    texts = [write_term(term) + " ." for term in terms]
    for term, text, theirs in zip(terms, texts, swi_readings(swipl, [(t, ()) for t in texts]), strict=True):
        assert nodes(term) == our_reading(text) == theirs, text


@pytest.mark.parametrize("seed", range(2))
def test_random_terms_are_written_so_that_they_read_back(swipl, seed):
    rng = random.Random(seed)
    terms = [random_term(rng, 4, [Var(), Var(), Var("X"), Var("X")]) for _ in range(1000)]
    tables = [random_operators(rng) for _ in terms]
    cases = [(write_term(t, syntax_with(o).operators) + " .", o) for t, o in zip(terms, tables, strict=True)]
    for term, case, theirs in zip(terms, cases, swi_readings(swipl, cases), strict=True):
        assert nodes(term) == our_reading(*case) == theirs, case


@pytest.mark.parametrize("seed", range(2))
def test_random_text_that_swi_accepts_is_read_alike(swipl, seed):
    rng = random.Random(seed)
    texts = [
        "".join(token + rng.choice(LAYOUT) for token in random_tokens(rng, 4)) + "." for _ in range(3000)
    ]
    cases = [(text, random_operators(rng)) for text in texts]
    accepted = [pair for pair in zip(cases, swi_readings(swipl, cases), strict=True) if pair[1]]
    assert len(accepted) > 500
    for case, theirs in accepted:
        assert our_reading(*case) == theirs, case


@pytest.mark.parametrize("name", ["lists", "dcg/basics", "dicts", "yall", "clp/clpb", "strings", "optparse"])
def test_library_files(swipl, name):
    goal = f"absolute_file_name(library({name}), F, [file_type(prolog), access(read)]), write(F)"
    path = run_swipl(swipl, [goal], check=True).stdout
    readings = list(file_readings(swipl, path))
    assert len(readings) > 20
    for ours, theirs, place in readings:
        assert ours == theirs, place

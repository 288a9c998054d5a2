"""Modes that are proved from the keys of a table, or by one run of pure code. SWI-Prolog judges both."""

import random
from itertools import product
from pathlib import Path

import pytest
from support.residue import outcomes

from floundercheck.analysis.proof.prover import Question
from floundercheck.model.modes import read_mode
from floundercheck.program.library.traits import trait
from floundercheck.program.load.loader import load, load_text
from floundercheck.verdict.checker import Checker
from floundercheck.verdict.effort import Effort

UNDECIDED = Path(__file__).parents[1] / "cases" / "undecided"
FD = ":- use_module(library(clpfd)).\n"


@pytest.mark.parametrize(
    ("name", "mode"), [("tuples", "hours(+int, -)"), ("one_call_ends_clean", "podium(-)")]
)
def test_the_cases_are_decided(name, mode):
    assert Checker(load([str(UNDECIDED / f"{name}.pl")])).mode(read_mode(mode)).kind == "safe"


def test_a_key_of_a_table_binds_the_tuple_before_or_after_it_is_posted(swipl):
    rng, clauses = random.Random(0), []
    for n in range(12):
        rows = [[rng.randrange(3) for _ in range(3)] for _ in range(rng.randint(2, 4))]
        clauses.append(f"t{n}(A, B, C) :- tuples_in([[A, B, C]], {rows}).")
        clauses.append(f"u{n}(A, B, C) :- tuples_in([[X, Y, Z]], {rows}), X = A, Y = B, Z = C.")
    text = ":- module(m, []).\n" + FD + "\n".join(clauses)
    checker, runs, unproved = Checker(load_text(text, "m.pl"), effort=Effort(0)), [], 0
    for clause, marks in product(clauses, product("+-", repeat=3)):
        name = clause.partition("(")[0]
        if checker.mode(read_mode(f"{name}({', '.join(marks)})")).kind != "safe":
            unproved += 1
        elif "-" in marks:
            calls = product(*("012" if mark == "+" else "_" for mark in marks))
            runs += [("m", f"{name}({', '.join(args)})", 20_000) for args in calls]
    found = list(outcomes(swipl, {"m": text}, runs).values())
    assert "flounders" not in found and found.count("clean") > 100 and unproved > 30


@pytest.mark.parametrize(
    "body",
    [
        "( var(X) -> true ; freeze(_, true) )",
        "( X = a, ! ; freeze(_, true) )",
        "( \\+ X = a -> freeze(_, true) ; true )",
        "call((X = a -> true ; freeze(_, true)))",
        "memberchk(X-G, [a-true, b-freeze(_, true)]), call(G)",
        "X > 0, freeze(_, true)",
        "( X == 7, freeze(_, true) ; true )",
    ],
)
def test_the_general_call_of_code_that_is_not_pure_proves_nothing(body):
    checker = Checker(load_text(f"p(X) :- {body}."))
    verdict = checker._by_model(mode := read_mode("p(-)"), Question.of_mode(mode, "user"))
    assert checker._by_general_call(verdict, Effort()) is verdict
    assert checker.mode(mode).kind != "safe"


def test_a_spelling_is_known_to_be_a_list_only_if_it_was_unbound(swipl):
    """Each of these built-ins would also accept a string or an atom that is already there."""
    starts = ["true", 'L = "12"', "L = '12'", 'freeze(Go, L = "12"), Go = 1', '( L = "12" ; true )']
    clauses = {
        f"{name}_{n}": f"{start}, {name}(12, L), ( is_list(L) -> true ; freeze(_, true) )"
        for name, _ in sorted(trait("spells"))
        for n, start in enumerate(starts)
    }
    text = ":- module(m, []).\n" + "\n".join(f"{head} :- {body}." for head, body in clauses.items())
    checker = Checker(load_text(text, "m.pl"), effort=Effort(0))
    proved = {head for head in clauses if checker.mode(read_mode(head)).kind == "safe"}
    found = outcomes(swipl, {"m": text}, [("m", head, 20_000) for head in clauses]).values()
    floundering = {head for head, outcome in zip(clauses, found, strict=True) if outcome == "flounders"}
    assert floundering and floundering.isdisjoint(proved)
    assert {head for head in clauses if head.endswith("_0")} <= proved

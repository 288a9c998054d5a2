"""Small programs that flounder in ways that are easy to miss, and the judge's own weak spots."""

from pathlib import Path

import pytest
from support.differential import INFERENCES, claims_on, judge
from support.goal_templates import PRELUDE
from support.random_programs import Case
from support.residue import outcomes

LINES = Path(__file__).with_name("floundering.txt").read_text(encoding="utf-8").splitlines()


def module_text(name, clauses):
    return f":- module({name}, []).\n{PRELUDE}{clauses}\n"


def test_none_is_called_safe(swipl):
    cases = [
        Case(f"line{number}", module_text(f"line{number}", line), ["t"], {}, copies=True)
        for number, line in enumerate(LINES, 1)
        if line and not line.startswith("%")
    ]
    tally = judge(swipl, cases, claims_on)
    assert tally.faults == []
    assert tally.counts["goals flounders"] == len(cases)


def test_a_lambda_that_swi_prolog_refuses_gives_no_witness(swipl):
    text = module_text("m", "t :- call(X/[Y]>>(Y = X), 1), freeze(_, true).")
    tally = judge(swipl, [Case("m", text, ["t"], {}, copies=True)], claims_on)
    assert (tally.faults, tally.counts["goals raises"]) == ([], 1)


@pytest.mark.parametrize(
    ("clauses", "outcome"),
    [
        ("t :- freeze(_, true).", "flounders"),
        ("t. t :- dif(_, a).", "flounders"),
        ("t :- when((nonvar(X) ; nonvar(_)), true), X = a.", "clean"),
        ("t. t :- throw(a).", "clean"),
        ("t :- freeze(X, fail), X = a.", "fails"),
        ("t :- freeze(_, true), atom_length(_, _).", "raises"),
        ("t :- t.", "endless"),
        ("t :- repeat.", "endless"),
        ("t :- catch((repeat, fail), _, true).", "endless"),
        ("t :- u(_, I), I = 1, freeze(_, true). u(P, I) :- I = 0, [I] = P.", "fails"),
        ("t :- catch((freeze(_, true), gensym(a, _), throw(a)), a, true).", "clean"),
        ("t :- call([_]>>(X = 1), a), freeze(X, true).", "flounders"),
        ("t :- X = 1, call([_]>>freeze(X, true), a).", "clean"),
        (":- use_module(library(yall)). t :- X = 1, maplist([_]>>freeze(X, true), [a]).", "flounders"),
    ],
)
def test_the_outcome_that_the_judge_reports(swipl, clauses, outcome):
    run = ("m", "t", INFERENCES)
    assert outcomes(swipl, {"m": module_text("m", clauses)}, [run]) == {run: outcome}

"""Verdicts on random programs, against SWI-Prolog. support/differential.py says how to run many more."""

from dataclasses import replace

import pytest
from support.differential import (
    INFERENCES,
    MIN_DECIDED,
    MIN_DECIDED_WITH_CONSTRAINTS,
    MIN_PROVED,
    Claim,
    claims_on,
    is_proved,
    judge,
    judge_seeds,
    starved_prover,
)
from support.random_programs import random_case
from support.residue import outcomes

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term


@pytest.fixture(scope="module")
def tally(swipl):
    return judge_seeds(swipl, range(25))


def proved_goals(case, goals, make_prover=Prover):
    prover = make_prover(load_text(case.text))
    terms = [read_term(goal) for goal in goals]
    return [is_proved(prover.prove(Question(term, case.module, term.span))) for term in terms]


def test_no_verdict_disagrees_and_every_witness_replays(tally):
    assert tally.faults == []


def test_nearly_every_goal_that_terminates_is_decided(tally):
    assert tally.decided >= MIN_DECIDED, tally.remarks


@pytest.mark.parametrize(
    ("part", "whole", "least"),
    [
        ("goals that terminate", "goals", 0.85),
        ("goals flounders", "goals", 0.2),
        ("goals clean", "goals", 0.2),
        ("goals fails", "goals", 0.05),
        ("goals safe by model", "goals", 0.2),
        ("modes safe by model", "modes", 0.15),
        ("modes with a call that flounders", "modes", 0.2),
        ("modes with a witness", "modes", 0.2),
    ],
)
def test_the_programs_give_every_outcome_its_share(tally, part, whole, least):
    assert tally.share(part, whole) >= least


def test_the_models_prove_most_clean_goals_where_nothing_is_copied(swipl):
    cases = [case for case in map(random_case, range(100)) if not case.copies]
    runs = [(case.module, goal, INFERENCES) for case in cases for goal in case.goals]
    found = outcomes(swipl, {case.module: case.text for case in cases}, runs)
    proved = []
    for case in cases:
        proved += proved_goals(case, [g for g in case.goals if found[case.module, g, INFERENCES] == "clean"])
    assert sum(proved) >= MIN_PROVED * len(proved) > 100


def test_verdicts_on_constraints_agree_and_nearly_every_goal_is_decided(swipl):
    tally = judge_seeds(swipl, range(8), constraints=True)
    assert tally.faults == []
    assert tally.decided >= MIN_DECIDED_WITH_CONSTRAINTS, tally.remarks
    assert min(tally.share("goals flounders", "goals"), tally.share("goals safe by model", "goals")) >= 0.15


@pytest.mark.parametrize("constraints", [False, True])
def test_no_goal_is_proved_by_a_wrong_idea_of_what_is_bound(swipl, constraints):
    tally = judge_seeds(swipl, range(6), constraints=constraints, guards=True, runs=False)
    assert tally.faults == []
    assert min(tally.share("goals flounders", "goals"), tally.share("goals safe by model", "goals")) >= 0.1


def test_the_tiny_budgets_lose_some_proofs_but_not_all():
    cases = [random_case(seed) for seed in range(3)]
    full = sum(sum(proved_goals(case, case.goals)) for case in cases)
    starved = sum(
        sum(proved_goals(case, case.goals, lambda program, seed=case.module: starved_prover(program, seed)))
        for case in cases
    )
    assert 0 < starved < full


@pytest.mark.parametrize(
    ("lie", "complaint"),
    [
        (lambda goal: Claim(goal, [goal], ["model"], None), "is safe by model, but"),
        (lambda goal: Claim(goal, [goal], [], goal), "is said to flounder"),
        (lambda goal: Claim(goal, [goal], [], "true"), "has the witness true, whose outcome is clean"),
    ],
)
def test_the_judge_catches_a_false_claim(swipl, lie, complaint):
    faults = judge(swipl, [random_case(0), random_case(1)], lambda case: map(lie, case.goals)).faults
    assert any(complaint in fault for fault in faults)


def test_the_programs_expose_an_analysis_that_hides_its_assumptions(swipl, monkeypatch):
    prove = Prover.prove
    monkeypatch.setattr(Prover, "prove", lambda *args: replace(prove(*args), assumptions=[]))
    cases = [case for case in map(random_case, range(12)) if case.copies]
    faults = judge(swipl, cases, lambda case: claims_on(case, runs=False)).faults
    assert any("is safe by model" in fault for fault in faults)

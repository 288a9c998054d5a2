"""`lint --confirm`: every kind of witness is replayed, and none is dropped in silence."""

import pytest
from support.replaying import CASES

from floundercheck import lint, query

pytestmark = pytest.mark.usefixtures("each_swipl")

FD = ":- use_module(library(clpfd)).\n"
SMALL = "small(X) :- freeze(X, X < 9).\n"
NEVER_WAITS = "goal_expansion(freeze(_, G), G).\n"


def findings(tmp_path, text):
    (tmp_path / "a.pl").write_text(text)
    return [(each.rule, each.message) for each in lint(str(tmp_path / "a.pl"), confirm=True).findings]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        (":- begin_tests(u).\ntest(a) :- freeze(_, true).\n:- end_tests(u).\n", "entry-flounders"),
        (SMALL + "go :- \\+ small(X), X = 1.\n", "dropped-goal"),
        (SMALL + "go :- ( small(X) -> true ; true ), X = 10.\n", "early-commit"),
        ("go :- freeze(X, _ is X + _), X = 1.\n", "early-wake"),
        (FD + "go :- X #> 0, label([X]).\n", "unbounded-label"),
        (FD + "go :- X in 1..2, print(X), label([X]).\n", "early-use"),
        (FD + "go :- shell(true), X in 1..2, Y in 1..2, label([X]), Y #> 0.\n", "pending-constraint"),
        (FD + "go :- X in 1..2, Y in 1..3, X #< Y, label([X]).\n", "pending-constraint"),
        (":- use_module(library(clpr)).\ngo :- {X = _Y * _Z}, X \\== 0.\n", "never-woken"),
    ],
)
def test_a_fault_is_confirmed(tmp_path, text, rule):
    ((found, message),) = findings(tmp_path, text)
    assert found == rule
    assert "not confirmed" not in message


def test_a_witness_that_swi_prolog_refutes_is_reported(tmp_path):
    ((rule, message),) = findings(tmp_path, NEVER_WAITS + "go :- freeze(_, true).\n")
    assert (rule, message) == (
        "unproved",
        "the witness go was not confirmed: no answer flounders in SWI-Prolog",
    )


def test_a_witness_that_cannot_be_replayed_stays_and_says_so(tmp_path):
    ((rule, message),) = findings(tmp_path, SMALL + "go :- maplist([X]>>(\\+ small(X)), [_]).\n")
    assert rule == "dropped-goal"
    assert "could not be replayed" in message


@pytest.mark.parametrize(
    ("goal", "confirm", "raises"),
    [("p(a)", False, True), ("p(1)", False, False), ("q", False, False), ("q", True, True)],
)
def test_a_safe_goal_that_can_only_raise_says_so(tmp_path, goal, confirm, raises):
    (tmp_path / "a.pl").write_text("p(X) :- _ is X + 1.\nq :- exists_directory('.'), p(a).\n")
    (result,) = query(str(tmp_path / "a.pl"), goals=goal, confirm=confirm)
    assert result.verdict == "safe"
    assert any("type_error(evaluable, a/0)" in remark for remark in result.remarks) == raises


def test_copied_constraints_that_are_not_returned_are_not_taken_for_refuted(tmp_path):
    ((rule, message),) = findings(tmp_path, FD + "go :- findall(X, X in 1..3, L), length(L, _).\n")
    assert rule == "pending-constraint" and "SWI-Prolog leaves domains" in message


def test_a_replay_that_cannot_see_constraints_withdraws_nothing(tmp_path):
    flags = "".join(
        f":- set_prolog_flag({flag}, true).\n" for flag in ("clpfd_goal_expansion", "optimise_clpfd")
    )
    ((rule, message),) = findings(tmp_path, f"{FD}{flags}go :- X #< Y, X = 1, print(done), _ = Y.\n")
    assert rule == "pending-constraint" and "the replay cannot see" in message


def test_a_script_is_not_proved_by_a_run_with_no_arguments():
    (result,) = query(str(CASES / "misleading" / "confirm_argv.pl"), goals="main", confirm=True)
    assert result.verdict == "unknown" and "the command line" in result.remarks[-1]

"""A flag that changes what a goal does stops its run, and leaves other goals alone."""

import pytest
from support.running import finish
from support.swi import run_swipl

PROGRAM = """
:- use_module(library(clpfd)).
both(X, Y) :- X = 1, Y = 2.
fact.
:- table digit/1.
digit(X) :- between(1, 9, X).
"""
JUDGE = "catch((p -> halt(3) ; halt(4)), error(_, _), halt(5))"


@pytest.mark.parametrize(
    ("setting", "goal"),
    [
        ("set_prolog_flag(clpfd_monotonic, true)", "_ #> 1"),
        ("set_prolog_flag(clpfd_monotonic, true)", "sum([1], #<, _)"),
        ("create_prolog_flag(clpfd_monotonic, true, [])", "_ #\\/ 1"),
        ("set_prolog_flag(optimise_unify, false)", "freeze(X, nonvar(Y)), both(X, Y)"),
        ("set_prolog_flag(float_underflow, error)", "X = 1.0e-160, _ is X * X"),
        ("set_prolog_flag(print_write_options, [])", "format(atom(A), '~p', ['A']), A \\== 'A'"),
        ("set_prolog_flag(protect_static_code, true)", "clause(fact, _)"),
        ("set_prolog_flag(determinism_error, silent)", "( $(fail) ; true )"),
        ("set_prolog_flag(max_answers_for_subgoal, 2)", "findall(X, digit(X), [_, _, _, _|_])"),
    ],
)
def test_a_run_gives_up_just_where_the_flag_bears(swipl, tmp_path, setting, goal):
    plain = f"{PROGRAM}p :- {goal}.\nq :- both(X, _), ?(Y) #> X, Y #< 3.\n"
    flagged = plain.replace("both(X, Y) :-", f":- {setting}.\nboth(X, Y) :-")
    statuses = set()
    for text in (plain, flagged):
        (tmp_path / "a.pl").write_text(text)
        statuses.add(run_swipl(swipl, [JUDGE], tmp_path / "a.pl").returncode)
    assert len(statuses) == 2
    assert finish(plain, "p")[0].has_ended
    assert not finish(flagged, "p")[0].has_ended
    assert finish(flagged, "q")[0].has_ended


@pytest.mark.parametrize("setting", ["clpz:monotonic.", ":- assertz(clpz:monotonic)."])
def test_clpz_has_a_fact_for_a_flag(setting):
    text = f":- use_module(library(clpz)).\n{setting}\n"
    assert "monotonic" in finish(text, "X #> 1")[0].stopped.message
    assert finish(text, "#X #= 1")[0].complete
    assert finish(text, "#<(1, 2, true)")[0].complete

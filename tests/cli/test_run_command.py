"""`floundercheck run`, with and without `--floundering`."""

import json

import pytest
from support.reverse import REVERSE
from support.swi import run_swipl

from floundercheck.cli.main import main


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(program, goal, *options):
        (tmp_path / "a.pl").write_text(program)
        status = main(["run", "a.pl", "--goal", goal, *options])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "json" in options else out + err

    return command


def instances(run, program, goal, *options):
    return run(program, goal, "--floundering", "--format", "json", *options)[1]


def test_a_clean_and_a_floundered_answer(run):
    assert run(REVERSE, "append(X, [a], [a|Z])") == (
        1,
        "append([], [a], [a])\n"
        "append([a|Xs], [a], [a|Z])  flounders\n"
        "  a.pl:3:31: append(Xs, [a], Z) waits for Xs or Z\n"
        "2 answers, 1 floundered. There are no more.\n",
    )


def test_json(run):
    _, result = run(REVERSE, "append(X, [a], [a|Z])", "--format", "json")
    assert (result["format_version"], result["complete"], result["stopped"]) == (1, True, None)
    assert [answer["pending"] for answer in result["answers"]] == [[], ["append(Xs, [a], Z)"]]
    assert [(place["line"], place["column"]) for place in result["answers"][1]["places"]] == [(3, 31)]


@pytest.mark.parametrize(
    ("program", "goal", "options", "answers", "reason", "words"),
    [
        (REVERSE, "reverse(X, [a|Y])", [], 10, "limit", "--limit"),
        (REVERSE, "reverse(X, [a|Y])", ["--limit", "3"], 3, "limit", "--limit"),
        ("p. p :- q. q :- q.", "p", ["--steps", "100"], 1, "steps", "100 steps"),
        ("p. p :- q.", "p", [], 1, "unmodelled", "q/0"),
        ("p. p :- throw(oops).", "p", [], 1, "exception", "oops"),
    ],
)
def test_it_says_why_a_search_ended_early(run, program, goal, options, answers, reason, words):
    status, result = run(program, goal, *options, "--format", "json")
    assert (status, len(result["answers"]), result["complete"]) == (0, answers, False)
    assert result["stopped"]["reason"] == reason
    assert words in run(program, goal, *options)[1].splitlines()[-1]


def test_no_limit(run):
    assert run("", "between(1, 30, X)", "--limit", "0")[1].endswith(
        "30 answers, none floundered. There are no more.\n"
    )


def test_a_fair_search_gets_past_an_endless_branch(run):
    program, options = "p(X) :- p(X). p(a).", ["--steps", "5000", "--limit", "1"]
    assert run(program, "p(X)", *options)[1].startswith("No answers found.")
    assert run(program, "p(X)", *options, "--fair")[1].startswith("p(a)\n")


@pytest.mark.parametrize(
    ("goal", "words"),
    [("revers(X, Y)", "did you mean reverse/2?"), ("X", "needs a call"), ("reverse(", "<goal>:1:")],
)
def test_a_bad_goal(run, goal, words):
    status, output = run(REVERSE, goal)
    assert status == 2
    assert words in output


def test_reverse_flounders_on_a_partial_list_and_a_variable(run):
    answers = instances(run, REVERSE, "reverse(X, Y)", "--limit", "3")["answers"]
    assert [(answer["goal"], answer["unbound"]) for answer in answers] == [
        ("reverse(X, Y)", ["X", "Y"]),
        ("reverse([X|Xs], Y)", ["Xs", "Y"]),
        ("reverse([X, X1|Xs], Y)", ["Xs", "Y"]),
    ]
    assert instances(run, REVERSE, "reverse(X, [a|Y])", "--steps", "5000")["answers"] == []


def test_the_text_tells_three_kinds_of_variable_apart(run):
    status, output = run("p(X, Y, _) :- when((nonvar(X) ; ground(Y)), true).", "p(A, B, C)", "--floundering")
    assert status == 1
    assert output.splitlines()[0] == "p(A, B, C)  flounders if A stays unbound and B stays non-ground"
    assert output.endswith("Other variables may be any terms.\n1 floundering instance. There are no more.\n")


def test_special_cases_of_an_earlier_instance_are_left_out(run):
    program = "p(X, _) :- freeze(X, true). p(X, a) :- freeze(X, true). p(_, Y) :- freeze(Y, true)."
    result = instances(run, program, "p(X, Y)")
    assert [answer["unbound"] for answer in result["answers"]] == [["X"], ["Y"]]
    assert result["complete"]


def test_an_effect_of_approximation_is_dropped_or_marked(run):
    program = """
        p(X) :- member(X, [1, 2]), ( X =:= 1 -> true ; freeze(_, true) ).
        q(X) :- \\+ X = _, freeze(_, true).
    """
    assert [(each["goal"], each["certain"]) for each in instances(run, program, "p(X)")["answers"]] == [
        ("p(2)", True)
    ]
    result = instances(run, program, "q(X)")
    assert [(each["goal"], each["certain"]) for each in result["answers"]] == [("q(X)", False)]
    assert "negation" in result["approximations"][0]["message"]


def test_a_copied_goal_is_found(run):
    answers = instances(run, "p(X, Y) :- freeze(X, true), copy_term(X, Y), X = a.", "p(X, Y)")["answers"]
    assert [answer["goal"] for answer in answers if answer["certain"]] == ["p(a, Y)"]


def test_instances_flounder_in_swi_prolog(run, swipl):
    program = """
        merge(Xs, Ys, Zs) :- when((nonvar(Xs) ; nonvar(Ys)), merged(Xs, Ys, Zs)).
        merged([], Ys, Ys).
        merged([X|Xs], Ys, [X|Zs]) :- when(ground(X), true), merge(Ys, Xs, Zs).
    """
    goals = [answer["goal"] for answer in instances(run, program, "merge(A, B, C)")["answers"]]
    assert len(goals) == 10
    replay = (
        "copy_term(G, Before), call_residue_vars(G, Vs), copy_term(Vs-G, _-After, [_|_]), After =@= Before"
    )
    assert run_swipl(swipl, [f"G = {goal}, {replay}" for goal in goals], "a.pl").returncode == 0


ORDER = """\
:- use_module(library(clpfd)).
ordered(X, Y) :- [X, Y] ins 1..3, X #< Y, Y #\\= 9.
ages(X, Y) :- [X, Y] ins 1..30, X + Y #= 30, X #= Y + 6.
"""


def test_constraints_are_shown_as_a_top_level_would(run):
    status, text = run(ORDER, "ordered(A, B)")
    assert status == 1
    assert text.splitlines()[:4] == [
        "ordered(A, B)  flounders",
        "  A in 1..2, B in 2..3, A #< B",
        "  a.pl:2:18: [A, B] ins 1..3 waits for A or B",
        "  a.pl:2:35: A #< B waits for A or B",
    ]
    (answer,) = run(ORDER, "zcompare(O, A, 1), A #> -2", "--format", "json")[1]["answers"]
    assert (answer["residue"], answer["doubt"]) == (["A in -1..sup", "zcompare(O, A, 1)"], None)


def test_an_answer_that_a_stronger_solver_might_finish_only_may_flounder(run):
    lines = run(ORDER, "ages(A, B)")[1].splitlines()
    assert lines[0] == "ages(A, B)  may flounder" and "exactly one solution" in lines[-2]

"""`put_attr/3` and its kin run as in SWI-Prolog, and an attribute is not by itself a goal left waiting."""

import random
from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck import lint, query
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import variant_key

PROGRAM = Path(__file__).with_name("attributes.pl")
STEPS = [
    *["one_of({x}, [1, 2])", "one_of({x}, [2, 3])", "put_attr({x}, logged, Log-{n})"] * 2,
    *["{x} = {y}", "{x} = 2", "{x}-{y} = 1-2", "both({x}, {y})"] * 2,
    *[
        "put_attr({x}, later, add(Log, {n}))",
        "freeze({x}, add(Log, {n}))",
        "when(nonvar({x}), add(Log, {n}))",
    ],
    *["del_attr({x}, logged)", "del_attrs({x})", "copy_term({x}, {y})", "copy_term_nat({x}, {y})"],
    *["findall({x}, true, [{y}])", "catch(throw(f({x})), f({y}), true)", "\\+ {x} = 3", "{x} \\= 1"],
    *["(get_attr({x}, attributes, Set{n}) -> true ; true)", "(attvar({x}) -> add(Log, {n}) ; true)"],
    *[
        "(get_attrs({x}, All{n}) -> put_attrs(New{n}, All{n}), New{n} = 2 ; true)",
        "term_attvars({x}, Vars{n})",
    ],
    *["copy_term({x}-{y}, Copy{n}, Goals{n})", "call_residue_vars(one_of(_, [1]), Left{n})"],
]
JUDGE = (
    "repeat, read(G), ( G == end_of_file -> ! ; "
    "catch((G -> copy_term_nat(G, R) ; R = false), _, R = error), write_canonical(R), nl, fail )"
)


def random_goal(rng):
    steps = (rng.choice(STEPS) for _ in range(rng.randint(2, 5)))
    return ", ".join(
        step.format(n=n, **dict(zip("xy", rng.sample("XYZ", 2), strict=True))) for n, step in enumerate(steps)
    )


def test_first_answers_are_those_of_swi_prolog(swipl):
    rng = random.Random(1)
    goals = [random_goal(rng) for _ in range(600)]
    judged = run_swipl(swipl, [JUDGE], PROGRAM, stdin="".join(f"{goal}.\n" for goal in goals)).stdout
    interpreter, compared = Interpreter(load([str(PROGRAM)])), 0
    for goal, line in zip(goals, judged.replace("|: ", "").splitlines(), strict=True):
        run = interpreter.run(read_term(goal), "user", steps=10_000)
        answer = next(iter(run), None)
        if answer or not run.stopped:
            ours = answer.goal if answer else read_term("false" if run.exception is None else "error")
            assert variant_key(ours) == variant_key(read_term(line)), goal
            compared += 1
    assert compared > 0.9 * len(goals)


HOOKS = """
attr_unify_hook(waits, _) :- freeze(_, true).
attr_unify_hook(binds(Y), _) :- Y = 1.
attr_unify_hook(nothing, _).
"""


@pytest.mark.parametrize(
    ("body", "verdict", "assumed"),
    [
        ("put_attr(X, user, nothing), X = 1", "safe", False),
        ("put_attr(_, user, nothing)", "safe", True),
        ("put_attr(X, user, waits), X = 1", "flounders", False),
        ("put_attr(X, user, binds(Y)), X = 1, ( var(Y) -> true ; freeze(_, true) )", "flounders", False),
        ("freeze(Y, true), put_attr(X, user, binds(Y)), X = 1", "safe", False),
        ("shell(true), put_attr(X, user, waits), X = 1", "safe", True),
    ],
)
def test_verdicts_follow_the_hook_or_assume_it(tmp_path, body, verdict, assumed):
    (tmp_path / "a.pl").write_text(f"{HOOKS}p :- {body}.\n")
    (result,) = query(str(tmp_path / "a.pl"), goals="p")
    assert (result.verdict, bool(result.assumptions)) == (verdict, assumed)


def test_a_mode_is_searched_for_a_delay_that_only_a_hook_reaches(tmp_path):
    (tmp_path / "a.pl").write_text(f"{HOOKS}p(V) :- put_attr(X, user, waits), X = V.\n")
    assert query(str(tmp_path / "a.pl"), modes="p(+)")[0].verdict == "flounders"


@pytest.mark.parametrize("confirm", [False, True])
def test_an_attribute_that_is_left_is_no_finding(tmp_path, swipl, confirm):
    (tmp_path / "a.pl").write_text(f"{PROGRAM.read_text()}:- one_of(_, [a, b]), shell(true).\n")
    assert lint(str(tmp_path / "a.pl"), confirm=confirm).findings == ()

"""Tabled predicates and `setup_call_cleanup/3`, against SWI-Prolog."""

import pytest
from support.running import finish
from support.swi import run_swipl

from floundercheck.syntax.writer import write_term

PROGRAM = """
:- use_module(library(clpfd)).
:- dynamic seen/1.
:- table fib/2, twice/1, waits/1, left/1, counted/0, ranked(+, min, max, -, last).
fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.
twice(a). twice(a).
waits(X) :- freeze(X, true).
left(X) :- left(X).
ranked(a, 2, 2, 2, 2). ranked(a, 1, 1, 1, 1). ranked(a, 3, 3, 3, 3). ranked(b, 7, 7, 7, 7).
counted :- log(ran).

log(X) :- assertz(seen(X)).
guarded(Goal) :- setup_call_cleanup(log(setup), Goal, log(cleanup)).
two(1). two(2).
logged(Goal, Log) :-
    retractall(seen(_)),
    ( catch(Goal, Ball, caught(Ball)), log(exit), fail ; findall(X, seen(X), Log) ).
caught(Ball) :- ( Ball = error(Error, _) -> Error =.. [Name|_], log(Name) ; log(Ball) ).
"""
GOALS = [
    "fib(40, F), log(F)",
    "twice(X), log(X)",
    "ranked(a, W, X, Y, Z), log([W, X, Y, Z])",
    "counted, counted, abolish_all_tables, counted",
    "guarded(true)",
    "guarded(fail)",
    "guarded(throw(ball))",
    "guarded(two(_))",
    "guarded(two(_)), log(before), !, log(after)",
    "guarded(two(_)), throw(later)",
    "(guarded(two(_)) -> log(then) ; log(else))",
    "(\\+ guarded(two(_)) ; log(other))",
    "once(guarded(setup_call_cleanup(true, two(_), log(inner))))",
    "setup_call_cleanup(fail, true, log(cleanup))",
    "setup_call_cleanup(two(X), log(X), fail)",
    "setup_call_cleanup(true, true, _)",
    "call_cleanup(two(X), log(done)), log(X)",
]


def test_things_happen_in_the_same_order(swipl, tmp_path):
    (tmp_path / "program.pl").write_text(PROGRAM)
    real = run_swipl(swipl, [f"logged(({goal}), L), print(L), nl" for goal in GOALS], tmp_path / "program.pl")
    own = [finish(PROGRAM, f"logged(({goal}), L)")[1][0].goal.args[1] for goal in GOALS]
    assert dict(zip(GOALS, (write_term(log).replace(" ", "") for log in own), strict=True)) == dict(
        zip(GOALS, real.stdout.split(), strict=True)
    )


@pytest.mark.parametrize(
    ("goal", "reason"), [("left(_)", "repeats a call"), ("call_cleanup(two(_), Det = true), !", "indexing")]
)
def test_a_run_stops_where_it_would_have_to_guess(goal, reason):
    run, answers = finish(PROGRAM, goal)
    assert not answers and reason in run.stopped.message


@pytest.mark.parametrize("goal", ["freeze(X, true), twice(X)", "X in 1..3, fib(X, _)", "waits(_)"])
def test_tabling_refuses_attributes(swipl, tmp_path, goal):
    (tmp_path / "program.pl").write_text(PROGRAM)
    real = run_swipl(
        swipl, [f"catch(({goal}), error(type_error(T, _), _), print(T))"], tmp_path / "program.pl"
    )
    run, _ = finish(PROGRAM, goal)
    assert run.exception.args[0].args[0].name == real.stdout == "free_of_attvar" and run.doubt is None

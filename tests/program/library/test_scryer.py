"""The Scryer dialect and its table of built-ins, judged by Scryer Prolog."""

from pathlib import Path

import pytest
from support.judges import our_outcome, their_outcomes

from floundercheck.program.load.loader import load_text

LIBRARIES = "between charsio dcgs debug dif error format freeze iso_ext lambda lists reif si when"
PROGRAM = "".join(f":- use_module(library({name})).\n" for name in LIBRARIES.split())
PROGRAM += ':- dynamic(stored/1).\ngreeting(Name) --> "hello ", seq(Name).\n'
GOALS = Path(__file__).with_name("scryer_goals.txt").read_text().splitlines()


def test_runs_agree_with_scryer(scryer):
    program = load_text(PROGRAM)
    assert (program.dialect.name, program.diagnostics) == ("scryer", [])
    assert {goal: our_outcome(program, goal) for goal in GOALS} == their_outcomes(scryer, PROGRAM, GOALS)


@pytest.mark.parametrize(
    "goal",
    [
        "functor([a], _, _)",
        "functor(_, '.', 2)",
        "_ =.. ['.', a, []]",
        "atom_length([], _)",
        "numlist(_, _, [1])",
    ],
)
def test_a_run_gives_up_where_scryer_is_not_like_swi_prolog(goal):
    assert our_outcome(load_text(PROGRAM), goal).reason == "unmodelled"

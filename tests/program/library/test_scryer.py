"""The Scryer dialect and its table of built-ins, judged by Scryer Prolog."""

from pathlib import Path

import pytest
from support.judges import our_outcome, their_outcomes

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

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
        "atom_length(12, _)",
        "numlist(_, _, [1])",
    ],
)
def test_a_run_gives_up_where_scryer_is_not_like_swi_prolog(goal):
    assert our_outcome(load_text(PROGRAM), goal).reason == "unmodelled"


def test_what_only_a_row_says_to_be_ground_is_so_in_scryer(scryer):
    text = PROGRAM + "".join(
        f":- use_module(library({name})).\n" for name in ("arithmetic", "crypto", "files")
    )
    curve = "crypto_name_curve(secp256k1, C), crypto_curve_generator(C, G)"
    calls = [
        *("hex_bytes([A, B], [1]), X = A-B", 'hex_bytes("01", X)', "crypto_n_random_bytes(2, X)"),
        *('crypto_data_hash("a", X, [algorithm(_)])', f"{curve}, crypto_curve_scalar_mult(C, 2, G, X)"),
        *("msb(5, X)", "lsb(6, X)", "popcount(5, X)", "lcm(2, 3, X)", "expmod(2, 3, 5, X)"),
        *('path_segments("a/b", X)', 'path_segments(X, ["a", "b"])'),
        "crypto_curve_order(_, X)",
    ]
    goals = [f"{call}, when(ground(X), true)" for call in calls]
    program = load_text(text)
    proofs = (
        Prover(program).prove(Question(read_term(goal, program.syntax("user")), "user")) for goal in goals
    )
    theirs = [each.status == "true" and not each.flounders for each in scryer.run(text, goals)]
    assert [proof.safe for proof in proofs] == theirs == [True] * 12 + [False]

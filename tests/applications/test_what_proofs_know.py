"""What the models know of the results of declarations and everyday libraries, with no run."""

import pytest

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

DECLARATIONS = """
:- use_module(library(record)).
:- use_module(library(settings)).
:- use_module(library(persistency)).
:- record point(x:integer = 0, y).
:- setting(size, integer, 3, "Ground").
:- setting(anything, any, _, "Perhaps not").
:- persistent seen(what:atom).
"""


@pytest.mark.parametrize(
    ("body", "is_ground"),
    [
        ("read(X), must_be(integer, X)", True),
        ("read(X), must_be(list(number), X)", True),
        ("read(X), must_be(oneof([a, b]), X)", True),
        ("read(X), must_be(list, X)", False),
        ("read(X), must_be(dict, X)", False),
        ("option(size(X), [size(1)], 2)", True),
        ("option(size(X), [size(1)], _)", False),
        ("select_option(size(X), [colour(red)], _, 2)", True),
        ("setting(size, X)", True),
        ("setting(anything, X)", False),
        ("point_x(point(1, _), X)", True),
        ("default_point(P), point_y(P, X)", False),
        ("read(X), set_x_of_point(X, point(1, 2), _)", True),
        ("read(X), assert_seen(X)", True),
        ("D = t{a: 1}, X = D.put(b, 2).get(b)", True),
        ("D = t{a: 1}, X = D.get(b, _)", False),
        ("_{a: X} :< t{a: 1, b: 2}", True),
    ],
)
def test_whether_a_result_is_known_to_be_ground(body, is_ground):
    program = load_text(f"{DECLARATIONS}\nmain :- {body}, when(ground(X), true).")
    proof = Prover(program, None).prove(Question(read_term("main"), "user", None))
    assert (proof.safe and not proof.assumptions) == is_ground


def test_a_directive_calls_the_program_s_own_predicate_of_that_name():
    program = load_text("record(_).\n:- record(point(x)).\n")
    assert (len(program.directives), program.generated) == (1, {})


def test_a_malformed_declaration_is_reported_with_its_place():
    (problem,) = load_text(":- use_module(library(record)).\n:- record point(3).\n").diagnostics
    assert (problem.place.line, "the name of a field" in problem.message) == (2, True)

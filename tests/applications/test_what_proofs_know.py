"""What the models know of the results of declarations and everyday libraries, with no run."""

import pytest
from support.loading import load_files, swi_lines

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


@pytest.mark.parametrize(
    ("declaration", "cause"),
    [("record point(3)", "the name of a field"), ("persistent atom(x)", "atom/1 is built in")],
)
def test_a_malformed_declaration_is_reported_with_its_place(declaration, cause):
    text = f":- use_module([library(record), library(persistency)]).\n:- {declaration}.\n"
    (problem,) = load_text(text).diagnostics
    assert (problem.place.line, cause in problem.message) == (2, True)


def test_an_access_may_be_evaluated_inside_a_delay_that_a_directive_has_autoloaded(swipl, tmp_path):
    program = load_files(tmp_path, {"a": ":- when(nonvar(a), true).\nmain :- when(nonvar(D), _ = D.a).\n"})
    assert swi_lines(swipl, tmp_path / "a.pl", "call_residue_vars(main, [_]), writeln(waits)") == ["waits"]
    assert not Prover(program, None).prove(Question(read_term("main"), "user", None)).safe

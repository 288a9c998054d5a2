"""The constraint libraries of other Prologs. The answers are those that their manuals predict."""

import pytest
from support.running import finish

from floundercheck.syntax.writer import write_term

HEADERS = {
    "scryer": ":- use_module(library(clpz)).",
    "sicstus": ":- use_module(library(clpfd)).",
    "eclipse": ":- lib(ic).",
}


def run(dialect, body):
    return finish(f"{HEADERS[dialect]}\np(X) :- {body}.", "p(X)", dialect=dialect)


@pytest.mark.parametrize(
    ("dialect", "body", "expected"),
    [
        ("scryer", "#X #= #Y + 1, Y = 2", "3"),
        ("scryer", "#X #= sign(-7) + 6 / 2", "2"),
        ("scryer", "Y in 1..2, #<(Y, 2, T), X = Y-T", "2-false 1-true"),
        ("scryer", "#=(3, 3, X)", "true"),
        ("scryer", "clpz_t(1 #> 2 #\\/ 2 #> 1, X)", "true"),
        ("scryer", "nvalue(X, [1, 2, 1])", "2"),
        ("sicstus", "domain([X, Y], 1, 3), X #< Y #<=> 1, Y #= 3, labeling([first_fail, down], [X])", "2 1"),
        ("sicstus", "X in {1, 4, 9} /\\ (2..9), Y #= X / 2, labeling([maximize(Y)], [X])", "9"),
        ("sicstus", "count(1, [1, Y, 1], #=, X), Y in 0..1, indomain(Y)", "2 3"),
        ("sicstus", "minimum(A, [3, 1, 2]), maximum(B, [3, 1, 2]), X = A-B", "1-3"),
        ("sicstus", "assignment([2, 3, 1], [A, B, C]), X = f(A, B, C)", "f(3,1,2)"),
        ("sicstus", "table([[1, X]], [[1, 5], [2, 6]]), all_different([X, 6], [])", "5"),
        ("eclipse", "[X, Y] :: 1..3, X #> Y, alldifferent([X, 3]), labeling([X, Y])", "2"),
        ("eclipse", "X :: [1, 4..5], search([X], 0, input_order, indomain_max, complete, [])", "5 4 1"),
        ("eclipse", "A = [](_, _), A :: 1..2, A[1] #< A[2], X #= sum([A[1], A[2]])", "3"),
        ("eclipse", "X :: 0..3, (X #> 1) + (X #< 3) #= 2, indomain(X)", "2"),
        ("eclipse", "X :: 0..3, X #= 0 or neg X #< 3, indomain(X)", "0 3"),
        ("eclipse", "#<(1, 2, B), maxlist([4, 7], M), occurrences(1, [1, 1], N), X = f(B, M, N)", "f(1,7,2)"),
        (
            "eclipse",
            "Y :: 2..5, get_bounds(Y, L, H), get_domain_size(Y, S), X = f(L, H, S), Y = 2",
            "f(2,5,4)",
        ),
    ],
)
def test_answers(dialect, body, expected):
    finished, answers = run(dialect, body)
    assert [write_term(each.goal.args[0]).replace(" ", "") for each in answers] == expected.split(), (
        finished.stopped
    )
    assert not any(each.pending for each in answers)


@pytest.mark.parametrize(
    ("dialect", "body"), [("scryer", "X in 1..3"), ("sicstus", "domain([X], 1, 3)"), ("eclipse", "X :: 1..3")]
)
def test_a_constraint_is_left_as_it_was_written(dialect, body):
    _, (answer,) = run(dialect, body)
    assert answer.doubt is None and [each.span.text for each in answer.pending] == [body]
    assert answer.pending[0].goal.name in body


@pytest.mark.parametrize(
    ("dialect", "body"),
    [
        ("sicstus", "X in 1..3, X #> 2"),
        ("sicstus", "X in a..b"),
        ("eclipse", "X :: 0.5..1.5"),
        ("eclipse", "X $> 1"),
    ],
)
def test_no_search_is_complete_that_rests_on_a_solver_which_no_test_runs(dialect, body):
    finished, _ = run(dialect, body)
    assert finished.stopped.reason == "unmodelled" and finished.exception is None

"""A command that could not do its job ends in status 2, with a message."""

import io

import pytest

PROGRAM = """\
walk([]) :- freeze(_, true).
walk([_|T]) :- walk(T).
long :- numlist(1, 1500, L), walk(L).
loop :- loop.
opens :- open(f, read, _), walk([]).
raises :- throw(oops).
fails :- fail."""


@pytest.mark.parametrize("form", ["text", "json"])
@pytest.mark.parametrize(
    ("command", "goal"),
    [
        *(("run", goal) for goal in ("loop", "opens", "raises", "fails")),
        ("debug", "opens"),
        ("debug", "fails"),
    ],
)
def test_a_search_that_ends_early_with_nothing(project, command, goal, form):
    result = project.write({"a.pl": PROGRAM}).run(
        command, "a.pl", "--goal", goal, "--steps", "99", "--format", form
    )
    assert (result.status, "ended early" in result.err) == ((0, False) if goal == "fails" else (2, True))


def test_debug_does_not_pass_a_goal_that_is_too_large_for_it(project, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("e\n" * 50))
    assert project.write({"a.pl": PROGRAM}).run("debug", "a.pl", "--goal", "long").status != 0


def test_a_call_that_was_cut_short_is_run_again_with_more_steps(project):
    text = """
        count(0).
        count(N) :- N > 0, M is N - 1, count(M).
        late(X) :- count(400), ( X == 1 -> freeze(_, true) ; true ).
    """
    (entry, *_) = project.lint_text(text, "--show-entries").json["entries"]
    assert (entry["entry"], entry["verdict"]) == ("late(+)", "refuted")


def test_a_guess_that_only_hands_on_constraints_with_one_solution_is_no_entry(project):
    text = ":- use_module(library(clpfd)).\npair([X, Y]) :- [X, Y] ins 0..9, X + Y #= 7, X - Y #= 1."
    entries = project.lint_text(f"{text}\n% ?- pair(P), label(P).", "--show-entries").json["entries"]
    assert {each["verdict"] for each in entries} == {"proved"} and len(entries) == 2

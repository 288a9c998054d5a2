"""Goals that flounder in ways that are easy to overlook."""

import re
from pathlib import Path

import pytest

CASES = {
    path.stem: path.read_text(encoding="utf-8")
    for path in sorted((Path(__file__).parents[1] / "cases" / "verdicts").glob("*.pl"))
}
FLOUNDERING = [name for name, text in CASES.items() if "% Is: flounders" in text]


@pytest.mark.parametrize("name", FLOUNDERING)
def test_it_is_never_safe_without_an_assumption(project, name):
    goal = re.search("^% Goal: (.*)", CASES[name], re.MULTILINE)[1]
    entries = project.lint_text(CASES[name], "--goal", goal).json["entries"]
    (result,) = project.run("query", "a.pl", "--goal", goal, "--format", "json").json["results"]
    assert entries and all(each["verdict"] != "proved" or each["assumptions"] for each in entries)
    assert result["verdict"] != "safe" or result["assumptions"]


@pytest.mark.parametrize("name", ["computed_name", "escaped_name", "stored_closure"])
def test_lint_reports_it_with_no_flags(project, name):
    assert project.lint_text(CASES[name]).graded == [("never-woken", "error")]


def test_a_mode_is_run_if_a_computed_goal_may_hide_its_delay(project):
    text = "handler(wait).\nwait(_) :- freeze(_, true).\nrun(X) :- handler(H), call(H, X)."
    assert project.lint_text(text).graded == [("never-woken", "error")]

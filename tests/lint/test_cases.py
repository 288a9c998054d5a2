"""The faults that Prolog users meet, and their mended twins."""

import re
import subprocess
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases" / "faults"
FAULTY = sorted(path.stem for path in CASES.glob("*.pl") if not path.stem.endswith("_fixed"))
FIXED = sorted(path.stem for path in CASES.glob("*_fixed.pl"))
NEEDS_SOLVER = "left_out_of_labeling"
# The others are safe on ground arguments, so only an entry can show that they are at fault.
FOUND_UNAIDED = {
    "assert_strips_goal": "dropped-goal",
    "dif_on_local_variable": "pending-constraint",
    "findall_drops_test": "dropped-goal",
    "if_then_else_commits": "early-commit",
    "lambda_copies_trigger": "never-woken",
    "lazy_list_intended": "never-woken",
    "misspelt_trigger": "never-woken",
    "stream_never_closed": "never-woken",
}


def read(name):
    text = (CASES / f"{name}.pl").read_text(encoding="utf-8")
    return text, re.search("^% Entry: (.*)", text, re.MULTILINE)[1]


def points_at_cause(finding, text):
    lines = text.splitlines()
    return any("<- here" in lines[place["line"] - 1] for place in (finding, *finding["related"]))


@pytest.mark.parametrize("name", FAULTY)
def test_one_finding_points_at_the_cause(project, name):
    text, entry = read(name)
    (finding,) = project.lint_text(text, "--goal", entry).json["findings"]
    assert finding["severity"] == "error"
    assert points_at_cause(finding, text)


def test_a_real_prolog_shows_the_constraint(project, swipl):
    text, entry = read(NEEDS_SOLVER)
    (finding,) = project.lint_text(text, "--goal", entry, "--confirm").json["findings"]
    assert finding["severity"] == "error" and points_at_cause(finding, text)


@pytest.mark.parametrize("name", FIXED)
def test_a_mended_twin_is_clean(project, name):
    text, entry = read(name)
    assert project.lint_text(text).found == []
    assert project.lint_text(text, "--goal", entry).found == []


@pytest.mark.parametrize(("name", "rule"), FOUND_UNAIDED.items())
def test_found_with_no_entry(project, name, rule):
    text, _ = read(name)
    (finding,) = project.lint_text(text).json["findings"]
    assert finding["rule"] == rule and points_at_cause(finding, text)


@pytest.mark.parametrize("name", [name for name, rule in FOUND_UNAIDED.items() if rule == "never-woken"])
def test_the_witness_replays(project, swipl, name):
    goal = project.lint_text(read(name)[0]).json["findings"][0]["witness"]["goal"]
    replay = f"ground({goal}), call_residue_vars({goal}, Vs), copy_term(Vs, _, [_|_])"
    command = [swipl, "-q", "-g", replay, "-t", "halt", "a.pl"]
    assert subprocess.run(command, capture_output=True, timeout=30).returncode == 0


def test_one_comment_silences_the_lazy_list(project):
    text, entry = read("lazy_list_intended")
    result = project.lint_text(
        text.replace("<- here", "floundercheck: allow entry-flounders"), "--goal", entry
    )
    assert (result.status, result.found, result.json["summary"]["allowed"]) == (0, [], 1)


def test_nothing_in_the_file_is_run(project):
    result = project.lint_text(
        ":- open(written, write, S), write(S, x), close(S).\n"
        ":- shell('touch started').\n"
        ":- initialization(main, main).\n"
        ":- if(shell('touch tested')).\n:- endif.\n"
        "term_expansion(_, _) :- tell(expanded), told, fail.\n"
        "main :- freeze(X, tell(woken)), X = 1, process_create(path(touch), [made], []), freeze(_, true).",
        "--strict",
    )
    assert result.json["summary"]["files"] == 1
    assert [path.name for path in project.root.iterdir()] == ["a.pl"]

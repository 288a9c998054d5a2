"""Goals and modes whose verdicts are easy to get wrong. Each file says which it `Is`."""

import re
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "cases"


def read(folder):
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted((FOLDER / folder).glob("*.pl"))}


DECIDED, HARD = read("verdicts"), read("wrong")


def header(text):
    return dict(re.findall(r"^% (\w+): (.*)", text, re.MULTILINE))


def verdicts(project, text):
    """What `query` and `lint` say of the case, each as "safe", "assumed", "flounders" or "unknown"."""
    fields = header(text)
    flags = [f"--{key.lower()}={fields[key]}" for key in ("Goal", "Mode", "Dialect") if key in fields]
    entries = project.lint_text(text, *flags).json["entries"]
    (result,) = project.run("query", "a.pl", *flags, "--format", "json").json["results"]
    assert entries
    kinds = {"proved": "safe", "refuted": "flounders"}
    found = [(kinds.get(each["verdict"], each["verdict"]), each) for each in (result, *entries)]
    return ["assumed" if kind == "safe" and each["assumptions"] else kind for kind, each in found]


@pytest.mark.parametrize("name", DECIDED)
def test_a_safe_case_is_proved_and_no_other_is(project, name):
    found = verdicts(project, DECIDED[name])
    if header(DECIDED[name])["Is"] == "safe":
        assert set(found) == {"safe"}
    else:
        assert "safe" not in found


@pytest.mark.parametrize("name", HARD)
def test_a_hard_case_never_gets_the_opposite_verdict(project, name):
    opposite = {"safe": "flounders", "flounders": "safe"}[header(HARD[name])["Is"]]
    assert opposite not in verdicts(project, HARD[name])


@pytest.mark.parametrize("name", ["computed_name", "escaped_name", "stored_closure"])
def test_lint_reports_it_with_no_flags(project, name):
    assert project.lint_text(DECIDED[name]).graded == [("never-woken", "error")]


def test_a_mode_is_run_if_a_computed_goal_may_hide_its_delay(project):
    text = "handler(wait).\nwait(_) :- freeze(_, true).\nrun(X) :- handler(H), call(H, X)."
    assert project.lint_text(text).graded == [("never-woken", "error")]


@pytest.mark.parametrize(
    "library",
    [
        "install :- assertz((user:q :- freeze(_, true))).",
        "install :- step(G), G. step(assertz((user:q :- freeze(_, true)))).",
        "install. :- assertz((user:q :- freeze(_, true))).",
    ],
)
def test_a_delay_that_a_library_asserts_is_seen(project, library):
    program = ":- use_module(library(own)). :- dynamic q/0. :- install."
    project.write({"libs/own.pl": f":- module(own, [install/0]).\n{library}", "a.pl": program})
    assert project.run("query", "a.pl", "--goal", "q", "--library", "libs").status == 1


def test_an_import_wins_over_an_earlier_autoload(project):
    project.write(
        {
            "a.pl": ":- autoload(clean).\n:- use_module(stuck).",
            "clean.pl": ":- module(clean, [q/0]).\nq.",
            "stuck.pl": ":- module(stuck, [q/0]).\nq :- freeze(_, true).",
        }
    )
    (result,) = project.run("query", "a.pl", "--goal", "q", "--format", "json").json["results"]
    assert result["verdict"] == "flounders"


def test_the_facts_of_a_dynamic_predicate_in_two_files_need_not_add_up(project):
    """SWI-Prolog drops those of the first file, so that this flounders."""
    program = ":- dynamic q/1.\nq(1).\n:- consult(b).\np :- ( q(1) -> true ; freeze(_, true) )."
    project.write({"a.pl": program, "b.pl": ":- dynamic q/1.\nq(2)."})
    (result,) = project.run("query", "a.pl", "--goal", "p", "--format", "json").json["results"]
    assert result["verdict"] != "safe"

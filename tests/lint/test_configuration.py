"""The configuration and the baseline."""

import shutil
from pathlib import Path

import pytest

from floundercheck.lint.project.exclusion import Exclusion

STORED = Path(__file__).parent / "stored"
STUCK = "stuck :- freeze(_, true)."
WAITS = "wait(X) :- freeze(X, true)."


def test_the_stored_formats_of_the_first_release(project):
    shutil.copytree(STORED, project.root, dirs_exist_ok=True)
    project.write(
        {
            "src/numbers.pl": "twice(X, Y) :- freeze(Y, Y is 2 * X).\nhalf(X, Y) :- freeze(X, Y is X // 2).",
            "numbers.model": "twice_f(X, Y) = X in v.",
            "src/old.pl": f"{STUCK}\n:- ensure_loaded(gone).\napart :- dif(_, a).",
            "src/a/b/generated_1.pl": STUCK,
            "vendor/theirs.pl": STUCK,
        }
    )
    result = project.lint()
    assert sorted(result.found) == [
        ("src/numbers.pl", 1, "entry-flounders"),
        ("src/numbers.pl", 1, "model-violated"),
        ("src/numbers.pl", 2, "entry-flounders"),
        ("src/old.pl", 3, "pending-constraint"),
    ]
    assert {severity for _, severity in result.graded} == {"error"}


def test_the_nearest_configuration_is_used(project, monkeypatch):
    project.write(
        {
            "pyproject.toml": '[tool.floundercheck]\nentries = ["wait(-)"]',
            "src/pyproject.toml": "[tool.other]",
            "src/a.pl": WAITS,
            "other.toml": "",
        }
    )
    assert (
        project.lint("src", "--config", "other.toml").found == project.lint("src", "--isolated").found == []
    )
    monkeypatch.chdir("src")
    assert project.lint("a.pl").found == [("a.pl", 1, "entry-flounders")]


def test_a_configured_entry_must_fit_some_part_of_the_project(project):
    project.write({"floundercheck.toml": 'entries = ["wait(X)"]', "a.pl": WAITS, "b.pl": "b."})
    assert project.lint("b.pl").status == 0
    result = project.write({"floundercheck.toml": 'entries = ["wiat(X)"]'}).lint("a.pl")
    assert result.status == 2 and "floundercheck.toml" in result.err and "did you mean wait/1" in result.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("strict = true\nentrys = []", ":2:1: error: unknown key `entrys`; did you mean entries?"),
        ("confirm = true", "only the flag --confirm"),
        ('[[models]]\nfiles = ["a.pl"]\nmodel = "m"\nconfirm = true', "only the flag --confirm"),
        ('[rules]\nnever-waken = "off"', "did you mean never-woken?"),
        ('[rules]\nnever-woken = "fatal"', "must be one of error, warning, off"),
        ('exclude = "a"', "must be a list"),
        ("entries = [1]", "must be a string"),
        ("steps = true", "must be a whole number"),
        ("steps = -1", "0 or more"),
        ('dialect = "lisp"', "must be one of"),
        ('[[models]]\nmodel = "m"', "needs `files` and `model`"),
        ("strict = = 1", ":1:10: error: not valid TOML"),
        ('libraries = ["absent"]', "no such library directory"),
        ('baseline = "absent.json"', "--write-baseline"),
    ],
)
def test_a_bad_configuration_is_refused(project, text, message):
    result = project.write({"floundercheck.toml": text, "a.pl": ":- tell(ran), told."}).lint()
    assert result.status == 2 and message in result.err
    assert not (project.root / "ran").exists()


@pytest.mark.parametrize(
    ("pattern", "covered", "spared"),
    [
        ("old", "src/old/a.pl", "src/older/a.pl"),
        ("*_test.pl", "src/a_test.pl", "src/a.pl"),
        ("src/*.pl", "src/a.pl", "src/deep/a.pl"),
        ("./gen/", "gen/a.pl", "src/gen/a.pl"),
        ("src/**/x.pl", "src/x.pl", "lib/x.pl"),
    ],
)
def test_exclusion(pattern, covered, spared):
    assert Exclusion(pattern, ".").covers(covered) and not Exclusion(pattern, ".").covers(spared)


def test_a_baseline_excuses_old_findings_wherever_they_move(project):
    project.write({"a.pl": STUCK, "b.pl": STUCK})
    assert project.lint(".", "--write-baseline", "known.json").status == 0
    project.write({"a.pl": "new :- freeze(_, true).\n\nstuck :-\n    freeze(_,true),\n    freeze(_, true)."})
    result = project.lint(".", "--baseline", "known.json")
    assert result.found == [("a.pl", 1, "never-woken"), ("a.pl", 5, "never-woken")]
    assert (result.status, result.json["summary"]["baselined"]) == (1, 2)
    project.lint("a.pl", "--write-baseline", "known.json")
    assert project.lint(".", "--baseline", "known.json").found == []


def test_a_baseline_excuses_no_syntax_error(project):
    project.write({"a.pl": "p :- ."}).lint(".", "--write-baseline", "known.json")
    assert project.lint(".", "--baseline", "known.json").status == 2


@pytest.mark.parametrize("flag", ["--baseline", "--write-baseline"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 3}', "needs a later floundercheck"),
        ('{"format_version": 1, "findings": [3]}', "each finding needs"),
        ("[]", "is not a baseline"),
        ("p.", "is not a baseline"),
    ],
)
def test_a_bad_baseline_is_refused_and_left_alone(project, flag, text, message):
    result = project.write({"a.pl": STUCK, "known.json": text}).lint(".", flag, "known.json")
    assert result.status == 2 and message in result.err
    assert (project.root / "known.json").read_text() == text + "\n"

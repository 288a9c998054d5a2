"""A finding stands at its cause, tells its path in order, and gives advice that can be followed there."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
FD = ":- use_module(library(clpfd)).\n"
POSITIVE = "positive(X) :- freeze(X, X > 0).\n"
TWO_CALLERS = POSITIVE + "a :- positive(_).\nb :- positive(_)."


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (TWO_CALLERS, [2, 3]),
        (TWO_CALLERS + "\nmain :- a, b.", [2, 3]),
        (POSITIVE + "a(1) :- positive(_).\na(2) :- positive(_).\nmain(N) :- a(N).", [2, 3]),
        (POSITIVE + "no(X) :- \\+ positive(X).\na :- no(X), X = 1.\nb :- no(X), X = 2.", [3, 4]),
        (FD + "digit(X) :- X in 0..9.\na :- digit(_).\nb :- digit(_).\nmain :- a, b.", [3, 4]),
        (FD + "search(Vs) :- label(Vs).\na :- X #> 0, search([X]).\nb :- X #< 0, search([X]).", [3, 4]),
        (FD + "next(X, Y) :- Y is X + 1.\na :- X in 1..2, next(X, _).\nb :- X in 3..4, next(X, _).", [3, 4]),
        (POSITIVE + "a :- positive(_).\nb :- positive(_).\nmain :- forall(true, a), b.", [2, 3]),
        # In these the helper itself is at fault.
        ("double(X, Y) :- freeze(Y, Y is 2 * X).\na :- double(1, _).\nb :- double(2, _).", [1]),
        (
            POSITIVE + "get(k, 1).\nget(j, _).\na :- positive(X), get(j, X).\nb :- positive(Y), get(j, Y).",
            [3],
        ),
        (FD + "p(X, Y) :- [X, Y] ins 1..3, label([X]).\na :- p(_, _).\nb :- p(1, _).", [2]),
    ],
)
def test_each_cause_has_one_finding(project, text, lines):
    assert [line for _, line, _ in project.lint_text(text).found] == lines


@pytest.mark.parametrize(("line", "left"), [(1, []), (2, [3]), (3, [2])])
def test_a_comment_counts_at_any_place_and_at_a_caller_excuses_that_caller_alone(project, line, left):
    lines = TWO_CALLERS.splitlines()
    lines[line - 1] += " % floundercheck: allow never-woken"
    assert [at for _, at, _ in project.lint_text("\n".join(lines)).found] == left


def test_a_comment_at_one_way_to_a_cause_leaves_the_other(project):
    text = "double(X, Y) :- freeze(Y, Y is 2 * X).\na :- double(1, _). {}\nb :- double(2, _). {}"
    allow = "% floundercheck: allow never-woken"
    assert [each["entry"] for each in project.lint_text(text.format(allow, "")).json["findings"]] == ["b"]
    assert project.lint_text(text.format(allow, allow)).found == []


def records(project):
    stored = json.loads((project.root / "known.json").read_text())
    assert stored["format_version"] == 2
    return stored["findings"]


def test_a_record_for_one_caller_hides_no_other(project):
    project.lint_text(POSITIVE + "a :- positive(_).", "--write-baseline", "known.json")
    assert records(project) == [{"path": "a.pl", "rule": "never-woken", "within": "a", "code": "positive(_)"}]
    assert project.lint_text(TWO_CALLERS, "--baseline", "known.json").found == [("a.pl", 3, "never-woken")]


@pytest.mark.parametrize("rule", ["never-woken", "unproved"])
def test_a_record_of_format_1_excuses_all_that_it_did_until_it_is_written_again(project, rule):
    old = [
        {"path": path, "rule": rule, "within": "positive", "code": "freeze(X,X>0)"}
        for path in ("a.pl", "b.pl")
    ]
    files = {"a.pl": TWO_CALLERS, "b.pl": ":- module(b, []).\n" + TWO_CALLERS}
    project.write(files | {"known.json": json.dumps({"format_version": 1, "findings": old})})
    assert project.lint(".", "--baseline", "known.json").found == []
    project.lint("a.pl", "--write-baseline", "known.json")
    assert [(each["path"], each["within"], each.get("anywhere")) for each in records(project)] == [
        ("a.pl", "a", None),
        ("a.pl", "b", None),
        ("b.pl", "positive", True),
    ]
    project.write({"a.pl": TWO_CALLERS + "\nc :- positive(_)."})
    assert project.lint(".", "--baseline", "known.json").found == [("a.pl", 4, "never-woken")]


def test_a_record_of_format_1_excuses_no_second_copy(project):
    old = [{"path": "a.pl", "rule": "never-woken", "within": "p", "code": "freeze(_,true)"}]
    project.write({"known.json": json.dumps({"format_version": 1, "findings": old})})
    result = project.lint_text("p :- freeze(_, true).\np :- freeze(_, true).", "--baseline", "known.json")
    assert result.found == [("a.pl", 2, "never-woken")]


def test_the_baseline_that_an_earlier_release_wrote_for_the_cases_still_excuses_them(project):
    stored = Path(__file__).parent / "stored" / "cases_baseline.json"
    shutil.copy(stored, "known.json")
    for path in {each["path"] for each in json.loads(stored.read_text())["findings"]}:
        project.write({path: (CASES / path).read_text().rstrip("\n")})
    result = project.lint(".", "--baseline", "known.json", "--jobs", "1")
    assert result.found == [] and result.json["summary"]["baselined"] > 20


def test_the_path_is_told_in_order(project):
    text = """% floundercheck: entry go(0)
go(N) :-
    make(Box),
    fill(N, Box),
    check(Box).
make(box(V)) :- V = _.
fill(N, box(V)) :-
    (   N > 0 -> V = N
    ;   true
    ).
check(box(V)) :-
    freeze(V, V < 9)."""
    (finding,) = project.lint_text(text).json["findings"]
    assert (finding["line"], finding["message"][:43]) == (9, "V is left unbound by the branch on line 9, ")
    assert [note["line"] for note in finding["related"]] == [1, 6, 5, 12]


@pytest.mark.parametrize(
    ("case", "line", "message"),
    [
        (
            "reports/advice_names_shared_wrapper.pl",
            12,
            "Turn is never labelled; add it to search/1 on line 12",
        ),
        ("misleading/wrong_lambda_blame.pl", 8, "Vs is never labelled; add it to label/1 on line 8"),
        ("misleading/excused_by_unrelated_code.pl", 4, "A and B are never labelled"),
        ("misleading/test_fails_while_goal_waits.pl", 3, "so test(two) fails; wait for the inputs alone"),
        ("reports/labeling_made_optional.pl", 12, "not labelled by the branch on line 12"),
    ],
)
def test_the_advice_fits_the_place(project, case, line, message):
    (finding,) = project.lint_text((CASES / case).read_text()).json["findings"]
    assert finding["line"] == line and message in finding["message"]


def test_a_test_in_another_file_is_no_excuse_for_a_copy(project):
    shutil.copytree(CASES / "misleading" / "called_meant", project.root, dirs_exist_ok=True)
    (finding,) = project.lint().json["findings"]
    assert (finding["path"], finding["line"], finding["evidence"]) == ("m.pl", 8, "witness")
    assert "to constrain the originals" in finding["message"]


@pytest.mark.parametrize(
    ("dialect", "text", "cure"),
    [
        ("swi", FD + "go :- X #> 0, label([X]).", "in/2 or ins/2"),
        ("sicstus", FD + "go :- X #> 0, labeling([], [X]).", "in/2 or domain/3"),
        ("sicstus", FD + "go :- X in 0..3, ( X #> 1 -> true ; true ), labeling([], [X]).", "use #=>, or"),
        ("eclipse", ":- lib(ic).\ngo :- X :: 0..3, ( X #> 1 -> true ; true ), labeling([X]).", "use =>, or"),
        ("gnu", "go :- fd_domain(X, 1, 3), write(X).", "call fd_labeling/1"),
    ],
)
def test_the_advice_is_in_the_dialect(project, dialect, text, cure):
    (finding,) = project.lint_text(text, "--dialect", dialect).json["findings"]
    assert cure in finding["message"]


@pytest.mark.parametrize(("patch", "place"), [("D01", ("codec.pl", 28)), ("D08", ("lang.pl", 31))])
def test_a_test_that_fails_for_too_strong_a_delay_is_refuted(project, patch, place):
    folder = CASES / "applications" / "reversible"
    shutil.copytree(folder / "app", project.root, dirs_exist_ok=True)
    subprocess.run(["patch", "-s", "-p1", "-i", folder / "patches" / f"{patch}.patch"], check=True)
    report = project.lint(".", "--show-entries", "--jobs", "1").json
    (error,) = [each for each in report["findings"] if each["severity"] == "error"]
    assert (error["path"], error["line"]) == place
    assert {each["verdict"] for each in report["entries"] if each["entry"] == error["entry"]} == {"refuted"}

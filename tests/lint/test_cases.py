"""The faults that Prolog users meet, and their mended twins."""

import re
import subprocess
from pathlib import Path

import pytest

CASES = {
    path.stem: path.read_text(encoding="utf-8")
    for folder in ("faults", "reports")
    for path in sorted((Path(__file__).parents[1] / "cases" / folder).glob("*.pl"))
}
FIXED = [*(name for name in CASES if name.endswith("_fixed")), "lazy_list_intended"]
FAULTY = [name for name in CASES if name not in FIXED]
NEED_AN_ENTRY = ("two_way_neither_bound",)  # nothing in it says that both arguments are unbound at the call
# No run reaches the first, the second has one solution, and the third only prints.
WARNINGS = ("dropped_behind_data", "equations_need_search", "printed_before_labelling")
NO_WITNESS = ("misspelt_behind_table",)  # its table is filled only at run time


def read(name):
    entry = re.search("^% Entry: (.*)", CASES[name], re.MULTILINE)
    return CASES[name], entry and entry[1]


def points_at_cause(finding, text):
    lines = text.splitlines()
    return any("<- here" in lines[place["line"] - 1] for place in (finding, *finding["related"]))


@pytest.mark.parametrize("name", [name for name in FAULTY if read(name)[1]])
def test_with_its_entry_one_finding_points_at_the_cause(project, name):
    text, entry = read(name)
    findings = project.lint_text(text, "--goal", entry).json["findings"]
    (finding,) = [each for each in findings if each["rule"] != "unproved"]
    assert finding["severity"] == ("warning" if name in WARNINGS else "error")
    assert points_at_cause(finding, text)


@pytest.mark.parametrize("name", [name for name in FAULTY if name not in NEED_AN_ENTRY])
def test_with_no_flags_one_finding_points_at_the_cause(project, name):
    (finding,) = project.lint_text(CASES[name]).json["findings"]
    assert points_at_cause(finding, CASES[name])


@pytest.mark.parametrize("name", FIXED)
def test_a_mended_twin_is_clean(project, name):
    text, entry = read(name)
    assert project.lint_text(text).found == []
    declared = {rule for _, _, rule in project.lint_text(text, "--goal", entry).found} - {"unproved"}
    assert declared == ({"entry-flounders"} if name == "lazy_list_intended" else set())


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in FAULTY
        if re.search("% Shows: (residue|error)", CASES[name]) and name not in NO_WITNESS
    ],
)
def test_the_witness_replays(project, swipl, name):
    text, entry = read(name)
    (finding,) = project.lint_text(text, *["--goal", entry] * (name in NEED_AN_ENTRY)).json["findings"]
    goal = finding["witness"]["goal"]
    if "% Shows: error" in text:
        expected = "memberchk(E, [instantiation_error, type_error(free_of_attvar, _)])"
        replay = f"catch(({goal}, fail), error(E, _), {expected})"
    else:
        replay = f"call_residue_vars({goal}, Vs), copy_term(Vs, _, [_|_])"
    command = [swipl, "-q", "-g", replay, "-t", "halt", "a.pl"]
    assert subprocess.run(command, capture_output=True, timeout=30).returncode == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("left_out_of_labeling", "Polish is never labelled; add it to label/1 on line 15"),
        (
            "compiled_lambda_unshared",
            "Stock is a fresh variable inside the lambda on line 13; write {Stock}/",
        ),
        (
            "dropped_behind_data",
            "`Count #=< Cap` on line 17 is posted inside forall/2, which undoes it; use maplist/2",
        ),
        (
            "plain_compare_on_constrained",
            "Posts is only constrained, so >/2 on line 12 raises an error; use #>, or label first",
        ),
        ("constraint_as_condition", "so the solution parking(1, 3) is lost"),
        ("forall_swallows_limit", "so the answer load_plan([small-[5, 3], large-[0, 0]], 16) breaks it"),
        ("misspelt_trigger", "did you mean Quantity?"),
        ("stream_never_closed", "Prices is left unbound by the clause on line 9"),
    ],
)
def test_the_first_line_names_the_cause_and_the_cure(project, name, message):
    assert message in project.lint_text(CASES[name]).json["findings"][0]["message"]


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


def test_a_copy_that_is_made_once_the_goal_has_run_is_clean(project):
    copy, choose = "copy_term(Booking, Undo)", "choose_seat(Booking, Seat)"
    swapped = (
        CASES["copy_term_duplicates_goal"].replace(f"{choose}.", f"{copy}.").replace(f"{copy},", f"{choose},")
    )
    assert project.lint_text(swapped).found == []


@pytest.mark.parametrize(("argument", "count"), [("slot", 0), ("slot(1, _)", 1)])
def test_a_closure_that_goes_to_unread_code_counts_as_called_but_data_does_not(project, argument, count):
    text = (
        ":- use_module([library(clpfd), library(not_installed)]).\n"
        "slot(Last, Start) :- Start in 0..Last.\n"
        f"plan(Lasts, Starts) :- each_of({argument}, Lasts, Starts), label(Starts).\n"
    )
    assert [rule for _, _, rule in project.lint_text(text).found] == ["pending-constraint"] * count


@pytest.mark.parametrize(("start", "rules"), [("true", []), ("freeze(Go, D = _{need: Go})", ["early-use"])])
def test_an_error_for_an_unbound_dict_is_not_put_down_to_a_goal_that_waits_for_its_value(
    project, start, rules
):
    text = f"main :- {start}, freeze(N, N > 0), _{{need: N}} :< D, Go = 1.\n"
    found = project.lint_text(text).json["findings"]
    assert [each["rule"] for each in found if each["message"].startswith("D is not bound yet")] == rules
    assert not any(each["message"].startswith("N ") for each in found)

"""Files that only their own Prolog system reads, and what `lint` does around a clause that it cannot read."""

from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.lint.request import Request, lint_project

QUIET = Path(__file__).parents[1] / "cases" / "quiet"
HELPER = "apart(Xs, Y) :- element(_, Xs, Y), Y in 1..3.\n"
CLPFD = ":- use_module(library(clpfd)).\n"


@pytest.mark.parametrize(
    "name", ["eclipse_no_last_dot", "gnu_full_propagation_operator", "scryer_debug_operators"]
)
def test_the_syntax_of_other_systems_is_read(project, name):
    (project.root / "a.pl").write_text((QUIET / f"{name}.pl").read_text())
    result = project.lint()
    assert (result.status, result.found) == (0, [])


def test_only_eclipse_does_without_the_last_dot(project):
    assert project.lint_text("p :- q.\nq").found == [("a.pl", 2, "syntax-error")]
    assert project.lint_text(":- lib(ic).\np :- q,").status == 2


def test_a_file_may_need_the_operators_of_a_dialect_and_of_another_file(project):
    text = "a likes b.\np(Xs) :- ( foreach(X, Xs) do write(X) )."
    result = project.write({"ops.pl": ":- op(700, xfx, likes).", "a.pl": text}).lint()
    assert result.found == []
    assert "read in the dialect sicstus" in result.err


def test_operators_settle_a_dialect_that_the_signs_leave_open(project):
    loop = "p(Xs) :- ( foreach(X, Xs) do write(X) )."
    result = project.lint_text(loop)
    assert (result.found, result.err) == (
        [],
        "a.pl: note: read in the dialect sicstus, whose operators it needs\n",
    )
    for other in (":- table q/0.", "q :- a b."):
        assert ("a.pl", 1, "syntax-error") in project.lint_text(f"{loop}\n{other}").found


def test_operators_do_not_overrule_the_files_around(project):
    project.write({"a.pl": "p(Xs) :- ( foreach(X, Xs) do write(X) ).", "b.pl": "q :- writeln(a)."})
    assert project.lint().found == [("a.pl", 1, "syntax-error")]


@pytest.mark.parametrize(
    "caller",
    [
        "main :- length(Xs, 2) apart(Xs, 1).",
        "main :- maplist('apart'([1]), [1].",
        "main :- write('done), apart([1], 1).",
        ":- true apart([1], 1).",
        "/* never closed\nmain :- apart([1], 1).",
    ],
)
def test_the_helper_of_an_unreadable_caller_is_no_entry(project, caller):
    result = project.lint_text(CLPFD + HELPER + "other.\n" + caller, "--show-entries")
    assert [rule for *_, rule in result.found] == ["syntax-error"]
    assert [each["entry"] for each in result.json["entries"]] == ["other"]


def test_a_predicate_is_not_called_by_the_head_of_its_own_unreadable_clause(project):
    result = project.lint_text("% About main.\nmain :- a b.\nmain :- freeze(_, true).")
    assert [rule for *_, rule in result.found] == ["syntax-error", "never-woken"]


def test_an_embedded_query_is_an_example(project):
    model = ":- use_module(library(clpz)).\nmodel(X) :- X in 1..3.\n"
    assert project.lint_text(model).found
    assert not project.lint_text(model + "?- model(X), indomain(X).\n   X = 1.").found
    assert project.lint_text(model + "p(1) :- model(_).\n?- p(X).\n   X = 1.").found


def test_suspending_on_what_is_already_bound_is_explained(project):
    (finding,) = project.lint_text(":- lib(lists).\np :- X = 1, suspend(true, 0, X->inst).").json["findings"]
    assert finding["message"].startswith("all that it waits on is bound already, so `suspend(")


SHARED = """
:- dynamic ready/0.
p(X) :- freeze(X, true), ( ready -> true ; X = 1 ).
:- begin_tests(u).
test(before) :- p(_).
test(prepare) :- freeze(Y, true), assertz(user:ready), Y = 1.
test(after) :- p(_).
:- end_tests(u).
"""


@pytest.mark.parametrize("flags", [[], ["--confirm"]])
def test_a_fault_that_an_earlier_test_sets_up_has_a_witness_that_replays(project, swipl, flags):
    result = project.lint_text(SHARED, "--show-entries", *flags).json
    verdicts = {each["entry"]: each["verdict"] for each in result["entries"] if each["origin"] == "test"}
    assert verdicts == {"test(before)": "proved", "test(prepare)": "proved", "test(after)": "refuted"}
    (finding,) = result["findings"]
    replay = f"call_residue_vars(({finding['witness']['goal']}), Vs), copy_term(Vs, _, [_])"
    assert run_swipl(swipl, [replay], "a.pl").returncode == 0


def test_the_set_up_and_the_clean_up_of_a_unit_are_entries(project):
    unit = (
        ":- begin_tests(u, [setup(freeze(_, true)),\ncleanup(freeze(_, true))]).\ntest(t).\n:- end_tests(u)."
    )
    assert project.lint_text(unit).found == [("a.pl", line, "entry-flounders") for line in (1, 2)]


def test_gnu_prolog_is_told_what_to_label(project):
    seats = "seats :- fd_domain([A, B], 1, 3), fd_all_different([A, B]), {}write(A-B)."
    (finding,) = project.lint_text(seats.format("")).json["findings"]
    assert (finding["rule"], finding["severity"]) == ("pending-constraint", "error")
    assert finding["message"].endswith("call fd_labeling/1")
    partly = seats.format("fd_labeling([A], [value_method(max)]), ")
    project.write({"a.pl": partly})
    (edit,) = lint_project(Request(["a.pl"], {})).findings[0].fix.edits
    assert partly[: edit.place.column - 1].endswith("fd_labeling([A")
    assert not project.lint_text(seats.format("fd_labeling([A, B]), ")).found


def test_gnu_prolog_runs_no_goal_that_is_a_directive(project):
    text = "p(X) :- fd_domain(X, 1, 3), fd_labeling(X).\n:- p(_), fd_domain(_, 1, 2)."
    assert project.lint_text(text).found == [("a.pl", 2, "not-loaded")]


@pytest.mark.parametrize(
    "text",
    [
        ":- lib(ech).\n:- constraints leq/2.\nreflexive ::= leq(X, X) <=> true.",
        ":- lib(chr).\nhandler order.\nconstraints leq/2.\nlabel_with leq(_, _) if true.",
        ":- lib(conjunto).\np(S) :- S `:: {}..{1}.",
        ":- export op(1100, xfx, |).",
        ":- built_in.\n"
        ":- foreign(seed(+integer)).\n:- foreign(roll(-integer), [choice_size(1)]).\np(X) :- fd_labeling(X).",
        "r(X) :- X #= 1.\np(B) :- B ## 1.",  # library(clpfd) would read only the first clause
    ],
)
def test_what_the_libraries_and_declarations_of_other_systems_allow(project, text):
    assert project.lint_text(text + "\nq(X) :- X = 1.").found == []


def test_an_operator_that_a_module_declares_for_user_is_found(project):
    project.write(
        {"make.pl": ":- module(make, []).\n:- user:op(1100, xfy, <--).", "rules.pl": "all <-- [a]."}
    )
    assert project.lint().found == []


def test_a_helper_that_suspends_is_not_blamed_for_ground_calls_that_we_make_up(project):
    helper = ":- lib(lists).\nreport(X) :- suspend(writeln(X), 0, X->inst).\n"
    assert project.lint_text(helper).found == []
    assert project.lint_text(helper + "main :- report(1).").status == 1

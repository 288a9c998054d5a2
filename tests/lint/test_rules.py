from pathlib import Path

import pytest

from floundercheck.lint.rules.registry import RULES

DOCS = Path(__file__).parents[2] / "docs"
SMALL = "small(N) :- freeze(N, N < 10).\n"


@pytest.mark.parametrize("rule", RULES.values(), ids=list(RULES))
def test_the_examples_on_its_page(project, rule):
    project.write(dict(rule.other_files))
    severity = "warning" if rule.severity == "off" else rule.severity  # as its configuration says
    assert project.write({"example.pl": rule.fires}).lint().graded == [(rule.name, severity)]
    assert project.write({"example.pl": rule.silent}).lint().graded == []


def test_the_manual_is_what_explain_says(project):
    manual = (DOCS / "rules.md").read_text(encoding="utf-8")
    assert manual == project.run("explain", "--all").out, "run: floundercheck explain --all > docs/rules.md"
    assert all(project.run("explain", name).out in manual for name in RULES)
    assert [line.split()[0] for line in project.run("explain").out.splitlines()] == list(RULES)


def test_explain_suggests_a_rule(project):
    result = project.run("explain", "never-waken")
    assert result.status == 2 and "did you mean never-woken?" in result.err


@pytest.mark.parametrize(
    "text",
    [
        SMALL,
        SMALL + "could_be_small :- \\+ \\+ small(_).",
        SMALL + "snapshot(N) :- small(M), copy_term_nat(M, _), copy_term(M, _, _), M = N.",
        SMALL + "only(N) :- small(M), !, M = N.",
        "pick(1). pick(2).\nfirst(N) :- pick(_), freeze(M, print(M)), !, M = N.",
        "%! small(?N) is semidet.\n" + SMALL,
        ":- mode(small(+)).\n" + SMALL,
        "%! apart(+X, -Y)\napart(X, Y) :- dif(X, Y).",
        "when(_, _).\np :- when(later, true).",
        "p(C) :- when((C ; nonvar(a)), true).",
    ],
)
def test_what_is_no_fault(project, text):
    assert project.lint_text(text).graded == []


@pytest.mark.parametrize(
    ("text", "rule", "severity"),
    [
        (SMALL + "all(L) :- forall(member(_, L), small(_)).", "dropped-goal", "error"),
        (SMALL + "size(N, S) :- small(M), !, M = N, S = s.\nsize(_, l).", "early-commit", "error"),
        (
            SMALL + "size(N, s) :- small(M), !, M = N.\nsize(_, l).\ntop(S) :- size(20, S).",
            "early-commit",
            "warning",
        ),
        (SMALL + "pick(N) :- once((member(N, [20, 1]), small(M))), M = N.", "early-commit", "error"),
        ("p(N, R) :- freeze(S, R = r(S)), ( N < 500 -> S = ok ; true ).", "never-woken", "error"),
        ("fresh(L, X) :- forall(member(E, L), dif(E, Y)), Y = X.", "dropped-goal", "warning"),
        ("%! twice(+X:int, -Y) is det.\ntwice(X, Y) :- freeze(Y, Y is 2 * X).", "entry-flounders", "warning"),
        ("%! twice(+X, -Y)// is det.\ntwice(X, Y) --> {freeze(Y, Y = X)}.", "entry-flounders", "warning"),
        (":- mode(twice(+, -)).\ntwice(X, Y) :- freeze(Y, Y is 2 * X).", "entry-flounders", "warning"),
        (SMALL + ":- initialization(small(_)).", "entry-flounders", "error"),
        (SMALL + "% floundercheck: entry small(X)", "entry-flounders", "error"),
        (":- module(m, [p/0]).\np :- freeze(_, true).\nq :- p.", "never-woken", "error"),
        ("even(0) :- freeze(_, true).\neven(s(N)) :- odd(N).\nodd(s(N)) :- even(N).", "never-woken", "error"),
        ("p(X) :- when(var(X), true).", "bad-delay", "error"),
        ("p(L) :- maplist([X]>>when(var(X), true), L).", "bad-delay", "error"),
        (":- use_module(library(dialect/sicstus/block)).\np(1).\n:- block p(-).", "bad-delay", "error"),
    ],
)
def test_what_is_one(project, text, rule, severity):
    result = project.lint_text(text)
    assert result.graded == [(rule, severity)]
    assert result.status == (severity == "error")


def test_one_cause_gives_one_finding(project):
    result = project.lint_text(
        "stuck :- freeze(_, true).\na :- stuck.\nb :- stuck.", "--goal", "a", "--goal", "b"
    )
    assert result.found == [("a.pl", 1, "entry-flounders")]
    assert result.json["summary"]["refuted"] == 4


@pytest.mark.parametrize("flags", [(), ("--goal", "p(_)"), ("--mode", "p(+atom)")])
def test_one_fault_of_an_entry_hides_no_other(project, flags):
    text = "p(a) :- freeze(_, true).\np(b) :- freeze(_, fail)."
    assert [line for _, line, _ in project.lint_text(text, *flags).found] == [1, 2]


def test_one_variable_that_stops_either_of_two_goals_is_one_cause(project):
    text = "p(K) :- q(K, _Lost).\nq(a, X) :- freeze(X, true).\nq(b, X) :- freeze(X, fail)."
    assert len(project.lint_text(text).found) == 1


def test_goals_that_wait_for_another_are_its_consequences(project):
    text = "p :-\n freeze(Y, print(Y)),\n freeze(_, Y = 1),\n freeze(_, true)."
    assert project.lint_text(text).found == [("a.pl", 3, "never-woken"), ("a.pl", 4, "never-woken")]


def test_the_unproved_is_never_an_error(project):
    text = ":- module(m, [p/0]).\np :- freeze(_, true)."
    assert project.lint_text(text, "--steps", "0")[0] == 0
    result = project.lint_text(text, "--steps", "0", "--strict")
    assert (result.status, result.graded) == (1, [("unproved", "warning")])
    result = project.lint_text(SMALL + "big :- \\+ small(_).", "--steps", "0", "--goal", "big")
    assert (result.status, result.found) == (0, [("a.pl", 2, "unproved")])


def test_assumptions_are_not_silent(project):
    result = project.lint_text("p :- elsewhere.", "--goal", "p")
    assert result.status == 0 and "elsewhere/0" in result.err
    assert "elsewhere/0" in result.json["entries"][0]["assumptions"][0]["message"]
    assert result.json["summary"]["assuming"] == 2  # it is also a predicate that nothing calls


def test_a_syntax_error_hides_nothing_else(project):
    result = project.lint_text("p :- .\nq :- freeze(_, true).")
    assert (result.status, result.found) == (2, [("a.pl", 1, "syntax-error"), ("a.pl", 2, "never-woken")])


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("p :- freeze(_, true). % floundercheck: allow never-woken", []),
        (
            "% floundercheck: allow dropped-goal, never-woken (on purpose)\np :- freeze(_, true).",
            ["unused-allow"],
        ),
        ("/* floundercheck: allow never-woken */\np :- freeze(_, true).", []),
        ("q. % floundercheck: allow never-woken\np :- freeze(_, true).", ["unused-allow", "never-woken"]),
        ("p :- freeze(_, true). % floundercheck: allow never-waken", ["never-woken", "unused-allow"]),
        ("p :- freeze(_, print('% floundercheck: allow never-woken')).", ["never-woken"]),
        (SMALL + "big :- \\+ small(_). % floundercheck: allow dropped-goal", []),
    ],
)
def test_allow_comments(project, text, found):
    assert [rule for _, _, rule in project.lint_text(text).found] == found


def test_allowing_a_warning_hides_no_error(project):
    text = "p :- dif(_, a). % floundercheck: allow pending-constraint"
    assert project.lint_text(text).found == []
    assert project.lint_text(text, "--goal", "p").graded == [("entry-flounders", "error")]


def test_only_rules_that_ran_are_judged(project):
    assert project.lint_text("p. % floundercheck: allow never-woken, unproved", "--steps", "0").found == []


@pytest.mark.parametrize("comment", ["entry q(+)", "entry p(", "entry p(+lst)", "entyr p(1)", "entry"])
def test_a_bad_comment_is_refused_with_its_place(project, comment):
    result = project.lint_text(f"p(_).\n% floundercheck: {comment}")
    assert result.status == 2 and result.err.startswith("a.pl:2:1: error:")

"""What a finding about a delay rests on, and how severe that makes it."""

import pytest

FD = ":- use_module(library(clpfd)).\n"
POSITIVE = "positive(X) :- freeze(X, X > 0).\n"
DOUBLE = "double(X, Y) :- when(ground(X-Y), Y is 2 * X).\n"


def unit(test):
    return f":- begin_tests(t).\n{test}.\n:- end_tests(t).\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # No run gets past a call of which nothing is known.
        ("p(X) :- unknown:q(X), freeze(Y, X > Y).", [("never-woken", "error", "every-path")]),
        ("p(X) :- unknown:q(X), when(ground(X-Y), X > Y).", [("never-woken", "error", "every-path")]),
        ("p(X) :- unknown:q(X), when((ground(X) ; nonvar(_)), X > 0).", []),
        ("p(X) :- unknown:q(X), freeze(Y, true), ( X > 0 -> Y = 1 ; true ).", []),
        ("p(X) :- unknown:q(X), freeze(_, true), fail.", []),
        ("p :- 1 > 2, freeze(_, true).", []),
        ("goal_expansion(freeze(_, G), G).\np(X) :- unknown:q(X), freeze(_, true).", []),
        (
            POSITIVE + "p(X) :- unknown:q(X), r(X).\nr(1) :- positive(_).",
            [("never-woken", "warning", "witness")],
        ),
        ("p(X) :- unknown:q(X), r(X).\nr(1) :- freeze(_, true).", [("never-woken", "error", "witness")]),
        (POSITIVE + "p(F) :- exists_file(F), positive(_).", [("never-woken", "warning", "stand-ins")]),
        (
            FD + ":- dynamic job/1.\ngo :- findall(_, job(_), Xs), Xs ins 0..1, print(Xs).",
            [("pending-constraint", "warning", "stand-ins")],
        ),
        (FD + ":- dynamic n/1.\ngo :- n(N), X in 0..N, X > 0.", [("early-use", "warning", "stand-ins")]),
    ],
)
def test_a_delay_that_no_entry_reaches(project, text, expected):
    findings = [each for each in project.lint_text(text).json["findings"] if each["entry"]]
    assert [(each["rule"], each["severity"], each["evidence"]) for each in findings] == expected
    assert all((each["witness"] is None) == (each["evidence"] != "witness") for each in findings)
    assert all(("made-up" in each["message"]) == (each["evidence"] == "stand-ins") for each in findings)


@pytest.mark.parametrize(
    ("text", "severity"),
    [
        (DOUBLE + unit("test(a, Y == 4) :- double(2, Y)"), "error"),
        (DOUBLE + unit("test(a) :- double(2, Y), integer(Y)"), "error"),
        (DOUBLE + unit("test(a) :- double(2, Y), assertion(Y == 4)"), "error"),
        (DOUBLE + unit("test(a, set(Y == [4])) :- double(2, Y)"), "error"),
        (FD + unit("test(a, X == 1) :- X in 1..3, Y in 1..3, X + Y #< 5, X #\\= Y"), "error"),
        (DOUBLE + "%! even(+X, -R) is det.\neven(X, R) :- double(X, R), integer(R).", "warning"),
    ],
)
def test_a_call_that_fails_because_a_goal_waits_is_refuted(project, text, severity):
    result = project.lint_text(text, "--show-entries")
    assert result.graded == [("early-use", severity)]
    verdicts = {each["entry"]: each["verdict"] for each in result.json["entries"]}
    assert verdicts[result.json["findings"][0]["entry"]] == "refuted"


@pytest.mark.parametrize(
    "test",
    [
        "test(a, fail) :- positive(X), X == 1",
        "test(a) :- positive(X), \\+ X == 1, X = 2",
        "test(a) :- positive(X), ( integer(X) -> true ; X = 1 )",
        "test(a) :- positive(X), X = 1, X == 2",
    ],
)
def test_a_test_that_passes_or_fails_for_another_reason_is_no_finding(project, test):
    assert project.lint_text(POSITIVE + unit(test)).found == []


@pytest.mark.parametrize(
    ("body", "is_found"),
    [
        ("X in 1..3, ( X = 1 -> Y = a ; Y = b ), label([X]), print(Y)", True),
        ("X in 1..3, label([X]), ( X = 1 -> Y = a ; Y = b ), print(Y)", False),
        ("[X, Y] ins 1..3, member(k-X, [k-1, j-2]), !, label([Y])", False),
        ("X in 1..3, member(X, [1, 2]), !, print(X)", False),
    ],
)
def test_a_commit_on_a_value_counts_if_it_loses_a_solution_of_a_labelling(project, body, is_found):
    assert project.lint_text(f"{FD}go :- {body}.").graded == [("early-commit", "warning")] * is_found


@pytest.mark.parametrize(
    ("body", "is_found"),
    [("suspend(writeln(X), 2, X->inst)", False), ("Y = 1, suspend(writeln(X), 2, Y->inst)", True)],
)
def test_suspend_on_a_ground_term_is_a_fault_unless_the_caller_can_pass_a_variable(project, body, is_found):
    found = project.lint_text(f"p(X) :- {body}.", "--dialect", "eclipse").graded
    assert found == [("never-woken", "error")] * is_found


def test_suspend_on_an_input_is_no_fault_in_a_guessed_mode_either(project):
    assert (
        project.lint_text("p(X, Y) :- suspend(Y is X + 1, 2, X->inst).", "--dialect", "eclipse").found == []
    )


def test_a_test_that_expects_waiting_does_not_hide_a_delay_that_is_always_stuck(project):
    text = "p(X) :- freeze(_, X > 0).\n" + unit("test(a) :- p(X), var(X)")
    assert project.lint_text(text).graded == [("never-woken", "error")]

"""Delays that are too weak, too strong or needless, and the modes that a delay states."""

import shutil
import subprocess
from pathlib import Path

import pytest

LIBRARY = Path(__file__).parents[1] / "cases" / "applications" / "reversible"
BLOCK = ":- use_module(library(dialect/sicstus/block)).\n"
NEEDLESS = {"floundercheck.toml": '[rules]\nneedless-delay = "warning"'}


def found(project, text, *keys):
    findings = project.lint_text(text).json["findings"]
    return [tuple(each[key] for key in keys or ("line", "rule")) for each in findings]


@pytest.mark.parametrize(
    ("patch", "path", "line", "rule", "advice"),
    [
        ("D01", "codec.pl", 28, "early-use", "rle/2 should wait only for Items or Runs"),
        ("D09", "lang.pl", 36, "weak-delay", "commits on a variable; it should also wait for Name"),
    ],
)
def test_a_mistake_in_the_reversible_library(project, patch, path, line, rule, advice):
    shutil.copytree(LIBRARY / "app", project.root, dirs_exist_ok=True)
    subprocess.run(["patch", "-sp1", "-i", LIBRARY / "patches" / f"{patch}.patch"], check=True)
    findings = project.lint(".", "-j1", "--steps", "20000").json["findings"]
    (finding,) = (each for each in findings if each["rule"] in (rule, "weak-delay"))
    assert (finding["path"], finding["line"], finding["rule"]) == (path, line, rule)
    assert finding["message"].endswith(advice)


def test_a_recursion_that_generates_among_coroutines(project):
    text = """\
size([], 0).
size([_|Xs], s(N)) :- size(Xs, N).
main :- findall(N, ( freeze(L, size(L, N)), L = [a|T], T = [] ), _)."""
    ((line, severity, message),) = found(project, text, "line", "severity", "message")
    assert (line, severity) == (1, "warning") and "generates for ever" in message


def test_a_when_that_lacks_what_another_waiting_goal_computes(project):
    text = """\
:- module(a, [total/3]).
%! total(?Xs, +Start, -Sum)
total([], Sum, Sum).
total([X|Xs], Sum0, Sum) :- when(ground(X), Sum1 is Sum0 + X), total(Xs, Sum1, Sum)."""
    ((line, message),) = found(project, text, "line", "message")
    assert line == 4 and message.endswith("it should also wait for Sum0")


def test_early_wake_keeps_its_finding_and_gains_the_advice(project):
    text = "main :- freeze(X, X < Y), X = 1, Y = 2."
    ((rule, message),) = found(project, text, "rule", "message")
    assert rule == "early-wake" and message.endswith("; it should also wait for Y")


def test_an_argument_is_late_only_if_the_text_says_so(project):
    text = f":- module(a, [add/3]).\n{BLOCK}%! add(?X, SIGNY, -Z)\n:- block add(-, ?, ?).\n"
    text += "add(X, Y, Z) :- Z is X + Y."
    assert found(project, text.replace("SIGN", "+")) == []
    assert found(project, text.replace("SIGN", "?"), "line", "severity") == [(4, "warning")]


def test_a_test_on_an_unbound_variable_that_changes_the_answer(project):
    text = BLOCK + ":- block same(-, ?, ?).\nsame(X, Y, R) :- ( X == Y -> R = yes ; R = no ).\n"
    assert found(project, text + "% floundercheck: entry same(a, Y, R), Y = a") == [(2, "weak-delay")]
    assert found(project, text + "% floundercheck: entry same(a, Y, R), Y = b") == []


def test_a_declaration_states_its_directions(project):
    text = BLOCK + ":- block both(-, -).\nboth(X, Y) :- freeze(X, succ(X, Z)), Z = Y.\nmain :- both(1, _)."
    entries = project.lint_text(text, "--show-entries").json["entries"]
    verdicts = {each["entry"]: each["verdict"] for each in entries}
    assert (verdicts["both(+, -)"], verdicts["both(-, +)"]) == ("proved", "refuted")
    assert found(project, text, "rule", "severity") == [("entry-flounders", "warning")]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("p(X) :- freeze(X, true).\nmain :- p(1).", [1]),
        (BLOCK + ":- block p(-, ?),\np(?, -).\np(_, _).\nmain :- p(1, Y), Y = 2.", [2]),
        (":- module(a, [p/1]).\np(X) :- freeze(X, true).\nmain :- p(1).", []),
        ("p(X) :- freeze(X, true).\nmain :- p(1), G =.. [p, Y], G, Y = 1.", []),
        ("p(X) :- freeze(X, true).\nmain :- p(1), \\+ (p(Y), Y = 1, fail).", []),
        ("p(X) :- freeze(X, true).\nmain :- p(1).\n:- p(Y), Y = 1.", []),
    ],
)
def test_a_delay_is_needless_only_if_every_caller_is_known(project, text, lines):
    assert "needless-delay" not in project.lint_text(text).out
    assert [line for line, rule in found(project.write(NEEDLESS), text) if rule == "needless-delay"] == lines

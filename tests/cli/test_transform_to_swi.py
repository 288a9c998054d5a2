"""SWI-Prolog loads what `transform --to swi` prints, and flounders where the program does."""

from pathlib import Path

import pytest
from support.replaying import flounders_in_swi
from support.swi import run_swipl

from floundercheck.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"
# A file's name and text, a goal that flounders, and one that succeeds with nothing left waiting.
CASES = [
    (
        "a.pl",
        (EXAMPLES / "reverse.pl").read_text(),
        "append(X, [a], [a|Z])",
        "reverse(X, [a, b]), X = [b, a]",
    ),
    ("a.pl", (EXAMPLES / "below_peak.pl").read_text(), "gap(1, _, _)", "below_peak(node(leaf, 1, leaf), _)"),
    ("a.pl", ":- delay p(L) if nonground(L). p(_.T) :- T = [].", "p([_])", "p([X]), X = 1"),
    (
        "a.pl",
        ':- mode p(+, +).\n:- block p(-, ?), p(?, -).\np(X, "a") :- X > 0.',
        "p(1, _)",
        "p(X, Y), X = 1, Y = [97]",
    ),
    (
        "a.pl",
        ":- module(m, [s/2]).\n:- delay s(In, _) if var(In).\ns --> [é].",
        "s(_, _)",
        "s(X, []), X = [_]",
    ),
    ("a.pl", ":- delay p(X) if var(X).\np(a) => true.", "p(_)", "p(X), X = a"),
    ("a.pl", ":- delay succ(X, Y) if var(X), var(Y).", "succ(_, _)", "succ(X, Y), Y = 2, X == 1"),
    (
        "a.nl",
        "?- p([]) when ever.\n?- p(X.Y) when X.\np([]).\np(X._) :- X ~= a.",
        "p([_])",
        "p(L), L = [X], X = b",
    ),
    ("a.ecl", "delay p(X) if var(X).\np(X) :- X > 0.", "p(_)", "p(X), X = 1"),
]


@pytest.mark.parametrize(("name", "text", "floundering", "clean"), CASES, ids=[case[2] for case in CASES])
def test_it_loads_and_waits_as_declared(swipl, tmp_path, capsys, name, text, floundering, clean):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert main(["transform", str(tmp_path / name), "--to", "swi"]) == 0
    printed = tmp_path / "printed.pl"
    printed.write_text(capsys.readouterr().out, encoding="utf-8")
    done = run_swipl(swipl, [f"call_residue_vars(({clean}), [])"], "-s", printed)
    assert (done.returncode, done.stderr) == (0, "")
    assert flounders_in_swi(swipl, printed, floundering)


def test_what_needs_no_change_is_kept(capsys):
    main(["transform", str(EXAMPLES / "running_total.pl"), "--to", "swi"])
    assert capsys.readouterr().out == (EXAMPLES / "running_total.pl").read_text()


def test_a_file_that_is_loaded_but_not_printed_is_named(tmp_path, capsys):
    (tmp_path / "a.pl").write_text(":- ensure_loaded(b).\n")
    (tmp_path / "b.pl").write_text(":- delay p(X) if var(X).\np(a).\n")
    main(["transform", str(tmp_path / "a.pl"), "--to", "swi"])
    assert "b.pl:1:1: warning: " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "goal", "told"), [("reverse", "reverse(_, _)", True), ("checkout", "till(_, 0, _)", False)]
)
@pytest.mark.parametrize("command", ["query", "lint"])
def test_a_witness_that_needs_it_says_so(capsys, command, name, goal, told):
    assert main([command, str(EXAMPLES / f"{name}.pl"), "--goal", goal]) == 1
    assert ("--to swi" in "".join(capsys.readouterr())) == told

"""`explain FILE:LINE`."""

import re
from pathlib import Path

import pytest

from floundercheck.cli.main import main

MODES = Path(__file__).parents[1] / "cases" / "modes"
# For each case that raises an instantiation error: the call that does, and its unbound variable.
RAISING = {
    "constraint_on_unbound_list": ("global_cardinality(", "Week"),
    "lookup_succeeds_unbound": ("atom_concat(", "Locker"),
    "recovery_leaves_unbound": ("Price is", "Rate"),
    "sum_before_recursion": ("Total is", "Rest"),
    "swapped_in_recovery": ("get_char(", "Next"),
    "width_unset_for_blank": ("Ink1 is", "Width"),
}


def explained(capsys, path, goal):
    lines = [n for n, line in enumerate(path.read_text().splitlines(), 1) if line.strip().startswith(goal)]
    assert main(["explain", f"{path}:{lines[-1]}"]) == 0
    return capsys.readouterr().out


def test_every_case_that_raises_is_listed():
    assert {each.stem for each in MODES.glob("*.pl") if "instantiation error" in each.read_text()} == set(
        RAISING
    )


@pytest.mark.parametrize("name", RAISING)
def test_the_variable_is_unbound_where_it_is_needed_and_not_in_the_twin(capsys, name):
    goal, variable = RAISING[name]
    out = explained(capsys, MODES / f"{name}.pl", goal)
    assert f"{variable} is unbound" in out
    assert re.search(f"raises an error where .*{variable}", out)
    if (twin := MODES / f"{name}_fixed.pl").exists():
        out = explained(capsys, twin, goal)
        assert "just before this goal" in out and "raises" not in out


def test_each_call_pattern_is_shown_with_its_paths(tmp_path, capsys):
    path = tmp_path / "a.pl"
    path.write_text("go :- p(1, f(_)).\np(X, Y) :-\n    ( X > 0 -> Z = 1 ; true ),\n    print(X-Y-Z).\n")
    out = explained(capsys, path, "print(")
    assert out.split("in a call of p/2 where X is ground and Y is f(unbound)\n")[1].splitlines() == [
        "    X is ground",
        "    Y is f(unbound)",
        "    Z is unbound on some path, and otherwise an integer",
    ]
    assert "in any call of p/2" in out


@pytest.mark.parametrize(
    ("argument", "status", "said"),
    [
        ("a.pl:9", 2, "a.pl has no line 9"),
        ("a.pl", 2, "give a line of the file too"),
        ("b.pl:1", 2, "b.pl"),
        ("a.pl:1", 0, "no goal that can be reached starts on this line"),
    ],
)
def test_a_line_with_nothing_to_show_gets_a_message(tmp_path, monkeypatch, capsys, argument, status, said):
    monkeypatch.chdir(tmp_path)
    Path("a.pl").write_text("fact.\n")
    assert main(["explain", argument]) == status
    assert said in "".join(capsys.readouterr())


def test_calls_from_another_file_are_seen_with_in(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("lib.pl").write_text(":- module(lib, [next/2]).\nnext(X, Y) :- Y is X + 1.\n")
    Path("app.pl").write_text(":- use_module(lib).\ngo :- next(_, _).\n")
    assert main(["explain", "lib.pl:2", "--in", "app.pl"]) == 0
    assert "raises an error where X is unbound" in capsys.readouterr().out


def test_a_dict_is_called_one(tmp_path, capsys):
    path = tmp_path / "a.pl"
    path.write_text("go(X) :-\n    D = _{a: 1}, E = _{a: X},\n    print(D-E).\n")
    out = explained(capsys, path, "print(")
    assert "D is a dict with ground values\n" in out and "E is a dict\n" in out

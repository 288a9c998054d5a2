"""The modes that `infer` gives. SWI-Prolog judges what they promise, and PlDoc how they are written."""

import json
import re
from itertools import product

import pytest
from support.residue import outcomes
from support.swi import run_swipl

import floundercheck
from floundercheck.cli.main import main

PROGRAM = """\
:- module(m, []).
join([], Back, Back).
join([X|Front], Back, [X|Whole]) :- join(Front, Back, Whole).
size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M + 1.
total([], 0).
total([X|Xs], N) :- total(Xs, M), N is M + X.
either(X, Y) :- ( nonvar(X) -> Y is X + 1 ; X is Y - 1 ).
strict(X) :- ( var(X) -> instantiation_error(X) ; true ).
late(X, Y) :- freeze(X, Y is X + 1).
sorted(List, Sorted) :- msort(List, Sorted).
broken(X) :- X is _ + 1.
X + Y :- X > Y.
'two words'(X) :- X = f(_).
go :- size([a], _).
"""
MODES = {
    "join": [
        "join(++Front, ++Back, -Whole)",
        "join(-Front, -Back, ++Whole)",
        "join(-Front:list, ?Back, ?Whole)",
    ],
    "size": ["size(-Xs:list, -N)"],
    "total": ["total(++Xs, -N)"],
    "either": ["either(++X, -Y)", "either(--X, ++Y)"],
    "strict": ["strict(++X)"],
    "late": ["late(++X, -Y)"],
    "sorted": ["sorted(++List, -Sorted)", "sorted(+List:list, -Sorted:list)"],
    "broken": [],
    "+": ["+(++X, ++Y)"],
    "two words": ["'two words'(-X:nonvar)"],
    "go": ["go"],
}
GROUND = ["1", "[]", "[2,1]", "f(a)"]
TERMS = {
    "+": GROUND,
    "+list": ["[]", "[_,1]"],
    "+var": ["_"],
    "-": [*GROUND, "_", "X", "[_]", "[1|_]", "_+1"],
}
TESTS = {"ground": "ground", "list": "is_list", "nonvar": "nonvar"}


@pytest.fixture
def infer(tmp_path, capsys):
    (tmp_path / "m.pl").write_text(PROGRAM)

    def run(*options):
        assert main(["infer", str(tmp_path / "m.pl"), *options]) == 0
        return capsys.readouterr().out

    return run


def test_each_predicate_gets_its_weakest_modes(infer, tmp_path):
    assert {each.name: list(each.modes) for each in floundercheck.infer(tmp_path / "m.pl")} == MODES
    out = infer("--brief")
    assert "late(X, Y) never flounders if X is not a variable\n  mode late(++X, -Y)\n" in out
    assert re.search(r"broken.*\n  no mode is proved free of instantiation errors: .*m.pl:12:14: is/2", out)


def test_no_call_in_a_mode_raises_or_leaves_less_bound_than_it_says(infer, swipl):
    runs = []
    for predicate in json.loads(infer("--format", "json"))["predicates"]:
        for mode in predicate["modes"] if predicate["args"] else ():
            name, marks = mode["mode"].removesuffix(")").split("(")
            for args in product(*(TERMS[mark] for mark in marks.split(", "))):
                given = [f"A{n} = {arg}" for n, arg in enumerate(args)]
                call = f"{name}({', '.join(f'A{n}' for n in range(len(args)))})"
                tests = [f"{TESTS[each]}(A{n})" for n, each in enumerate(mode["gives"]) if each != "any"]
                checks = [f"( {test} -> true ; _ is _ )" for test in tests]
                runs.append(("m", ", ".join([*given, f"limit(3, {call})", *checks]), 2000))
    found = outcomes(
        swipl, {"m": PROGRAM + ":- use_module(library(solution_sequences)).\n"}, runs, errors=True
    )
    assert [goal for (_, goal, _), outcome in found.items() if outcome == "instantiation"] == []
    assert list(found.values()).count("clean") > 100


def test_pldoc_accepts_the_lines(infer, swipl, tmp_path):
    text = infer("--format", "pldoc")
    assert "% No mode of broken/1 is proved." in text
    (tmp_path / "doc.pl").write_text(text + "\ndone.\n")
    script = f"load_files('{tmp_path / 'doc.pl'}', []), forall(user:'$mode'(Head, _), (print(Head), nl))"
    done = run_swipl(swipl, ["use_module(library(pldoc)), doc_collect(true)", script])
    assert (len(done.stdout.splitlines()), done.stderr) == (sum(map(len, MODES.values())), "")

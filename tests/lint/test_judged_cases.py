"""Small programs, each with the verdict on its goal `p`, which SWI-Prolog must not contradict.

A case starts with `== name: verdict`, and `-- name.pl` starts a further file of it. The verdict `assumed`
is a proof that lists an assumption.
"""

import re
from pathlib import Path

import pytest
from support.swi import run_swipl

TEXT = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].glob("cases/judged/*"))
_, *PARTS = re.split(r"^== (\w+): (\w+)\n", TEXT, flags=re.MULTILINE)
CASES = {name: (verdict, text) for name, verdict, text in zip(*[iter(PARTS)] * 3, strict=True)}
JUDGE = (
    "catch((call_residue_vars(p, Vs), copy_term(Vs, _, [_|_])), _, fail) "
    "-> format('~nflounders~n') ; format('~nsafe~n')"
)


@pytest.mark.parametrize("name", sorted(CASES))
def test_the_verdict_is_as_stated_and_swi_prolog_agrees(project, swipl, name):
    expected, text = CASES[name]
    parts = ["a.pl", *re.split(r"^-- (\S+)\n", text, flags=re.MULTILINE)]
    project.write(dict(zip(parts[::2], parts[1::2], strict=True)))
    (result,) = project.run("query", "a.pl", "--goal", "p", "--format", "json").json["results"]
    is_assumed = result["verdict"] == "safe" and result["assumptions"]
    assert ("assumed" if is_assumed else result["verdict"]) == expected
    if expected in ("safe", "flounders"):
        assert run_swipl(swipl, ["consult(a)", JUDGE]).stdout.split()[-1] == expected


def test_lint_finds_the_faults_of_a_module_that_forgets_to_import_its_solver(project):
    project.write(
        {
            "main.pl": ":- use_module(solving).\n:- use_module(forgetful).",
            "solving.pl": ":- module(solving, []).\n:- use_module(library(clpfd)).",
            "forgetful.pl": ":- module(forgetful, [go/0]).\ngo :- all_different([X, _]), label([X]).",
        }
    )
    assert ("unbounded-label", "error") in project.lint().graded


def test_files_that_consult_one_another_twice_are_read_quickly(project):
    project.write({f"f{n}.pl": f":- nb_setval(k, {n}).\n:- [f{n + 1}, f{n + 1}]." for n in range(40)})
    project.write({"f40.pl": "p."})
    (result,) = project.run("query", "f0.pl", "--goal", "p", "--format", "json").json["results"]
    assert "consulted again" in result["assumptions"][0]["message"]

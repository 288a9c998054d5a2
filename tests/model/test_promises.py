"""Models in words, and the contracts that `infer --exports` writes."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from support.models import EXAMPLES, REVERSE, model_for

from floundercheck.cli.main import main
from floundercheck.syntax.places import InputError
from floundercheck.verdict.contracts import check_with_runs

REVERSIBLE = Path(__file__).parents[1] / "cases" / "applications" / "reversible"
ADD = "add(X, Y, Z) :- freeze(X, Z is X + Y)."


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *argv: (main(list(argv)), capsys.readouterr().out)


@pytest.mark.parametrize(
    ("words", "modes"),
    [
        ("never flounders", ["-,-,-"]),
        ("never flounders if X is ground, among other modes (on the assumptions below)", ["+,-,-"]),
        ("never raises if X, Y and Z are not variables", ["+nonvar,+nonvar,+nonvar"]),
        (
            "never flounders if X is a list or ground, or Z is an integer",
            ["+list,-,-", "+,-,-", "-,-,+integer"],
        ),
        (
            "never flounders if X is bound or Y is an atom % or Z.\n and Z is atomic",
            ["+nonvar,-,-", "-,+atom,+atomic"],
        ),
        ("leaves Z ground if X and Y are lists", ["+list,+list,-"]),
        ("never raises if X is in pair and Y is ground", ["+pair,+,-"]),
    ],
)
def test_the_modes_that_words_stand_for(words, modes):
    (promise,) = model_for(ADD, f"type pair = any - any. add(X, Y, Z) {words}.")[1].promises
    assert [",".join(map(str, mode.args)) for mode in promise.modes] == modes


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("add(X, _, _) never fails.", "expected `never flounders`", 14),
        ("add(X, _, _) never flounders if Xs is ground.", "did you mean X?", 33),
        ("add(X, _, _) never flounders if X is big.", "found `big`", 38),
        ("add(X, _, _) never flounders if X is a variable.", "found `variable`", 40),
        ("add(X, _, _) never flounders if X is in il.", "must stay true", 41),
        ("add(X, _, _) never flounders if X is ground and X is a list.", "described twice", 49),
        ("add(X, _, _) never flounders if.", "found `.`", 32),
        ("add(X, _, _) leaves X.", "`ground` or `bound`", 22),
        ("add(X, _) never flounders.", "did you mean add/3?", 1),
    ],
)
def test_a_malformed_promise_is_refused_at_its_word(text, message, column):
    with pytest.raises(InputError) as raised:
        model_for(ADD, text)
    assert message in raised.value.message and raised.value.place.column == column


@pytest.mark.parametrize(
    ("words", "ending"),
    [
        ("never flounders if X is ground", None),
        ("never flounders if X is ground, or Y is ground", "flounders"),
        ("never raises if X and Y are ground", None),
        ("never raises if X is ground", "raises an instantiation error"),
        ("leaves Z ground if X is ground", None),
        ("leaves Z bound if Y is ground", "flounders"),
    ],
)
def test_a_promise_is_proved_or_refuted(words, ending):
    outcome = check_with_runs(*model_for(ADD, f"add(X, Y, Z) {words}."))
    assert outcome.verdict == ("violated" if ending else "model")
    assert [each.example.ending for each in outcome.violations] == [ending] * bool(ending)


def test_a_promise_that_is_not_proved_is_never_passed():
    assert check_with_runs(*model_for(ADD, "add(_, _, _) never flounders."), steps=0).verdict == "unknown"


def test_what_infer_prints_is_a_model(run):
    path = str(EXAMPLES / "reverse.pl")
    lines = [line for line in run("infer", path, "--brief")[1].splitlines() if "never flounders" in line]
    assert len(lines) == 2
    assert check_with_runs(*model_for(REVERSE, "".join(f"{line}.\n" for line in lines))).verdict == "model"


QUEUE = """\
:- module(q, [double/2]).
%! double(+N, -M)
double(N, M) :- times(2, N, M).
times(A, B, C) :- C is A * B.
"""


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("times", "product", None),
        (
            "C is A * B.",
            "B > 0, C is A * B.\ntimes(_, 0, _).",
            "q.pl:5:1: error: double(0, _) succeeds and binds nothing",
        ),
        (
            "2, N, M",
            "2, M, N",
            "raises an instantiation error, but the model says that double/2 never raises",
        ),
        ("[double/2]", "[]", "double/2 is no longer exported"),
        ("double", "doubled", "double/2 is no longer defined; did you mean doubled/2?"),
    ],
)
def test_a_contract_says_what_changed(run, old, new, said):
    Path("q.pl").write_text(QUEUE)
    contract = run("infer", "q.pl", "--exports", "--format", "model")[1]
    assert "times" not in contract + run("infer", "q.pl", "--exports")[1]
    Path("q.model").write_text(contract)
    Path("q.pl").write_text(QUEUE.replace(old, new))
    status, text = run("check", "q.pl", "--model", "q.model", "--inductive")
    assert status == bool(said) and (said or "the model holds") in text


def test_an_export_may_move_to_a_module_that_is_reexported(run):
    Path("q.pl").write_text(QUEUE)
    contract = run("infer", "q.pl", "--exports", "--format", "model")[1]
    Path("q.model").write_text(contract)
    Path("inner.pl").write_text(QUEUE.replace("module(q", "module(inner"))
    Path("q.pl").write_text(":- module(q, []).\n:- reexport(inner).")
    assert run("check", "q.pl", "--model", "q.model")[0] == 0
    assert run("infer", "q.pl", "--exports", "--format", "model")[1] == contract


def test_a_contract_outlasts_a_refactoring_and_then_finds_a_mistake(run, tmp_path):
    shutil.copytree(REVERSIBLE / "app", tmp_path, dirs_exist_ok=True)
    Path("c.model").write_text(
        run("infer", "codec.pl", "--exports", "--pred", "frame/3", "--format", "model")[1]
    )
    lines = []
    for patch in ("refactorings/move_to_module", "patches/D07"):
        subprocess.run(["patch", "-sp1", "-i", REVERSIBLE / f"{patch}.patch"], check=True)
        result = json.loads(run("check", "codec.pl", "--model", "c.model", "--format", "json")[1])
        lines.append(
            {Path("codec.pl").read_text().splitlines()[each["line"] - 1] for each in result["violations"]}
        )
    assert lines == [set(), {"len([], _)."}]


def test_infer_says_why_it_has_no_useful_condition(run):
    Path("a.pl").write_text(
        "p(X) :- freeze(X, true),\n freeze(_Y, true).\n%! q(-Out)\nq(X) :- freeze(X, true)."
    )
    lines = run("infer", "a.pl", "--brief")[1].splitlines()
    assert "  a.pl:2:2: freeze(_Y, true) may be left waiting for _Y" in lines
    assert "  no documented call of q/1 can meet this condition, since Out is an output" in lines

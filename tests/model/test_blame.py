"""Where `check` puts the blame, and what it advises."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support.models import check, model_for

from floundercheck.model.reading import model_of
from floundercheck.program.load.loader import load
from floundercheck.syntax.places import Source
from floundercheck.verdict.contracts import check_with_runs

REVERSIBLE = Path(__file__).parents[1] / "cases" / "applications" / "reversible"


def checked(path, text):
    program = load([str(path)])
    return check_with_runs(program, model_of(Source("m.model", text), program))


@pytest.mark.parametrize(
    ("mistake", "module", "line"),
    [
        ("D01", "codec", 28),
        ("D06", "pipeline", 19),
        ("D07", "codec", 81),
        ("D08", "lang", 31),
        ("D12", "pipeline", 73),
    ],
)
def test_one_mistake_gives_one_error_at_its_clause_with_a_run(tmp_path, mistake, module, line):
    shutil.copytree(REVERSIBLE / "app", tmp_path, dirs_exist_ok=True)
    subprocess.run(
        ["patch", "-sp1", "-i", REVERSIBLE / "patches" / f"{mistake}.patch"], cwd=tmp_path, check=True
    )
    ((first, *_),) = checked(tmp_path / f"{module}.pl", (tmp_path / f"{module}.model").read_text()).slips()
    assert first.span.place.line == line and first.example


@pytest.mark.parametrize(
    ("program", "model", "line", "words"),
    [
        ("p(X) :- q(X).\nq([a|T]) :- r(T).\nr(oops).", "p(X) = X in l.", 3, "r/1 gives oops"),
        ("p :- q(a).\nq(X) :- r(X, _).\nr(X, Y) :- freeze(Y, X is Y).", "p_f = false.", 2, "of its own"),
        ("p(Y) :- q(1, Y).\nq(X, Y) :-\n freeze(Y, Y is X + 1).", "p_f(_) = false.", 3, "could run and bind"),
        (
            "p(X) :- q(X).\nq(X) :- r(X).\nq(X) :- r(_).\nr(1).",
            "p(X) = X in int.",
            3,
            "leaves argument 1 (X)",
        ),
        ("p :- q(_).\nq(X) :- freeze(X, _ is X + 1).", "p_f = false.", 1, "this clause can give"),
        ("p :- q(_, _).\nq(X, Y) :- freeze(X, r(Y)).\nr(_).", "p_f = false.", 1, "this clause can give"),
    ],
)
def test_a_helper_is_blamed_only_for_its_own_fault(program, model, line, words):
    (violation,) = check_with_runs(*model_for(program, model)).violations
    assert violation.span.place.line == line and words in violation.message


@pytest.mark.parametrize("module", ["codec", "pipeline"])
def test_pasting_the_advice_closes_the_model(module):
    path, text = REVERSIBLE / "app" / f"{module}.pl", (REVERSIBLE / "app" / f"{module}.model").read_text()
    outcome = checked(path, text)
    assert outcome.verdict == "holds" and outcome.strengthening
    replaced = tuple(line.split("(")[0] + "(" for line in outcome.strengthening)
    kept = [line for line in text.splitlines() if not line.startswith(replaced)]
    assert checked(path, "\n".join([*kept, *outcome.strengthening])).verdict == "model"


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("p_f(X, _) = ~ X in v | X in v & ~ X in int.", None),
        ("p_f(X, _) = X in v.", None),
        ("p_f(X, _) = ~ X in atom.", "can succeed"),
        ("p_f(X, Y) = X in v | Y in v.", "since Out is an output"),
        ("p_f(X, Y) = X in v | ~ Y in v.", "shows no call of p/2 to be safe"),
        ("p(X, _) never flounders if X is ground.", None),
        ("p(X, _) never flounders if X is a list.", "can succeed"),
        ("p(X, Y) never flounders if X and Y are ground.", "since Out is an output"),
    ],
)
def test_a_condition_that_no_call_can_meet_says_so(model, words):
    program = "%! p(+In, -Out)\np(X, Y) :- freeze(X, (integer(X), Y = X))."
    warnings = check_with_runs(*model_for(program, model)).warnings
    assert [words in each.message for each in warnings] == [True] * bool(words)


USES_TABLE = ":- dynamic w/1.\np(X) :- w(X), freeze(X, true).\n"


@pytest.mark.parametrize("program", [USES_TABLE, USES_TABLE.partition("\n")[2]], ids=["dynamic", "missing"])
@pytest.mark.parametrize(
    "assumed",
    ["w(-int)", "w(W) = W in int", "w_sf(W) = ~ W in v", "w(W) = W in colour"],
)
@pytest.mark.parametrize("claim", ["p_f(_) = false.", "p(_) never flounders."])
def test_a_model_may_assume(program, assumed, claim):
    types = "type colour = red | green.\n"
    assert check_with_runs(*model_for(program, types + claim)).verdict != "model"
    outcome = check_with_runs(*model_for(program, f"{types}assume {assumed}.\n{claim}"))
    assert outcome.verdict == "model"
    assert [(each.place.path, each.place.line) for each in outcome.assumptions] == [("m.model", 2)]


@pytest.mark.parametrize(
    ("formula", "is_bound"),
    [
        ("W in int | W in atom", True),
        ("W in v -> false", True),
        ("W in v <-> W in int", True),
        ("W in int | true", False),
        ("~ (W in int & W in v)", False),
    ],
)
def test_an_assumed_formula_means_what_a_claim_does(formula, is_bound):
    assert (check(USES_TABLE, f"assume w(W) = {formula}. p_f(_) = false.").verdict == "model") == is_bound


def test_a_predicate_may_be_assumed_to_flounder():
    assumed = "assume w_f(W) = W in v."
    assert check("p(X) :- w(X).", f"{assumed} p_f(X) = X in v.").verdict == "model"
    assert check("p(X) :- w(X).", f"{assumed} p_f(X) = false.").verdict == "violated"


@pytest.mark.parametrize("assumed", ["w(-int)", "w(W) = W in int"])
@pytest.mark.parametrize("code", ["w(heavy).", "q :- assertz(w(heavy))."])
def test_code_that_breaks_an_assumption_violates_the_model(assumed, code):
    outcome = check_with_runs(*model_for(USES_TABLE + code, f"assume {assumed}. p_f(_) = false."))
    assert outcome.verdict == "violated" and {each.span.place.line for each in outcome.violations} == {3}


@pytest.mark.parametrize("assumed", ["ww(-int)", "ww(W) = W in int", "p(-int)"])
def test_an_unused_assumption_is_a_warning(assumed):
    (warning,) = check_with_runs(*model_for(USES_TABLE, f"assume {assumed}. p_f(X) = X in v.")).warnings
    assert "has no effect" in warning.message

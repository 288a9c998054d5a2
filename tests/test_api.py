import dataclasses
import json
import pickle
import subprocess
import sys

import pytest
from support.reverse import REVERSE

import floundercheck
from floundercheck.cli.main import main
from floundercheck.program.core.limits import deep_recursion


@pytest.fixture
def path(tmp_path):
    (tmp_path / "reverse.pl").write_text(REVERSE)
    return tmp_path / "reverse.pl"


def test_infer(path):
    (model,) = floundercheck.infer(path, predicates="reverse/2", domains=["lists"])
    assert (model.name, model.arity, model.args, model.exact) == ("reverse", 2, ("Xs", "Ys"), True)
    assert model.f == "Xs in il & Ys in v"
    assert model.safe_modes == ("reverse(+list, -)", "reverse(-, +nonvar)")


def test_query_answers_goals_then_modes(path):
    goal, mode = floundercheck.query([str(path)], modes=["reverse(+list, -)"], goals="append(X, [a], [a|Z])")
    assert (goal.verdict, goal.witness.answer, goal.witness.places[0].line) == ("flounders", 2, 3)
    assert (mode.verdict, mode.evidence, mode.witness) == ("safe", "model", None)
    (unknown,) = floundercheck.query(path, modes="reverse(-, -)", steps=0)
    assert (unknown.verdict, unknown.blame[-1].path) == ("unknown", str(path))


def test_query_says_whether_a_call_raises(tmp_path):
    (tmp_path / "a.pl").write_text("p(X, Y) :- Y is X + 1.\n")
    safe, raising = floundercheck.query(tmp_path / "a.pl", modes=["p(+, -)", "p(-, +)"])
    assert (safe.instantiation.verdict, safe.instantiation.evidence) == ("safe", "model")
    assert (raising.verdict, raising.instantiation.verdict) == ("safe", "raises")
    assert raising.instantiation.witness.places[0].column == 12


def test_results_are_frozen_plain_data(path):
    for result in [*floundercheck.infer(path), *floundercheck.query(path, modes="reverse(-, -)")]:
        assert json.loads(json.dumps(dataclasses.asdict(result))).keys() == vars(result).keys()
        assert pickle.loads(pickle.dumps(result)) in {result}
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.assumptions = ()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give goals or modes"),
        ({"goals": "revers(X, Y)"}, "did you mean reverse/2"),
        ({"goals": "true", "steps": -1}, "0 or more"),
        ({"goals": "true", "dialect": "lisp"}, "unknown dialect"),
        ({"goals": "true", "domains": "list"}, "did you mean lists"),
    ],
)
def test_bad_arguments(path, options, message):
    with pytest.raises(floundercheck.Error, match=message):
        floundercheck.query(path, **options)


def test_a_syntax_error_is_raised_with_its_place(path):
    path.write_text("p.\nq(.\n")
    with pytest.raises(floundercheck.Error) as raised:
        floundercheck.infer(path)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.path, error.line) == (str(path), 2)


def test_importing_the_package_is_cheap_and_exposes_only_the_api():
    code = "import sys, floundercheck; print(sorted(m for m in sys.modules if 'floundercheck' in m))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert loaded.strip() == "['floundercheck', 'floundercheck.version']"
    assert all(hasattr(floundercheck, name) for name in floundercheck.__all__)
    assert not hasattr(floundercheck, "Inference")


def test_lint_gives_what_the_command_does(tmp_path, capsys):
    (tmp_path / "a.pl").write_text("go :- freeze(_, true).\n")
    (tmp_path / "floundercheck.toml").write_text('[rules]\nnever-woken = "warning"\n')
    result = floundercheck.lint(tmp_path)
    assert main(["lint", str(tmp_path), "--format", "json"]) == 0 and result.passed
    (printed,), (finding,) = json.loads(capsys.readouterr().out)["findings"], result.findings
    for key in ("rule", "severity", "message", "path", "line", "column", "end_line", "end_column"):
        assert getattr(finding, key) == printed[key]
    assert (finding.witness, result.files) == ("go", (str(tmp_path / "a.pl"),))
    assert pickle.loads(pickle.dumps(result)) in {result}
    assert not floundercheck.lint(tmp_path, strict=True).passed
    assert not floundercheck.lint(tmp_path, isolated=True).passed


def test_lint_reads_unsaved_texts_in_place_of_files(tmp_path):
    (tmp_path / "a.pl").write_text(":- ensure_loaded(b).\ngo :- wait(1).\n")
    texts = {
        tmp_path / "a.pl": ":- ensure_loaded(b).\ngo :- wait(_).",
        tmp_path / "b.pl": "wait(X) :- freeze(X, true).",
    }
    (finding,) = floundercheck.lint(tmp_path, unsaved=texts).findings
    assert (finding.rule, finding.path) == ("never-woken", str(tmp_path / "a.pl"))


def test_lint_reports_what_it_cannot_read_and_raises_for_a_bad_argument(tmp_path):
    result = floundercheck.lint(tmp_path / "missing.pl")
    assert not result.passed and "missing.pl" in result.problems[0]
    with pytest.raises(floundercheck.Error, match="unknown dialect"):
        floundercheck.lint(tmp_path, dialect="lisp")


def test_the_function_is_not_hidden_by_the_folder_of_its_name():
    code = "import floundercheck.lint.linter; from floundercheck import lint; print(lint.__module__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "floundercheck.api"


def test_the_recursion_limit_stays_up_until_the_last_of_overlapping_jobs_is_done():
    before, first, second = sys.getrecursionlimit(), deep_recursion(), deep_recursion()
    first.__enter__(), second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getrecursionlimit() > before
    second.__exit__(None, None, None)
    assert sys.getrecursionlimit() == before

"""Writing a baseline drops only the records of faults that the run shows to be mended."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from floundercheck.lint import job
from floundercheck.lint.linter import run_tasks
from floundercheck.lint.request import Request, lint_project
from floundercheck.syntax import replacing

STUCK = "stuck :- freeze(_, true)."
FILES = {
    ".git/HEAD": "",
    "a.pl": STUCK,
    "lib/waits.pl": ":- module(waits, [wait/1]).\n"
    "wait(L) :- freeze(X, true), ( length(L, N), N * N =:= 2500 -> true ; X = 1 ).",
    "main.pl": ":- use_module(library(waits)).\nmain :- numlist(1, 50, L), length(L, 50), wait(L).",
}


def write(project, *argv):
    """The files that have records afterwards."""
    project.lint(*(argv or ["."]), "--write-baseline", "known.json")
    return [each["path"] for each in records(project)]


def records(project):
    return json.loads((project.root / "known.json").read_text())["findings"]


@pytest.fixture
def recorded(project):
    assert write(project.write(FILES)) == ["a.pl", "lib/waits.pl"]
    return project


@pytest.mark.parametrize(
    ("changes", "argv"),
    [
        ({"a.pl": "stuck :- freeze(_ true)."}, []),
        ({"a.pl": "stuck :- freeze(_ true).", "floundercheck.toml": '[rules]\nsyntax-error = "off"'}, []),
        ({"a.pl": ":- use_module(library(gone)).\nstuck :- a ~~> b, freeze(_, true)."}, []),
        ({"main.pl": ":- use_module(library(waits)).\nmain :- wait(_"}, []),
        ({"main.pl": ":- use_module(library(waits)).\nmain :- wait(_"}, ["lib/waits.pl"]),
        ({"b.pl": ":- use_module(lib/waits)."}, ["b.pl"]),
        ({"main.pl": "\1\2\3\4\5\6main."}, ["main.pl", "lib/waits.pl"]),
        ({"floundercheck.toml": '[rules]\nnever-woken = "off"'}, []),
        ({}, [".", "--steps", "0"]),
        ({}, [".", "--steps", "5"]),
    ],
)
def test_a_record_stays_if_the_run_could_not_have_found_its_fault(recorded, changes, argv):
    before = records(recorded)
    write(recorded.write(changes), *argv)
    assert [each for each in records(recorded) if each["rule"] != "not-analysed"] == before


def test_a_failed_check_drops_nothing_and_new_findings_are_still_recorded(recorded, monkeypatch):
    load = job.load_job
    monkeypatch.setattr(
        job, "load_job", lambda task, how: 1 / 0 if task.root == "main.pl" else load(task, how)
    )
    monkeypatch.delenv("FLOUNDERCHECK_TRACEBACK")
    assert write(recorded.write({"b.pl": STUCK})) == ["a.pl", "b.pl", "lib/waits.pl"]


def test_what_is_mended_or_deleted_is_dropped_despite_an_error_elsewhere(recorded):
    assert write(recorded.write({"a.pl": "stuck.", "b.pl": "p :- ."})) == ["lib/waits.pl"]
    (recorded.root / "lib/waits.pl").unlink()
    assert write(recorded) == []


def test_a_run_keeps_what_another_wrote_while_it_was_at_work(project):
    def runner(tasks, settings):
        assert write(project, "b.pl") == ["b.pl"]
        return run_tasks(tasks, settings)

    project.write({"a.pl": STUCK, "b.pl": STUCK, "c.pl": "c."})
    lint_project(Request(["a.pl"], write_baseline="known.json"), runner)
    assert write(project, "c.pl") == ["a.pl", "b.pl"]


def test_writers_take_turns(tmp_path):
    path = tmp_path / "count"
    path.write_text("0")
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(replacing.replace_file, [str(path)] * 20, [lambda: str(int(path.read_text()) + 1)] * 20)
        )
    assert [each.read_text() for each in tmp_path.iterdir()] == ["20"]


def test_a_lock_that_was_left_behind_is_named(recorded, monkeypatch):
    monkeypatch.setattr(replacing, "MAX_WAIT", 0)
    result = recorded.write({"known.json.lock": ""}).lint(".", "--write-baseline", "known.json")
    assert result.status == 2 and "known.json.lock exists" in result.err

"""Finding files, grouping them into programs, and sharing those among processes."""

import io
import os
import signal
import sys

import pytest

from floundercheck.lint import job, linter
from floundercheck.lint.request import Request, lint_project

STUCK = "stuck :- freeze(_, true)."
FILES = {
    "main.pl": ":- op(700, xfx, likes).\n:- [lib/parts].\n:- use_module(lib/tools).\nmain :- part(_).",
    "other.pl": ":- use_module(lib/tools).\nother :- tool.",
    "lib/parts.pl": "a likes b.\npart(X) :- freeze(X, true).\nspare :- freeze(_, true).",
    "lib/tools.pl": ":- module(tools, [tool/0]).\ntool :- freeze(_, true).\nbroken :- .",
    "alone.pl": "part(_).\nalone :- part(_).",
}
FOUND = [
    ("lib/parts.pl", 3, "never-woken"),
    ("lib/tools.pl", 2, "never-woken"),
    ("lib/tools.pl", 3, "syntax-error"),
    ("main.pl", 4, "never-woken"),
]


@pytest.fixture
def with_workers(monkeypatch):
    monkeypatch.setattr(linter, "SMALL_PROJECT", 0)


def test_each_file_is_linted_once_in_its_program(project):
    result = project.write(FILES).lint()
    assert result.found == FOUND
    summary = result.json["summary"]
    assert (summary["files"], summary["proved"], summary["refuted"]) == (5, 2, 4)


def test_order_batching_and_workers_change_nothing(project, with_workers):
    (project.root / ".git").mkdir()
    whole = project.write(FILES).lint(".", "--jobs", "1")
    assert project.lint(*reversed(FILES), "--jobs", "3") == whole
    assert sorted({each for name in FILES for each in project.lint(name).found}) == FOUND


def test_an_allow_is_not_judged_without_the_files_that_need_it(project):
    allowed = "part(X) :- freeze(X, true). % floundercheck: allow never-woken"
    project.write({"main.pl": ":- [parts].\nmain :- part(_).", "parts.pl": allowed})
    assert project.lint("parts.pl").found == project.lint("main.pl").found == project.lint().found == []


def test_files_that_load_one_another_or_are_not_loaded_after_all(project):
    never = ":- if(fail).\n:- ensure_loaded(c).\n:- endif."
    project.write(
        {"a.pl": f":- ensure_loaded(b).\n{never}", "b.pl": f":- ensure_loaded(a).\n{STUCK}", "c.pl": STUCK}
    )
    assert project.lint().found == [("b.pl", 2, "never-woken"), ("c.pl", 1, "never-woken")]


def test_a_goal_goes_to_the_program_that_has_it(project):
    project.write({"a.pl": "a(_).", "b.pl": ":- module(b, []).\nb(X) :- freeze(X, true)."})
    assert project.lint(".", "--goal", "b(X)").found == [("b.pl", 2, "entry-flounders")]
    assert project.lint(".", "--mode", "b(-)", "--mode", "a(-)").found == [("b.pl", 2, "entry-flounders")]
    result = project.lint(".", "--goal", "b(X, Y)")
    assert result.status == 2 and "fits no program" in result.err and "did you mean b/1" in result.err


def test_libraries_are_sought_in_the_paths_and_then_in_the_flag(project):
    waits = ":- module(slow, [later/1]).\nlater(X) :- inner(X).\ninner(X) :- freeze(X, true)."
    project.write(
        {"src/app/main.pl": ":- use_module(library(slow)).\nmain :- later(_).", "lib/slow.pl": waits}
    )
    assert project.lint("src").found == []
    assert project.lint("src", "--library", "lib").found == [("src/app/main.pl", 2, "never-woken")]
    project.write({"src/slow.pl": ":- module(slow, [later/1]).\nlater(_)."})
    assert project.lint("src", "--library", "lib").found == []


def test_a_fault_is_found_after_entries_that_use_up_the_steps(project):
    costly = "".join(f"loop_{n} :- freeze(X, true), repeat, 1 > 2, print(X).\n" for n in range(60))
    assert project.lint_text(costly + STUCK, "--steps", "4000").found == [("a.pl", 61, "never-woken")]


def test_a_delay_is_followed_through_a_renamed_import(project):
    project.write({"lib/co.pl": ":- module(co, [wait/1]).\nwait(X) :- freeze(X, true)."})
    result = project.lint_text(":- use_module(library(co), [wait/1 as w]).\np :- w(_).", "--library", "lib")
    assert result.graded == [("never-woken", "error")]


def test_a_library_hides_no_fault_of_a_small_program(project):
    project.write({"lib/co.pl": ":- module(co, [small/1]).\nsmall(N) :- freeze(N, N < 10)."})
    text = ":- use_module(library(co)).\nsize(s) :- small(M), !, M = 20.\nsize(l)."
    assert project.lint_text(text, "--library", "lib").graded == [("early-commit", "warning")]


def test_search_skips_what_is_hidden_looped_or_perl(project):
    perl = "use strict;\nmy $x = 1;"
    project.write({"src/a.pl": STUCK, ".cache/b.pl": STUCK, "tool.pl": perl, "notes.txt": STUCK})
    os.symlink("..", "src/up")
    os.symlink("loop.pl", "loop.pl")
    os.symlink("src/a.pl", "b.pl")
    os.mkfifo("pipe.pl")
    result = project.lint()
    assert (result.status, result.found) == (1, [("src/a.pl", 1, "never-woken")])
    assert result.err == "tool.pl: note: skipped, since it looks like Perl\n"


def test_a_file_that_cannot_be_read_loses_no_other(project):
    result = project.write({"a.pl": STUCK, "b.pl": "\0\0\0\1"}).lint(".", "b.pl", "absent.pl")
    assert (result.status, result.found) == (2, [("a.pl", 1, "never-woken")])
    assert "b.pl: " in result.err and "absent.pl: no such file" in result.err


def test_finding_no_prolog_file_is_an_error(project):
    result = project.lint()
    assert result.status == 2 and "no Prolog file" in result.err
    assert project.lint(".", "--allow-empty").status == 0


def test_standard_input_stands_for_a_file(project, monkeypatch):
    project.write({"src/a.pl": "saved.", "src/b.pl": "wait(X) :- freeze(X, true)."})
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b":- [b].\nunsaved :- wait(_).")))
    (finding,) = project.lint("-", "--stdin-filename", "src/a.pl").json["findings"]
    assert (finding["path"], finding["related"][-1]["path"]) == ("src/a.pl", "src/b.pl")


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the fault")
@pytest.mark.parametrize(
    ("fault", "message"),
    [(lambda: os.kill(os.getpid(), signal.SIGKILL), "killed by signal 9"), (lambda: 1 / 0, "internal error")],
)
def test_a_failure_in_one_program_loses_no_other(project, with_workers, monkeypatch, fault, message):
    load = job.load_job
    monkeypatch.setattr(
        job, "load_job", lambda task, how: fault() if task.root == "b.pl" else load(task, how)
    )
    monkeypatch.delenv("FLOUNDERCHECK_TRACEBACK")
    result = project.write(dict.fromkeys(["a.pl", "b.pl", "c.pl", "d.pl"], STUCK)).lint(".", "--jobs", "2")
    assert result.status == 2 and "b.pl" in result.err and message in result.err
    assert [path for path, _, _ in result.found] == ["a.pl", "c.pl", "d.pl"]


@pytest.fixture
def interruptible():
    """A shell starts its background jobs with interrupts ignored."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the fault")
def test_an_interrupt_stops_the_workers(project, with_workers, interruptible, monkeypatch):
    import multiprocessing

    def interrupt_and_hang(job, _):
        if job.root == "b.pl":
            os.kill(os.getppid(), signal.SIGINT)
        signal.pause()

    monkeypatch.setattr(job, "load_job", interrupt_and_hang)
    assert project.write({"a.pl": STUCK, "b.pl": STUCK}).lint(".", "--jobs", "2").status == 130
    assert multiprocessing.active_children() == []


def test_unsaved_texts_stand_in_for_files_everywhere(project):
    project.write({"main.pl": ":- [parts].\nmain :- part(_).", "parts.pl": "part(_)."})

    def found(unsaved, paths=(".",)):
        report = lint_project(Request(paths, unsaved))
        assert report.problems == []
        return [(each.place.path, each.place.line) for each in report.findings]

    waits = "part(X) :- freeze(X, true)."
    assert found({}) == []
    assert found({str(project.root / "parts.pl"): "\r\npart(_) :- freeze(_, true)."}) == [("parts.pl", 2)]
    assert found({"parts.pl": ":- [new].", "new.pl": waits}) == [("main.pl", 2)]
    assert found({"parts.pl": ":- [new].", "new.pl": STUCK}, ["new.pl"]) == [("new.pl", 1)]
    assert found({"lone.pl": STUCK}) == [("lone.pl", 1)]
    assert found({}) == []

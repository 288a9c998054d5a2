"""Whatever has happened to the files or to the cache, a run with it says what a run without it says."""

import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.edits import reusing_nothing

from floundercheck.lint import cache
from floundercheck.store import folder

FAULTY = "main :- freeze(X, print(X))."
FIXED = "main :- freeze(X, print(X)), X = 1."
TYPES = "type tree = leaf | node(tree, tree)."
# For each file, the lines that it may have. They load, call, declare and configure one another.
LINES = {
    "main.pl": [
        ":- use_module(parts/waits).",
        ":- ensure_loaded(extra(facts)).",
        "user:file_search_path(extra, more).",
        ":- initialization(main).",
        "main :- value(X), wait(X).",
        "other :- helper(X), Y is X + 1, print(Y).",
        "% floundercheck: allow never-woken",
        "rule(a ===> b).",
    ],
    "parts/waits.pl": [":- module(waits, [wait/1]).", "", "wait(X) :- freeze(X, true).", "wait(_) :- oops("],
    "more/facts.pl": ["value(1).", "value(_).", ":- dynamic value/1."],
    "helper.pl": [
        ":- op(700, xfx, ===>).",
        "helper(2).",
        "helper(X) :- when(ground(X), true).",
        ":- lib(ic).",
    ],
    "alone.pl": ["% é", "start :- p(_).", "p(X) :- dif(X, a).", "p(X) :- \\+ freeze(X, fail)."],
    "floundercheck.toml": ["strict = true", 'exclude = ["helper.pl"]', "steps = 0", 'encoding = "latin-1"'],
}
FLAGS = [[], [], [], ["--goal", "main"], ["main.pl"], ["--dialect", "sicstus"]]


@pytest.fixture
def analysed(monkeypatch):
    """The roots of the programs that are analysed."""
    roots, inspect = [], cache.inspect
    monkeypatch.setattr(
        cache, "inspect", lambda s, task, *more: roots.append(task.root) or inspect(s, task, *more)
    )
    return roots


def warm(project, *argv):
    return project.lint("--show-entries", "--cache-dir", ".cache", *argv)


def cold(project, *argv):
    with reusing_nothing():
        return project.lint("--show-entries", "--no-cache", *argv)


def stored(project):
    return sorted((project.root / ".cache").iterdir())


@pytest.mark.parametrize("seed", range(3))
def test_after_random_edits_a_warm_run_equals_a_cold_one(project, analysed, seed):
    chance = random.Random(seed)
    present = {name: {*range(len(lines))} for name, lines in LINES.items() if name.endswith(".pl")}
    outputs, saved = set(), 0
    for _ in range(15):
        name, flags = chance.choice(list(LINES)), chance.choice(FLAGS)
        if chance.random() < 0.1:
            present.pop(name, None)
            shutil.rmtree(project.root / "more", ignore_errors=True)
            (project.root / name).unlink(missing_ok=True)
        else:
            present[name] = present.get(name, set()) ^ {chance.randrange(len(LINES[name]))}
        project.write({name: "\n".join(LINES[name][n] for n in sorted(on)) for name, on in present.items()})
        analysed.clear()
        expected, every = cold(project, *flags), len(analysed)
        assert warm(project, *flags) == expected, (present, flags)
        outputs.add(expected)
        saved += 2 * every - len(analysed)
    assert saved >= 3 and len(outputs) >= 8


def test_only_the_programs_that_an_edit_touches_are_analysed(project, analysed):
    project.write({"a.pl": FAULTY, "b.pl": ":- [c].", "c.pl": "c."})
    first = warm(project)
    analysed.clear()
    os.utime("a.pl", (0, 0))  # as in a new checkout
    assert warm(project) == first and analysed == []
    warm(project.write({"c.pl": "d."}))
    assert analysed == ["b.pl"]


def test_the_result_for_each_example_is_found_by_another_process(project):
    shutil.copytree(Path(__file__).parents[2] / "examples", "examples")
    first = warm(project)
    refusing = "from floundercheck.cli import main; from floundercheck.lint import cache; del cache.inspect"
    command = [sys.executable, "-c", f"{refusing}; main.start()", "lint", "--cache-dir", ".cache"]
    again = subprocess.run([*command, "--format", "json", "--show-entries"], capture_output=True, text=True)
    assert first.found and json.loads(again.stdout) == first.json


def test_a_changed_domain_file_or_link_is_noticed(project, analysed):
    project.write({"a.pl": ":- ['.in/b'].", ".one/b.pl": FAULTY, ".two/b.pl": FAULTY, "d.types": TYPES})
    os.symlink(".one", ".in")
    warm(project, "--domain", "d.types")
    warm(project.write({"d.types": TYPES.replace("leaf", "tip")}), "--domain", "d.types")
    os.unlink(".in"), os.symlink(".two", ".in")
    warm(project, "--domain", "d.types"), warm(project, "--domain", "d.types")
    assert analysed == ["a.pl"] * 3


def test_a_link_to_a_file_that_is_loaded_anyway_is_followed(project):
    loads = "user:file_search_path(in, '.in').\n:- ensure_loaded([b, in(c)]).\nmain :- value(X), succ(X, _)."
    project.write({"a.pl": loads, "b.pl": ":- multifile value/1.", ".in/other.pl": "value(_)."})
    os.symlink("../b.pl", ".in/c.pl")
    first = warm(project)
    os.replace(".in/other.pl", ".in/c.pl")
    assert warm(project) == cold(project) != first


def test_another_version_of_the_analyser_starts_afresh(project, analysed, monkeypatch):
    warm(project.write({"a.pl": FAULTY}))
    monkeypatch.setattr(folder, "analyser_version", lambda: "other")
    warm(project)
    assert analysed == ["a.pl", "a.pl"]


def test_the_version_follows_the_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "__file__", str(tmp_path / "store" / "folder.py"))
    versions = set()
    for text in ("one", "two"):
        (tmp_path / "lists.pl").write_text(text)
        versions.add(folder.analyser_version.__wrapped__())
    assert len(versions) == 2


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped", "swapped", "folder"])
def test_a_damaged_cache_changes_no_result(project, damage):
    expected = warm(project.write({"a.pl": FAULTY, "b.pl": FIXED}))
    contents = {path: path.read_bytes() for path in stored(project)}
    for (path, old), other in zip(contents.items(), reversed(contents.values()), strict=True):
        flipped = old[:99] + bytes([old[99] ^ 1]) + old[100:]
        path.write_bytes({"cut": old[:-9], "flipped": flipped, "swapped": other}.get(damage, b""))
        if damage == "folder":
            path.unlink(), path.mkdir()
    assert warm(project) == warm(project) == expected


def test_a_cache_that_cannot_be_written_changes_no_result(project):
    expected = cold(project.write({"a.pl": FAULTY, ".cache": "a file, where the folder should be"}))
    assert warm(project) == expected


def test_a_full_disk_changes_no_result_and_leaves_no_draft(project):
    expected = cold(project.write({"a.pl": FAULTY}))
    limit = "sys.dont_write_bytecode = True; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    script = f"import resource, sys; {limit}; from floundercheck.cli import main; main.start()"
    command = [sys.executable, "-c", script, "lint", "--format", "json", "--cache-dir", ".cache"]
    done = subprocess.run(command, capture_output=True)
    assert json.loads(done.stdout)["findings"] == expected.json["findings"] and stored(project) == []


def test_a_pipe_is_read_once_and_never_taken_from_the_cache(project):
    command = [sys.executable, "-m", "floundercheck", "lint", "/dev/stdin", "--cache-dir", ".cache"]
    runs = [subprocess.run(command, input=each, capture_output=True, text=True) for each in (FIXED, FAULTY)]
    assert [each.returncode for each in runs] == [0, 1]


@pytest.mark.usefixtures("swipl")
def test_confirm_always_replays(project, analysed):
    project.write({"a.pl": FAULTY})
    warm(project, "--confirm"), warm(project, "--confirm")
    assert analysed == ["a.pl", "a.pl"] and not os.path.exists(".cache")


def test_the_default_is_the_users_cache_folder(project):
    home = Path(os.environ["XDG_CACHE_HOME"])
    cold(project.write({"a.pl": FAULTY}))
    assert not home.exists()
    project.lint()
    assert any((home / "floundercheck").iterdir())

"""In a large program, the findings around an edit come first, and those of the whole analysis follow."""

import json
import random
import subprocess
import sys
from functools import reduce

import pytest
from support.editor import SHOWS_PROGRESS, Editor

from floundercheck.lint.findings import Finding
from floundercheck.lint.focus import Focus
from floundercheck.lint.job import Result, inspect
from floundercheck.lint.project.programs import Job
from floundercheck.lint.settings import Settings
from floundercheck.server.changes import Changes
from floundercheck.server.tasks import LARGE
from floundercheck.syntax.places import Note, Place

PROGRAM = f"""\
one(X) :-
    succ(X, _).
two :-
    freeze(Y, print(Y)).
value(1).
hold(V) :- freeze(V, true).
main :- value(V), hold(V).
% {"padding " * (LARGE // 8)}
"""


def brief(diagnostics):
    return sorted((each["range"]["start"]["line"] + 1, each["code"]) for each in diagnostics)


def settled(editor):
    editor.until(lambda: not editor.is_busy)
    return brief(editor.diagnostics[editor.uri("a.pl")])


def linted(folder, text):
    command = [sys.executable, "-m", "floundercheck", "lint", "--no-cache", "--format", "json", "-"]
    done = subprocess.run(command, cwd=folder, input=text, capture_output=True, text=True)
    return sorted((each["line"], each["rule"]) for each in json.loads(done.stdout)["findings"])


def log(editor):
    return [each["message"].split()[0] for each in editor.sent("window/logMessage")]


def test_an_edit_is_previewed_and_then_gets_the_findings_of_lint(tmp_path):
    with Editor(tmp_path, SHOWS_PROGRESS) as editor:
        editor.edit("a.pl", PROGRAM)
        assert settled(editor) == [(4, "never-woken")]
        editor.received.clear()

        # The new fault is found in the edited clause alone, and the old finding moves down with its clause.
        text = PROGRAM.replace("    succ(X, _).", "    true,\n    succ(_, _), print(X).")
        assert brief(editor.edit("a.pl", text)) == [(3, "unbound-input"), (5, "never-woken")]
        assert settled(editor) == linted(tmp_path, text)
        assert log(editor) == ["Previewed", "Previewed", "Analysed"]

        # A cure shows at once. A fault that needs its callers follows.
        text = PROGRAM.replace("print(Y)).", "print(Y)), Y = 1.").replace("value(1)", "value(_)")
        assert editor.edit("a.pl", text) == []
        assert settled(editor) == linted(tmp_path, text) != []


def test_the_server_uses_what_lint_has_stored_and_what_it_stored_itself(tmp_path):
    (tmp_path / "a.pl").write_text(PROGRAM)
    subprocess.run([sys.executable, "-m", "floundercheck", "lint", tmp_path], cwd=tmp_path)
    for text, is_stored in ((PROGRAM, True), (PROGRAM + "more.", False), (PROGRAM + "more.", True)):
        with Editor(tmp_path, SHOWS_PROGRESS) as editor:
            editor.edit("a.pl", text)
            assert settled(editor) == [(4, "never-woken")]
            assert (log(editor) == []) == is_stored


@pytest.mark.parametrize(("size", "rules"), [(0, []), (100, ["unbound-input"])])
def test_a_preview_follows_calls_only_as_far_as_its_size_allows(tmp_path, size, rules):
    path = tmp_path / "a.pl"
    path.write_text("main :- next(_).\nnext(X) :- _ is X + 1.\nother :- succ(_, _).\n")
    job = Job(str(path), frozenset([str(path)]), frozenset(), 0, True)
    result = inspect(Settings(), job, Focus({str(path): [range(4)]}, size))
    assert [each.rule for each in result.findings] == rules and not result.problems


def test_a_finding_is_carried_unless_one_of_its_places_is_in_a_changed_clause():
    def finding(line, related):
        note = Note(Place("/a.pl", related, 1, related, 2), "")
        return Finding("rule", "error", Place("/a.pl", line, 1, line, 2), "", (note,))

    old, new = "a.\nb :-\n  c.\nd.\ne.\nf.", "new.\nnew.\na.\nb :- x,\n  c.\nd.\nf."
    changes = Changes({"/a.pl": old}, {"/a.pl": new})
    earlier = Result([finding(1, 6), finding(3, 1), finding(4, 2), finding(5, 5)])
    assert changes.carried(earlier).findings == [finding(3, 7)]
    assert [new[each.start : each.stop] for each in changes.stretches["/a.pl"]] == [
        "new.\nnew.\n",
        "b :- x,\n  c.\n",
        "d.\nf.",
    ]


def test_after_random_edits_the_findings_settle_on_those_of_a_cold_run(tmp_path):
    """Most edits come while the work on the last one is under way, and cancel it."""
    swaps = [("succ(X, _)", "succ(_, _)"), ("value(1)", "value(_)"), ("print(Y))", "print(Y)), Y = 1")]
    swaps += [("one(X) :-", "\n\none(X) :-"), ("hold(V).", "hold(V"), ("two :-", ":- dynamic two/0.\ntwo :-")]
    chance, chosen, seen = random.Random(1), set(), set()
    with Editor(tmp_path, SHOWS_PROGRESS) as editor:
        for number in range(1, 13):
            chosen ^= {chance.choice(swaps)}
            text = reduce(lambda text, swap: text.replace(*swap), sorted(chosen), PROGRAM)
            editor.edit("a.pl", text)
            if number % 3 == 0:
                seen.add(tuple(expected := linted(tmp_path, text)))
                assert settled(editor) == expected, text
    assert len(seen) >= 3


def test_the_edited_program_is_shown_before_another_large_one_is_begun(tmp_path):
    (tmp_path / "a.pl").write_text(PROGRAM)
    with Editor(tmp_path, SHOWS_PROGRESS) as editor:
        assert brief(editor.edit("b.pl", "go :- succ(_, _).")) == [(1, "unbound-input")]
        assert settled(editor) == [(4, "never-woken")]
        shown = [each["uri"] for each in editor.sent("textDocument/publishDiagnostics")]
        assert shown[0] == editor.uri("b.pl") and editor.sent("$/progress")

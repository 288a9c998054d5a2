"""The server as a process, spoken to on its standard input and output."""

import json
import os
import signal
import sys
from pathlib import Path

import pytest
from support.editor import Editor
from support.processes import children

import floundercheck

FAULTY = "go :-\n    freeze(X, print(X)).\n"
FIXED = "go :-\n    freeze(X, print(X)),\n    X = 1.\n"
LIBRARY = ":- module(lib, [wait/1]).\nwait(X) :- freeze(X, true).\n"
USER = ":- use_module(lib).\ngo :- wait({}).\n"
ENDLESS = "% floundercheck: entry spin\nspin :- freeze(_, true), between(1, inf, N), N < 0.\n"


def write(editor, files):
    for name, text in files.items():
        (editor.root / name).parent.mkdir(exist_ok=True)
        (editor.root / name).write_text(text, encoding="utf-8")


def rules(diagnostics):
    return [each.get("code") for each in diagnostics]


def analysed(editor):
    """The programs that the server says it has analysed since this was last asked."""
    logs = [each["message"].removeprefix("Analysed ") for each in editor.sent("window/logMessage")]
    editor.received.clear()
    return sorted({Path(path).name for log in logs for path in log.split(", ")})


def hover(editor, name, text, word):
    before = text[: text.index(word)].split("\n")
    found = editor.request("textDocument/hover", editor.at(name, len(before) - 1, len(before[-1])))
    return found and found["contents"]["value"]


def actions(editor, name, line):
    return editor.request("textDocument/codeAction", editor.at(name, line) | {"context": {"diagnostics": []}})


def applied(action, text):
    lines = text.splitlines(keepends=True)
    (edits,) = action["edit"]["changes"].values()
    for edit in reversed(edits):
        start, end = (
            sum(map(len, lines[: at["line"]])) + at["character"]
            for at in map(edit["range"].get, ("start", "end"))
        )
        text = text[:start] + edit["newText"] + text[end:]
    return text


def test_a_finding_comes_and_goes_as_its_author_types(editor):
    (found,) = editor.edit("a.pl", FAULTY)
    assert (found["code"], found["severity"], found["source"]) == ("never-woken", 1, "floundercheck")
    assert found["range"] == {"start": {"line": 1, "character": 4}, "end": {"line": 1, "character": 23}}
    assert found["message"].endswith("\nwitness: ?- go.")
    assert editor.edit("a.pl", FIXED) == []
    assert list(editor.root.iterdir()) == []


def test_diagnostics_are_those_of_lint_for_the_whole_project(editor):
    cases = sorted((Path(__file__).parents[1] / "cases" / "faults").glob("[a-f]*.pl"))
    write(editor, {path.name: path.read_text() for path in cases} | {"broken.pl": "p(.\n"})
    expected = {
        (
            Path(each.path).as_uri(),
            each.line - 1,
            each.rule,
            each.message,
            tuple(n.message for n in each.related),
        )
        for each in floundercheck.lint(editor.root).findings
    }

    def shown():
        return {
            (uri, each["range"]["start"]["line"], each["code"], each["message"].split("\n")[0], related)
            for uri, diagnostics in editor.diagnostics.items()
            for each in diagnostics
            for related in [tuple(note["message"] for note in each["relatedInformation"])]
        }

    editor.edit(cases[0].name, cases[0].read_text())
    assert len(expected) > 3
    editor.until(lambda: shown() == expected)


def test_several_unsaved_texts_stand_in_for_their_files_until_they_are_closed(editor):
    write(editor, {"lib.pl": LIBRARY.replace("freeze(X, true)", "X = X"), "main.pl": USER.format(1)})
    assert editor.edit("main.pl", USER.format("_")) == []
    editor.edit("lib.pl", LIBRARY)
    editor.until(lambda: editor.diagnostics[editor.uri("main.pl")])
    (found,) = editor.diagnostics[editor.uri("main.pl")]
    assert editor.uri("lib.pl") in [note["location"]["uri"] for note in found["relatedInformation"]]
    editor.close("main.pl")
    editor.until(lambda: editor.diagnostics[editor.uri("main.pl")] == [])


def test_only_the_programs_that_a_change_touches_are_analysed_again(editor):
    others = {"other.pl": FIXED, "needs.pl": "start :- helper(_).\n", "odd.pl": "p :- a ===> b.\n"}
    write(editor, others | {"lib.pl": LIBRARY, "one.pl": USER.format(1), "two.pl": USER.format(2)})
    editor.edit("lib.pl", LIBRARY), editor.edit("other.pl", FIXED)
    editor.until(lambda: editor.diagnostics.get(editor.uri("odd.pl")))
    editor.edit("other.pl", FIXED)
    analysed(editor)
    editor.edit("other.pl", FIXED + "more.\n")
    assert analysed(editor) == ["other.pl"]
    editor.edit("other.pl", FIXED + "more.\n")
    assert analysed(editor) == []
    editor.edit("lib.pl", LIBRARY + "more.\n")
    assert analysed(editor) == ["one.pl", "two.pl"]
    # What a program takes from a file that it does not load counts too.
    assert rules(editor.edit("other.pl", "helper(X) :- freeze(_, X).\n")) == ["never-woken"]
    assert analysed(editor) == ["needs.pl", "other.pl"]
    editor.edit("other.pl", ":- op(700, xfx, ===>).\n")
    assert "odd.pl" in analysed(editor) and editor.diagnostics[editor.uri("odd.pl")] == []


def test_a_newer_edit_cancels_an_analysis_that_would_not_end(editor):
    write(editor, {"floundercheck.toml": "steps = 1_000_000_000_000"})
    editor.edit("a.pl", FIXED)
    editor.type("a.pl", ENDLESS)
    assert hover(editor, "a.pl", ENDLESS, "freeze")  # the server still answers meanwhile
    assert rules(editor.edit("a.pl", FAULTY)) == ["never-woken"]


def test_the_configuration_is_read_and_followed(editor):
    def severities():
        return [each["severity"] for each in editor.diagnostics[editor.uri("a.pl")]]

    editor.edit("a.pl", FAULTY)
    write(editor, {"floundercheck.toml": '[rules]\nnever-woken = "warning"'})
    change = {"uri": editor.uri("floundercheck.toml"), "type": 1}
    editor.notify("workspace/didChangeWatchedFiles", {"changes": [change]})
    editor.until(lambda: severities() == [2])
    write(editor, {"floundercheck.toml": 'exclude = ["a.pl"]'})  # and the editor does not say so
    editor.until(lambda: severities() == [])
    write(editor, {"floundercheck.toml": "\nstrikt = true"})
    editor.edit("a.pl", FAULTY)
    (error,) = editor.diagnostics[editor.uri("floundercheck.toml")]
    assert "did you mean strict" in error["message"] and error["range"]["start"]["line"] == 1


def test_a_baseline_a_model_and_an_inner_configuration_apply(editor):
    record = {"path": "a.pl", "rule": "never-woken", "within": "go", "code": "freeze(X,print(X))"}
    configuration = 'baseline = "known.json"\n[[models]]\nfiles = ["p.pl"]\nmodel = "p.model"'
    write(editor, {"floundercheck.toml": configuration, "p.model": "p(X) = X in l.", "p.pl": "p([])."})
    write(editor, {"known.json": json.dumps({"format_version": 1, "findings": [record]})})
    write(editor, {"inner/floundercheck.toml": '[rules]\nnever-woken = "warning"'})
    assert editor.edit("a.pl", FAULTY) == []
    assert [each["severity"] for each in editor.edit("inner/b.pl", FAULTY)] == [2]
    assert editor.edit("p.pl", "p([]).") == []
    write(editor, {"p.model": "p(X) = X in int."})
    assert rules(editor.edit("p.pl", "p([]).")) == ["model-violated"]


def test_a_problem_without_a_place_is_said_once(editor):
    write(editor, {"floundercheck.toml": 'entries = ["absent"]'})
    editor.edit("a.pl", FIXED), editor.edit("a.pl", FAULTY)
    (said,) = editor.sent("window/showMessage")
    assert "absent fits no program" in said["message"]


@pytest.mark.parametrize("name", ["untitled:Untitled-1", "a script", ".hidden/é #1.pl", "../outside.pl"])
def test_any_open_text_is_linted(editor, name):
    assert rules(editor.edit(name, FAULTY)) == ["never-woken"]


def test_every_stage_of_typing_a_program_is_survived_and_none_is_run(editor):
    text = ":- open('ran', write, _).\n/* é */ go(\"a\", 0'x) :- when(?=(X, [Y|_]), {X}/[Z]>>print(Y-Z)).\n"
    for length in range(len(text)):
        editor.edit("a.pl", text[:length])
        if length % 8 == 0:
            editor.request("textDocument/hover", editor.at("a.pl", 1, 30))
            actions(editor, "a.pl", 1)
    assert "syntax-error" in rules(editor.edit("a.pl", text[:-9]))
    assert editor.sent("window/showMessage") == [] and list(editor.root.iterdir()) == []


HOVERED = """\
:- use_module(library(clpfd)).
:- delay join(Front, _, Whole) if var(Front), var(Whole).
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).
known(V) :- when((ground(V) ; nonvar(A), ?=(A, B)), print(B)).
all(Vs, N, M) :- maplist(known, Vs), N #> M, atom(N).  % plain words
"""


@pytest.mark.parametrize(
    ("word", "said"),
    [
        ("join(Xs", "mode join(++Front, ++Ys, -Whole)"),
        ("delay join", "A call of join/3 waits until Front is bound or Whole is bound."),
        (
            "join([], ",
            "join(Front, Ys, Whole) never flounders if Front is a list or ground, or Whole is a list",
        ),
        ("join(Xs, ", "This call of join/3 waits until Xs is bound or Zs is bound."),
        ("when(", "until V is ground or (A is bound and it is settled whether A and B are equal)."),
        ("known, Vs", "known(V) never flounders if V is ground"),
        ("#> M", "This goal may wait until N and M are ground."),
        ("atom(N)", None),
        ("plain words", None),
    ],
)
def test_hover(editor, word, said):
    editor.type("a.pl", HOVERED)
    found = hover(editor, "a.pl", HOVERED, word)
    assert said in found if said else found is None


@pytest.mark.parametrize(
    "text",
    [
        FAULTY,
        FAULTY.replace("\n", "\r\n"),
        FAULTY.replace("    ", "    % floundercheck: allow early-commit\n    "),
    ],
)
def test_the_allow_comment_is_a_quick_fix(editor, text):
    before = editor.edit("a.pl", text)
    line = next(each["range"]["start"]["line"] for each in before if each["code"] == "never-woken")
    (action,) = actions(editor, "a.pl", line)
    fixed = applied(action, text)
    assert action["title"] == "Allow never-woken here" and "\n    % floundercheck: allow never-woken" in fixed
    assert rules(editor.edit("a.pl", fixed)) == [each for each in rules(before) if each != "never-woken"]
    assert fixed.count("\r\n") in (0, fixed.count("\n"))


@pytest.mark.parametrize(
    ("body", "cured"),
    [
        ("[X, Y] ins 1..3, X #\\= Y, label([X])", "label([X, Y])"),
        ("freeze(Last, true), maplist([X]>>(Last = X), [1])", "maplist({Last}/[X]>>"),
        ("freeze(X, X < Y), X = 1, Y = 2", "when(ground(X-Y), X < Y), X = 1"),
        ("when(ground(X-Y), succ(X, Y)), X = 1", "when(ground(X), succ(X, Y)), X = 1"),
        ("Total = 1, print('Totl'), succ(Totl, _)", "print('Totl'), succ(Total, _)"),
        ("Totl = 1, succ(Total, X), print(Total-X)", "Total = 1, succ(Total, X)"),
    ],
)
def test_a_mechanical_cure_is_the_preferred_quick_fix(editor, body, cured):
    text = f":- use_module(library(clpfd)).\ngo :- {body}.\n"
    assert editor.edit("a.pl", text)
    cure, allow, *_ = actions(editor, "a.pl", 1)
    assert (cure["isPreferred"], allow["isPreferred"]) == (True, False)
    assert cured in applied(cure, text)
    assert editor.edit("a.pl", applied(cure, text)) == []


def test_no_comment_is_offered_inside_quoted_text(editor):
    assert rules(editor.edit("a.pl", 'go :- print("a\nb"), freeze(_, true).\n')) == ["never-woken"]
    assert actions(editor, "a.pl", 1) == []


@pytest.mark.skipif(sys.platform != "linux", reason="finds the worker in /proc")
def test_a_worker_that_dies_is_replaced(editor):
    editor.edit("a.pl", FIXED)
    for pid in children(editor.process.pid):
        os.kill(pid, signal.SIGKILL)
    editor.edit("a.pl", FIXED + "\n")
    assert rules(editor.edit("a.pl", FAULTY)) == ["never-woken"]


@pytest.mark.parametrize(
    ("asked", "codec"), [(None, "utf-16-le"), ("utf-8", "utf-8"), ("utf-32", "utf-32-le")]
)
def test_columns_are_counted_as_the_client_asks_and_it_ends_when_told(tmp_path, asked, codec):
    (tmp_path / "pickle.py").write_text("open('ran', 'w')")  # a project's Python is not run either
    before = "go :- print('é𝄞𝄞𝄞𝄞'), "
    column = len(before.encode(codec)) // len("a".encode(codec))
    capabilities = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
    with Editor(
        tmp_path, capabilities | ({"general": {"positionEncodings": [asked]}} if asked else {})
    ) as editor:
        assert editor.capabilities["positionEncoding"] == (asked or "utf-16")
        (found,) = editor.edit("a.pl", f"\f\n{before}freeze(_, true).")
        assert found["range"]["start"] == {"line": 1, "character": column}
        assert editor.request("textDocument/hover", editor.at("a.pl", 1, column))["range"] == found["range"]
        assert editor.request("textDocument/hover", editor.at("a.pl", 1, column - 1)) is None
        assert "toml" in str(editor.sent("client/registerCapability"))
        editor.request("shutdown", None)
        editor.notify("exit", None)
        assert editor.process.wait(30) == 0
    assert not (tmp_path / "ran").exists()

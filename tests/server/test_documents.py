"""Which open texts are linted, and the URI that their findings go to."""

import os
import sys

import pytest
from support.editor import Editor

FAULTY = "go :-\n    freeze(X, print(X)).\n"
FIXED = "go :-\n    freeze(X, print(X)),\n    X = 1.\n"

any_bytes = pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")


def shown(editor):
    return {uri: [each["code"] for each in found] for uri, found in editor.diagnostics.items() if found}


@pytest.mark.parametrize(
    "name",
    [
        *("a%20b.pl", "100%.pl", "50%25/a.pl", "a;b?c.pl", "new/folder/a.pl", "x" * 300 + ".pl"),
        *("file:///a%00b.pl", "file://[/a.pl", "file:a.pl"),
        pytest.param(os.fsdecode(b"caf\xe9.pl"), marks=any_bytes),
    ],
    ids=lambda name: ascii(name[:20]),
)
def test_an_odd_path_gets_its_findings_and_silences_no_other(editor, name):
    editor.edit("plain.pl", FAULTY)
    editor.edit(name, FAULTY)
    assert shown(editor) == {editor.uri(each): ["never-woken"] for each in (name, "plain.pl")}
    assert editor.request("textDocument/hover", editor.at(name, 1, 5))
    assert editor.edit(name, FIXED) == [] and editor.sent("window/showMessage") == []


@any_bytes
def test_names_that_differ_only_in_bytes_that_are_not_utf_8_are_kept_apart(editor):
    closed, one, other = (os.fsdecode(b"%c.pl" % byte) for byte in b"\xfd\xfe\xff")
    (editor.root / closed).write_bytes(b"go :- freeze(_, print('\xe9')).\n")
    editor.edit(one, FAULTY), editor.edit(other, FIXED)
    editor.close(other)
    editor.edit(one, FAULTY + "\n")
    editor.until(lambda: shown(editor) == {editor.uri(each): ["never-woken"] for each in (closed, one)})


def test_findings_go_to_the_uri_as_the_editor_spelt_it(editor):
    (editor.root / "é+.pl").write_text(FIXED)
    uri = f"file://localhost{editor.root}/%c3%a9+.pl"
    editor.edit(uri, FAULTY)
    assert shown(editor) == {uri: ["never-woken"]}


@pytest.mark.parametrize("is_inside", [True, False])
@pytest.mark.parametrize(
    ("link", "target", "name"), [("link", ".", "link/a.pl"), ("link.pl", "a.pl", "link.pl")]
)
def test_a_file_is_linted_under_the_link_that_it_was_opened_by(
    editor, tmp_path, is_inside, link, target, name
):
    home = editor.root / "d" if is_inside else tmp_path
    home.mkdir(exist_ok=True)
    (home / "a.pl").write_text(FIXED)
    (editor.root / link).symlink_to(home / target)
    (found,) = editor.edit(name, "go :- wait(_).\r\nwait(X) :- freeze(X, print(X)).\r\n")
    assert shown(editor) == {editor.uri(name): ["never-woken"]}
    assert {note["location"]["uri"] for note in found["relatedInformation"]} == {editor.uri(name)}
    (allow,) = editor.request(
        "textDocument/codeAction",
        editor.at(name, found["range"]["start"]["line"]) | {"context": {"diagnostics": []}},
    )
    assert allow["edit"]["changes"][editor.uri(name)][0]["newText"].endswith("\r\n")
    real = (home / "a.pl").as_uri()
    editor.edit(real, FAULTY)
    assert shown(editor) == {editor.uri(name): ["never-woken"], real: ["never-woken"]}


def test_a_file_belongs_to_a_workspace_that_was_opened_by_a_link(tmp_path):
    (real := tmp_path / "real").mkdir()
    (real / "floundercheck.toml").write_text("")
    (real / "other.pl").write_text(FAULTY)
    (tmp_path / "link").symlink_to(real)
    with Editor(tmp_path / "link") as editor:
        editor.edit(uri := (real / "a.pl").as_uri(), FAULTY)
        editor.until(lambda: shown(editor) == {uri: ["never-woken"], editor.uri("other.pl"): ["never-woken"]})


@pytest.mark.parametrize(
    ("name", "language", "is_linted"),
    [
        ("a.pl", "perl", False),
        ("notes.md", "markdown", False),
        ("notes.txt", "plaintext", False),
        ("a.pl", "plaintext", True),
        ("a.txt", "swi-prolog", True),
        ("a.model", "prolog", False),
    ],
)
def test_the_editor_says_what_is_prolog(editor, name, language, is_linted):
    (editor.root / name).write_text(FAULTY)
    editor.edit("other.pl", FIXED)
    editor.type(name, FAULTY, language)
    editor.edit("other.pl", FIXED)
    editor.until(lambda: shown(editor) == ({editor.uri(name): ["never-woken"]} if is_linted else {}))
    assert bool(editor.request("textDocument/hover", editor.at(name, 1, 5))) == is_linted

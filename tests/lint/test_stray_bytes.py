"""A byte that is not UTF-8 affects only itself, in every kind of output."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAM = "% café\nname('café').\nok :- name(N), atom_codes(N, [_, _, _, 0'é]), freeze(_, print('thé'))."


def save(project, codec, name="a.pl", text=PROGRAM):
    (project.root / name).write_bytes(text.encode(codec))
    return project


@pytest.mark.parametrize("form", ["text", "json", "sarif", "github"])
def test_in_comments_and_quotes_the_findings_are_those_of_the_clean_file(project, form):
    clean, stray = (save(project, codec).run("lint", "--format", form) for codec in ("utf-8", "latin-1"))
    accented = stray.out.replace(r"\\xe9", r"\u00e9").replace(r"\xe9", "é")  # a message quotes the source
    differences = set(clean.out.splitlines()) ^ set(accented.splitlines())
    assert stray.status == 1 and all("floundercheck/v1" in line for line in differences)


def test_a_source_line_shows_the_byte(project):
    *_, line, underline = save(project, "latin-1").run("lint", "--show-source").out.splitlines()[:3]
    assert line[underline.index("^") : underline.rindex("^") + 1] == r"freeze(_, print('th\xe9'))"


@pytest.mark.parametrize(
    ("text", "codec", "byte"),
    [
        ("число(X) :- freeze(_, X).", "cp1251", "0xF7"),
        ("число.", "cp1251", "0xF7"),
        ("café(X) :- freeze(_, X).", "latin-1", "0xE9"),
        ("p :-\xa0freeze(_, true).", "latin-1", "0xA0"),
        ("p :- freeze(_, print('表示')).", "shift_jis", "0x95"),
    ],
)
def test_elsewhere_the_error_names_the_byte_and_the_cure(project, text, codec, byte):
    result = save(project, codec, text=text).run("lint")
    assert result.status == 2 and byte in result.out and "--encoding" in result.out
    assert project.lint(".", "--encoding", codec).status < 2


def test_utf_16_with_no_mark_is_not_skipped_as_binary(project):
    result = save(project, "utf-16-le").write({"b.pl": "b."}).lint()
    assert result.status == 2 and "--encoding utf-16-le" in result.err


def test_a_configuration_that_was_saved_as_latin_1_still_opens(project):
    save(project, "latin-1", "floundercheck.toml", 'entries = ["thé(-)"]')
    assert project.lint_text("thé(X) :- freeze(X, true).").graded == [("entry-flounders", "error")]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
@pytest.mark.parametrize(
    ("form", "name"), [("json", r"\\xe9.pl"), ("sarif", "%E9.pl"), ("github", r"\xe9.pl")]
)
def test_a_stray_byte_in_a_name_leaves_the_output_valid(project, form, name):
    out = save(project, "latin-1", os.fsdecode(b"\xe9.pl")).run("lint", "--format", form).out
    assert name in out and "\\udc" not in out


def test_a_baseline_holds_them_and_reads_those_of_earlier_releases(project):
    save(project, "latin-1").lint(".", "--write-baseline", "new.json")
    record = {"path": "a.pl", "rule": "never-woken", "within": "ok", "code": "freeze(_,print('thé'))"}
    project.write({"old.json": json.dumps({"format_version": 1, "findings": [record]})})
    for name in ("new.json", "old.json"):
        assert project.lint(".", "--baseline", name).json["summary"]["baselined"] == 1


def test_transform_writes_the_bytes_back(project):
    save(project, "latin-1")
    command = [sys.executable, "-m", "floundercheck", "transform", "a.pl", "--to", "swi"]
    assert PROGRAM.encode("latin-1") in subprocess.run(command, capture_output=True, check=True).stdout


def test_swi_prolog_confirms_a_witness_that_needs_them(project, swipl):
    save(project, "latin-1", text=f"{PROGRAM}\np('thé') :- ok.")
    (result,) = project.run("query", "a.pl", "--mode", "p(+)", "--confirm", "--format", "json").json[
        "results"
    ]
    assert (result["witness"]["goal"], result["witness"]["confirmed"]) == ("p(thé)", True)


@pytest.mark.parametrize(
    ("codec", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n"), ("mac_roman", "\r")]
)
@pytest.mark.parametrize("name", ["checkout.pl", "order.pl", "reverse.pl"])
def test_an_example_has_the_same_findings_however_it_is_saved(project, name, codec, newline):
    text = "% Zoë's café\n" + (Path(__file__).parents[2] / "examples" / name).read_text("utf-8")
    clean = save(project, "utf-8", text=text).lint()
    assert clean.json["summary"]["files"] == 1
    assert save(project, codec, text=text.replace("\n", newline)).lint() == clean

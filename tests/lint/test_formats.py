import re
import shutil
import subprocess
from pathlib import Path

import pytest

PROGRAM = "check(X) :-\n    freeze(X, print('100%')).\né(0) :- check(_Lost)."
MESSAGE = "_Lost is never bound, so `freeze(X, print('100%'))` on line 2 never runs; bind it"


def test_text_is_one_line_for_each_finding(project):
    assert project.write({"a.pl": PROGRAM}).run("lint", ".").out.splitlines() == [
        f"a.pl:3:9: error: {MESSAGE} [never-woken]",
        "1 error in 1 file.",
        "Entries: 0 proved, 1 refuted, 0 unknown.",
    ]


def test_text_in_full(project):
    assert project.write({"a.pl": PROGRAM}).run("lint", ".", "--show-source").out.splitlines()[1:-3] == [
        "  3 | é(0) :- check(_Lost).",
        "    |         ^^^^^^^^^^^^ _Lost is never bound",
        "  a.pl:2:5: note: this goal is left waiting",
        "    2 |     freeze(X, print('100%')).",
        "      |     ^^^^^^^^^^^^^^^^^^^^^^^^",
        "  witness: ?- é(A1).",
        "  waiting: freeze(X, print('100%'))",
        "  help: see `floundercheck explain never-woken`; "
        "if it is meant, add `% floundercheck: allow never-woken`",
    ]


def test_colour(project, monkeypatch):
    project.write({"a.pl": PROGRAM})
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[" in project.run("lint", ".").out
    assert "\x1b[" not in project.lint().out + project.run("lint", ".", "--color", "never").out
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[" not in project.run("lint", ".").out


def test_json(project):
    result = project.lint_text(PROGRAM).json
    (finding,) = result["findings"]
    assert result["format_version"] == 1
    assert (finding["path"], finding["line"], finding["column"], finding["message"]) == (
        "a.pl",
        3,
        9,
        MESSAGE,
    )
    assert finding["witness"] == {"goal": "é(A1)", "pending": ["freeze(X, print('100%'))"]}
    assert [(note["line"], note["column"]) for note in finding["related"]] == [(2, 5)]
    assert finding["evidence"] == "witness"


def test_github_escapes_what_prolog_is_full_of(project):
    out = project.write({"a,b:c.pl": PROGRAM}).run("lint", ".", "--format", "github").out
    assert out == (
        "::error file=a%2Cb%3Ac.pl,line=3,col=9,endLine=3,endColumn=21,title=floundercheck (never-woken)::"
        + f"a,b:c.pl:3:9: {MESSAGE} [never-woken]".replace("%", "%25")
        + "%0Aa,b:c.pl:2:5: this goal is left waiting%0Awitness: ?- é(A1).\n"
        + "1 error in 1 file.\nEntries: 0 proved, 1 refuted, 0 unknown.\n"
    )


def test_sarif_has_what_code_scanning_requires(project, monkeypatch):
    project.write({"src/a b.pl": PROGRAM, ".git/HEAD": ""})
    monkeypatch.chdir("src")
    log = project.run("lint", ".", "--format", "sarif").json
    (run,) = log["runs"]
    assert log["$schema"] and log["version"] == "2.1.0" and run["columnKind"] == "unicodeCodePoints"
    rules = run["tool"]["driver"]["rules"]
    for rule in rules:
        assert all(
            0 < len(rule[key]["text"]) <= 1024 for key in ("shortDescription", "fullDescription", "help")
        )
    (result,) = run["results"]
    assert (result["ruleId"], result["level"]) == (rules[result["ruleIndex"]]["id"], "error")
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "src/a%20b.pl"},
        "region": {"startLine": 3, "startColumn": 9, "endLine": 3, "endColumn": 21},
    }
    project.write({"src/a b.pl": "\n\n" + PROGRAM})
    (moved,) = project.run("lint", ".", "--format", "sarif").json["runs"][0]["results"]
    assert moved["partialFingerprints"] == result["partialFingerprints"] != {}
    project.write({"src/a b.pl": "clean."})
    assert project.run("lint", ".", "--format", "sarif").json["runs"][0]["results"] == []


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("words", "completed"), [("lint --stri", "--strict"), ("explain never-", "never-woken"), ("li", "lint")]
)
def test_completion_in_bash(project, words, completed):
    script = project.run("completion", "bash").out
    script += f"COMP_WORDS=(floundercheck {words}); COMP_CWORD={len(words.split())}\n"
    script += '_shtab_floundercheck; echo "${COMPREPLY[@]}"'
    assert subprocess.run(["bash"], input=script, capture_output=True, text=True).stdout.split() == [
        completed
    ]


def test_sarif_doubles_braces_and_leaves_the_line_hash_to_the_uploader(project):
    project.write({"a.pl": "go :- freeze(_, print({0}))."})
    (result,) = project.run("lint", ".", "--format", "sarif").json["runs"][0]["results"]
    assert "print({{0}})" in result["message"]["text"]
    assert "primaryLocationLineHash" not in result["partialFingerprints"]


@pytest.mark.parametrize("here", [".", "vendor/sub"])
def test_a_file_in_a_submodule_is_reported_with_its_folder(project, monkeypatch, here):
    files = {".git/HEAD": "", ".gitmodules": '[submodule "sub"]\n\tpath = vendor/sub'}
    project.write(files | {"vendor/sub/.git": "gitdir: ../../.git/modules/sub", "vendor/sub/a.pl": PROGRAM})
    monkeypatch.chdir(here)
    out = project.run("lint", "vendor/sub/a.pl" if here == "." else "a.pl", "--format", "github").out
    assert out.startswith("::error file=vendor/sub/a.pl,") and "::vendor/sub/a.pl:3:9: " in out


def test_a_repository_that_merely_lies_in_another_is_its_own_root(project, monkeypatch):
    project.write({".git/HEAD": "", "mine/.git/HEAD": "", "mine/a.pl": PROGRAM})
    monkeypatch.chdir("mine")
    assert project.run("lint", ".", "--format", "github").out.startswith("::error file=a.pl,")


@pytest.mark.parametrize("options", [("--show-source",), ("--format", "github")])
def test_a_file_name_is_never_a_workflow_command(project, monkeypatch, options):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    project.write({"::notice::a.pl": PROGRAM, "##[group]b.pl": PROGRAM, "::notice::c.pl": "#!/usr/bin/perl"})
    _, out, err = project.run("lint", ".", *options)
    lines = [line for line in (out + err).splitlines() if not line.startswith("::error file=")]
    assert "::notice::a.pl:3:9" in out and "::notice::c.pl" in err
    assert not [line for line in lines if line.lstrip().startswith("::") or "##[" in line]


def test_the_pre_commit_hook_shows_notes_and_witnesses(project):
    hooks = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text()
    argv = re.search(r"entry: floundercheck (.*)", hooks)[1].split()
    out = project.write({"a.pl": PROGRAM}).run(*argv, "a.pl").out
    assert "note: this goal is left waiting" in out and "witness: ?- é(A1)." in out


def test_github_tells_nothing_decided_from_all_proved(project):
    project.write({"a.pl": "go :- read(X), freeze(X, true)."})
    assert "0 proved, 0 refuted, 1 unknown" in project.run("lint", "--format", "github").out


def test_sarif_links_to_each_related_place_and_to_nothing_else(project):
    project.write({"a.pl": r"check(X) :- freeze(X, print('[text](1) \\[')). go :- check(_Lost)."})
    (result,) = project.run("lint", "--format", "sarif").json["runs"][0]["results"]
    unescaped = re.sub(r"\\[][\\]", "", result["message"]["text"])
    links = re.findall(r"\[([^][]*)\]\((\d+)\)", unescaped)
    assert links == [(each["message"]["text"], str(each["id"])) for each in result["relatedLocations"]] != []
    assert unescaped.count("[") == len(links)


@pytest.mark.parametrize("named", ["link.pl", "folder/a.pl"])
def test_a_finding_is_placed_in_the_file_that_a_link_leads_to(project, named):
    project.write({".git/HEAD": "", "src/a.pl": PROGRAM})
    (project.root / "link.pl").symlink_to("src/a.pl")
    (project.root / "folder").symlink_to("src")
    assert set(re.findall(r'"uri": "(.*)"', project.run("lint", named, "--format", "sarif").out)) == {
        "src/a.pl"
    }
    assert project.run("lint", named, "--format", "github").out.startswith("::error file=src/a.pl,")


@pytest.mark.parametrize("configuration", ["strikt = true", 'baseline = "gone.json"', 'libraries = ["gone"]'])
def test_a_bad_configuration_still_gives_a_whole_document(project, configuration):
    project.write({"a.pl": PROGRAM, "floundercheck.toml": configuration})
    result = project.run("lint", "--format", "sarif")
    (invocation,) = result.json["runs"][0]["invocations"]
    assert (result.status, invocation["executionSuccessful"]) == (2, False)
    assert invocation["toolExecutionNotifications"][0]["level"] == "error"
    assert len(project.lint().json["problems"]) == 1
    assert project.run("lint", "--format", "github").out.startswith("::error ")
    assert project.run("lint", "--format", "github").out.endswith("No file was checked.\n")


def test_what_is_said_of_an_example_has_its_place_in_the_file(project):
    lines = ["p(_).", "% ?- p(A), read(G), call(G),", "%    read(H), call(H).", "% ?- freeze(X, p(X))."]
    entries = project.lint_text("\n".join(lines), "--show-entries").json["entries"]
    assuming, waiting = (each for each in entries if each["origin"] == "example")
    places = [(each["path"], each["line"], each["column"]) for each in assuming["assumptions"]]
    assert places == [("a.pl", 2, 21), ("a.pl", 3, 15)]
    assert assuming["reason"].endswith("(a.pl:2:21)")
    assert "waiting at a.pl:4:6" in waiting["reason"]

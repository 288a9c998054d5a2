"""The nearest configuration governs each file, in every command."""

import pytest

import floundercheck

STUCK = "stuck :- freeze(_, true)."
GUARDS = ":- module(guards, [positive/1]).\npositive(X) :- freeze(X, X > 0)."


def test_each_file_has_the_rules_and_exclusions_of_its_own_configuration(project):
    project.write(
        {
            "floundercheck.toml": 'exclude = ["gen.pl"]\n[rules]\nnever-woken = "off"',
            "a.pl": f":- use_module(pack/guards).\n{STUCK}\ngo :- positive(_).",
            "gen.pl": "broken :- .",
            "pack/pyproject.toml": '[tool.floundercheck]\nexclude = ["old.pl"]',
            "pack/guards.pl": GUARDS.replace("freeze(X,", "freeze(_,"),
            "pack/gen.pl": STUCK,
            "pack/old.pl": STUCK,
        }
    )
    found = [("pack/gen.pl", 1, "never-woken"), ("pack/guards.pl", 2, "never-woken")]
    assert project.lint().found == project.lint("pack").found == found
    assert project.lint("a.pl", "gen.pl", "pack/gen.pl", "pack/old.pl").found == found
    assert project.lint(".", "--config", "floundercheck.toml").found == []


def test_strictness_belongs_to_the_file(project):
    project.write({"pack/floundercheck.toml": "strict = true", "pack/a.pl": "a.", "b.pl": ":- [gone]."})
    assert project.lint().status == 0
    assert project.write({"pack/a.pl": ":- [gone]."}).lint().status == 1


def test_an_excluded_project_is_left_out_by_the_hook_too(project, monkeypatch):
    project.write({"floundercheck.toml": 'exclude = ["vendor"]', "a.pl": "a."})
    project.write({"vendor/p/floundercheck.toml": "", "vendor/p/b.pl": STUCK})
    assert project.lint().status == project.lint("--allow-empty", "vendor/p/b.pl").status == 0
    assert project.lint("vendor/p").status == 1
    monkeypatch.chdir("vendor/p")
    assert project.lint("b.pl").status == 1


def test_a_bad_inner_configuration_loses_no_other_finding(project):
    project.write(
        {".git/HEAD": "", "a.pl": STUCK, "pack/floundercheck.toml": "strikt = true", "pack/b.pl": "b."}
    )
    result = project.lint()
    assert (result.status, result.found) == (2, [("a.pl", 1, "never-woken")]) and "strikt" in result.err
    assert project.lint("a.pl").status == 1


@pytest.mark.parametrize("others", [{}, {"a.pl": "a."}])
def test_an_entry_for_a_file_of_an_inner_project_is_not_passed_over(project, others):
    project.write({"floundercheck.toml": 'entries = ["wait(-)"]', "pack/floundercheck.toml": "", **others})
    result = project.write({"pack/b.pl": "wait(X) :- freeze(X, true)."}).lint()
    assert result.status == 2 and "wait(-) fits no program" in result.err


def test_a_file_keeps_its_encoding_when_another_project_loads_it(project):
    project.write({"a.pl": ":- [old/b].\nok :- сорт.", "old/floundercheck.toml": 'encoding = "cp1251"'})
    (project.root / "old/b.pl").write_bytes("сорт :- freeze(_, true).".encode("cp1251"))
    assert project.lint().found == [("old/b.pl", 1, "never-woken")]
    assert project.run("query", "a.pl", "--goal", "ok").status == 1


def test_the_baselines_of_inner_and_outer_projects_both_count(project):
    project.write({"floundercheck.toml": "", "p/floundercheck.toml": "", "p/a.pl": STUCK, "p/b.pl": STUCK})
    project.lint("p/a.pl", "--write-baseline", "outer.json")
    project.lint("p/b.pl", "--write-baseline", "p/inner.json")
    project.write(
        {"floundercheck.toml": 'baseline = "outer.json"', "p/floundercheck.toml": 'baseline = "inner.json"'}
    )
    assert project.lint().json["summary"]["baselined"] == project.lint("p").json["summary"]["baselined"] == 2


@pytest.fixture
def configured(project):
    configuration = 'preload = ["core(guards)"]\n[aliases]\ncore = "vendor"'
    files = {"vendor/guards.pl": GUARDS, "src/a.pl": "ok :- positive(_).", "a.model": "ok_f = false."}
    return project.write({"floundercheck.toml": configuration, **files})


@pytest.mark.parametrize(
    "argv",
    [
        ["query", "--goal", "ok"],
        ["run", "--goal", "ok"],
        ["debug", "--goal", "ok", "--model", "a.model"],
        ["check", "--model", "a.model"],
        ["infer"],
        ["transform", "--to", "f"],
    ],
)
def test_every_command_reads_the_configuration(configured, argv):
    read, isolated = configured.run(*argv, "src/a.pl"), configured.run(*argv, "src/a.pl", "--isolated")
    assert read.status == (0 if argv[0] in ("infer", "transform") else 1) and read.out != isolated.out
    assert configured.write({"floundercheck.toml": "strikt = 1"}).run(*argv, "src/a.pl").status == 2


def test_the_api_reads_it_too(configured):
    assert floundercheck.query("src/a.pl", goals="ok")[0].verdict == "flounders"
    assert floundercheck.query("src/a.pl", goals="ok", isolated=True)[0].verdict != "flounders"
    assert floundercheck.infer("src/a.pl") != floundercheck.infer("src/a.pl", isolated=True)


def test_query_takes_steps_from_it_unless_a_flag_says_otherwise(project):
    project.write({"floundercheck.toml": "steps = 0", "a.pl": STUCK})
    assert "unknown" in project.run("query", "a.pl", "--goal", "stuck").out
    assert "unknown" not in project.run("query", "a.pl", "--goal", "stuck", "--steps", "99").out
    assert project.run("run", "a.pl", "--goal", "stuck").status == 1

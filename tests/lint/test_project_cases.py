"""The projects in cases/projects. The first line of each one's EXPECT gives one place of each finding."""

from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases" / "projects"
ABOUT_LOADING = {"absent_library": ["not-analysed"], "real_typo": ["syntax-error"]}
NOTES = {
    "absent_library": [
        "a.pl:1:1: note: library(some_pack_not_installed) was not found, so what it defines is unknown; "
        "--library says where to look"
    ],
    "loaded_by_init_file": ["area.pl: note: read as if library(clpz) were loaded first"],
    "consulted_together": ["main.pl: note: read as if checks.pl were loaded first"],
    "not_prolog": [
        "Makefile.prolog: note: skipped, since it looks like a makefile",
        "seating.pl: note: skipped, since it looks like an answer-set program",
    ],
}


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir()))
def test_a_project_gives_what_is_expected(project, name):
    folder = CASES / name
    project.write({str(p.relative_to(folder)): p.read_text() for p in folder.rglob("*") if p.is_file()})
    expected = set((folder / "EXPECT").read_text().splitlines()[0].split()[1:]) - {"nothing"}
    result = project.lint()
    findings = [each for each in result.json["findings"] if each["rule"] != "not-analysed"]
    places = [{f"{at['path']}:{at['line']}" for at in (each, *each["related"])} for each in findings]
    assert len(places) == len(expected) and all(each & expected for each in places)
    assert expected <= set().union(*places)
    loading = ("syntax-error", "not-analysed", "not-loaded", "missing-file")
    assert [rule for *_, rule in result.found if rule in loading] == ABOUT_LOADING.get(name, [])
    assert "unproved" not in [rule for *_, rule in result.found]
    assert result.err.splitlines() == NOTES.get(name, [])
    assert (result.status == 2) == (name == "real_typo")

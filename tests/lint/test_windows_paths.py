"""The rules of Windows for paths, tried with `ntpath` on any system."""

import ntpath
import os
from types import SimpleNamespace

import pytest

from floundercheck.lint.project import exclusion
from floundercheck.syntax import paths

STUCK = "stuck :- freeze(_, true)."


@pytest.mark.parametrize(
    ("pattern", "covered", "spared"),
    [
        (r"src\gen", r"C:\p\src\gen\a.pl", r"C:\p\lib\src\gen\a.pl"),
        ("src/gen", r"C:\p\src\gen\a.pl", r"D:\p\src\gen\a.pl"),
        (".\\gen\\", r"C:\p\gen\a.pl", r"C:\p\src\gen\a.pl"),
        (r"D:\lib\old", r"D:\lib\old\a.pl", r"C:\lib\old\a.pl"),
        ("gen", r"D:\gen\a.pl", r"D:\src\a.pl"),
    ],
)
def test_exclusion(monkeypatch, pattern, covered, spared):
    for module in (exclusion, paths):
        monkeypatch.setattr(module, "os", SimpleNamespace(path=ntpath, curdir=".", pardir=".."))
    excluded = exclusion.Exclusion(pattern, r"C:\p")
    assert excluded.covers(covered) and not excluded.covers(spared)


def test_a_backslash_means_the_same_on_every_system(project):
    assert project.write({"a.pl": "a.", "src/gen/b.pl": STUCK}).lint(".", "--exclude", r"src\gen").status == 0


def test_files_on_two_drives(project, tmp_path_factory, monkeypatch):
    drive, relpath = tmp_path_factory.mktemp("drive"), os.path.relpath

    def within_a_drive(path, start="."):
        if len({os.path.abspath(each).startswith(str(drive)) for each in (path, start)}) > 1:
            raise ValueError("path is on mount 'D:', start on mount 'C:'")
        return relpath(path, start)

    for name, text in {"floundercheck.toml": 'exclude = ["a/b"]', "pack.pl": "", "b.pl": STUCK}.items():
        (drive / name).write_text(text)
    project.write({"a.pl": f":- ensure_loaded('{drive.as_posix()}/b').\n{STUCK.replace('stuck', 'too')}"})
    monkeypatch.setattr(os.path, "relpath", within_a_drive)
    argv = ["lint", "a.pl", str(drive), "--exclude", "gen"]
    assert len(project.run(*argv, "--format", "sarif").json["runs"][0]["results"]) == 2
    assert project.run(*argv, "--write-baseline", "known.json").status == 0
    assert project.run(*argv, "--baseline", "known.json").status == 0

import json
from typing import NamedTuple

import pytest

from floundercheck.cli.main import main


class Output(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def found(self):
        return [(each["path"], each["line"], each["rule"]) for each in self.json["findings"]]

    @property
    def graded(self):
        return [(each["rule"], each["severity"]) for each in self.json["findings"]]


class Project:
    """An empty directory, which is also the current one."""

    def __init__(self, root, capsys):
        self.root = root
        self._capsys = capsys

    def write(self, files):
        for name, text in files.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).write_text(text + "\n", encoding="utf-8")
        return self

    def run(self, *argv):
        return Output(main(list(argv)), *self._capsys.readouterr())

    def lint(self, *argv):
        return self.run("lint", "--format", "json", *(argv or ["."]))

    def lint_text(self, text, *argv):
        return self.write({"a.pl": text}).lint("a.pl", *argv)


@pytest.fixture
def project(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FLOUNDERCHECK_TRACEBACK", "1")
    for name in ("NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    return Project(tmp_path, capsys)

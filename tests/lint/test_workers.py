"""The processes that lint programs side by side."""

import subprocess
import sys
from types import SimpleNamespace

import pytest
from support.processes import all_end, children, cpu_seconds, eventually

from floundercheck.lint import workers

ENDLESS = "go :- freeze(_, true), between(1, inf, N), N < 0.\n"


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
@pytest.mark.parametrize("how", ["kill", "terminate"])
def test_busy_workers_end_when_lint_is_killed(tmp_path, how):
    (tmp_path / "floundercheck.toml").write_text("steps = 1_000_000_000_000")
    for name in ("a.pl", "b.pl"):
        (tmp_path / name).write_text(ENDLESS + "% so large as to be worth a worker\n" * 3000)
    with subprocess.Popen(
        [sys.executable, "-m", "floundercheck", "lint", "-j", "2", "."], cwd=tmp_path
    ) as lint:
        try:
            assert eventually(lambda: sum(cpu_seconds(pid) > 0.3 for pid in children(lint.pid)) == 2)
        finally:
            started = children(lint.pid)
            getattr(lint, how)()
    assert all_end(started)


@pytest.mark.parametrize(("platform", "most"), [("win32", 61), ("linux", 100)])
def test_no_more_workers_are_waited_on_than_the_system_allows(monkeypatch, platform, most):
    class Echo:
        def __init__(self, work):
            self.connection = self

        def send(self, task):
            self.recv = lambda: task

        def stop(self):
            pass

    waited = []
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(workers, "_Worker", Echo)
    monkeypatch.setattr(workers, "wait", lambda connections: waited.append(len(connections)) or connections)
    assert sorted(workers.in_parallel(None, range(150), 100, None)) == list(range(150))
    assert max(waited) == most

"""Looks at processes that a test has started, through Linux's /proc."""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path

PATIENCE = 30  # seconds


def children(pid):
    found = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError):  # the thread has ended
            found += map(int, (task / "children").read_text().split())
    return found


def _status(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return ["Z"]


def cpu_seconds(pid):
    return sum(map(int, _status(pid)[11:13])) / os.sysconf("SC_CLK_TCK")


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (holds := condition()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds


def all_end(pids):
    """Whether they end by themselves. Any that does not is killed."""

    def running():
        return [pid for pid in pids if _status(pid)[0] != "Z"]

    have_ended = eventually(lambda: not running())
    for pid in running():
        os.kill(pid, signal.SIGKILL)
    return have_ended

"""Times whole processes."""

import os
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

SAMPLING_INTERVAL = 0.05  # seconds

Command = Sequence[str | Path]


class Measure(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    output: bytes
    cpu_seconds: float


def measure(
    commands: Sequence[Command], rounds: int, address_space: int | None = None, cache: str | None = None
) -> list[Measure]:
    """Each one's fastest round, which other work disturbed least. They take turns, to share the noise.

    Every round starts with an empty cache, unless a folder is given as the `cache`.
    """
    runs = [[_once(command, address_space, cache) for command in commands] for _ in range(rounds)]
    return [min(each) for each in zip(*runs, strict=True)]


def _once(command: Command, address_space: int | None, cache: str | None) -> Measure:
    def restrict() -> None:
        if address_space:
            resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))

    with TemporaryFile() as output, TemporaryDirectory() as empty:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            env=os.environ | {"XDG_CACHE_HOME": cache or empty},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            preexec_fn=restrict,
        )
        finished = threading.Event()
        peaks = [0]

        def sample() -> None:
            while not finished.wait(SAMPLING_INTERVAL):
                peaks.append(resident_bytes(process.pid))

        threading.Thread(target=sample).start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            finished.set()
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        largest_process = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        output.seek(0)
        megabytes = max(largest_process, *peaks) / 1e6
        return Measure(seconds, megabytes, process.returncode, output.read(), usage.ru_utime + usage.ru_stime)


def family(pid: int) -> list[int]:
    """A process and its workers, where /proc tells."""
    with suppress(OSError):
        lists = [(thread / "children").read_text() for thread in Path(f"/proc/{pid}/task").iterdir()]
        return [pid, *(each for child in " ".join(lists).split() for each in family(int(child)))]
    return []


def resident_bytes(pid: int) -> int:
    """Of a process and its workers together."""
    pages = 0
    for each in family(pid):
        with suppress(OSError):
            pages += int(Path(f"/proc/{each}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE")

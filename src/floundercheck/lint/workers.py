"""Runs jobs in other processes. Unlike a standard pool, it outlives a worker that dies."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Generic, TypeVar

from floundercheck.lint.lifetime import end_with

MAX_WINDOWS_WORKERS = 61  # Windows cannot wait on more pipes at once

Task = TypeVar("Task")
Result = TypeVar("Result")


def in_parallel(
    work: Callable[[Task], Result], tasks: Sequence[Task], count: int, lost: Callable[[Task, str], Result]
) -> Iterator[Result]:
    """Results as they come. `lost` makes the result of a task whose worker died, given how it ended."""
    if sys.platform == "win32":
        count = min(count, MAX_WINDOWS_WORKERS)
    waiting = list(reversed(tasks))
    idle: list[_Worker[Task]] = []
    busy: dict[object, tuple[_Worker[Task], Task]] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < count:
                worker, task = idle.pop() if idle else _Worker(work), waiting.pop()
                busy[worker.connection] = worker, task
                worker.send(task)
            for ready in wait([worker.connection for worker, _ in busy.values()]):
                worker, task = busy[ready]
                try:
                    result = worker.connection.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    result = lost(task, worker.stop())
                del busy[ready]
                yield result
    finally:
        for worker in [*idle, *(worker for worker, _ in busy.values())]:
            worker.stop()


class _Worker(Generic[Task]):
    def __init__(self, work: Callable[[Task], object]) -> None:
        # A fork starts at once, with everything imported, but is safe only on Linux.
        start = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.connection, theirs = start.Pipe()
        self._process = start.Process(target=_serve, args=(work, theirs, os.getpid()), daemon=True)  # type: ignore[attr-defined]
        self._process.start()
        theirs.close()

    def send(self, task: Task) -> None:
        with suppress(OSError):  # it has died, which shows when its answer is read
            self.connection.send(task)

    def stop(self) -> str:
        self._process.kill()
        self._process.join()
        self.connection.close()
        code = self._process.exitcode
        return f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"


def _serve(work: Callable[[Task], object], connection: Connection, parent: int) -> None:
    end_with(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C it is the parent that stops us
    with suppress(EOFError, OSError):
        while True:
            connection.send(work(connection.recv()))

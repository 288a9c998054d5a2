"""Decides which of a project's tasks to do again after an edit, and in what order."""

import os
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace

from floundercheck.lint.cache import Cache, Kept, inspect_to_keep
from floundercheck.lint.job import Result, task_name
from floundercheck.lint.linter import Task, lost_result
from floundercheck.lint.project.programs import Job
from floundercheck.lint.settings import Settings
from floundercheck.program.project import Project
from floundercheck.server.worker import Cancelled, Worker, WorkerLost
from floundercheck.store.folder import Store
from floundercheck.store.inputs import recording

# Seconds. When much is out of date, what is known by then is shown, and the rest follows.
AFTER_THE_EDITED = 0.5
BETWEEN_SHOWINGS = 3.0


class Tasks:
    """Those of one project. Their latest results stay in memory too, in case the store cannot be written."""

    def __init__(self, worker: Worker, store: Store | None) -> None:
        self.analysed: list[str] = []  # the programs that the latest pass had to analyse
        self.is_complete = True  # it came to all that were out of date
        self._worker = worker
        self._store = store
        self._kept: dict[Hashable, Kept] = {}
        self._current: set[Hashable] = set()

    def begin(self) -> None:
        self.analysed, self.is_complete, self._current = [], True, set()

    def end(self) -> None:
        """Forgets the programs that no longer exist."""
        self._kept = {key: kept for key, kept in self._kept.items() if key in self._current}

    def run(
        self, edited: str, is_cancelled: Callable[[], bool], tasks: Sequence[Task], settings: Settings
    ) -> Iterator[Result]:
        """Given its first two arguments, a `Runner`. The program of the `edited` file goes first."""
        cache, stale, real = Cache(self._store, settings), [], os.path.realpath(edited)
        for task in tasks:
            self._current.add(key := cache.key(task))
            kept = self._kept.get(key)
            if kept := kept if kept and cache.is_current(kept) else cache.get(task):
                self._kept[key] = kept
                yield kept.result
            else:
                stale.append(task)
        stale.sort(key=lambda task: not _owns(task, real))
        assert settings.project
        sent = replace(settings, project=Project(settings.project.paths, settings.files))  # without tables
        deadline = None
        for task in stale:
            if is_cancelled():
                raise Cancelled
            if deadline and time.monotonic() > deadline:
                self.is_complete = False
                yield _for_now(self._kept.get(cache.key(task)), edited)
                continue
            kept = self._kept[cache.key(task)] = self._analyse(task, sent)
            cache.put(task, kept)
            yield kept.result
            deadline = deadline or time.monotonic() + (
                AFTER_THE_EDITED if _owns(task, real) else BETWEEN_SHOWINGS
            )

    def _analyse(self, task: Task, settings: Settings) -> Kept:
        self.analysed.append(task_name(task))
        try:
            return self._worker.call(inspect_to_keep, settings, task)
        except WorkerLost as error:
            with recording() as inputs:  # it is tried again when one of its files changes, not at every key
                for path in [*task.owned, *task.foreign] if isinstance(task, Job) else task.files:
                    settings.files.digest(path)
            return Kept(lost_result(task, str(error)), inputs)


def _for_now(kept: Kept | None, edited: str) -> Result:
    """The earlier findings, except in the file whose lines may have moved."""
    return Result([each for each in kept.result.findings if each.place.path != edited] if kept else [])


def _owns(task: Task, real_path: str) -> bool:
    return isinstance(task, Job) and real_path in task.owned

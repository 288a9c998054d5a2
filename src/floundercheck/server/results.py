"""Keeps each program's result, and analyses it again only when something that it rests on changes."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from floundercheck.lint.job import Result, inspect, task_name
from floundercheck.lint.linter import Task, lost_result
from floundercheck.lint.project.programs import Job
from floundercheck.lint.settings import Settings
from floundercheck.program.project import Project
from floundercheck.server.worker import Cancelled, Worker, WorkerLost
from floundercheck.syntax.files import Files
from floundercheck.syntax.observations import Observations, Question, recording
from floundercheck.syntax.places import Source

# Seconds. When much is out of date, what is known by then is shown, and the rest follows.
AFTER_THE_EDITED = 0.5
BETWEEN_SHOWINGS = 3.0


class _Kept(NamedTuple):
    result: Result
    observations: Observations | None  # None if the analysis did not finish


class Results:
    """Those of one project."""

    def __init__(self, worker: Worker) -> None:
        self.analysed: list[str] = []  # the programs that the latest pass had to analyse
        self.is_complete = True  # it came to all that were out of date
        self._worker = worker
        self._settings: dict[Task, Settings] = {}  # those that each was last run under
        self._kept: dict[Task, _Kept] = {}
        self._current: set[Task] = set()

    def begin(self) -> None:
        self.analysed, self.is_complete, self._current = [], True, set()

    def end(self) -> None:
        """Forgets the programs that no longer exist."""
        self._kept = {task: kept for task, kept in self._kept.items() if task in self._current}
        self._settings = {task: self._settings[task] for task in self._kept}

    def run(
        self, edited: str, is_cancelled: Callable[[], bool], tasks: Sequence[Task], settings: Settings
    ) -> Iterator[Result]:
        """Given its first two arguments, a `Runner`. The program of the `edited` file goes first."""
        lasting = replace(settings, unsaved={}, project=None)
        facts, stale, real = _Facts(settings), [], os.path.realpath(edited)
        for task in map(_without_size, tasks):
            self._current.add(task)
            if self._settings.get(task) != lasting and task in self._kept:
                self._kept[task] = self._kept[task]._replace(observations=None)
            self._settings[task] = lasting
            if task in self._kept and facts.agree_with(self._kept[task].observations):
                yield self._kept[task].result
            else:
                stale.append(task)
        stale.sort(key=lambda task: not _owns(task, real))
        sent = replace(settings, project=Project(facts.paths, settings.files))  # without its tables
        deadline = None
        for task in stale:
            if is_cancelled():
                raise Cancelled
            if deadline and time.monotonic() > deadline:
                self.is_complete = False
                yield self._for_now(task, edited)
                continue
            yield self._analyse(task, sent)
            deadline = deadline or time.monotonic() + (
                AFTER_THE_EDITED if _owns(task, real) else BETWEEN_SHOWINGS
            )

    def _analyse(self, task: Task, settings: Settings) -> Result:
        self.analysed.append(task_name(task))
        try:
            self._kept[task] = self._worker.call(_observe, settings, task)
        except WorkerLost as error:
            # It is tried again when one of its files changes, and not at every key.
            paths = [*task.owned, *task.foreign] if isinstance(task, Job) else task.files
            digests: Observations = {
                Question(Files, Files.digest, (p,)): settings.files.digest(p) for p in paths
            }
            self._kept[task] = _Kept(lost_result(task, str(error)), digests)
        return self._kept[task].result

    def _for_now(self, task: Task, edited: str) -> Result:
        """Its earlier findings, except in the file whose lines may have moved."""
        earlier = self._kept[task].result.findings if task in self._kept else []
        return Result([finding for finding in earlier if finding.place.path != edited])


def _observe(settings: Settings, task: Task) -> _Kept:
    """What the worker does."""
    with recording() as observations:
        return _Kept(inspect(settings, task), observations)


def _without_size(task: Task) -> Task:
    return replace(task, size=0) if isinstance(task, Job) else task


def _owns(task: Task, real_path: str) -> bool:
    return isinstance(task, Job) and real_path in task.owned


class _Facts:
    """Today's answers to the questions that earlier analyses asked."""

    def __init__(self, settings: Settings) -> None:
        self.paths = settings.project.paths if settings.project else []
        files = _ReadOnce(settings)
        self._subjects = {Files: files, Project: Project(self.paths, files), type(None): None}
        self._answers: Observations = {}

    def agree_with(self, observations: Observations | None) -> bool:
        return observations is not None and all(self._answer(q) == old for q, old in observations.items())

    def _answer(self, question: Question) -> object:
        if question not in self._answers:
            self._answers[question] = question.function(self._subjects[question.about], *question.args)
        return self._answers[question]


class _ReadOnce(Files):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings.encoding, settings.unsaved, settings.encoding_of)
        self._sources: dict[str, Source] = {}

    def read(self, path: str) -> Source:
        if path not in self._sources:
            self._sources[path] = super().read(path)
        return self._sources[path]

"""Decides which of a project's tasks to do again after an edit, in what order, and what to show meanwhile."""

import os
import time
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from threading import Event
from typing import NamedTuple

from floundercheck.lint.cache import Cache, Kept, inspect_to_keep
from floundercheck.lint.focus import Focus
from floundercheck.lint.job import Result, inspect, task_name
from floundercheck.lint.linter import Task, lost_result
from floundercheck.lint.project.programs import Job
from floundercheck.lint.rules import undefined_call, unproved
from floundercheck.lint.settings import Settings
from floundercheck.program.core.predicates import LEFT_OUT
from floundercheck.program.project import Project
from floundercheck.server.changes import Changes
from floundercheck.server.worker import GRACE, Cancelled, Worker, WorkerLost
from floundercheck.store.folder import Store
from floundercheck.store.inputs import recording
from floundercheck.store.records import Records
from floundercheck.syntax.places import InputError

# Seconds. When much is out of date, what is known by then is shown, and the rest follows.
AFTER_THE_EDITED = 0.5
BETWEEN_SHOWINGS = 3.0
PAUSE = 0.4  # with no edit, before slow work is begun
QUICK_GRACE = 10.0  # the quick worker is worth waiting for, since it has every file parsed

LARGE = 10_000  # characters; a smaller program is simply analysed whole
# In order, before the whole analysis.
PREVIEWS = (Focus({}, size=10_000), Focus({}, size=100_000, callers=40, seconds=2.0))


class Workers(NamedTuple):
    main: Worker
    quick: Worker  # for the first preview only, so that it is seldom killed


class _Shown(NamedTuple):
    """A task's latest result, whole or not, with the texts that its places are in."""

    result: Result
    texts: dict[str, str]  # by real path
    changed: dict[str, list[range]]  # the parts of them that the previews are about
    previews: int  # how many have been made of these texts


class Tasks:
    """The tasks of one project. Their results stay in memory too, in case the store cannot be written."""

    def __init__(self, workers: Workers, store: Store | None, newer_edit: Event) -> None:
        self.done: list[str] = []  # what the latest pass had to do, for the editor's log
        self.is_complete = True  # it gave every task's whole result
        self._workers = workers
        self._store = store
        self._newer_edit = newer_edit
        self._kept: dict[Hashable, Kept] = {}
        self._shown: dict[str, _Shown] = {}  # by the task's name
        self._current: dict[Hashable, str] = {}  # the name of each task of this pass, by its key
        self._is_first_pass = True

    def begin(self, *, is_first: bool) -> None:
        """Starts a pass. The first after an edit leaves out other large programs, to be shown soon."""
        self._is_first_pass = is_first
        self.done, self.is_complete, self._current = [], True, {}

    def end(self) -> None:
        """Forgets the programs that no longer exist."""
        self._kept = {key: self._kept[key] for key in self._current}
        self._shown = {name: self._shown[name] for name in self._current.values()}

    def run(self, edited: str, tasks: Sequence[Task], settings: Settings) -> Iterator[Result]:
        """Runs the tasks, the program of the `edited` file first. With `edited` given, it is a `Runner`."""
        cache, stale, real = Cache(self._store, settings), [], os.path.realpath(edited)
        for task in tasks:
            self._current[key := cache.key(task)] = task_name(task)
            kept = self._kept.get(key)
            if kept := kept if kept and cache.is_current(kept) else cache.get(task):
                yield self._keep(key, kept, task, settings)
            else:
                stale.append(task)
        stale.sort(key=lambda task: not _owns(task, real))
        assert settings.project
        sent = replace(settings, project=Project(settings.project.paths, settings.files))  # without tables
        deadline = None
        for task in stale:
            if self._newer_edit.is_set():
                raise Cancelled
            can_wait = self._is_first_pass and _is_large(task) and not _owns(task, real)
            if can_wait or (deadline and time.monotonic() >= deadline):
                self.is_complete = False
                yield self._carried(task, settings).result
            elif _owns(task, real) and _is_large(task) and (preview := self._preview(task, sent, real)):
                self.is_complete, deadline = False, time.monotonic()
                yield preview
            else:
                cache.put(task, kept := self._analyse(task, sent))
                yield self._keep(cache.key(task), kept, task, settings)
                wait = AFTER_THE_EDITED if _owns(task, real) else BETWEEN_SHOWINGS
                deadline = deadline or time.monotonic() + wait

    def _keep(self, key: Hashable, kept: Kept, task: Task, settings: Settings) -> Result:
        shown = self._shown.get(task_name(task))
        if not shown or shown.result is not kept.result:
            self._shown[task_name(task)] = _Shown(kept.result, _texts(task, settings), {}, 0)
        self._kept[key] = kept
        return kept.result

    def _analyse(self, task: Task, settings: Settings) -> Kept:
        self.done.append(f"Analysed {task_name(task)}")
        try:
            grace = 0 if _is_large(task) else GRACE
            return self._workers.main.call(inspect_to_keep, settings, task, Records(self._store), grace=grace)
        except WorkerLost as error:
            with recording() as inputs:  # it is tried again when one of its files changes, not at every key
                for path in _paths(task):
                    settings.files.digest(path)
            return Kept(lost_result(task, str(error)), inputs)

    def _carried(self, task: Task, settings: Settings) -> _Shown:
        """What was last shown of the task, as far as it still fits the texts."""
        texts = _texts(task, settings)
        shown = self._shown.get(task_name(task)) or _Shown(Result(), texts, {}, 0)
        if shown.texts == texts:
            return shown
        changes = Changes(shown.texts, texts)
        return _Shown(changes.carried(shown.result), texts, changes.stretches, 0)

    def _preview(self, task: Task, settings: Settings, edited: str) -> Result | None:
        """The earlier findings, with new ones for the code around the edit. None if no preview is left."""
        shown = self._carried(task, settings)
        if shown.previews == len(PREVIEWS):
            return None
        changed = shown.changed or {edited: [range(len(shown.texts.get(edited, "")))]}
        focus = PREVIEWS[shown.previews]._replace(changed=changed)
        worker, grace = (self._workers.main, 0) if shown.previews else (self._workers.quick, QUICK_GRACE)
        worker.start()
        if shown.previews and self._newer_edit.wait(PAUSE):
            raise Cancelled
        result = shown.result
        with suppress(WorkerLost):  # if the whole analysis dies too, that is reported
            result = _merged(result, worker.call(inspect, settings, task, focus, grace=grace))
            self.done.append(f"Previewed {task_name(task)}: {result.summarised} clauses summarised")
        self._shown[task_name(task)] = shown._replace(result=result, previews=shown.previews + 1)
        return result


def _merged(earlier: Result, preview: Result) -> Result:
    """The earlier result, updated by a preview.

    A preview replaces the findings of the entries that it decided, and of the rules that read all the text.
    """
    decided = (each for each in preview.conclusions if each.verdict != "unknown")
    checked = {e.entry for e in decided if not any(LEFT_OUT in note.message for note in e.assumptions)}
    # What rests on stand-ins or is unproved may be due to the code that the preview has left out.
    sure = [
        each for each in preview.findings if each.evidence != "stand-ins" and each.rule != unproved.RULE.name
    ]
    found = {(each.rule, each.place) for each in sure}
    lasting = [
        each
        for each in earlier.findings
        if (each.evidence or each.entry) and each.rule != undefined_call.RULE.name
        if each.entry not in checked and (each.rule, each.place) not in found
    ]
    return replace(preview, findings=[*sure, *lasting], called=earlier.called)


def _paths(task: Task) -> list[str]:
    return [*task.owned, *task.foreign] if isinstance(task, Job) else [*task.files, task.model]


def _texts(task: Task, settings: Settings) -> dict[str, str]:
    texts, files = {}, settings.files
    for path in filter(files.exists, _paths(task)):
        with suppress(InputError):
            texts[path if isinstance(task, Job) else os.path.realpath(path)] = files.read(path).text
    return texts


def _is_large(task: Task) -> bool:
    return isinstance(task, Job) and task.size >= LARGE


def _owns(task: Task, real_path: str) -> bool:
    return isinstance(task, Job) and real_path in task.owned

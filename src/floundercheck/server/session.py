"""The thread that keeps an editor's projects linted."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from floundercheck.lint.findings import Finding, Problem
from floundercheck.lint.request import lint_project, settings_for
from floundercheck.lint.rules import unused_allow
from floundercheck.program.core.limits import deep_recursion
from floundercheck.server.projects import Snapshot, is_inside
from floundercheck.server.tasks import Tasks, Workers
from floundercheck.server.worker import Cancelled, Worker
from floundercheck.store.folder import Store
from floundercheck.syntax.places import InputError

POLL_INTERVAL = 2.0  # seconds between looks at the configuration, for editors that watch no files


class Update(NamedTuple):
    """All that is known of a snapshot."""

    snapshot: Snapshot
    findings: list[Finding]
    problems: list[Problem]
    encodings: dict[str, str | None]  # of each project's files, by its root
    done: list[str]  # the work that was done for this update, for the log
    is_complete: bool = False  # if not, some findings are provisional, and another update follows


class _Project:
    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.findings: list[Finding] = []
        self.problems: list[Problem] = []
        self.encoding: str | None = None
        self.configuration: object = None  # as it was when the project was last linted
        self.snapshot: Snapshot | None = None  # the one that it was last linted in


class Session:
    """Lints the editor's latest snapshot in a thread of its own, from which it calls `publish`."""

    def __init__(self, publish: Callable[[Update], None], store: Store | None) -> None:
        self._publish = publish
        self._store = store
        self._workers = Workers(Worker(), Worker())
        self._projects: dict[str, _Project] = {}  # by root
        self._snapshot = Snapshot((), {})
        self._changed = threading.Event()
        self._closed = False

    def start(self) -> None:
        self._workers.main.start()
        threading.Thread(target=self._serve, daemon=True).start()

    def submit(self, snapshot: Snapshot) -> None:
        """Starts on this snapshot, and gives up the work on any earlier one."""
        self._snapshot = snapshot
        self._changed.set()
        for worker in self._workers:
            worker.cancel()

    def close(self) -> None:
        self._closed = True
        self._changed.set()
        for worker in self._workers:
            worker.close()

    def _serve(self) -> None:
        unfinished = False
        with deep_recursion():
            while True:
                is_due = unfinished or self._changed.wait(POLL_INTERVAL) or self._is_reconfigured()
                self._changed.clear()
                if self._closed:
                    return
                if is_due:
                    unfinished = True
                    with suppress(Cancelled):
                        unfinished = not self._lint_all(self._snapshot)

    def _is_reconfigured(self) -> bool:
        snapshot = self._snapshot
        return not self._projects.keys() >= set(map(snapshot.root_of, snapshot.texts)) or any(
            project.configuration != _configuration(snapshot, root)
            for root, project in self._projects.items()
        )

    def _lint_all(self, snapshot: Snapshot) -> bool:
        """Publishes what it finds, and says whether that is complete."""
        edited_first = sorted(snapshot.texts, key=lambda path: path != snapshot.edited)
        lasting = [root for root in self._projects if root in snapshot.folders]  # its files may all be closed
        roots = dict.fromkeys([*map(snapshot.root_of, edited_first), *lasting])
        self._projects = {
            root: self._projects.get(root) or _Project(Tasks(self._workers, self._store, self._changed))
            for root in roots
        }
        update = Update(snapshot, [], [], {}, [])
        for root, project in self._projects.items():
            self._lint(project, root, snapshot)
            inner = [other for other in roots if other != root and is_inside(other, root)]
            # Through a symbolic link, a file can be in two projects. The first one speaks for it.
            taken = set(map(os.path.realpath, {each.place.path for each in update.findings}))
            own = {
                path
                for path in {each.place.path for each in project.findings}
                if os.path.realpath(path) not in taken and not any(is_inside(path, r) for r in inner)
            }
            update.findings.extend(each for each in project.findings if each.place.path in own)
            update.problems.extend(project.problems)
            update.done.extend(project.tasks.done)
            update.encodings[root] = project.encoding
        is_complete = all(project.tasks.is_complete for project in self._projects.values())
        self._publish(update._replace(is_complete=is_complete))
        return is_complete

    def _lint(self, project: _Project, root: str, snapshot: Snapshot) -> None:
        tasks = project.tasks
        project.configuration = _configuration(snapshot, root)
        tasks.begin(is_first=snapshot is not project.snapshot)
        project.snapshot = snapshot
        try:
            report = lint_project(snapshot.request(root), partial(tasks.run, snapshot.edited))
        except InputError as error:
            project.findings, project.problems = [], [Problem.of(error)]
            return
        except Cancelled:
            raise
        except Exception as error:  # the next edit may well cure it, so the session must go on
            project.findings, project.problems = [], [Problem(f"{root}: internal error: {error!r}")]
            return
        project.findings, project.problems = report.findings, report.problems
        project.encoding = report.texts.files.encoding
        if tasks.is_complete:
            tasks.end()
        else:  # what is missing may yet use a comment, or fit an entry
            project.findings = [each for each in report.findings if each.rule != unused_allow.RULE.name]
            project.problems = [each for each in report.problems if each.place]


def _configuration(snapshot: Snapshot, root: str) -> object:
    try:
        return settings_for(snapshot.request(root))
    except Exception as error:  # linting the project will report it
        return str(error)

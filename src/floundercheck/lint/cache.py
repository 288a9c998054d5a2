"""Caches the result of linting a program or checking a model, until something that it read changes."""

import os
from dataclasses import replace
from typing import NamedTuple

from floundercheck.lint.job import Result, inspect
from floundercheck.lint.project.programs import Job
from floundercheck.lint.settings import ModelCheck, Settings
from floundercheck.store.encoding import fingerprint
from floundercheck.store.folder import Store
from floundercheck.store.inputs import Inputs, Present, recording
from floundercheck.store.records import Records


class Kept(NamedTuple):
    """A result, and what its analysis learnt from the files and the project."""

    result: Result
    inputs: Inputs


def inspect_to_keep(settings: Settings, task: Job | ModelCheck, records: Records | None) -> Kept:
    with recording() as inputs:
        return Kept(inspect(settings, task, None, records), inputs)


class Cache:
    """The results under one set of settings. It looks at each file once, so it serves for one run only."""

    def __init__(self, store: Store | None, settings: Settings) -> None:
        self._store = store
        self._present = Present([settings.files, settings.project])
        options = replace(settings, unsaved={}, project=None, encoding_of=None)
        self._options = fingerprint((os.getcwd(), options))

    def key(self, task: Job | ModelCheck) -> tuple[str, Job | ModelCheck]:
        """The task's key in the store.

        It leaves out the files' text, so that a new result replaces the old.
        """
        return self._options, replace(task, size=0) if isinstance(task, Job) else task

    def is_current(self, kept: Kept) -> bool:
        return self._present.agrees_with(kept.inputs)

    def get(self, task: Job | ModelCheck) -> Kept | None:
        kept = self._store and self._store.get(self.key(task))
        return kept if isinstance(kept, Kept) and self.is_current(kept) else None

    def put(self, task: Job | ModelCheck, kept: Kept) -> None:
        if self._store and not kept.result.problems:  # such as a lack of memory, which need not last
            self._store.put(self.key(task), kept)

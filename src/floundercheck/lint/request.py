"""One run of `lint`, with its configurations and baselines, for the command, the API and the server."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from floundercheck.lint.filters.baseline import Baseline
from floundercheck.lint.linter import Report, Runner, lint, run_tasks
from floundercheck.lint.nearest import Configurations, Flags
from floundercheck.lint.settings import Settings
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import InputError


@dataclass(frozen=True)
class Request(Flags):
    """What the user asked to have linted, in the terms of the command's flags."""

    paths: Sequence[str]  # "-" is standard input
    unsaved: Mapping[str, str] = field(default_factory=dict)
    stdin_filename: str | None = None
    allow_empty: bool = False

    @property
    def named(self) -> list[str]:
        """The paths, with the name that standard input goes by in place of "-"."""
        return [(self.stdin_filename or "<stdin>") if path == "-" else path for path in self.paths]


def lint_project(request: Request, runner: Runner = run_tasks) -> Report:
    example = min(request.named, key=os.path.isabs)
    configurations = Configurations(request, example, {**request.unsaved, **_standard_input(request)})
    baselines = _Baselines(request, configurations)
    for path in request.named:
        baselines.read_for(path)  # now, so that a bad one costs no wait
    report = lint(request.named, configurations, runner=runner, allow_empty=request.allow_empty)
    for path in report.files.values():
        baselines.read_for(path)
    for baseline in baselines.by_path.values():
        report.apply(baseline, update=bool(request.write_baseline))
    return report


def settings_for(request: Request) -> Settings:
    """The settings that govern the request's first path."""
    return Configurations(request, request.named[0], request.unsaved).governing(request.named[0])


class _Baselines:
    """The baselines of a run. A record names its file, so that of an outer project counts in an inner one."""

    def __init__(self, request: Request, configurations: Configurations) -> None:
        self._configurations = configurations
        self._to_write = request.write_baseline
        self.by_path = {self._to_write: Baseline.to_write(self._to_write)} if self._to_write else {}

    def read_for(self, path: str) -> None:
        for settings in () if self._to_write else self._configurations.enclosing(path):
            if settings.baseline and (real := os.path.realpath(settings.baseline)) not in self.by_path:
                self.by_path[real] = Baseline.read(settings.baseline)


def _standard_input(request: Request) -> dict[str, str]:
    """The text of standard input under its file name, if it is to be linted."""
    if "-" not in request.paths:
        if request.stdin_filename:
            raise InputError("--stdin-filename needs - among the paths")
        return {}
    name = request.named[request.paths.index("-")]
    return {name: read_source("-", Configurations(request, name).governing(name).encoding).text}

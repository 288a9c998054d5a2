"""One run of `lint`, with its configuration and baseline, for the command, the API and the server."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from floundercheck.lint.configuration import find_settings, read_settings
from floundercheck.lint.filters.baseline import Baseline
from floundercheck.lint.linter import Report, Runner, lint, run_tasks
from floundercheck.lint.project.exclusion import Exclusion
from floundercheck.lint.settings import Declared, Settings
from floundercheck.syntax.decoding import read_source
from floundercheck.syntax.places import InputError, Source


class Request(NamedTuple):
    """What the user asked for, in the terms of the command's flags. They win over the configuration."""

    paths: Sequence[str]  # "-" is standard input
    unsaved: Mapping[str, str] = {}
    goals: Sequence[str] = ()
    modes: Sequence[str] = ()
    exclude: Sequence[str] = ()
    dialect: str | None = None
    encoding: str | None = None
    libraries: Sequence[str] = ()
    domains: Sequence[str] = ()
    steps: int | None = None
    strict: bool = False
    confirm: bool = False
    config: str | None = None
    isolated: bool = False
    baseline: str | None = None
    write_baseline: str | None = None
    stdin_filename: str | None = None
    allow_empty: bool = False


def lint_project(request: Request, runner: Runner = run_tasks) -> Report:
    settings = settings_for(request)
    baseline = _baseline(settings, request.write_baseline)
    report = lint(
        [path for path in request.paths if path != "-"],
        settings,
        unsaved=_standard_input(request, settings),
        runner=runner,
        allow_empty=request.allow_empty,
    )
    if baseline:
        # A run that went wrong may have missed findings, and must not strike them from the record.
        report.apply(baseline, update=bool(request.write_baseline) and not report.problems)
    return report


def settings_for(request: Request) -> Settings:
    settings = _configured(request)
    goals = [Declared(text, "goal", "--goal") for text in request.goals]
    modes = [Declared(text, "mode", "--mode") for text in request.modes]
    return replace(
        settings,
        entries=tuple(dict.fromkeys([*goals, *modes, *settings.entries])),
        exclusions=(*settings.exclusions, *(Exclusion(pattern, os.curdir) for pattern in request.exclude)),
        dialect=request.dialect or settings.dialect,
        encoding=request.encoding or settings.encoding,
        libraries=(*request.libraries, *settings.libraries),
        domains=tuple(request.domains) or settings.domains,
        baseline=request.baseline or settings.baseline,
        steps=settings.steps if request.steps is None else request.steps,
        strict=request.strict or settings.strict,
        confirm=request.confirm,
        unsaved=request.unsaved,
    )


def _configured(request: Request) -> Settings:
    if request.isolated:
        return Settings()
    if request.config:
        return read_settings(request.config)
    return find_settings(
        [(request.stdin_filename or path) if path == "-" else path for path in request.paths]
    )


def _baseline(settings: Settings, to_write: str | None) -> Baseline | None:
    if to_write:
        has_records = os.path.isfile(to_write) and os.path.getsize(to_write)
        return Baseline.read(to_write) if has_records else Baseline(to_write, Counter())
    return Baseline.read(settings.baseline) if settings.baseline else None


def _standard_input(request: Request, settings: Settings) -> Source | None:
    if "-" not in request.paths:
        if request.stdin_filename:
            raise InputError("--stdin-filename needs - among the paths")
        return None
    source = read_source("-", settings.encoding)
    return Source(request.stdin_filename or source.path, source.text)

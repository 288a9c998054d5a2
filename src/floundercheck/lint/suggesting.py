"""Suggests delays for a project. It has the programs, entries and settings that `lint` would have."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from floundercheck.delays.choosing import Advice, Chooser, Part
from floundercheck.delays.sites import Sites, has_delay
from floundercheck.delays.uses import Use
from floundercheck.lint.entries.uses import late_uses, reversible_uses, uses_of
from floundercheck.lint.findings import ERROR, Problem
from floundercheck.lint.job import Result, job_entries, load_job
from floundercheck.lint.nearest import Configurations
from floundercheck.lint.project.discovery import EXTENSIONS, discover
from floundercheck.lint.project.languages import language_of_unreadable
from floundercheck.lint.project.programs import Job, Planner
from floundercheck.lint.request import Request
from floundercheck.lint.rules import syntax_error
from floundercheck.lint.settings import Settings
from floundercheck.program.program import Program
from floundercheck.syntax.decoding import read_bytes
from floundercheck.syntax.editing import edited_bytes
from floundercheck.syntax.places import InputError


@dataclass(slots=True)
class Suggested:
    advice: Advice = field(default_factory=Advice)
    problems: list[Problem] = field(default_factory=list)
    files: int = 0
    contents: dict[str, tuple[bytes, bytes]] = field(default_factory=dict)  # by path: as it is, and edited


def suggest(request: Request) -> Suggested:
    """Suggests delays in the files that were asked for, judged by the tests of the whole project."""
    if "-" in request.paths:
        raise InputError("suggest needs files, and cannot read standard input")
    configurations = Configurations(request, min(request.paths, key=os.path.isabs))
    found = discover(request.paths, configurations, trusts_endings=True)
    if not (found.asked or found.problems):
        raise InputError(f"found no Prolog file ({', '.join(EXTENSIONS)}) in {', '.join(request.paths)}")
    folders = sorted({os.path.normpath(path) for path in request.paths if os.path.isdir(path)})
    planner, result = Planner(found, configurations, folders), Result(problems=found.problems)
    parts = []
    for job in planner.plan() if found.asked else ():
        settings = planner.settings_of(os.path.realpath(job.root))
        assert settings
        parts.append(Part(job.owned | job.foreign, partial(_load, job, settings, result)))
    steps = configurations.governing(request.paths[0]).steps
    advice = Chooser(parts, found.asked.keys(), steps).advice()
    for declared, reason in result.unmatched_entries:
        if declared not in result.matched_entries and not declared.configured:
            raise InputError(f"{declared.source} {declared.text} fits no program: {reason}")
    suggested = Suggested(advice, sorted(set(result.problems), key=str), len(found.asked))
    for source, edits in advice.edits.items():
        data, encoding = read_bytes(source.path), configurations.governing(source.path).encoding
        suggested.contents[source.path] = data, edited_bytes(data, encoding, source, edits)
    return suggested


def _load(
    job: Job, settings: Settings, result: Result, texts: Mapping[str, str]
) -> tuple[Program, list[Use]]:
    """Loads a program and finds its uses. One with unread clauses gets none, as those may need any delay."""
    program = load_job(job, replace(settings, unsaved=texts))
    if not job.named and language_of_unreadable(program):
        return program, []
    if unread := [d for d in program.diagnostics if (d.rule, d.severity) == (syntax_error.RULE.name, ERROR)]:
        result.problems += [Problem(each.message, each.place) for each in unread if not texts]
        return program, []
    uses = list(uses_of(program, job_entries(program, job, settings, Result() if texts else result)))
    own = [p for p in program.predicates if p.span and os.path.realpath(p.span.source.path) in job.owned]
    late = late_uses(Sites(program, job.owned), own) if any(map(has_delay, own)) else ()
    order = ("asked", "real", "documented", "likely")
    return program, [*sorted(uses, key=lambda use: order.index(use.kind)), *reversible_uses(uses), *late]

"""Lints a project: finds its programs, inspects each, and makes one report of the results."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from floundercheck.lint.conclusions import Conclusion
from floundercheck.lint.filters.baseline import Baseline
from floundercheck.lint.filters.duplicates import one_for_each_cause
from floundercheck.lint.filters.suppression import Suppression
from floundercheck.lint.findings import ERROR, OFF, Finding, Problem
from floundercheck.lint.job import Result, inspect, task_name
from floundercheck.lint.project.definitions import is_defined_in
from floundercheck.lint.project.discovery import EXTENSIONS, discover, neighbours
from floundercheck.lint.project.programs import Job, Planner
from floundercheck.lint.rules import model_violated, syntax_error, unproved, unused_allow
from floundercheck.lint.rules.registry import NEED_RUNS, RULES
from floundercheck.lint.settings import Declared, ModelCheck, Settings
from floundercheck.lint.texts import Texts
from floundercheck.program.project import Project
from floundercheck.syntax.files import Files
from floundercheck.syntax.places import InputError, Note, Source

SMALL_PROJECT = 100_000  # bytes; below this, starting workers costs more than it saves

Task = Job | ModelCheck
Runner = Callable[[Sequence[Task], Settings], Iterable[Result]]  # gives each task's result, in any order


@dataclass(slots=True)
class Report:
    texts: Texts
    strict: bool = False  # warnings fail too
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    conclusions: list[Conclusion] = field(default_factory=list)
    unexplained: list[Conclusion] = field(default_factory=list)  # not safe, and with no finding
    files: dict[str, str] = field(default_factory=dict)  # by real path
    skipped: dict[str, str] = field(default_factory=dict)  # by path: what each is, if not Prolog
    notes: list[Note] = field(default_factory=list)  # what was guessed, so that files could be read
    allowed: int = 0  # findings that comments silenced
    known: int = 0  # findings that the baseline holds

    @property
    def is_incomplete(self) -> bool:
        return bool(self.problems) or any(map(_is_unread, self.findings))

    @property
    def has_failures(self) -> bool:
        return any(self.strict or finding.severity == ERROR for finding in self.findings)

    def apply(self, baseline: Baseline, *, update: bool = False) -> None:
        """A syntax error is never excused, since it hides the faults of its clause."""
        findings = [finding for finding in self.findings if not _is_unread(finding)]
        if update:
            baseline.update(findings, self.texts, self.files)
        new = baseline.new(findings, self.texts)
        self.known = len(findings) - len(new)
        self.findings = sorted([*new, *filter(_is_unread, self.findings)], key=lambda each: each.order)


def run_tasks(tasks: Sequence[Task], settings: Settings, jobs: int = 1) -> Iterator[Result]:
    """The usual `Runner`, in at most `jobs` processes."""
    sizes = {task: task.size if isinstance(task, Job) else 0 for task in tasks}
    work = partial(inspect, settings)
    if jobs < 2 or len(tasks) < 2 or sum(sizes.values()) < SMALL_PROJECT:
        return map(work, tasks)
    from floundercheck.lint.workers import in_parallel

    return in_parallel(work, sorted(tasks, key=sizes.__getitem__, reverse=True), jobs, lost_result)


def lint(
    paths: Sequence[str],
    settings: Settings,
    *,
    unsaved: Source | None = None,
    runner: Runner = run_tasks,
    allow_empty: bool = False,
) -> Report:
    """`unsaved` is a text to lint in place of the file that it names."""
    if unsaved:
        settings = replace(settings, unsaved={**settings.unsaved, unsaved.path: unsaved.text})
    found = discover(paths, settings)
    report = Report(Texts(settings.files), settings.strict, problems=found.problems, skipped=found.skipped)
    files = [*found.files, *([unsaved.path] if unsaved else [])]
    if not files:
        if not allow_empty:
            message = f"found no Prolog file ({', '.join(EXTENSIONS)}) to lint in {', '.join(paths)}"
            report.problems.append(Problem(message))
        return report
    others = neighbours([path for path in files if path != "<stdin>"], settings)
    project = Project([*files, *others], settings.files)
    settings = replace(settings, libraries=_libraries(paths, settings), project=project)
    planner = Planner(settings, found.named | set(settings.files.unsaved))
    programs = planner.plan(files, others)
    tasks: list[Task] = [*programs, *_models(settings, programs, others)]
    total = Result()
    while tasks:
        for result in runner(tasks, settings):
            total.add(result)
        tasks, total.missed = [*planner.replan(total.missed)], set()
    report.problems = sorted(
        {*report.problems, *total.problems, *_unmatched_entries(total, others, settings.files)}, key=str
    )
    report.conclusions = sorted(total.conclusions, key=lambda each: (each.place, each.entry))
    report.files, report.notes = total.files, sorted(set(total.notes))
    report.skipped = dict(sorted((report.skipped | total.skipped).items()))
    _judge(report, total.findings, settings, planner.seen_in_part)
    return report


def _is_unread(finding: Finding) -> bool:
    return finding.rule == syntax_error.RULE.name and finding.severity == ERROR


def _libraries(paths: Sequence[str], settings: Settings) -> tuple[str, ...]:
    for directory in settings.libraries:
        if not os.path.isdir(directory):
            raise InputError(f"{directory}: there is no such library directory")
    given = sorted({os.path.normpath(path) for path in paths if os.path.isdir(path)})
    return (*given, *settings.libraries)


def _models(settings: Settings, programs: list[Job], others: list[str]) -> list[ModelCheck]:
    """All but those whose files are in a part of the project that is not linted."""
    if settings.severities.get(model_violated.RULE.name) == OFF:
        return []
    apart = set(map(os.path.realpath, others)).difference(*(job.owned for job in programs))
    return [check for check in settings.models if not apart.issuperset(map(os.path.realpath, check.files))]


def lost_result(task: Task, how: str) -> Result:
    return Result(problems=[Problem(f"{task_name(task)}: was not checked, since its worker {how}")])


def _unmatched_entries(total: Result, others: list[str], files: Files) -> Iterator[Problem]:
    """The entries that fit no program. A configured one may be for a part that was not linted."""
    reasons: dict[Declared, list[str]] = {}
    for declared, reason in total.unmatched_entries:
        if declared not in total.matched_entries:
            reasons.setdefault(declared, []).append(reason)
    for declared, each in reasons.items():
        if declared.configured and is_defined_in(others, declared.text, files):
            continue
        most_helpful = max(sorted(each), key=len)
        yield Problem(f"{declared.source} {declared.text} fits no program: {most_helpful}")


def _judge(report: Report, findings: list[Finding], settings: Settings, seen_in_part: set[str]) -> None:
    suppression = Suppression(report.texts, settings.dialect)
    found = one_for_each_cause(_graded(findings, settings))
    suppression.remaining(each for each in found if each.is_meant)  # so that their comments count as used
    found = [each for each in found if not each.is_meant]
    left = suppression.remaining(found)
    explained = {each.entry for finding in found for each in (finding, *finding.also)}
    report.unexplained = [c for c in report.conclusions if c.verdict != "safe" and c.entry not in explained]
    report.allowed = len(found) - len(left)
    # A comment may be there for an entry that was not checked.
    whole = [path for real, path in report.files.items() if real not in seen_in_part]
    ran = set() if report.problems else _rules_that_ran(settings)
    left += suppression.remaining(
        _graded(unused_allow.check(suppression.unused(whole), RULES, ran), settings)
    )
    report.findings = sorted(left, key=lambda finding: finding.order)


def _graded(findings: Iterable[Finding], settings: Settings) -> list[Finding]:
    graded = (replace(each, severity=settings.severities.get(each.rule, each.severity)) for each in findings)
    return [finding for finding in graded if finding.severity != OFF]


def _rules_that_ran(settings: Settings) -> set[str]:
    skipped = {rule for rule, severity in settings.severities.items() if severity == OFF}
    skipped |= {unused_allow.RULE.name} | (set() if settings.steps else NEED_RUNS)
    return set(RULES) - skipped - (set() if settings.strict else {unproved.RULE.name})

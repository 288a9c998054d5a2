"""Lints a project: finds its programs, inspects each, and makes one report of the results."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from floundercheck.lint.cache import Cache, inspect_to_keep
from floundercheck.lint.conclusions import Conclusion
from floundercheck.lint.filters.baseline import Baseline, Coverage
from floundercheck.lint.filters.duplicates import one_for_each_cause, place_key
from floundercheck.lint.filters.scope import Scope
from floundercheck.lint.filters.suppression import Suppression
from floundercheck.lint.findings import ERROR, OFF, Finding, Problem
from floundercheck.lint.job import Result, task_name
from floundercheck.lint.nearest import Configurations
from floundercheck.lint.project.definitions import is_defined_in
from floundercheck.lint.project.discovery import EXTENSIONS, Discovery, discover
from floundercheck.lint.project.programs import Job, Planner
from floundercheck.lint.rules import model_violated, syntax_error, unproved, unused_allow, unused_assume
from floundercheck.lint.rules.registry import NEED_RUNS, RULES
from floundercheck.lint.settings import Declared, ModelCheck, Settings
from floundercheck.lint.texts import Texts
from floundercheck.store.folder import Store
from floundercheck.store.records import Records
from floundercheck.syntax.places import InputError, Note
from floundercheck.syntax.wording import not_found

SMALL_PROJECT = 100_000  # bytes; below this, starting workers costs more than it saves

Task = Job | ModelCheck
Runner = Callable[[Sequence[Task], Settings], Iterable[Result]]  # gives each task's result, in any order


@dataclass(slots=True)
class Report:
    texts: Texts
    strict: set[str] = field(default_factory=set)  # the paths at which warnings fail too
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    conclusions: list[Conclusion] = field(default_factory=list)
    unexplained: list[Conclusion] = field(default_factory=list)  # not safe, and with no finding
    files: dict[str, str] = field(default_factory=dict)  # by real path
    skipped: dict[str, str] = field(default_factory=dict)  # by path: what each is, if not Prolog
    notes: list[Note] = field(default_factory=list)  # what was guessed, so that files could be read
    absent: list[Note] = field(default_factory=list)  # each library that was not found, by its name
    allowed: int = 0  # findings that comments silenced
    known: int = 0  # findings that a baseline holds
    summarised: int = 0  # clauses that have been summarised in the search for faults
    coverage: Coverage = field(default_factory=Coverage)

    @property
    def every_note(self) -> list[Note]:
        return [*self.notes, *(Note(place, not_found([name])) for place, name in self.absent)]

    @property
    def is_incomplete(self) -> bool:
        return bool(self.problems) or any(map(_is_unread, self.findings))

    @property
    def has_failures(self) -> bool:
        return any(map(self.fails, self.findings))

    def fails(self, finding: Finding) -> bool:
        return finding.severity == ERROR or finding.place.path in self.strict

    def apply(self, baseline: Baseline, *, update: bool = False) -> None:
        """Removes the findings that the baseline holds.

        A syntax error stays, since it hides its clause's faults.
        """
        findings = [finding for finding in self.findings if not _is_unread(finding)]
        if update:
            baseline.update(findings, self.texts, self.coverage)
        new = baseline.new(findings, self.texts)
        self.known += len(findings) - len(new)
        self.findings = sorted([*new, *filter(_is_unread, self.findings)], key=lambda each: each.order)


def run_tasks(
    tasks: Sequence[Task], settings: Settings, jobs: int = 1, store: Store | None = None
) -> Iterator[Result]:
    """The usual `Runner`, in at most `jobs` processes. It skips tasks whose results are stored."""
    store = None if settings.confirm else store  # a replay depends on more than the files
    cache, sizes = Cache(store, settings), dict[Task, int]()
    for task in tasks:
        if kept := cache.get(task):
            yield kept.result
        else:
            sizes[task] = task.size if isinstance(task, Job) else 0
    records = Records(store) if store or len(sizes) > 1 else None
    work = partial(_inspect_and_store, store, records, settings)
    if jobs < 2 or len(sizes) < 2 or sum(sizes.values()) < SMALL_PROJECT:
        yield from map(work, sizes)
    else:
        from floundercheck.lint.workers import in_parallel

        yield from in_parallel(work, sorted(sizes, key=sizes.__getitem__, reverse=True), jobs, lost_result)


def _inspect_and_store(
    store: Store | None, records: Records | None, settings: Settings, task: Task
) -> Result:
    kept = inspect_to_keep(settings, task, records)
    Cache(store, settings).put(task, kept)
    return kept.result


def lost_result(task: Task, how: str) -> Result:
    return Result(problems=[Problem(f"{task_name(task)}: was not checked, since its worker {how}")])


def lint(
    paths: Sequence[str],
    configurations: Configurations,
    *,
    runner: Runner = run_tasks,
    allow_empty: bool = False,
) -> Report:
    found = discover(paths, configurations, trusts_endings=not allow_empty)
    report = Report(
        Texts(configurations.governing(paths[0]).files), problems=found.problems, skipped=found.skipped
    )
    if found.asked:
        folders = sorted({os.path.normpath(path) for path in paths if os.path.isdir(path)})
        _Run(found, Planner(found, configurations, folders), report).lint(runner)
    if not (report.files or report.problems or allow_empty):
        message = f"found no Prolog file ({', '.join(EXTENSIONS)}) to lint in {', '.join(paths)}"
        report.problems.append(Problem(message))
    return report


class _Run:
    """Runs the tasks of each project under its own settings, and fills in the report."""

    def __init__(self, found: Discovery, planner: Planner, report: Report) -> None:
        self._found = found
        self._planner = planner
        self._report = report
        self._total = Result()
        self._settings: dict[str, Settings] = {}  # by real path, for the files that were linted
        self._loaded = set(planner.scope)

    def lint(self, runner: Runner) -> None:
        planner, report, total = self._planner, self._report, self._total
        tasks: list[tuple[Task, Settings]] = [*self._with_settings(planner.plan()), *self._models()]
        while tasks:
            for settings in {settings.root: settings for _, settings in tasks}.values():
                _check_libraries(settings)
                for result in runner([task for task, each in tasks if each is settings], settings):
                    self._add(result, settings)
            tasks, total.missed = [*self._with_settings(planner.replan(total.missed))], set()
        scope = Scope(self._found.named, self._found.asked.keys(), self._loaded)
        problems = (each for each in total.problems if not self._is_apart(each))
        report.problems = sorted({*report.problems, *problems, *self._unmatched_entries()}, key=str)
        conclusions = (each for each in total.conclusions if scope.holds(each.place) or each.is_given)
        report.conclusions = sorted(conclusions, key=lambda each: (each.place, each.entry))
        report.files = {real: path for real, path in total.files.items() if real in self._loaded}
        report.notes = sorted({note for note in total.notes if scope.holds(note.place)})
        absent = sorted((note for note in total.absent if scope.holds(note.place)), reverse=True)
        report.absent = sorted({note.message: note for note in absent}.values())
        skipped = {
            path: kind for path, kind in total.skipped.items() if os.path.realpath(path) in self._loaded
        }
        report.skipped = dict(sorted((report.skipped | skipped).items()))
        report.summarised = total.summarised
        self._judge(scope)

    def _with_settings(self, jobs: Iterable[Job]) -> Iterator[tuple[Job, Settings]]:
        for job in jobs:
            settings = self._planner.settings_of(os.path.realpath(job.root))
            assert settings
            yield job, settings

    def _models(self) -> Iterator[tuple[ModelCheck, Settings]]:
        """The configured models, except those about a part of the project that is not linted."""
        planner = self._planner
        for settings in planner.projects:
            for check in settings.models if settings.severities.get(model_violated.RULE.name) != OFF else ():
                files = list(map(os.path.realpath, check.files))
                is_stray = settings.root in self._found.settings and not all(map(planner.settings_of, files))
                if is_stray or any(map(planner.is_linted, files)):
                    yield check, settings

    def _add(self, result: Result, settings: Settings) -> None:
        """Takes in a result. The severity of each finding is set by the configuration of its own file."""
        self._settings |= dict.fromkeys(result.files, settings)
        if not self._loaded.isdisjoint(result.files):  # then so are the files that no plan foresaw
            self._loaded.update(real for real in result.files if not self._planner.settings_of(real))
        self._total.add(replace(result, findings=self._graded(result.findings, settings)))

    def _graded(self, findings: Iterable[Finding], default: Settings) -> list[Finding]:
        graded = []
        for finding in findings:
            settings = self._planner.settings_of(os.path.realpath(finding.place.path)) or default
            if settings.strict:
                self._report.strict.add(finding.place.path)
            if (severity := settings.severities.get(finding.rule, finding.severity)) != OFF:
                graded.append(replace(finding, severity=severity))
        return graded

    def _is_apart(self, problem: Problem) -> bool:
        """Whether it is a mistake in a file that was linted only because it uses one that was asked for."""
        real = problem.place and os.path.realpath(problem.place.path)
        return real in self._found.around and real not in self._loaded

    def _unmatched_entries(self) -> Iterator[Problem]:
        """The entries that fit no program. A configured one may be for a part that was not linted."""
        total, reasons = self._total, dict[Declared, list[str]]()
        for declared, reason in total.unmatched_entries:
            reasons.setdefault(declared, []).append(reason)
        for settings in map(self._planner.completed, self._found.settings.values()):
            apart = [
                path
                for real, path in self._found.around.items()
                if real not in total.files and self._planner.settings_of(real) is settings
            ]
            for declared in (each for each in settings.entries if each not in total.matched_entries):
                if declared.configured and is_defined_in(apart, declared.text, settings.files):
                    continue
                if declared in reasons or (declared.configured and not (apart or total.problems)):
                    none = "this configuration governs no Prolog file"
                    most_helpful = max(sorted(reasons.get(declared, [none])), key=len)
                    yield Problem(f"{declared.source} {declared.text} fits no program: {most_helpful}")

    def _unused_assumptions(self) -> Iterator[Finding]:
        """The findings of `unused-assume`, only where every program that could use the `assume` was read."""
        total, planner = self._total, self._planner
        judged = (self._loaded & total.files.keys()) - planner.seen_in_part()
        whole = {total.files[real]: self._settings[real] for real in judged}
        apart = [planner.settings_of(real) for real in self._found.around if not planner.is_linted(real)]
        for settings in planner.projects:
            if settings.configuration and not any(each is settings for each in apart):
                whole[settings.configuration] = settings
        for finding in () if total.problems else unused_assume.check(total.assume_uses):
            if finding.place.path in whole:
                yield from self._graded([finding], whole[finding.place.path])

    def _judge(self, scope: Scope) -> None:
        report, total = self._report, self._total
        suppression = Suppression(report.texts, lambda real: self._settings.get(real, Settings()).dialect)
        called = set(map(place_key, total.called))
        findings = (
            e for e in total.findings if not (e.unless_called and place_key(e.unless_called) in called)
        )
        merged = one_for_each_cause([*findings, *self._unused_assumptions()])
        found = [each for each in merged if scope.shows(each, fails=report.fails(each))]
        suppression.remaining(merged)  # so that the comments of those that are not shown count as used
        left = suppression.remaining(found)
        explained = {each.entry for finding in found for each in (finding, *finding.also)}
        report.unexplained = [
            c for c in report.conclusions if c.verdict != "safe" and c.entry not in explained
        ]
        report.allowed = len(found) - len(left)
        # Only where every entry was checked does it mean anything that a finding is absent.
        in_part = self._planner.seen_in_part()
        ran = {
            real: set() if total.problems or report.problems else _rules_that_ran(self._settings[real])
            for real in report.files
            if real not in in_part
        }
        shown = list(left)
        for real, rules in ran.items():
            unused = unused_allow.check(suppression.unused([report.files[real]]), RULES, rules, shown)
            left += suppression.remaining(self._graded(unused, self._settings[real]))
        report.findings = sorted(left, key=lambda finding: finding.order)
        if any(settings.writes_baseline for settings in self._found.settings.values()):
            doubted = self._planner.uses.used_by(total.partly_read)
            judged = {real: rules | {unused_allow.RULE.name} for real, rules in ran.items() if rules}
            report.coverage = Coverage({r: judged[r] for r in judged.keys() - doubted}, total.undecided)


def _is_unread(finding: Finding) -> bool:
    return finding.rule == syntax_error.RULE.name and finding.severity == ERROR


def _check_libraries(settings: Settings) -> None:
    for directory in settings.libraries:
        if not os.path.isdir(directory):
            raise InputError(f"{directory}: there is no such library directory")


def _rules_that_ran(settings: Settings) -> set[str]:
    skipped = {name for name, rule in RULES.items() if settings.severities.get(name, rule.severity) == OFF}
    skipped |= {unused_allow.RULE.name} | (set() if settings.steps else NEED_RUNS)
    return set(RULES) - skipped - (set() if settings.strict else {unproved.RULE.name})

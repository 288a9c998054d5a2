"""Lints one program, or checks one model. This is what a worker process does."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial

from floundercheck import activity
from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.modes import ProgramUsage
from floundercheck.domain.domains import Domain
from floundercheck.lint.conclusions import Conclusion, conclude
from floundercheck.lint.entries.entries import Entries
from floundercheck.lint.entries.entry import Entry
from floundercheck.lint.faults import Checked, Fault, Leftover
from floundercheck.lint.findings import OFF, Finding, Problem, Trail
from floundercheck.lint.focus import Focus, Neighbourhood
from floundercheck.lint.modes import checking
from floundercheck.lint.project.languages import language_of_unreadable
from floundercheck.lint.project.programs import Job
from floundercheck.lint.project.reach import clauses_reached
from floundercheck.lint.rules import (
    missing_file,
    mode_mismatch,
    model_violated,
    not_analysed,
    syntax_error,
    unused_assume,
)
from floundercheck.lint.rules.evidence import Evidence
from floundercheck.lint.rules.registry import PROGRAM_CHECKS, RULES
from floundercheck.lint.settings import Declared, ModelCheck, Settings
from floundercheck.program.core.limits import deep_recursion, in_large_stack_block
from floundercheck.program.load.assuming import MALFORMED
from floundercheck.program.load.loader import load_sources
from floundercheck.program.program import Program
from floundercheck.program.stable_names import StableNames
from floundercheck.store.records import Records
from floundercheck.syntax.instructions import instructions
from floundercheck.syntax.places import InputError, Note, Place, Source
from floundercheck.verdict.effort import Effort
from floundercheck.verdict.stored import StoredResults
from floundercheck.verdict.work import Results

_UNREAD = {rule.RULE.name for rule in (syntax_error, not_analysed, missing_file)}


@dataclass(slots=True)
class Result:
    findings: list[Finding] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # those linted, by their real paths
    missed: set[str] = field(default_factory=set)  # those that the program did not load after all
    skipped: dict[str, str] = field(default_factory=dict)  # by path: what each is, if not Prolog
    notes: list[Note] = field(default_factory=list)
    absent: list[Note] = field(default_factory=list)  # the libraries that were not found
    conclusions: list[Conclusion] = field(default_factory=list)
    matched_entries: set[Declared] = field(default_factory=set)
    unmatched_entries: list[tuple[Declared, str]] = field(default_factory=list)  # each with the reason
    assume_uses: list[unused_assume.Use] = field(default_factory=list)
    called: set[Place] = field(default_factory=set)  # the predicates of other programs' files that it calls
    partly_read: set[str] = field(default_factory=set)  # the files of a program that has unread clauses
    undecided: set[tuple[str, str]] = field(default_factory=set)  # clauses of unknown entries: file and text
    summarised: int = 0  # how many clauses of its own files have been summarised in the search for faults

    def add(self, other: "Result") -> None:
        self.findings += other.findings
        self.problems += other.problems
        self.files |= other.files
        self.missed |= other.missed
        self.skipped |= other.skipped
        self.notes += other.notes
        self.absent += other.absent
        self.conclusions += other.conclusions
        self.matched_entries |= other.matched_entries
        self.unmatched_entries += other.unmatched_entries
        self.assume_uses += other.assume_uses
        self.called |= other.called
        self.partly_read |= other.partly_read
        self.undecided |= other.undecided
        self.summarised += other.summarised


@in_large_stack_block
def inspect(
    settings: Settings, task: Job | ModelCheck, focus: Focus | None = None, records: Records | None = None
) -> Result:
    """Lints one program, or checks one model. It never raises: what goes wrong is a problem in the result.

    With a `focus`, only the code around an edit is analysed, so the result is partial. With `records`, work
    that other programs or earlier runs have done is not done again.
    """
    # All of the last program is garbage now. A large one has outlived a collection of generation 0.
    gc.collect(1)
    result = Result()
    activity.working_on(task_name(task))
    with _guarded(result, task_name(task)), deep_recursion():
        if isinstance(task, Job):
            result.missed = set(task.owned) - {os.path.realpath(task.root)}
            program = load_job(task, settings)
            if not task.named and (language := language_of_unreadable(program)):
                result.skipped[task.root] = language
            elif _is_needed(task, program):
                _Inspection(program, task, settings, result, focus, records).run()
        else:
            _check_model(task, settings, result)
    if records:
        records.end_program()
    return result


def _is_needed(job: Job, program: Program) -> bool:
    loaded = {*program.supplied, *(os.path.realpath(source.path) for source in program.sources)}
    return not job.if_loads or not job.if_loads.isdisjoint(loaded)


def task_name(task: Job | ModelCheck) -> str:
    return task.root if isinstance(task, Job) else task.model


@contextmanager
def _guarded(result: Result, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        result.problems.append(Problem.of(error))
    except MemoryError:
        result.problems.append(Problem(f"{name}: out of memory"))
    except Exception as error:
        if os.environ.get("FLOUNDERCHECK_TRACEBACK"):
            raise
        advice = "Please report it; FLOUNDERCHECK_TRACEBACK=1 shows where"
        result.problems.append(Problem(f"{name}: internal error: {error!r}. {advice}"))


def load_job(job: Job, settings: Settings) -> Program:
    source = settings.files.read(job.root)
    return load_sources(
        [source], settings.context, lambda first: job.named or not language_of_unreadable(first)
    )


def job_entries(program: Program, job: Job, settings: Settings, result: Result) -> list[Entry]:
    """The entries that `inspect` would check, and every likely mode. Bad ones are noted in the result."""
    return _Inspection(program, job, settings, result).every_entry()


def _check_model(task: ModelCheck, settings: Settings, result: Result) -> None:
    from floundercheck.model.reading import read_model
    from floundercheck.verdict.contracts import check_with_runs
    from floundercheck.verdict.counterexamples import DEFAULT_STEPS

    sources = [settings.files.read(path) for path in dict.fromkeys(task.files)]
    program = load_sources(sources, replace(settings.context, project=None))
    model = read_model(task.model, program, settings.domains)
    outcome = check_with_runs(program, model, min(settings.steps, DEFAULT_STEPS))
    violations = model_violated.check(outcome, inductive=task.inductive)
    result.findings += (replace(each, trail=Trail(None)) for each in violations)


class _Inspection:
    def __init__(
        self,
        program: Program,
        job: Job,
        settings: Settings,
        result: Result,
        focus: Focus | None = None,
        records: Records | None = None,
    ) -> None:
        self._program = program
        self._job = job
        self._settings = settings
        self._result = result
        self._effort = Effort(settings.steps)
        _ = program.assertions  # this reads the libraries that its clauses lead to, whatever work follows
        written = Summaries(program)
        self._results = Results()
        if records:
            written.keep_in(records, names := StableNames(program))
            if records.store:
                domains = [(path, settings.files.digest(path)) for path in settings.domains]
                self._results = StoredResults(written, names, records, domains)
        self._usage = ProgramUsage(written.refined("patterns"), self._effort.steps)
        self._near = focus and Neighbourhood(focus, program)
        self._checked: list[Checked] = []
        self._faults: list[Fault] = []
        self._flagged: set[Entry] = set()  # those given by --goal and --mode

    def run(self) -> None:
        program, result = self._program, self._result
        loaded = {os.path.realpath(source.path): source for source in program.sources}
        own = {real: source for real, source in loaded.items() if self._is_own(real, source)}
        result.files = {real: source.path for real, source in own.items()}
        result.missed -= set(own)
        result.absent, result.assume_uses = program.absent, unused_assume.uses(program)
        result.problems += [Problem(d.message, d.place) for d in program.diagnostics if d.rule == MALFORMED]
        sources, own_sources = list(own.values()), set(own.values())
        near = self._near
        among = set(near.predicates if near else program.predicates)
        with _guarded(result, self._job.root):
            finder = Entries(self._usage, sources, self._domain, among)
            entries = self._entries(finder, sources)
            self._check(near.nearest(entries) if near else list(entries), finder)
        evidence = Evidence(
            self._usage,
            sources,
            among,
            self._checked,
            self._faults,
            self._settings.strict,
            self._effort,
            self._results,
            self._settings.confirm,
        )
        # Even those that are turned off, which they may not be in every file; but not those off by default.
        wanted = (n for n in PROGRAM_CHECKS if RULES[n].severity != OFF or n in self._settings.severities)
        for check in (*map(PROGRAM_CHECKS.__getitem__, wanted), checking.check):
            with _guarded(result, self._job.root):
                result.findings += check(evidence)
        if self._settings.severities.get(mode_mismatch.RULE.name, OFF) != OFF:
            from floundercheck.lint.modes import headers  # it needs the interpreter, which is slow to import

            with _guarded(result, self._job.root):
                result.findings += headers.check(evidence)
        if self._effort.steps and any(each.verdict.proof.can_wait for each in self._checked):
            from floundercheck.lint.cures import with_cures  # it needs the interpreter too

            with _guarded(result, self._job.root):
                result.findings = with_cures(evidence, result.findings)
        result.notes = [note for note in program.notes if note.place.path in result.files.values()]
        result.notes += self._how_to_try_witnesses()
        if any(each.rule in _UNREAD for each in program.diagnostics):
            result.partly_read = set(loaded)
        spans = (clause.span for predicate in self._usage.table.searched for clause in predicate.clauses)
        result.summarised = sum(span.source in own_sources for span in spans if span)
        self._trace()
        self._results.close()

    def every_entry(self) -> list[Entry]:
        sources = [each for each in self._program.sources if self._is_own(os.path.realpath(each.path), each)]
        finder = Entries(self._usage, sources, self._domain)
        entries = list(self._entries(finder, sources))
        implied = [entry.predicate for entry in entries if entry.is_implied and entry.predicate]
        return [*entries, *(entry for predicate in implied for entry in finder.guessed(predicate))]

    def _trace(self) -> None:
        """Gives each finding its trail. For a baseline, also notes where findings may have been missed."""
        checked, reach = self._checked, partial(clauses_reached, self._usage.table)
        result, real = self._result, cache(os.path.realpath)
        by_title: dict[str | None, list[Entry]] = {}
        for each in checked:
            by_title.setdefault(str(each.entry), []).append(each.entry)

        @cache
        def trail(title: str | None) -> Trail | None:
            if not (entries := by_title.get(title)):
                return None
            start = real(entries[0].span.source.path) if self._flagged.isdisjoint(entries) else None
            return Trail(start, frozenset(real(span.source.path) for span in reach(entries)))

        result.findings = [replace(each, trail=trail(each.entry)) for each in result.findings]
        if self._settings.writes_baseline:
            unknown = [each.entry for each in checked if conclude(each).verdict == "unknown"]
            result.undecided = {(real(span.source.path), span.text) for span in reach(unknown)}

    def _how_to_try_witnesses(self) -> Iterator[Note]:
        """A note on how to run a witness of a program with `:- delay`, which no Prolog system has."""
        program = self._program
        shown = next((finding for finding in self._result.findings if finding.witness), None)
        if shown and program.dialect.loads_in_swi and any(each.delays for each in program.predicates):
            from floundercheck.execution.swipl.rewriting import ADVICE, needs_rewriting

            if needs_rewriting(program):
                yield Note(shown.place, ADVICE)

    def _is_own(self, real: str, source: Source) -> bool:
        """Whether this job reports on the file.

        It does on one that the plan did not foresee, unless that is excluded or belongs to the project.
        """
        if real in self._job.owned or real in self._job.foreign:
            return real in self._job.owned
        settings = self._settings
        is_apart = real in (settings.project or ()) or real in self._program.supplied
        return not (is_apart or settings.excludes(source.path))

    def _entries(self, entries: Entries, sources: Sequence[Source]) -> Iterator[Entry]:
        for declared in (each for each in self._settings.entries if each.configured or self._job.is_asked):
            try:
                yield (entry := entries.declared(declared))
                self._flagged.update(() if declared.configured else [entry])
                self._result.matched_entries.add(declared)
            except InputError as error:
                self._result.unmatched_entries.append((declared, error.message))
        for source in sources:
            for comment in instructions(source, self._program.syntax(self._program.main_module)):
                with _guarded(self._result, source.path):
                    if comment.verb == "entry":
                        yield entries.commented(comment)
                    elif comment.verb not in ("allow", "assume"):
                        message = "expected `entry`, `allow` or `assume` in this comment"
                        raise InputError(message, comment.span.place)
        yield from entries.directives()
        yield from entries.tests()
        yield from entries.examples()
        yield from entries.implied()
        yield from entries.documented()
        yield from entries.stated()

    def _check(self, entries: list[Entry], finder: Entries) -> None:
        """Checks the entries, and then looks for stuck delays.

        A predicate that can reach a delay is checked in its likely modes too, unless it flounders even on
        ground arguments.
        """
        if not (entries or finder.predicates):
            return
        from floundercheck.lint.checking import FaultFinder

        faults = FaultFinder(self._usage, self._effort, self._domain, self._settings, entries, self._results)
        for number, entry in enumerate(self._near.in_time(entries) if self._near else entries, 1):
            with _guarded(self._result, f"{entry.span.source.path}: {entry}"):
                activity.working_on(f"entry {number} of {len(entries)}: {entry}")
                self._checked.append(checked := faults.check(entry))
                self._faults += checked.faults
                if not checked.is_wrong_guess:
                    self._result.conclusions.append(conclude(checked))
                is_stuck = any(
                    isinstance(each, Leftover) and not each.why_meant for each in checked.refutations
                )
                if entry.is_implied and entry.predicate and checked.verdict.proof.can_wait and not is_stuck:
                    entries += finder.guessed(entry.predicate)
        known = list(self._faults)
        for predicate in finder.predicates:
            with _guarded(self._result, f"{self._job.root}: {predicate}"):
                self._faults += faults.stuck(predicate, known)
        self._result.called = finder.called_elsewhere(entries)

    @cached_property
    def _domain(self) -> Domain | None:
        if not self._settings.domains:
            return None
        from floundercheck.model.domain_files import read_domain

        return read_domain(self._settings.domains)

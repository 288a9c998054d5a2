"""The public Python API. Results are plain data: nothing internal gets out."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, TypeAlias

from floundercheck.lint import findings
from floundercheck.lint.nearest import Flags, load_configured
from floundercheck.lint.request import Request, lint_project
from floundercheck.lint.settings import Settings
from floundercheck.program.core.dialects import dialect_named
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.program import Program
from floundercheck.syntax import places
from floundercheck.verdict import verdicts
from floundercheck.verdict.checker import in_full
from floundercheck.verdict.effort import DEFAULT_STEPS
from floundercheck.verdict.inference import Inference, Inferred
from floundercheck.verdict.queries import Query, Result, answer_queries

_Path: TypeAlias = str | os.PathLike[str]
_Paths: TypeAlias = _Path | Iterable[_Path]
_Texts: TypeAlias = str | Iterable[str]


class Error(Exception):
    """The job could not be done: a file is unreadable or has a syntax error, or an argument is bad."""

    def __init__(
        self, message: str, path: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message, path, line, column)
        self.message = message
        self.path = path
        self.line = line
        self.column = column

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}: {self.message}" if self.path else self.message


@dataclass(frozen=True, kw_only=True)
class Note:
    """Something said about a place. Lines and columns count from 1."""

    path: str
    line: int
    column: int
    message: str


@dataclass(frozen=True, kw_only=True)
class PredicateModel:
    """What holds of one predicate. The formulas are in the model language, over the names in `args`."""

    module: str
    name: str
    arity: int
    args: tuple[str, ...]
    p: str  # its successes
    sf: str  # its answers, floundered or not
    f: str  # its floundered answers
    e: str  # its arguments when it raises an instantiation error
    safe: str  # the calls that cannot flounder
    safe_modes: tuple[str, ...]
    modes: tuple[str, ...]  # the calls that neither raise nor flounder, as PlDoc writes them
    exact: bool  # false if a budget made the formulas coarser
    assumptions: tuple[Note, ...]
    error_assumptions: tuple[Note, ...]  # on which `e` and `modes` rest as well
    types: tuple[str, ...]  # declarations of the types that formulas may name, unless they are shipped


@dataclass(frozen=True, kw_only=True)
class Witness:
    """A goal that flounders when it is pasted at Prolog's top level."""

    goal: str
    answer: int  # which of its answers flounders, counted from 1
    pending: tuple[str, ...]  # the goals left waiting
    places: tuple[Note, ...]  # where they were suspended
    confirmed: bool  # SWI-Prolog showed it


@dataclass(frozen=True, kw_only=True)
class ErrorWitness:
    """A goal that raises an instantiation error when it is pasted at Prolog's top level."""

    goal: str
    answers: int  # how many it gives first
    places: tuple[Note, ...]  # where it is raised, and then the calls that led there
    confirmed: bool  # SWI-Prolog showed it


@dataclass(frozen=True, kw_only=True)
class Instantiation:
    """Whether a goal, or some call in a mode, raises an instantiation error that nothing catches."""

    verdict: Literal["safe", "raises", "unknown"]
    evidence: Literal["model", "run"] | None  # if it is safe
    assumptions: tuple[Note, ...]
    witness: ErrorWitness | None  # if it raises
    blame: tuple[Note, ...]  # if it is unknown: the calls down to one that is not ruled out
    remarks: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class QueryResult:
    """The verdict on one goal or mode. All but `instantiation` is about floundering."""

    query: str
    verdict: Literal["safe", "flounders", "unknown"]
    evidence: Literal["model", "run"] | None  # if it is safe
    assumptions: tuple[Note, ...]
    witness: Witness | None  # if it flounders
    blame: tuple[Note, ...]  # if it is unknown: the calls down to a delay
    safe_modes: tuple[str, ...]  # unless it is safe
    losses: tuple[Note, ...]  # if it is safe: where a waiting goal may be dropped or committed on
    remarks: tuple[str, ...]
    instantiation: Instantiation


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What a lint rule found. Lines and columns count from 1, and `end_column` is exclusive."""

    rule: str
    severity: Literal["error", "warning"]
    path: str
    line: int
    column: int
    end_line: int
    end_column: int
    message: str
    related: tuple[Note, ...]
    evidence: Literal["witness", "stand-ins", "every-path", "singleton"] | None
    witness: str | None  # a goal that shows it
    pending: tuple[str, ...]  # what that goal leaves waiting


@dataclass(frozen=True, kw_only=True)
class LintResult:
    """What `floundercheck lint` would report."""

    findings: tuple[Finding, ...]
    problems: tuple[str, ...]  # parts of the job that could not be done
    files: tuple[str, ...]
    passed: bool  # the command's exit status would be 0


def lint(
    paths: _Paths = os.curdir,
    *,
    unsaved: Mapping[str, str] | None = None,
    goals: _Texts = (),
    modes: _Texts = (),
    config: _Path | None = None,
    isolated: bool = False,
    strict: bool = False,
    domains: _Paths = (),
    steps: int | None = None,
    confirm: bool = False,
    dialect: str | None = None,
    encoding: str | None = None,
    libraries: _Paths = (),
) -> LintResult:
    """Lints files and directories. `unsaved` maps paths to texts that stand in for those files."""
    if not (given := _strings(paths)):
        raise Error("no file was given")
    request = Request(
        given,
        {os.fspath(path): text for path, text in (unsaved or {}).items()},
        goals=_strings(goals),
        modes=_strings(modes),
        config=None if config is None else os.fspath(config),
        isolated=isolated,
        strict=strict,
        domains=_strings(domains),
        steps=None if steps is None else _checked(steps),
        confirm=confirm,
        dialect=dialect,
        encoding=encoding,
        libraries=_strings(libraries),
    )
    with _working():
        if dialect:
            dialect_named(dialect)
        report = lint_project(request)
    return LintResult(
        findings=tuple(map(_finding, report.findings)),
        problems=tuple(str(places.InputError(*problem)) for problem in report.problems),
        files=tuple(sorted(report.files.values())),
        passed=not (report.is_incomplete or report.has_failures),
    )


def infer(
    paths: _Paths,
    *,
    predicates: _Texts = (),
    config: _Path | None = None,
    isolated: bool = False,
    domains: _Paths = (),
    dialect: str | None = None,
    encoding: str | None = None,
    libraries: _Paths = (),
) -> list[PredicateModel]:
    """The models of the program's predicates in source order, or of those named, such as `"append/3"`."""
    with _working():
        program, settings = _load(paths, config, isolated, domains, None, dialect, encoding, libraries)
        inference = Inference(program, settings.domains, _strings(predicates))
        types = tuple(inference.type_definitions)
        return [_model(summary, types) for summary in inference]


def query(
    paths: _Paths,
    *,
    goals: _Texts = (),
    modes: _Texts = (),
    config: _Path | None = None,
    isolated: bool = False,
    domains: _Paths = (),
    steps: int | None = None,
    confirm: bool = False,
    dialect: str | None = None,
    encoding: str | None = None,
    libraries: _Paths = (),
) -> list[QueryResult]:
    """One result for each goal, then one for each mode. With `confirm`, `swipl` runs the program's code."""
    queries = [Query("goal", text) for text in _strings(goals)]
    queries += [Query("mode", text) for text in _strings(modes)]
    if not queries:
        raise Error("nothing to check: give goals or modes")
    with _working():
        program, settings = _load(paths, config, isolated, domains, steps, dialect, encoding, libraries)
        steps = DEFAULT_STEPS if settings.chosen_steps is None else settings.chosen_steps
        results = answer_queries(program, queries, settings.domains, steps, confirm=confirm)
        return [_result(result, program) for result in results]


@contextmanager
def _working() -> Iterator[None]:
    try:
        with deep_recursion():
            yield
    except places.InputError as error:
        raise Error(error.message, *(error.place[:3] if error.place else ())) from None


def _checked(steps: int) -> int:
    if steps < 0:
        raise Error(f"steps must be 0 or more, not {steps}")
    return steps


def _strings(given: _Paths) -> list[str]:
    return [os.fspath(each) for each in ([given] if isinstance(given, str | os.PathLike) else given)]


def _load(
    paths: _Paths,
    config: _Path | None,
    isolated: bool,
    domains: _Paths,
    steps: int | None,
    dialect: str | None,
    encoding: str | None,
    libraries: _Paths,
) -> tuple[Program, Settings]:
    if not (files := _strings(paths)):
        raise Error("no file was given")
    flags = Flags(
        config=None if config is None else os.fspath(config),
        isolated=isolated,
        domains=_strings(domains),
        steps=None if steps is None else _checked(steps),
        dialect=dialect,
        encoding=encoding,
        libraries=_strings(libraries),
    )
    program, settings = load_configured(files, flags)
    for diagnostic in program.diagnostics:
        if diagnostic.severity == "error":  # a verdict on the rest would pass for one on the whole
            raise places.InputError(diagnostic.message, diagnostic.place)
    return program, settings


def _notes(notes: Iterable[places.Note]) -> tuple[Note, ...]:
    return tuple(Note(path=at.path, line=at.line, column=at.column, message=text) for at, text in notes)


def _finding(finding: findings.Finding) -> Finding:
    return Finding(
        rule=finding.rule,
        severity="error" if finding.severity == findings.ERROR else "warning",
        **finding.place._asdict(),
        message=finding.message,
        related=_notes(finding.related),
        evidence=finding.evidence,
        witness=finding.witness,
        pending=finding.pending,
    )


def _model(summary: Inferred, types: tuple[str, ...]) -> PredicateModel:
    return PredicateModel(
        module=summary.module,
        name=summary.name,
        arity=summary.arity,
        args=summary.args,
        p=summary.p,
        sf=summary.sf,
        f=summary.f,
        e=summary.e,
        safe=summary.safe,
        safe_modes=tuple(str(in_full(mode)) for mode in summary.safe_modes),
        modes=tuple(summary.mode_texts),
        exact=summary.exact,
        assumptions=_notes(summary.assumptions),
        error_assumptions=_notes(summary.error_assumptions),
        types=types,
    )


def _result(result: Result, program: Program) -> QueryResult:
    verdict, witness = result.verdict, None
    if found := verdict.witness:
        witness = Witness(
            goal=found.text,
            answer=found.number,
            pending=tuple(found.pending_texts(program)),
            places=_notes(found.places(program)),
            confirmed=found.confirmed,
        )
    return QueryResult(
        query=result.query,
        verdict=verdict.kind,
        evidence=verdict.evidence,
        assumptions=_notes(verdict.assumptions),
        witness=witness,
        blame=_notes(verdict.blame_in(program) if verdict.kind == "unknown" else ()),
        safe_modes=tuple(map(str, result.safe_modes)),
        losses=_notes(result.losses),
        remarks=tuple(verdict.remarks),
        instantiation=_instantiation(result.instantiation, program),
    )


def _instantiation(found: verdicts.Instantiation, program: Program) -> Instantiation:
    witness = None
    if shown := found.witness:
        places = _notes(shown.places)
        witness = ErrorWitness(
            goal=shown.text, answers=shown.answers, places=places, confirmed=shown.confirmed
        )
    return Instantiation(
        verdict=found.kind,
        evidence=found.evidence,
        assumptions=_notes(found.assumptions),
        witness=witness,
        blame=_notes(found.blame_in(program)),
        remarks=tuple(found.remarks),
    )

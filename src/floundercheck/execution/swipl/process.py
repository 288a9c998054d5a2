"""Runs a goal in a real SWI-Prolog. This is the one place where the user's code is executed."""

import locale
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeAlias

from floundercheck.execution.interpreter.outcomes import Incident, Misuse
from floundercheck.execution.swipl.probes import ProbedTranslation, SiteTranslation
from floundercheck.execution.swipl.translation import UNTRANSLATED, Translation
from floundercheck.execution.witness.leads import Lead
from floundercheck.execution.witness.witness import at_top_level
from floundercheck.program.core.dialects import SWI, delay_operators, has_dotted_lists
from floundercheck.program.program import Program
from floundercheck.program.schedule import Schedule
from floundercheck.program.search_path import loaded_files
from floundercheck.syntax.places import InputError, Source
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import (
    Struct,
    Term,
    Var,
    has_functor,
    make_list,
    split_list,
    substitute,
    variables,
)
from floundercheck.syntax.writer import write_term

_DRIVER = Path(__file__).with_name("replay.pl")
_NOT_SHIPPED = ("reif", "clpz")  # with SWI-Prolog, but a translation does without them
_GRACE = 1  # seconds after its limit at which a replay ends itself, if nobody has ended it


class Floundered(NamedTuple):
    number: int  # which answer it is
    goal: Term  # as that answer leaves it
    pending: list[Term]
    bound_elsewhere: bool  # each constrained variable was bound on some branch that has been undone


@dataclass(frozen=True)
class Clean:
    """What was sought did not happen before the search ended."""

    exception: Term | None = None
    answers: int = field(default=0, compare=False)
    has_leftovers: bool = field(default=False, compare=False)  # domains on variables that may be copies


class Seen(NamedTuple):
    """The incident happened."""


class Undecided(NamedTuple):
    reason: str


Outcome: TypeAlias = Floundered | Clean | Seen | Undecided


class SwiProlog:
    """Runs goals in SWI-Prolog. Each gets a process of its own, which loads the program afresh."""

    def __init__(self, program: Program) -> None:
        executable = shutil.which("swipl")
        if executable is None:
            raise InputError("confirming needs SWI-Prolog, and there is no `swipl` on the PATH")
        self._executable = executable
        self._program = program
        self._schedule = Schedule(program)

    def run(self, goal: Term, module: str, seconds: float, *, to_the_end: bool = False) -> Outcome:
        """The first answer that flounders. With `to_the_end`, only how the search ends."""
        prepared = self._schedule.prepared(goal, module)
        if self._own_files is not None:
            call = at_top_level(self._program, prepared, module)
            return self._run(self._own_files, call, goal, seconds, to_the_end)
        translation = Translation(self._program, with_main=False)
        call = translation.query(prepared, module)
        return self._run(translation.text(), call, goal, seconds, to_the_end)

    def watch(self, goal: Term, module: str, event: Incident | Misuse, seconds: float) -> Outcome:
        """Whether the goal's search drops that waiting goal, commits on it, or prints too early."""
        return self._probed(ProbedTranslation(self._program, event), goal, module, seconds)

    def watch_site(self, goal: Term, module: str, lead: Lead, seconds: float) -> Outcome:
        """Whether the goal's search raises the lead's error at its site, or gets there with its variable."""
        return self._probed(SiteTranslation(self._program, lead), goal, module, seconds)

    def _probed(
        self, translation: ProbedTranslation | SiteTranslation, goal: Term, module: str, seconds: float
    ) -> Outcome:
        call, text = translation.query(self._schedule.prepared(goal, module), module), translation.text()
        if not translation.is_probed:
            return Undecided("what happens inside a closure cannot be watched in SWI-Prolog")
        return self._run(text, call, goal, seconds, True)

    def _run(
        self, program: list[str] | str, call: Term, goal: Term, seconds: float, to_the_end: bool
    ) -> Outcome:
        """Runs one call in a new process. `program` is the files to load, or a text."""
        with TemporaryDirectory(prefix="floundercheck-", ignore_cleanup_errors=True) as folder:
            job, result, text = (Path(folder, name) for name in ("job", "result", "program.pl"))
            if isinstance(program, str):
                _write(text, program)
            details = (
                _atoms([str(text)] if isinstance(program, str) else program),
                _atoms([os.path.abspath(directory) for directory in self._program.finder.directories]),
                call,
                make_list(variables(goal)),
                Struct("ending" if to_the_end else "residue"),
                seconds + _GRACE,
                Struct(str(result)),
            )
            _write(job, f"{write_term(Struct('job', details))}.\n")
            if not self._execute(job, seconds):
                return Undecided(f"SWI-Prolog did not finish within {seconds:.2g} seconds")
            try:
                return _outcome(read_term(result.read_text("utf-8", "replace")), goal)
            except OSError:
                return Undecided("SWI-Prolog ended before the goal did")
            except InputError:
                return Undecided("SWI-Prolog's answer holds a term that cannot be read back")

    @cached_property
    def _own_files(self) -> list[str] | None:
        """The files that load all the others; None if SWI-Prolog would read any of them differently."""
        program = self._program
        if not (
            program.dialect.loads_in_swi and all(_loads_as_read(program, each) for each in program.sources)
        ):
            return None
        if program.notes or program.finder.context.preload or program.finder.context.aliases:
            return None  # SWI-Prolog would not find what was guessed or configured
        if any(program.library.provides(name) and name in _NOT_SHIPPED for name in program.loaded_libraries):
            return None
        roots, loaded = [], set[str]()
        for source in program.sources:
            if os.path.abspath(source.path) not in loaded:
                roots.append(os.path.abspath(source.path))
            loaded.update(map(os.path.abspath, loaded_files(source, program.finder.context)))
        return roots

    def _execute(self, job: Path, seconds: float) -> bool:
        """Whether it ended in time. Either way, nothing that it started is left running."""
        options = ["-q", "-f", "none", "--no-tty", "-g", "floundercheck_replay:main", "-g", "halt"]
        process = subprocess.Popen(
            [self._executable, *options, "-s", str(_DRIVER), "--", str(job)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            env=_environment(),
        )
        try:
            process.wait(seconds)
        except subprocess.TimeoutExpired:
            return False
        finally:
            if sys.platform != "win32":
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.communicate()
        return True


def _environment() -> dict[str, str]:
    """The environment for SWI-Prolog, with a UTF-8 locale if Python takes file names for UTF-8."""
    is_plain = sys.getfilesystemencoding() == "utf-8" and locale.getencoding().upper() != "UTF-8"
    return {**os.environ, "LC_ALL": "C.UTF-8"} if is_plain else dict(os.environ)


def _loads_as_read(program: Program, source: Source) -> bool:
    operators = {name for _, _, name in delay_operators(SWI, source)}
    if any(name.startswith("dialect/sicstus") for name in program.loaded_libraries):
        operators.discard("block")
    if operators or has_dotted_lists(SWI, source):
        return False
    try:
        return os.path.isfile(source.path) and Path(source.path).read_text("utf-8-sig") == source.text
    except (OSError, UnicodeError):
        return False


def _atoms(names: list[str]) -> Term:
    return make_list([Struct(name) for name in names])


def _write(path: Path, text: str) -> None:
    path.write_text(text, "utf-8", "replace")


def _outcome(result: Term, goal: Term) -> Outcome:
    match result:
        case Struct(name="floundered", args=(int(number), values, pending, elsewhere)):
            # SWI-Prolog's names for variables differ from run to run.
            names: dict[Var, Term] = {var: Var() for var in variables(result)}
            pairs = list(zip(variables(goal), split_list(values)[0], strict=False))
            names |= {value: var for var, value in reversed(pairs) if type(value) is Var}
            answer = substitute(goal, {var: substitute(value, names) for var, value in pairs})
            return Floundered(
                number, answer, split_list(substitute(pending, names))[0], has_functor(elsewhere, "true", 0)
            )
        case Struct(name="ended", args=(int(answers), leftovers, balls)):
            ball = next(
                iter(split_list(substitute(balls, {var: Var() for var in variables(balls)}))[0]), None
            )
            return _undecided_by(ball) or Clean(ball, answers, has_functor(leftovers, "true", 0))
        case Struct(name="seen"):
            return Seen()
        case Struct(name="halted"):
            return Undecided("the program halted before the goal's search had ended")
        case Struct(name="depends_on", args=(Struct(name=outside),)):
            return Undecided(f"what the goal does in SWI-Prolog may depend on {outside}")
        case Struct(name="blind"):
            return Undecided("in this SWI-Prolog the replay cannot see all the goals that are left waiting")
        case Struct(name="attributes"):
            return Undecided("SWI-Prolog leaves attributes, which need not be waiting goals")
    return Undecided("SWI-Prolog reported errors while it loaded the program")


def _undecided_by(ball: Term | None) -> Undecided | None:
    match ball:
        case Struct(name="error", args=(Struct(name="existence_error" | "resource_error") as cause, _)):
            shown = Struct(cause.name) if cause.name == "resource_error" else cause
            return Undecided(f"SWI-Prolog raised {write_term(shown)}")
        case Struct(name=name) if name == UNTRANSLATED:
            return Undecided("the goal reaches something that cannot be translated for SWI-Prolog")
    return None

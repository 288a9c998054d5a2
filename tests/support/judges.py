"""Scryer Prolog and SWI-Prolog 10, from npm. Each takes seconds to start, so give it all the goals at once.

Tests get them from the fixtures `scryer` and `swi10`. `.ci/judges` installs them.
"""

import json
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.syntax.reader import Syntax, read_term
from floundercheck.syntax.terms import split_list, variant_key

_DRIVER = Path(__file__).with_suffix(".mjs")
_MODULES = _DRIVER.parents[2] / "node_modules"
_PACKAGES = {"scryer": "scryer", "swi": "swipl-wasm"}


class Outcome(NamedTuple):
    """What became of a goal, up to its first answer."""

    status: str  # true, false or error
    bindings: dict  # the goal's named variables, as terms
    residue: list  # the goals left waiting, on any variable
    error: object = None  # the ball

    @property
    def flounders(self):
        return bool(self.residue)


class Judge:
    def __init__(self, system):
        self.system = system
        self.messages = []  # the lines that the last call made it print

    @property
    def is_installed(self):
        return bool(shutil.which("node")) and (_MODULES / _PACKAGES[self.system]).is_dir()

    def run(self, program, goals, timeout=120):
        """Loads the text `program`, and gives an `Outcome` for each goal: text with no final dot."""
        return self.run_each([(program, goals)], timeout)[0]

    def run_each(self, jobs, timeout=120):
        """Like `run` for each pair of a program and its goals, each in a fresh Prolog."""
        jobs = [{"files": {"program.pl": program}, "goals": list(goals)} for program, goals in jobs]
        text = json.dumps({"system": self.system, "jobs": jobs})
        process = subprocess.run(
            ["node", _DRIVER], input=text, capture_output=True, encoding="utf-8", timeout=timeout
        )
        if process.returncode:
            raise RuntimeError(f"{self.system} failed: {process.stderr[-2000:]}")
        results = json.loads(process.stdout)
        self.messages = [line for result in results for line in result["messages"]]
        return [[self._outcome(text) for text in result["outcomes"]] for result in results]

    def _outcome(self, text):
        term = read_term(text, Syntax(self.system))
        if term.name != "true":
            return Outcome(term.name, {}, [], *term.args)
        pairs, residue = (split_list(arg)[0] for arg in term.args)
        return Outcome("true", {pair.args[0].name: pair.args[1] for pair in pairs}, residue)


def their_outcomes(judge, text, goals):
    """For each goal, its first answer and whether that flounders; or else "false" or "error"."""
    judged = judge.run(text, [f"Goal = ({goal}), Goal" for goal in goals])
    return {
        goal: (variant_key(each.bindings["Goal"]), each.flounders) if each.status == "true" else each.status
        for goal, each in zip(goals, judged, strict=True)
    }


def our_outcome(program, goal):
    """The same from the interpreter."""
    run = Interpreter(program).run(read_term(goal, program.syntax("user")), "user", steps=10_000)
    if answer := next(iter(run), None):
        return variant_key(answer.goal), bool(answer.pending)
    return run.stopped or ("false" if run.exception is None else "error")

"""Writes the contract of each application in tests/cases, and checks it after each mistake and refactoring.

Besides the refactorings that are stored as patches, every clause's body is moved to a new private predicate.
A refactoring counts only if the application's own tests still pass in SWI-Prolog, so this RUNS them.
"""

import json
import shutil
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from floundercheck.program.load.loader import load
from floundercheck.syntax.terms import Struct, variables

CASES = Path(__file__).parents[1] / "tests" / "cases" / "applications"
MODULES = {"reversible": "*.pl", "roster": "prolog/*.pl"}


def run(folder: Path, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
    )


def floundercheck(folder: Path, *words: str) -> str:
    return run(folder, sys.executable, "-m", "floundercheck", *words).stdout


def apply_patch(patch: Path, folder: Path) -> None:
    run(folder, "patch", "-sp1", "-i", str(patch)).check_returncode()


def extract_bodies(files: list[str], folder: Path) -> None:
    """Leaves alone the grammar rules, and the clauses with a cut."""
    for path in (folder / name for name in files):
        program = load([str(path)])
        text, helpers = program.sources[0].text, []
        for number, clause in reversed(list(enumerate(c for p in program.predicates for c in p.clauses))):
            span = clause.body.span if type(clause.body) is Struct else None
            if (
                span
                and span.source is program.sources[0]
                and not (clause.is_grammar_rule or "!" in clause.names)
            ):
                used = [var.name for var in variables(*clause.args) if var in variables(clause.body)]
                call = f"body_{number}" + (f"({', '.join(used)})" if used else "")
                text = text[: span.start] + call + text[span.end :]
                helpers.append(f"\n{call} :-\n    {span.text}.\n")
        path.write_text(text + "".join(helpers), encoding="utf-8")


def measure(name: str, scratch: Path) -> None:
    case = CASES / name
    files = sorted(str(path.relative_to(case / "app")) for path in (case / "app").glob(MODULES[name]))
    model = scratch / f"{name}.model"
    model.write_text(
        floundercheck(case / "app", "infer", *files, "--exports", "--format", "model"), encoding="utf-8"
    )

    def after(label: str, change: Callable[[Path], None], *, is_tested: bool = False) -> str:
        folder = Path(shutil.copytree(case / "app", scratch / name / label))
        change(folder)
        if is_tested:
            (tests,) = folder.glob("test/*.plt")
            run(folder, "swipl", "-g", "run_tests", "-t", "halt", str(tests)).check_returncode()
        result = json.loads(floundercheck(folder, "check", *files, "--model", str(model), "--format", "json"))
        print(
            f"  {label}: {result['verdict']}",
            *sorted({f"{v['path']}:{v['line']}" for v in result["violations"]}),
        )
        return str(result["verdict"])

    mistakes = [after(patch.stem, partial(apply_patch, patch)) for patch in sorted(case.glob("patches/*"))]
    changes = {patch.stem: partial(apply_patch, patch) for patch in sorted(case.glob("refactorings/*"))}
    changes["extract_bodies"] = partial(extract_bodies, files)
    refactorings = [after(label, change, is_tested=True) for label, change in changes.items()]
    print(
        f"{name}: of {len(mistakes)} mistakes, {mistakes.count('violated')} are refuted by a run and "
        f"{mistakes.count('unknown')} lose a proof; it survives {refactorings.count('model')} of "
        f"{len(refactorings)} refactorings"
    )


if __name__ == "__main__":
    with TemporaryDirectory() as directory:
        for application in sys.argv[1:] or MODULES:
            measure(application, Path(directory))

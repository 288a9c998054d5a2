"""Times floundercheck against SWI-Prolog's cross-referencer, as whole processes, in one run.

X is the time that xref_source/2 takes over SWI-Prolog's own library.
"""

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from processes import Command, Measure, measure
from server import time_edits

SMALL_FILE = Path(__file__).resolve().parents[1] / "tests" / "cases" / "faults" / "stream_never_closed.pl"
SHORT_RUNS = 5  # for each round of a long one
XREF = (
    "use_module(library(prolog_xref)), current_prolog_flag(argv, Files), "
    "forall(member(File, Files), catch(xref_source(File, [silent(true)]), _, true))"
)


def _ours(*args: str | Path) -> Command:
    return [sys.executable, "-m", "floundercheck", *args]


def _lint(python: str, path: Path) -> Command:
    return [python, "-P", "-m", "floundercheck", "lint", "--format", "json", path]


class Benchmark:
    def __init__(self, swipl: str, rounds: int, cache: str, pythons: dict[str, str]) -> None:
        """`pythons` has the interpreter of each version to time, by the mark that its rows get."""
        self._swipl = swipl
        self._rounds = rounds
        self._cache = cache
        self._pythons = pythons
        found = "absolute_file_name(swi(library), Path, [file_type(directory)]), write(Path)"
        self.library = Path(subprocess.check_output([swipl, "-g", found, "-t", "halt"], text=True))
        files = sorted(self.library.rglob("*.pl"))
        (self._x,) = measure([self._xref(files)], rounds)
        print("| work | wall | CPU | ratio, wall | ratio, CPU | memory | clauses summarised |")
        print("|---" * 7 + "|")
        self._row(f"X: xref_source on the library, {len(files)} files", self._x)

    def small_file(self) -> None:
        """The file is copied, or the project around it would be searched too."""
        file = Path(shutil.copy(SMALL_FILE, self._cache))
        lints = {mark: _lint(python, file) for mark, python in self._pythons.items()}
        xref, *runs = measure([self._xref([file]), *lints.values()], SHORT_RUNS * self._rounds)
        for mark, run in zip(lints, runs, strict=True):
            self._row(f"lint on a 20-line file with a fault{mark}", run, xref=xref)
        (again,) = measure([lints[""]], SHORT_RUNS * self._rounds, cache=self._cache)
        self._row("the same again, unchanged", again, xref=xref)

    def project(self, folder: Path) -> None:
        """Its results stay in the cache, where the server finds them too."""
        with chdir(folder):
            for mark, python in self._pythons.items():
                (run,) = measure([_lint(python, folder)], 1, cache=self._cache)
                self._row(f"lint on {folder.name}{mark}", run, X=self._x)
            (again,) = measure([_lint(sys.executable, folder)], 2, cache=self._cache)
        self._row("the same again, unchanged", again, X=self._x)

    def edits(self, folder: Path, file: Path, count: int, *, settle: bool) -> None:
        for mark, python in self._pythons.items():
            edits, idle_after = time_edits(python, folder, file, 1 if mark else count, settle=settle)
            seconds, cpu, megabytes, shown = zip(*edits, strict=True)
            work = (
                f"an edit in {folder.name}{mark}: median of {len(edits)}, slowest {max(seconds):.1f} s, "
                f"{sum(shown)} with the fault{f', idle after {idle_after:.1f} s' if settle else ''}"
            )
            self._row(work, Measure(median(seconds), max(megabytes), 0, b"", median(cpu)), X=self._x)

    def groundness(self, file: Path, peer: str | None) -> None:
        others = {"xref": self._xref([file])} | ({"peer": [*shlex.split(peer), file]} if peer else {})
        commands = [_ours("infer", "--domain", "pos", file), *others.values()]
        ours, *theirs = measure(commands, SHORT_RUNS * self._rounds)
        baselines = dict(zip(others, theirs, strict=True))
        self._row(f"infer --domain pos on {file.name}", ours, **baselines, X=self._x)

    def programs(self, folder: Path) -> None:
        files = sorted(folder.glob("*.pl"))
        runs = dict(
            zip(files, measure([_ours("infer", "--format", "json", f) for f in files], 1), strict=True)
        )
        if not runs or (failed := [file.name for file, run in runs.items() if not run.output]):
            sys.exit(f"{folder}: {f'no result for {failed}' if runs else 'no programs'}")
        exact = [each["exact"] for run in runs.values() for each in json.loads(run.output)["predicates"]]
        slowest = max(runs, key=lambda file: runs[file].seconds)
        worst = runs[slowest]._replace(megabytes=max(run.megabytes for run in runs.values()))
        work = f"infer on {len(runs)} programs, {sum(exact)} of {len(exact)} predicates exact"
        self._row(f"{work}; the worst is {slowest.name}", worst, X=self._x)

    def _xref(self, files: Sequence[Path]) -> Command:
        return [self._swipl, "-q", "-g", XREF, "-t", "halt", "--", *files]

    def _row(self, work: str, run: Measure, **baselines: Measure) -> None:
        wall = ", ".join(f"{run.seconds / each.seconds:.2f} {name}" for name, each in baselines.items())
        cpu = ", ".join(f"{run.cpu_seconds / e.cpu_seconds:.2f} {name}" for name, e in baselines.items())
        clauses = re.search(rb'"summarised": (\d+)', run.output)
        cells = [
            work + ("" if run.status in (0, 1) else f" (status {run.status})"),
            *(f"{run.seconds:.2f} s", f"{run.cpu_seconds:.2f} s", wall, cpu, f"{run.megabytes:.0f} MB"),
            f"{int(clauses[1]):,}" if clauses else "",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folders", nargs="*", type=Path, help="folders of programs to run infer on")
    add("--pos", action="append", default=[], type=Path, metavar="FILE", help="time --domain pos")
    add("--lint", action="append", default=[], type=Path, metavar="FOLDER", help="time lint")
    add(
        "--edit",
        action="append",
        default=[],
        nargs=2,
        type=Path,
        metavar=("FOLDER", "FILE"),
        help="time lint, and then the server on edits of FILE, which is named from FOLDER",
    )
    add("--edits", type=int, default=9, help="how many are timed (default: 9)")
    add("--settle", action="store_true", help="also wait for the whole analysis after the last edit")
    add("--no-library", action="store_true", help="do not lint SWI-Prolog's library")
    add("--base", metavar="PYTHON", help="an interpreter with another version of floundercheck, to time too")
    add("--peer", metavar="COMMAND", help="another analyser, which is given each --pos file")
    add("--rounds", type=int, default=1, help="of X and the short runs; the fastest counts (default: 1)")
    args = parser.parse_args()
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    pythons = ({", base version": os.path.abspath(args.base)} if args.base else {}) | {"": sys.executable}
    with TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        benchmark = Benchmark(swipl, args.rounds, cache, pythons)
        benchmark.small_file()
        for folder in [*([] if args.no_library else [benchmark.library]), *args.lint]:
            benchmark.project(folder.resolve())
        for folder, file in args.edit:
            benchmark.project(folder := folder.resolve())
            benchmark.edits(folder, folder / file, args.edits, settle=args.settle)
        for file in args.pos:
            benchmark.groundness(file, args.peer)
        for folder in args.folders:
            benchmark.programs(folder)


if __name__ == "__main__":
    main()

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
from statistics import median, median_low
from tempfile import TemporaryDirectory

from processes import Command, Measure, measure
from scaling import SHAPES, at_two_sizes
from server import time_edits

SMALL_FILE = Path(__file__).resolve().parents[1] / "tests" / "cases" / "faults" / "stream_never_closed.pl"
SHORT_RUNS = 5  # for each round of a long one
COMPILE = "import compileall, floundercheck; compileall.compile_dir(floundercheck.__path__[0], quiet=1)"
XREF = (
    "use_module(library(prolog_xref)), current_prolog_flag(argv, Files), "
    "forall(member(File, Files), catch(xref_source(File, [silent(true)]), _, true))"
)


class Benchmark:
    def __init__(self, swipl: str, python: str, rounds: int, cache: str) -> None:
        """`python` is the interpreter whose floundercheck is timed."""
        self._swipl = swipl
        self._python = python
        self._rounds = rounds
        self._cache = cache
        subprocess.run([python, "-P", "-c", COMPILE], check=True)  # as installing it does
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
        xref, run = measure([self._xref([file]), self._lint(file)], SHORT_RUNS * self._rounds)
        self._row("lint on a 20-line file with a fault", run, xref=xref)

    def project(self, folder: Path) -> None:
        """Its results stay in the cache, where the server finds them too."""
        with chdir(folder):
            (run,) = measure([self._lint(folder)], 1, cache=self._cache)
            self._row(f"lint on {folder.name}", run, X=self._x)
            if os.path.isdir(os.path.join(self._cache, "floundercheck")):  # early versions store nothing
                (again,) = measure([self._lint(folder)], 2, cache=self._cache)
                self._row("the same again, unchanged", again, X=self._x)
                if again.output != run.output:
                    sys.exit(f"{folder}: the stored result differs from the first")

    def edits(self, folder: Path, file: Path, *, settle: bool) -> None:
        edits = time_edits(self._python, folder, file, settle=settle)
        seconds, cpu, megabytes, shown, summarised, settled = zip(*edits, strict=True)
        work = (
            f"from an edit in {folder.name} to its first diagnostics: median of {len(edits)}, "
            f"slowest {max(seconds):.1f} s, {sum(shown)} with the planted fault"
        )
        typical = Measure(median(seconds), max(megabytes), 0, b"", median(cpu))
        whole = f"; all after {median(settled):.1f} s, from {min(settled):.1f} to {max(settled):.1f}"
        self._row(work + whole * settle, typical, median_low(summarised), X=self._x)

    def scaling(self) -> None:
        """`scaling.py` has more shapes, and larger sizes."""
        for name, size in (("clauses", 3_000), ("files", 100), ("constraints", 1_500)):
            shape = SHAPES[name]._replace(size=size)
            tenth, whole = at_two_sizes(shape, self._python, self._rounds)
            growth = whole.megabytes / tenth.megabytes
            work = f"lint on {shape.size:,} {shape.unit}, in {growth:.1f} times the memory"
            self._row(work, whole, **{"of a tenth": tenth})

    def groundness(self, file: Path, peer: str | None) -> None:
        others = {"xref": self._xref([file])} | ({"peer": [*shlex.split(peer), file]} if peer else {})
        commands = [self._ours("infer", "--domain", "pos", file), *others.values()]
        ours, *theirs = measure(commands, SHORT_RUNS * self._rounds)
        baselines = dict(zip(others, theirs, strict=True))
        self._row(f"infer --domain pos on {file.name}", ours, **baselines, X=self._x)

    def programs(self, folder: Path) -> None:
        files = sorted(folder.glob("*.pl"))
        runs = dict(
            zip(files, measure([self._ours("infer", "--format", "json", f) for f in files], 1), strict=True)
        )
        if not runs or (failed := [file.name for file, run in runs.items() if not run.output]):
            sys.exit(f"{folder}: {f'no result for {failed}' if runs else 'no programs'}")
        exact = [each["exact"] for run in runs.values() for each in json.loads(run.output)["predicates"]]
        slowest = max(runs, key=lambda file: runs[file].seconds)
        worst = runs[slowest]._replace(megabytes=max(run.megabytes for run in runs.values()))
        work = f"infer on {len(runs)} programs, {sum(exact)} of {len(exact)} predicates exact"
        self._row(f"{work}; the worst is {slowest.name}", worst, X=self._x)

    def _ours(self, *args: str | Path) -> Command:
        return [self._python, "-P", "-m", "floundercheck", *args]

    def _lint(self, path: Path) -> Command:
        return self._ours("lint", "--format", "json", path)

    def _xref(self, files: Sequence[Path]) -> Command:
        return [self._swipl, "-q", "-g", XREF, "-t", "halt", "--", *files]

    def _row(self, work: str, run: Measure, clauses: int = 0, **baselines: Measure) -> None:
        wall = ", ".join(f"{run.seconds / each.seconds:.2f} {name}" for name, each in baselines.items())
        cpu = ", ".join(f"{run.cpu_seconds / e.cpu_seconds:.2f} {name}" for name, e in baselines.items())
        clauses += sum(map(int, re.findall(rb'"summarised": (\d+)', run.output)))
        cells = [
            work + ("" if run.status in (0, 1) else f" (status {run.status})"),
            *(f"{run.seconds:.2f} s", f"{run.cpu_seconds:.2f} s", wall, cpu, f"{run.megabytes:.0f} MB"),
            f"{clauses:,}" if clauses else "",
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
    add("--settle", action="store_true", help="also wait for the whole analysis after each edit")
    add("--no-library", action="store_true", help="do not lint SWI-Prolog's library")
    add("--scaling", action="store_true", help="time ten times the clauses, the files and the constraints")
    add("--python", default=sys.executable, help="an interpreter with another version of floundercheck")
    add("--peer", metavar="COMMAND", help="another analyser, which is given each --pos file")
    add("--rounds", type=int, default=1, help="of X and the short runs; the fastest counts (default: 1)")
    args = parser.parse_args()
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    with TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        benchmark = Benchmark(swipl, os.path.abspath(args.python), args.rounds, cache)
        benchmark.small_file()
        for folder in [*([] if args.no_library else [benchmark.library]), *args.lint]:
            benchmark.project(folder.resolve())
        for folder, file in args.edit:
            benchmark.project(folder := folder.resolve())
            benchmark.edits(folder, folder / file, settle=args.settle)
        if args.scaling:
            benchmark.scaling()
        for file in args.pos:
            benchmark.groundness(file, args.peer)
        for folder in args.folders:
            benchmark.programs(folder)


if __name__ == "__main__":
    main()

"""Times floundercheck against SWI-Prolog's cross-referencer, as whole processes, in one run.

X is the time that xref_source/2 takes over SWI-Prolog's own library.
"""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from processes import Command, Measure, measure

SMALL_FILE = Path(__file__).parents[1] / "tests" / "cases" / "faults" / "stream_never_closed_fixed.pl"
SMALL_FAULTY_FILE = SMALL_FILE.with_name("stream_never_closed.pl")
SHORT_RUNS = 5  # for each round of a long one
XREF = (
    "use_module(library(prolog_xref)), current_prolog_flag(argv, Files), "
    "forall(member(File, Files), catch(xref_source(File, [silent(true)]), _, true))"
)


def _ours(*args: str | Path) -> Command:
    return [sys.executable, "-m", "floundercheck", *args]


class Benchmark:
    def __init__(self, swipl: str, rounds: int) -> None:
        self._swipl = swipl
        self._rounds = rounds
        found = "absolute_file_name(swi(library), Path, [file_type(directory)]), write(Path)"
        self._library = Path(subprocess.check_output([swipl, "-g", found, "-t", "halt"], text=True))
        files = sorted(self._library.rglob("*.pl"))
        self._x, self._lint = measure([self._xref(files), _ours("lint", self._library)], rounds)
        self._row(f"X: xref_source on the library, {len(files)} files", self._x)

    def lint(self) -> None:
        self._row("lint on the library", self._lint, X=self._x)
        for file in (SMALL_FILE, SMALL_FAULTY_FILE):
            ours, xref = measure([_ours("lint", file), self._xref([file])], SHORT_RUNS * self._rounds)
            self._row(f"lint on {file.name}", ours, xref=xref)

    def project(self, folder: Path) -> None:
        (run,) = measure([_ours("lint", folder)], self._rounds)
        self._row(f"lint on {folder.name}", run, X=self._x)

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
        self._row(f"infer on {len(runs)} programs, worst: {slowest.name}", worst, X=self._x)
        print(f"  {sum(exact)} of {len(exact)} predicates are exact")

    def _xref(self, files: Sequence[Path]) -> Command:
        return [self._swipl, "-q", "-g", XREF, "-t", "halt", "--", *files]

    def _row(self, work: str, run: Measure, **baselines: Measure) -> None:
        ratios = "".join(
            f"  {run.seconds / baseline.seconds:5.2f} {name}" for name, baseline in baselines.items()
        )
        print(
            f"{work:<52} {run.seconds:6.2f} s {run.megabytes:5.0f} MB  status {run.status}{ratios}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="folders of programs to run infer on")
    parser.add_argument(
        "--pos", action="append", default=[], type=Path, metavar="FILE", help="time --domain pos"
    )
    parser.add_argument("--lint", action="append", default=[], type=Path, metavar="FOLDER", help="time lint")
    parser.add_argument("--peer", metavar="COMMAND", help="another analyser, which is given each --pos file")
    parser.add_argument("--rounds", type=int, default=3, help="the fastest of these counts (default: 3)")
    args = parser.parse_args()
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    benchmark = Benchmark(swipl, args.rounds)
    benchmark.lint()
    for folder in args.lint:
        benchmark.project(folder)
    for file in args.pos:
        benchmark.groundness(file, args.peer)
    for folder in args.folders:
        benchmark.programs(folder)


if __name__ == "__main__":
    main()

"""What keeps runs from going through public code, and how many entries are unknown because of that.

`entries` lints each repository with no flags. It counts the unknown entries whose run stopped at something
that is not modelled, and lists those things, the commonest first. A file, a stream or a process is
counted apart, since `lint` stops there on purpose; the last column has the two together.
`calls` only reads the repositories. It lists the built-ins that they call and that no run can get through.
Neither runs the programs in a real Prolog.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.core.goals import Call, subgoals
from floundercheck.program.core.limits import deep_recursion
from floundercheck.program.core.modules import Key
from floundercheck.program.library.traits import signature_of
from floundercheck.program.load.loader import load
from floundercheck.syntax.places import InputError
from floundercheck.syntax.terms import Struct, Var

NOT_MODELLED, OUTSIDE = "not modelled", "the world outside"
# Why a run stopped. The first pattern that fits gives the kind; if none does, something is not modelled.
KINDS = {
    "is not defined in the files": "the code that it calls is missing",
    "of which a run takes one|is taken to|are taken to|may have other clauses|differs from run to run"
    "|stand-in|made-up|laid it out": "the run went through, but shows only one outcome",
    "solver|solution|propagat": "it depends on the solver's strength",
}


def unknown_entries(repository: Path, saved: Path | None) -> list[str]:
    """The reason for each. With `saved`, the report is kept in that folder, or read from it."""
    path = saved / f"{repository.name}.json" if saved else None
    if path and path.exists():
        report = path.read_bytes()
    else:
        command = [
            sys.executable,
            "-m",
            "floundercheck",
            "lint",
            ".",
            "-j1",
            "--show-entries",
            "--format=json",
        ]
        done = subprocess.run(command, cwd=repository, capture_output=True, check=False)
        report = done.stdout or sys.exit(f"{repository}: {done.stderr.decode()}")
        if path:
            path.write_bytes(report)
    return [each["reason"] or "" for each in json.loads(report)["entries"] if each["verdict"] == "unknown"]


def is_outside(key: Key) -> bool:
    """Whether its signature has a stand-in, or takes a file or a stream."""
    if (signature := signature_of(key)) is None:
        return False
    has_stand_in = any(each.stand_in is not None for each in (signature, *signature.cases))
    return has_stand_in or any(each.type.name in ("file", "stream") for each in signature.gives)


def cause(reason: str) -> tuple[str, str]:
    """The kind of reason why an entry is unknown, and what stopped its run."""
    stop = re.search(r"the run stopped(?: at \S+)?: (.*)", reason)
    if stop is None:
        return "no run stopped", ""
    if (
        named := re.search(r"(?:the built-in|this use of) (\S+)/(\d+) is not modelled", stop[1])
    ) and is_outside((named[1], int(named[2]))):
        return OUTSIDE, stop[1]
    kind = next((kind for pattern, kind in KINDS.items() if re.search(pattern, stop[1])), NOT_MODELLED)
    return kind, re.sub(r"\S+:\d+:\d+", "PLACE", stop[1])


def row(name: str, kinds: Counter[str]) -> str:
    unknown, own, outside = kinds.total(), kinds[NOT_MODELLED], kinds[OUTSIDE]
    shares = (count / max(unknown, 1) for count in (own, own + outside))
    return f"{name:44} {unknown:7} {own:12} {next(shares):6.1%} {outside:8} {next(shares):6.1%}"


def report_entries(repositories: list[Path], saved: Path | None, top: int) -> None:
    kinds, stops = Counter[str](), defaultdict[str, list[str]](list)
    print(f"{'':44} {'unknown':>7} {NOT_MODELLED:>12} {'':6} {'outside':>8} {'both':>6}")
    for repository in repositories:
        causes = [cause(reason) for reason in unknown_entries(repository, saved)]
        kinds += (own := Counter(kind for kind, _ in causes))
        for stop in (stop for kind, stop in causes if kind == NOT_MODELLED):
            stops[stop].append(repository.name)
        print(row(repository.name, own), flush=True)
    print(row("in all", kinds), "", *(f"{count:7} {kind}" for kind, count in kinds.most_common()), sep="\n")
    list_by_spread(stops, "entries", top)


def unrunnable_calls(repository: Path) -> Iterator[str]:
    """Each call, in a file of the repository, of a built-in that cannot be run, and is not outside."""
    seen: set[str] = set()
    runs: dict[str, bool] = {}
    for path in sorted(repository.rglob("*.pl")):
        if str(path) in seen:
            continue
        try:
            program = load([str(path)])
            with deep_recursion():
                clauses = [
                    each for each in program.clauses if each.span and each.span.source.path not in seen
                ]
                goals = [goal for clause in clauses for goal in subgoals(program.body(clause))]
        except InputError:
            continue
        seen.update(source.path for source in program.sources)
        interpreter = Interpreter(program)
        for goal in goals:
            if type(goal) is Call and goal.predicate.builtin and not goal.predicate.clauses:
                name = str(goal.predicate)
                if name not in runs:
                    call = Struct(goal.predicate.name, tuple(Var() for _ in goal.args))
                    next(iter(run := interpreter.run(call, goal.module, steps=100)), None)
                    is_stopped = run.stopped and f"the built-in {name} is not" in run.stopped.message
                    runs[name] = not is_stopped or is_outside(goal.predicate.key)
                if not runs[name]:
                    yield name


def list_by_spread(found: dict[str, list[str]], unit: str, top: int) -> None:
    """`found` has, for each thing, the repository of each of its occurrences."""
    print(f"\nrepositories {unit:>7}")
    for thing, where in sorted(found.items(), key=lambda item: (-len(set(item[1])), -len(item[1])))[:top]:
        print(f"{len(set(where)):12} {len(where):7} {thing}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["entries", "calls"])
    parser.add_argument("repositories", type=Path, nargs="+", metavar="REPOSITORY")
    parser.add_argument("--top", type=int, default=40, metavar="N", help="list this many things")
    parser.add_argument("--saved", type=Path, metavar="FOLDER", help="keeps the reports of lint")
    args = parser.parse_args()
    if args.what == "entries":
        if args.saved:
            args.saved.mkdir(parents=True, exist_ok=True)
        report_entries(args.repositories, args.saved, args.top)
    else:
        calls = defaultdict[str, list[str]](list)
        for repository in args.repositories:
            for name in unrunnable_calls(repository):
                calls[name].append(repository.name)
        list_by_spread(calls, "calls", args.top)


if __name__ == "__main__":
    main()

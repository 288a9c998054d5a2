"""How much of public code gets a verdict, and why the rest does not.

`repositories FOLDER` lints each folder in FOLDER with no flags, and counts the entries that reach a delay.
`sites FOLDER` counts the delays that each of those entries reaches, by what settles them.
`goals FOLDER` puts `go/0` of each program to `query`, if SWI-Prolog finishes it quickly. That RUNS the
programs, so read them first.
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

from floundercheck.analysis.sites import Risk
from floundercheck.analysis.summaries.summary import Summary
from floundercheck.graphs import reachable

QUICK = 1.5  # seconds
COMMAND = [sys.executable, "-m", "floundercheck"]

# Reasons differ in the names and places that they quote. The first pattern that fits gives the kind.
KINDS = {
    "not defined here": "a predicate is not defined",
    "goal called here": "a goal is not known",
    "expression with unknowns": "a variable of an equation may be an expression",
    "copies no waiting|holds a copy": "a copy may hold a waiting goal",
    "drops no waiting|commits on no": "a waiting goal may be lost",
    "changes no term": "a term is changed in place",
    "not modelled|outside the theory": "a built-in is not modelled",
    "rewrite the program|other files add|is asserted": "the program may have other clauses",
    "ran out of its budget": "the analysis ran out of its budget",
    "did not end within": "the models allow floundering, and the run is too long",
    "the run stopped": "the models allow floundering, and the run meets what it cannot do",
    "no witness was found": "the models allow floundering, and no call shows it",
    "solution|solver": "it depends on the solver's strength",
}


class Subject(NamedTuple):
    name: str
    is_decided: bool
    is_outright: bool  # decided with no assumption
    reason: str


def as_json(arguments: Sequence[str], folder: Path) -> Any:
    done = subprocess.run(
        [*COMMAND, *arguments, "--format=json"], cwd=folder, capture_output=True, check=False
    )
    if not done.stdout:
        sys.exit(f"{folder}: {done.stderr.decode()}")
    return json.loads(done.stdout)


def entries_of(repository: Path) -> list[Subject]:
    subjects = []
    for entry in as_json(["lint", ".", "--show-entries"], repository)["entries"]:
        if entry["delays"]:
            is_decided = entry["verdict"] != "unknown"
            is_outright = is_decided and (entry["verdict"] == "refuted" or not entry["assumptions"])
            name = f"{repository.name}/{entry['path']}: {entry['entry']}"
            subjects.append(Subject(name, is_decided, is_outright, entry["reason"] or ""))
    return subjects


def sites_of(repository: Path) -> Counter[str]:
    """Lints it in this process, so as to see the attempt that each proof comes from."""
    from floundercheck.analysis.proof.attempts import Attempt
    from floundercheck.lint.request import Request, lint_project

    counts, as_proof = Counter[str](), Attempt.as_proof

    def counted(attempt: Any, *args: Any) -> Any:
        summaries = reachable([attempt.general], Summary.callees) if attempt.can_wait else []
        reached = {s for each in summaries for s in each.sites if s.risk is Risk.WAITS and s.span}
        left = reached if attempt.left_to_models is None else reached & attempt.left_to_models
        counts["settled by the summaries"] += len(reached - left)
        counts["settled only by the models" if attempt.safe else "in an entry that is not proved"] += len(
            left
        )
        return as_proof(attempt, *args)

    with mock.patch.object(Attempt, "as_proof", counted):
        lint_project(Request(paths=[str(repository)]))
    return counts


def is_quick(program: Path) -> bool:
    command = ["swipl", "-q", "-f", "none", "-g", "go", "-t", "halt", program.name]
    limit = ["sh", "-c", f'ulimit -t {int(QUICK) + 1}; exec "$@"', "sh"]
    before = _processor_time()
    done = subprocess.run([*limit, *command], cwd=program.parent, input=b"", capture_output=True, check=False)
    return done.returncode == 0 and _processor_time() - before <= QUICK


def _processor_time() -> float:
    import resource

    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def goal_of(program: Path) -> Subject:
    (result,) = as_json(["query", program.name, "--goal=go"], program.parent)["results"]
    is_decided = result["verdict"] != "unknown"
    is_outright = is_decided and (result["verdict"] == "flounders" or not result.get("assumptions"))
    notes = result.get("assumptions", [])[:1] if is_decided else result.get("blame", [])[-1:]
    reason = "; ".join([*(note["message"] for note in notes), *result.get("remarks", ())])
    return Subject(program.name, is_decided, is_outright, reason)


def shares(name: str, subjects: Sequence[Subject]) -> str:
    total = max(len(subjects), 1)
    decided, outright = sum(each.is_decided for each in subjects), sum(each.is_outright for each in subjects)
    return (
        f"{name:36} {len(subjects):5} {decided:5} {decided / total:6.1%} {outright:5} {outright / total:6.1%}"
    )


def reasons(subjects: Iterable[Subject]) -> list[str]:
    counts = Counter[tuple[str, str]]()
    for each in subjects:
        if not each.is_outright:
            kind = next((kind for pattern, kind in KINDS.items() if re.search(pattern, each.reason)), "other")
            counts["assumed" if each.is_decided else "unknown", kind] += 1
    return [f"{count:5} {verdict}: {kind}" for (verdict, kind), count in counts.most_common()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["repositories", "sites", "goals"])
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--skip", action="append", default=[], metavar="NAME", help="a repository to leave out"
    )
    parser.add_argument("--quick", type=Path, metavar="FILE", help="keeps the list of the quick programs")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take one program in N")
    parser.add_argument("--each", action="store_true", help="list those that are not decided outright")
    args = parser.parse_args()
    repositories = [
        each for each in sorted(args.folder.iterdir()) if each.is_dir() and each.name not in args.skip
    ]
    if args.what == "sites":
        counts = sum(map(sites_of, repositories), Counter[str]())
        print(*(f"{count:6} {how}" for how, count in counts.most_common()), sep="\n")
        return
    print(f"{'':36} {'all':>5} {'decided':>12} {'outright':>12}")
    subjects: list[Subject] = []
    if args.what == "repositories":
        for repository in repositories:
            own = entries_of(repository)
            print(shares(repository.name, own), flush=True)
            subjects += own
    else:
        if args.quick and args.quick.exists():
            names = args.quick.read_text().split()
        else:
            names = [
                program.name
                for program in sorted(args.folder.glob("*.pl"))[:: args.every]
                if is_quick(program)
            ]
            if args.quick:
                args.quick.write_text("\n".join(names))
        subjects = [goal_of(args.folder / name) for name in names]
    print(shares("in all", subjects), "", *reasons(subjects), sep="\n")
    for each in subjects if args.each else ():
        if not each.is_outright:
            print(f"{'assumed' if each.is_decided else 'unknown'} {each.name}: {each.reason}")


if __name__ == "__main__":
    main()

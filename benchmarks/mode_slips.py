"""Plants slips in correct Prolog programs, and gives the share that `lint` finds with no flags.

`plant` keeps a slip only if SWI-Prolog then raises an instantiation, type or existence error under the
program's tests or goal. It RUNS the programs and their mutants, so read them first. `score` lints each mutant
without the tests. A slip is found if a finding that the untouched program lacks has its place, or a related
place, in the changed clause.

The programs are a JSON list of objects, whose paths and patterns are relative to `folder`:
    name    SOURCE/PROGRAM; the score is also given by source
    folder  the program with its tests, relative to the list
    change  patterns for the files that get slips
    tests   patterns for the names of files and folders that `lint` must not see
    load    the files to load
    goal    what to call then, such as run_tests
    slips   how many to keep at most
"""

import argparse
import csv
import json
import random
import resource
import shutil
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from comparison import Region, add_options, added, lint, print_shares, read_rows

SWIPL = ["swipl", "-q", "--stack-limit=128m", "-t", "halt", "-l", Path(__file__).resolve().with_suffix(".pl")]
ERRORS = ("instantiation_error", "type_error", "existence_error")
LISTING_SECONDS = 60
TRIES = 4  # for each slip that is wanted

Record = dict[str, Any]


def run(program: Record, folder: Path, goal: str, seconds: int) -> subprocess.CompletedProcess:
    """Loads the program into SWI-Prolog, beside mode_slips.pl, and calls the goal.

    The limit is on CPU time, so that a busy machine keeps the same slips.
    """
    load = f"set_prolog_flag(encoding, utf8), load_files({program['load']!r})"
    return subprocess.run(
        [*SWIPL, "-g", load, "-g", goal],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds)),
    )


def outcome(program: Record, folder: Path, seconds: int) -> str:
    """`well`, one of the errors, or anything else."""
    done = run(program, folder, f"print_errors(({program['goal']}))", seconds)
    if b"Syntax error" in done.stderr:
        return "unreadable"
    return done.stdout.decode(errors="replace").rstrip().rpartition("\n")[2]


def candidates(program: Record, folder: Path, seed: int) -> dict[str, list[Record]]:
    """The slips of each kind in a random order. Predicates take turns, so that no table swamps it."""
    slips = []
    for file in sorted(file for pattern in program["change"] for file in folder.glob(pattern)):
        file.write_text(file.read_text(encoding="utf-8-sig"), encoding="utf-8")  # so that offsets agree
        name = str(file.relative_to(folder))
        done = run(program, folder, f"set_random(seed({seed})), print_slips({name!r})", LISTING_SECONDS)
        done.check_returncode()
        slips += [
            json.loads(line) | {"file": name} for line in done.stdout.splitlines() if line.startswith(b"{")
        ]
    random.Random(f"{seed} {program['name']}").shuffle(slips)
    turns = Counter[tuple[str, int]]()
    for slip in slips:
        turns[slip["kind"], slip["predicate"]] += 1
        slip["turn"] = turns[slip["kind"], slip["predicate"]]
    by_kind = defaultdict(list)
    for slip in sorted(slips, key=lambda slip: slip["turn"]):
        by_kind[slip["kind"]].append(slip)
    return by_kind


def edited(original: str, edits: list[Any]) -> str:
    """The text with the edits that mode_slips.pl describes. Later lines keep their numbers."""
    text = original
    for (start, end), what in sorted(edits, reverse=True):
        old = original[start:end]
        if what == "misspelt":
            new = old[:-1] if len(old) > 3 else old + "0"
        elif isinstance(what, str):
            new = what + "\n" * old.count("\n")
        else:
            new = original[what[0] : what[1]]
        text = text[:start] + new + text[end:]
    return text


def mutants(program: Record, folder: Path, kept: Counter[str], args: argparse.Namespace) -> Iterator[Record]:
    """Yields each slip that raises, while the folder holds it. The rarest kind so far goes next."""
    by_kind = candidates(program, folder, args.seed)
    tried, seen, wanted = Counter[str](), set(), program["slips"]
    for _ in range(TRIES * wanted):
        kinds = [kind for kind in sorted(by_kind) if by_kind[kind]]
        if not kinds or not wanted:
            return
        kind = min(kinds, key=lambda kind: kept[kind] + tried[kind])
        slip = by_kind[kind].pop(0)
        file = folder / slip["file"]
        original = file.read_text(encoding="utf-8")
        text = edited(original, slip["edits"])
        if text in seen:
            continue
        seen.add(text)
        tried[kind] += 1
        file.write_text(text, encoding="utf-8")
        if (error := outcome(program, folder, args.seconds)) in ERRORS:
            kept[kind] += 1
            wanted -= 1
            first, last = (original.count("\n", 0, offset) + 1 for offset in slip["clause"])
            pairs = zip(original.split("\n"), text.split("\n"), strict=True)
            lines = ",".join(str(number) for number, (old, new) in enumerate(pairs, 1) if old != new)
            yield {
                "kind": kind,
                "file": slip["file"],
                "lines": lines,
                "first": first,
                "last": last,
                "error": error,
            }
        file.write_text(original, encoding="utf-8")


def plant(args: argparse.Namespace) -> None:
    rows, kept = [], Counter[str]()
    for program in json.loads(args.programs.read_text()):
        name, without_tests = program["name"], shutil.ignore_patterns(*program["tests"])
        with TemporaryDirectory() as scratch:
            folder = shutil.copytree(args.programs.parent / program["folder"], Path(scratch, "program"))
            if outcome(program, folder, args.seconds) != "well":
                print(f"left out, since its goal does not succeed in time: {name}", flush=True)
                continue
            for row in mutants(program, folder, kept, args):
                rows.append({"mutant": f"{len(rows) + 1:03}", "program": name, **row})
                shutil.copytree(folder, args.set / "mutants" / rows[-1]["mutant"], ignore=without_tests)
            shutil.copytree(folder, args.set / "untouched" / name, ignore=without_tests)
    with (args.set / "slips.tsv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    print(f"{len(rows)} mutants: {dict(kept)}")


def score(args: argparse.Namespace) -> None:
    @cache
    def untouched(name: str) -> list[Record]:
        findings = lint(args.floundercheck, args.set / "untouched" / name)
        for each in findings:
            print(f"untouched: {name}/{each['path']}:{each['line']}: {each['message']} [{each['rule']}]")
        return findings

    rows = read_rows(args.set / "slips.tsv", args.only)
    results, elsewhere = [], 0
    for row in rows:
        new = added(lint(args.floundercheck, args.set / "mutants" / row["mutant"]), untouched(row["program"]))
        found = any(map(Region(row["file"], int(row["first"]), int(row["last"])).is_named_by, new))
        results.append((row, found))
        if not found:
            elsewhere += bool(new)
            place = f"mutants/{row['mutant']}/{row['file']}:{row['lines']}"
            print(f"{'elsewhere' if new else 'missed'}: {place}: {row['kind']}, {row['error']}", flush=True)
    print()
    print_shares([(row["kind"], found) for row, found in results])
    print_shares([(row["program"].partition("/")[0], found) for row, found in results])
    print_shares([("all slips", found) for _, found in results])
    names = {row["program"] for row in rows}
    print(f"not counted, with a new finding that does not name the changed clause: {elsewhere}")
    print(
        f"untouched programs with a finding: {sum(bool(untouched(name)) for name in names)} of {len(names)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    planting = commands.add_parser("plant", help="make a set of mutants")
    planting.set_defaults(run=plant)
    planting.add_argument("programs", type=Path, help="the JSON list")
    planting.add_argument("set", type=Path, help="a new folder for the mutants")
    planting.add_argument("--seed", type=int, default=0)
    planting.add_argument("--seconds", type=int, default=2, help="of CPU time for one run (default: 2)")
    scoring = commands.add_parser("score", help="lint a set of mutants")
    scoring.set_defaults(run=score)
    scoring.add_argument("set", type=Path, help="a folder that `plant` made")
    add_options(scoring)
    args = parser.parse_args()
    args.run(args)


if __name__ == "__main__":
    main()

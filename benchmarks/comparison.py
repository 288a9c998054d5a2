"""Compares what `lint` says of two versions of a program, for the benchmarks that know where a fault is."""

import argparse
import csv
import json
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

Finding = dict[str, Any]


class Region(NamedTuple):
    """Some lines of a file, whose path is relative to the folder that is linted."""

    path: str
    first: int
    last: int

    def holds(self, place: Finding) -> bool:
        return Path(place["path"]) == Path(self.path) and self.first <= place["line"] <= self.last

    def is_named_by(self, finding: Finding) -> bool:
        return any(self.holds(place) for place in (finding, *finding["related"]))


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="take the listed faults whose row has this text"
    )
    parser.add_argument(
        "--floundercheck",
        type=shlex.split,
        default=[sys.executable, "-m", "floundercheck"],
        metavar="COMMAND",
        help="the program to measure, by its full path (default: the one beside this Python)",
    )


def read_rows(table: Path, only: str) -> list[dict[str, str]]:
    with table.open(newline="", encoding="utf-8") as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if only in "\t".join(row.values())]


def lint(command: Sequence[str], folder: Path, path: str = ".") -> list[Finding]:
    """The findings with no flag that bears on them. A run that gives no report says so, and finds nothing."""
    arguments = [*command, "lint", path, "--format", "json", "-j", "1"]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    try:
        return json.loads(done.stdout)["findings"]
    except json.JSONDecodeError:
        print(f"no report: {folder}: status {done.returncode}: {done.stderr[-200:]}", flush=True)
        return []


def added(faulty: list[Finding], correct: list[Finding]) -> list[Finding]:
    """The findings of the faulty version that the correct one lacks, allowing for lines that have moved.

    A finding is new if its rule has more findings in its file than before, and none had its line and message.
    """

    def kind(finding: Finding) -> tuple[str, str]:
        return finding["rule"], finding["path"]

    grown = Counter(map(kind, faulty)) - Counter(map(kind, correct))
    known = {(each["path"], each["line"], each["message"]) for each in correct}
    return [
        each
        for each in faulty
        if kind(each) in grown and (each["path"], each["line"], each["message"]) not in known
    ]


def print_shares(results: Sequence[tuple[str, bool]]) -> None:
    """Prints a row for each group, given the group of each fault and whether it was found."""
    found = Counter(group for group, is_found in results if is_found)
    for group, count in sorted(Counter(group for group, _ in results).items()):
        print(f"{group:<42} {found[group]:4} of {count:<4} {found[group] / count:4.0%}")
    print()

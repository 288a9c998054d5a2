"""Watches the language server's memory over many edits. `speed.py --edit` uses its timing of edits."""

import argparse
import os
import random
import re
import sys
import time
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from processes import family, resident_bytes

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import editor as client

client.PATIENCE = 1800
THINKING = 1.0  # seconds between edits, in which the server starts on work that the next edit cancels
EDITS = 9
MAX_SECONDS = 150  # after which no further edit is begun
NECK = re.compile(r"^[a-z]\w*(?:\(.*\))? *:-", re.MULTILINE)
FAULTS = (" freeze(Planted, print(Planted)),", " succ(Planted, _),")
TABLE = """
table@([], nil@).
table@([Key|Keys], row@(Key, _, Rest)) :- table@(Keys, Rest).
keys@(nil@).
keys@(row@(Key, _, Rest)) :- freeze(Key, true), keys@(Rest).
main@(Keys) :- table@(Keys, Table), keys@(Table).
wrong@ :- main@([_]).
% floundercheck: entry main@(+)
"""


class Edit(NamedTuple):
    """What it took from an edit to the first diagnostics for it."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    shows_fault: bool
    summarised: int  # clauses, as the server's log has it
    settled: float  # seconds until the server was idle, if that was waited for


def cpu_seconds(pid: int) -> float:
    """Of a process and its workers."""
    fields = [Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in family(pid)]
    return sum(int(ticks) for each in fields for ticks in each[11:15]) / os.sysconf("SC_CLK_TCK")


def time_edits(python: str, root: Path, file: Path, *, settle: bool) -> list[Edit]:
    """Each edit puts a fault at the start of a random rule of the file, and takes the last one out.

    If the server is to `settle`, the next edit waits until it has all the findings.
    """
    name, text, edits = str(file.relative_to(root)), file.read_text(), []
    necks, chance = [each.end() for each in NECK.finditer(text)], random.Random(0)
    with client.Editor(root, client.SHOWS_PROGRESS, python=python) as editor:
        editor.edit(name, text)
        editor.until(lambda: not editor.is_busy)
        deadline = time.perf_counter() + MAX_SECONDS
        for number in takewhile(lambda _: time.perf_counter() < deadline, range(EDITS)):
            time.sleep(THINKING)
            at, pid = chance.choice(necks), editor.process.pid
            started, cpu = time.perf_counter(), cpu_seconds(pid)
            found = editor.edit(name, text[:at] + FAULTS[number % len(FAULTS)] + text[at:])
            seconds, cpu = time.perf_counter() - started, cpu_seconds(pid) - cpu
            logged = re.findall(r"(\d+) clauses", str(editor.sent("window/logMessage")[-1:]))
            megabytes = resident_bytes(pid) / 1e6
            editor.until(lambda: not (settle and editor.is_busy))
            shows_fault, settled = "Planted" in str(found), time.perf_counter() - started
            edits.append(Edit(seconds, cpu, megabytes, shows_fault, sum(map(int, logged)), settled))
        return edits


def watch_memory(root: Path, edits: int) -> None:
    """Each edit brings new names, and so new types to infer."""
    megabytes = []
    with client.Editor(root) as editor:
        for number in range(edits):
            if not editor.edit("table.pl", TABLE.replace("@", str(number))):
                sys.exit("the fault was not reported")
            editor.received.clear()
            megabytes.append(resident_bytes(editor.process.pid) / 1e6)
    peaks = [max(megabytes[start : start + 100]) for start in range(0, edits, 100)]
    print(f"MB, each hundred edits   {' '.join(f'{peak:.0f}' for peak in peaks)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--growth", type=int, default=1000, help="edits to watch memory over (default: 1000)")
    args = parser.parse_args()
    with TemporaryDirectory() as root, TemporaryDirectory() as os.environ["XDG_CACHE_HOME"]:
        watch_memory(Path(root), args.growth)


if __name__ == "__main__":
    main()

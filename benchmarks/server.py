"""Times the language server from an edit to its diagnostics, and watches its memory over many edits.

The file has 500 lines and is one of a project's 100. The yardstick is xref_source/2 on it, as a process.
"""

import argparse
import os
import shutil
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import family, measure, resident_bytes
from scaling import STAGE, numbered
from speed import XREF

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.editor import Editor

FILES = 100
LINES = 500
FAULT = "left_open(Total) :- sum0([1, {}|_], 0, Total).\n"
FAULT_ANYWHERE = "left_open :- freeze(_, print({})).\n"
TABLE = """
table@([], nil@).
table@([Key|Keys], row@(Key, _, Rest)) :- table@(Keys, Rest).
keys@(nil@).
keys@(row@(Key, _, Rest)) :- freeze(Key, true), keys@(Rest).
main@(Keys) :- table@(Keys, Table), keys@(Table).
wrong@ :- main@([_]).
% floundercheck: entry main@(+)
"""
LAYOUT = {" :- ": " :-\n    ", "), ": "),\n    ", "@, copy": "@,\n    copy"}


def stages(first: int, lines: int) -> str:
    """Pipelines with a goal to a line, and a third of the predicates delayed."""
    stage = STAGE
    for old, new in LAYOUT.items():
        stage = stage.replace(old, new)
    count = -(-lines // stage.count("\n"))
    return numbered(stage, count, first)


def cpu_seconds(pid: int) -> float:
    """Of a process and its workers."""
    fields = [Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in family(pid)]
    return sum(int(ticks) for each in fields for ticks in each[11:15]) / os.sysconf("SC_CLK_TCK")


def time_edits(swipl: str, root: Path, file: Path, edits: int, line: str) -> None:
    """Each edit adds `line` to the file, with its number put in."""
    name, text, seconds = str(file.relative_to(root)), file.read_text(), []
    with Editor(root) as editor:
        editor.edit(name, text)
        while editor.sent("window/logMessage"):  # until the whole project has been analysed
            editor.received.clear()
            time.sleep(4)
            editor.edit(name, text)
        cpu = cpu_seconds(editor.process.pid)
        for number in range(edits):
            started = time.perf_counter()
            found = editor.edit(name, f"{text}\n{line.format(number)}")
            seconds.append(time.perf_counter() - started)
            if not any("left_open" in each["message"] for each in found):
                sys.exit("the fault was not reported")
        cpu = (cpu_seconds(editor.process.pid) - cpu) / edits
    (xref,) = measure([[swipl, "-q", "-g", XREF, "-t", "halt", "--", file]], 10)
    best, median = min(seconds), statistics.median(seconds)
    print(f"xref_source on the file  {xref.seconds:6.3f} s at best")
    print(f"edit to diagnostics      {best:6.3f} s at best, {best / xref.seconds:.2f} xref")
    print(f"                         {median:6.3f} s at the median, {cpu:.3f} s of CPU on average")


def watch_memory(root: Path, edits: int) -> None:
    """Each edit brings new names, and so new types to infer."""
    megabytes = []
    with Editor(root) as editor:
        for number in range(edits):
            if not editor.edit("table.pl", TABLE.replace("@", str(number))):
                sys.exit("the fault was not reported")
            editor.received.clear()
            megabytes.append(resident_bytes(editor.process.pid) / 1e6)
    peaks = [max(megabytes[start : start + 100]) for start in range(0, edits, 100)]
    print(f"MB, each hundred edits   {' '.join(f'{peak:.0f}' for peak in peaks)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=30, help="that are timed (default: 30)")
    parser.add_argument("--growth", type=int, default=1000, help="edits to watch memory over (default: 1000)")
    parser.add_argument("--project", nargs=2, type=Path, metavar=("DIR", "FILE"), help="edit this instead")
    args = parser.parse_args()
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    with TemporaryDirectory() as scratch, TemporaryDirectory() as empty:
        root, file = (path.resolve() for path in args.project or (Path(scratch), Path(scratch, "edited.pl")))
        if not args.project:
            file.write_text(stages(0, LINES))
            for number in range(1, FILES):
                (root / f"part{number}.pl").write_text(stages(100 * number, LINES // 5))
        if args.edits:
            time_edits(swipl, root, file, args.edits, FAULT_ANYWHERE if args.project else FAULT)
        if args.growth:
            watch_memory(Path(empty), args.growth)


if __name__ == "__main__":
    main()

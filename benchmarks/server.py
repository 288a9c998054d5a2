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
from speed import STAGE, XREF

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.editor import Editor

FILES = 100
LINES = 500
FAULT = "left_open(Total) :- sum0([1, {}|_], 0, Total).\n"
LAYOUT = {" :- ": " :-\n    ", "), ": "),\n    ", "@, copy": "@,\n    copy"}


def stages(first: int, lines: int) -> str:
    """Pipelines with a goal to a line, and a third of the predicates delayed."""
    stage = STAGE
    for old, new in LAYOUT.items():
        stage = stage.replace(old, new)
    count = -(-lines // stage.count("\n"))
    return "".join(stage.replace("@", str(number)) for number in range(first, first + count))


def cpu_seconds(pid: int) -> float:
    """Of a process and its workers."""
    fields = [Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split() for each in family(pid)]
    return sum(int(ticks) for each in fields for ticks in each[11:15]) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=30, help="default: 30")
    parser.add_argument(
        "--project", nargs=2, type=Path, metavar=("DIR", "FILE"), help="edit this file instead"
    )
    args = parser.parse_args()
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    with TemporaryDirectory() as scratch:
        root, file = (path.resolve() for path in args.project or (Path(scratch), Path(scratch, "edited.pl")))
        if not args.project:
            file.write_text(stages(0, LINES))
            for number in range(1, FILES):
                (root / f"part{number}.pl").write_text(stages(100 * number, LINES // 5))
        name, text = str(file.relative_to(root)), file.read_text()
        with Editor(root) as editor:
            editor.edit(name, text)
            while editor.sent("window/logMessage"):  # until the whole project has been analysed
                editor.received.clear()
                time.sleep(1)
                editor.edit(name, text)
            pid, seconds, megabytes = editor.process.pid, [], []
            cpu = cpu_seconds(pid)
            for number in range(args.edits):
                added = f"edit({number}).\n" if args.project else FAULT.format(number)
                started = time.perf_counter()
                found = editor.edit(name, f"{text}\n{added}")
                seconds.append(time.perf_counter() - started)
                megabytes.append(resident_bytes(pid) / 1e6)
                if not (found or args.project):
                    sys.exit("the fault was not reported")
            cpu = (cpu_seconds(pid) - cpu) / args.edits
        (xref,) = measure([[swipl, "-q", "-g", XREF, "-t", "halt", "--", file]], 10)
    best, median = min(seconds), statistics.median(seconds)
    print(f"xref_source on the file     {xref.seconds:6.3f} s at best")
    print(f"edit to diagnostics         {best:6.3f} s at best, {best / xref.seconds:.2f} xref")
    print(f"                            {median:6.3f} s at the median, {cpu:.3f} s of CPU on average")
    tenth = max(args.edits // 10, 1)
    early, late = max(megabytes[tenth : 2 * tenth] or megabytes), max(megabytes[-tenth:])
    print(
        f"memory over {args.edits:5} edits     {early:6.0f} MB in the second tenth, {late:.0f} MB in the last"
    )


if __name__ == "__main__":
    main()

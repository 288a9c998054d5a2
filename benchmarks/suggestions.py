"""Deletes each delay declaration of a library in turn, and sees whether `suggest` makes its tests pass again.

It RUNS the library's plunit tests in SWI-Prolog. A declaration counts only if the tests need it.
"""

import argparse
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

LIBRARY = Path(__file__).parents[1] / "tests" / "cases" / "applications" / "reversible" / "app"
DECLARATION = re.compile(r"^:- *block\b[^.]*\.[ \t]*\n", re.MULTILINE)
SECONDS = 5  # for all the tests


def passes(folder: Path, pattern: str) -> bool:
    files = [str(path) for path in sorted(folder.glob(pattern))]
    goal = f"catch(call_with_time_limit({SECONDS}, run_tests), _, fail)"
    command = ["swipl", "-q", "--stack-limit=32m", "-g", goal, "-t", "halt", *files]
    try:
        return not subprocess.run(command, capture_output=True, timeout=2 * SECONDS, check=False).returncode
    except subprocess.TimeoutExpired:
        return False


def mend(folder: Path) -> str:
    """Applies the diff, and gives the lines that it adds."""
    command = [sys.executable, "-m", "floundercheck", "suggest", ".", "--diff"]
    diff = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    subprocess.run(["patch", "-s", "-p1"], cwd=folder, input=diff, check=True)
    return " ".join(line[1:].strip() for line in diff.decode().splitlines() if re.match(r"\+(?!\+\+)", line))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", nargs="?", type=Path, default=LIBRARY)
    parser.add_argument("--tests", default="**/*.plt", metavar="GLOB", help="the files that hold the tests")
    args = parser.parse_args()
    if not passes(args.library, args.tests):
        sys.exit("the tests do not pass as it is")
    counts = Counter[str]()
    for path in sorted(args.library.glob("**/*.pl")):
        text = path.read_text(encoding="utf-8")
        for found in DECLARATION.finditer(text):
            with TemporaryDirectory() as directory:
                copy = Path(shutil.copytree(args.library, Path(directory, "library")))
                without = text[: found.start()] + text[found.end() :]
                (copy / path.relative_to(args.library)).write_text(without, encoding="utf-8")
                added, outcome = "", "not needed"
                if not passes(copy, args.tests):
                    added = mend(copy)
                    outcome = "mended" if passes(copy, args.tests) else "NOT MENDED"
            counts[outcome] += 1
            print(f"{outcome:11} {' '.join(found[0].split())}  {added}", flush=True)
    print(", ".join(f"{count} {outcome.lower()}" for outcome, count in sorted(counts.items())))


if __name__ == "__main__":
    main()

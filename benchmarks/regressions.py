"""Lists the verdicts and findings that a change loses or gains, against the records in `corpus/`.

It lints each case of `tests/cases`, or else each FOLDER, with no flags. A folder is matched with its record
by name, as OWNER+REPOSITORY. The records hold places and digests, and none of the code. The exit status is 1
if anything is lost.
"""

import argparse
import hashlib
import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

CORPUS = Path(__file__).with_name("corpus")
CASES = Path(__file__).parents[1] / "tests" / "cases"

# From worst to best. Entries that are `plain` reach no delay, and are too many to record.
RANKS = {"absent": 0, "unknown": 1, "assumed": 2, "proved": 3, "plain": 3, "refuted": 3}


class Key(NamedTuple):
    kind: str  # an entry's origin, or "finding"
    place: str
    name: str  # a digest of the entry's text, or the finding's rule


class Result(NamedTuple):
    value: str  # a verdict of `RANKS`, or the finding's severity
    detail: str = ""


def lint(python: str, folder: Path, *arguments: str) -> Iterator[tuple[Key, Result]]:
    command = [python, "-m", "floundercheck", "lint", "--show-entries", "--format=json", "-j1", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if not done.stdout:
        sys.exit(f"{folder}: {done.stderr.decode()}")
    report = json.loads(done.stdout)
    for entry in report["entries"]:
        verdict = entry["verdict"]
        if verdict == "proved":
            verdict = "plain" if not entry["delays"] else "assumed" if entry["assumptions"] else verdict
        digest = hashlib.sha256(ascii(entry["entry"]).encode()).hexdigest()[:8]
        key = Key(entry["origin"], f"{entry['path']}:{entry['line']}", digest)
        yield key, Result(verdict, f"{entry['entry']}: {entry['reason'] or ''}")
    for each in report["findings"]:
        key = Key("finding", f"{each['path']}:{each['line']}", each["rule"])
        yield key, Result(each["severity"], each["message"])


def lint_cases(python: str) -> Iterator[tuple[Key, Result]]:
    """A file is linted by itself, with the entry that it names. A folder is a project."""
    for case in sorted(CASES.glob("*/*")):
        if case.is_dir():
            folder, arguments = case, ["."]
        else:
            fields = re.findall(
                r"^% (Goal|Mode|Dialect): (.*)", case.read_text(errors="replace"), re.MULTILINE
            )
            folder, arguments = case.parent, [case.name, *(f"--{k.lower()}={v}" for k, v in fields)]
        if case.is_dir() or case.suffix in (".pl", ".nl", ".ecl"):
            for key, result in lint(python, folder, *arguments):
                yield key._replace(place=f"{folder.relative_to(CASES)}/{key.place}"), result


def write(path: Path, results: dict[Key, Result]) -> None:
    rows = ("\t".join([*key, each.value]) for key, each in sorted(results.items()) if each.value != "plain")
    path.write_text("".join(f"{row}\n" for row in rows), "utf-8", "backslashreplace")


def read(path: Path) -> dict[Key, str]:
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    return {Key(*row[:3]): row[3] for row in rows}


def changes(old: dict[Key, str], new: dict[Key, Result]) -> Iterator[tuple[str, str]]:
    """Each difference, as lost, gained or changed, and in words."""
    for key in sorted(old.keys() | new.keys()):
        before, (after, detail) = old.get(key, "absent"), new.get(key, Result("absent"))
        if before == after or (before, after) in (("absent", "plain"), ("proved", "plain")):
            continue
        if key.kind == "finding":
            ranks = ["absent", "note", "warning", "error"]
            step = ranks.index(after) - ranks.index(before)
        else:
            step = 0 if "absent" in (before, after) and before != "refuted" else RANKS[after] - RANKS[before]
        how = "lost" if step < 0 else "gained" if step > 0 else "changed"
        what = key.name if key.kind == "finding" else key.kind
        yield how, f"{key.place}: {what} was {before}, is {after}. {detail}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--record", action="store_true", help="write the records anew")
    parser.add_argument("--python", default=sys.executable, help="the one whose floundercheck is run")
    args = parser.parse_args()
    counts = Counter[str]()
    for folder in args.folders or [None]:
        path = CORPUS / f"{folder.resolve().name if folder else 'cases'}.tsv"
        if not (args.record or path.exists()):
            parser.error(f"there is no record {path.name}")
        results = dict(lint(args.python, folder, ".") if folder else lint_cases(args.python))
        for how, text in changes(read(path), results) if path.exists() else ():
            counts[how] += 1
            print(f"{how} {path.stem}/{text}"[:300], flush=True)
        if args.record:
            write(path, results)
    print(", ".join(f"{counts[how]} {how}" for how in ("lost", "gained", "changed")))
    return int(bool(counts["lost"]) and not args.record)


if __name__ == "__main__":
    sys.exit(main())

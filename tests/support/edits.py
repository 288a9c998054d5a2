"""Edits a project at random, and checks that `lint` with its cache says what it says with no reuse at all.

From `tests`, `python -m support.edits FOLDER` does that to a copy of any project.
"""

import argparse
import contextlib
import io
import json
import random
import re
import shutil
import tempfile
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from floundercheck.analysis.summaries.solving.reuse import ReusingSolver
from floundercheck.cli.main import main as floundercheck
from floundercheck.lint import linter
from floundercheck.syntax import files, reader
from floundercheck.syntax.recent import Recent
from floundercheck.verdict import stored

CLAUSE = re.compile(r"(?s:.+?)(?:\.[ \t]*(?:%.*)?\n|\Z)")
GOALS = ["freeze(_, true)", "dif(_, a)", "_ is _ + 1", "fail", "!", "assertz(seen(_))", "seen(X), var(X)"]
DECLARATIONS = ["dynamic", "multifile", "table", "discontiguous"]


@contextlib.contextmanager
def reusing_nothing():
    """No record is shared between programs, and the texts and terms that the process has kept go unused."""
    with (
        patch.object(linter, "Records", lambda _: None),
        patch.object(files, "_KEPT", Recent(files.MAX_KEPT)),
        patch.object(reader, "_KEPT", Recent(0)),
    ):
        yield


def _replace_one(pattern, replace):
    def edit(chance, clause):
        found = list(re.finditer(pattern, clause))
        if not found:
            return clause
        one = chance.choice(found)
        return clause[: one.start()] + replace(chance, one, clause) + clause[one.end() :]

    return edit


def _declare(chance, clause):
    head = re.search(r"^([a-z]\w*)(?:\((.*?)\))?\s*(?::-|\.)", clause, re.MULTILINE)
    arity = head and (head[2].count(",") + 1 if head[2] else 0)
    return f":- {chance.choice(DECLARATIONS)} {head[1]}/{arity}.\n{clause}" if head else clause


CLAUSE_EDITS = [
    lambda chance, clause: "",
    lambda chance, clause: clause * 2,
    lambda chance, clause: f"% a remark.\n\n{clause}",
    lambda chance, clause: clause.replace("\n ", "\n  "),
    _declare,
    _replace_one(r"\b[A-Z]\w*", lambda chance, one, clause: "_"),
    _replace_one(r"\b[A-Z]\w*", lambda chance, one, clause: chance.choice(re.findall(r"\b[A-Z]\w*", clause))),
    _replace_one(r"\b\d+\b", lambda chance, one, clause: str(int(one[0]) + 1)),
    _replace_one(r"(?m)^ +[^\n(]*(\([^\n()]*\))?,\n", lambda chance, one, clause: ""),
    _replace_one(r"(?<=\S) :-", lambda chance, one, clause: f" :- {chance.choice(GOALS)},"),
]


def edit(chance, path):
    """Changes one clause of the file, or moves one."""
    clauses = CLAUSE.findall(path.read_text("utf-8", "surrogateescape")) or ["\n"]
    at = chance.randrange(len(clauses))
    if chance.random() < 0.1:
        clauses.insert(chance.randrange(len(clauses)), clauses.pop(at))
    else:
        clauses[at] = chance.choice(CLAUSE_EDITS)(chance, clauses[at])
    path.write_text("".join(clauses), "utf-8", "surrogateescape")


def lint(*flags):
    with contextlib.redirect_stdout(out := io.StringIO()), contextlib.redirect_stderr(err := io.StringIO()):
        status = floundercheck(["lint", ".", "--show-entries", "--format=json", "--jobs=1", *flags])
    return {"status": status, "notes": err.getvalue(), **json.loads(out.getvalue() or "{}")}


def cold():
    with reusing_nothing():
        return lint("--no-cache")


def warm(counts):
    """It stores every result, however quick. `counts` gets how many were done, and how many reused."""
    made = []

    def noting(kind):
        begin = kind.__init__
        return patch.object(kind, "__init__", lambda self, *args: made.append(self) or begin(self, *args))

    with noting(ReusingSolver), noting(stored.StoredResults), patch.object(stored, "MIN_SECONDS", 0):
        output = lint("--cache-dir", ".cache")
    for each in made:
        if not isinstance(each, ReusingSolver):
            counts.update({"results done": each.done, "results reused": each.reused})
        elif each.stored:
            counts.update({"summaries done": each.solved, "summaries reused": each.reused})
    return output


def differences(expected, found):
    for key in sorted(expected.keys() | found.keys()):
        old, new = expected.get(key), found.get(key)
        if isinstance(old, list) and isinstance(new, list) and old != new:
            yield (
                key,
                [each for each in old if each not in new][:1],
                [each for each in new if each not in old][:1],
            )
        elif old != new:
            yield key, old, new


def compare_after_edits(chance, count, counts, edits_between=1):
    """Edits the files in the working folder. After each edit it gives how the two runs differ."""
    paths = sorted(each for each in Path().rglob("*") if each.suffix in (".pl", ".plt") and each.is_file())
    warm(Counter())
    for _ in range(count):
        for path in chance.choices(paths, [each.stat().st_size + 1 for each in paths], k=edits_between):
            edit(chance, path)
        yield list(differences(cold(), warm(counts)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--edits", type=int, default=1, help="between two runs")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    for folder in args.folders:
        with tempfile.TemporaryDirectory() as home:
            copy = shutil.copytree(folder, Path(home, "copy"), ignore=shutil.ignore_patterns(".git"))
            counts = Counter()
            with contextlib.chdir(copy):
                for found in compare_after_edits(random.Random(args.seed), args.runs, counts, args.edits):
                    counts["runs that differ"] += bool(found)
                    print(*found, sep="\n", end="\n" * bool(found))
            print(folder.name, dict(counts), flush=True)


if __name__ == "__main__":
    main()

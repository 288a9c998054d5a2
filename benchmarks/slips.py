"""Plants slips in working CLP(FD) programs, and gives the share that `lint` finds with no flags.

A slip is kept only if it changes what SWI-Prolog does with the goal: its output, or how it ends.
It is found if `lint` gives a finding that the untouched program does not get.
This RUNS the programs in the folder, so read them first.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from floundercheck.analysis.summaries.table import Summaries
from floundercheck.analysis.usage.calls import CallGraph
from floundercheck.program.load.loader import load
from floundercheck.syntax.terms import Struct, Term, Var, split_list, subterms

# How the goal ends goes to the output too.
RUN = "( catch(({goal}), error(E, _), (functor(E, N, _), print(N))) -> write(' true') ; write(' false') )"
PLAIN = {"#<": "<", "#>": ">", "#=<": "=<", "#>=": ">=", "#\\=": "=\\="}
LABELLING = {("label", 1), ("labeling", 2)}

Slip = tuple[str, str]  # its kind, and the program's text with it


def text_of(term: Term) -> str:
    if type(term) is Struct and term.span:
        return term.span.text
    return term.name if type(term) is Var else str(term)


def replacements(goal: Struct) -> Iterator[Slip]:
    """The slips that fit a goal, each with the text that takes its place."""
    key, args = (goal.name, len(goal.args)), [text_of(arg) for arg in goal.args]
    if key in LABELLING:
        yield "labelling removed", "true"
    if key in (("in", 2), ("ins", 2)):
        yield "domain removed", "true"
    if key == ("maplist", 2):
        yield "forall for maplist", f"forall(member(Each_, {args[1]}), call({args[0]}, Each_))"
    if goal.name in PLAIN and len(args) == 2:
        yield "plain comparison", f"{args[0]} {PLAIN[goal.name]} {args[1]}"
    if key == ("#=", 2) and type(goal.args[0]) is Var:
        yield "is for #=", f"{args[0]} is {args[1]}"
    if key in (*LABELLING, ("flatten", 2), ("append", 2)):
        at = len(args) - 1 if key in LABELLING else 0
        items = [text_of(item) for item in split_list(goal.args[at])[0]]
        if len(items) > 1:
            args[at] = f"[{', '.join(items[:-1])}]"
            yield "variables left out", f"{goal.name}({', '.join(args)})"


def slips(file: Path, goal: str, rng: random.Random) -> list[Slip]:
    """One of each kind, in the file's own clauses that the goal leads to."""
    program = load([str(file)])
    graph, source = CallGraph(Summaries(program)), program.sources[0]
    found: dict[str, list[str]] = {}
    for predicate in graph.reached(graph.called_by(Struct(goal), program.main_module)):
        for term in subterms(*(clause.body for clause in predicate.clauses)):
            if type(term) is Struct and (span := term.span) and span.source is source:
                for kind, text in replacements(term):
                    found.setdefault(kind, []).append(
                        source.text[: span.start] + text + source.text[span.end :]
                    )
    return [(kind, rng.choice(texts)) for kind, texts in found.items()]


def behaviour(file: Path, goal: str, seconds: float) -> str | None:
    """What the goal prints, and how it ends. None if it takes too long."""
    command = ["swipl", "-q", "-g", RUN.format(goal=goal), "-t", "halt", file.name]
    try:
        done = subprocess.run(
            command, cwd=file.parent, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return None
    return re.sub(r"_G?\d+|\d+\.\d+", "_", done.stdout.decode(errors="replace"))  # variables and times vary


def kept_slips(file: Path, goal: str, seconds: float) -> list[Slip]:
    original = file.read_bytes()
    expected = behaviour(file, goal, seconds)
    if expected is None or not expected.endswith(" true") or behaviour(file, goal, seconds) != expected:
        return []
    kept = []
    for kind, text in slips(file, goal, random.Random(file.name)):
        file.write_text(text, encoding="utf-8")
        if behaviour(file, goal, 2 * seconds) not in (None, expected):
            kept.append((kind, text))
    file.write_bytes(original)
    return kept


def findings(path: Path) -> list[dict[str, object]]:
    """Those of the file's own entries: what it loads is the same for every slip."""
    command = [sys.executable, "-m", "floundercheck", "lint", "--format", "json", path.name]
    command += [f"--exclude={Path(source.path).name}" for source in load([str(path)]).sources[1:]]
    output = subprocess.run(command, cwd=path.parent, capture_output=True, text=True).stdout
    return [each for each in json.loads(output)["findings"] if each["entry"]]


def is_found(file: Path, text: str, before: list[dict[str, object]]) -> bool:
    original = file.read_bytes()
    file.write_text(text, encoding="utf-8")
    after = findings(file)
    file.write_bytes(original)
    return bool(Counter(each["rule"] for each in after) - Counter(each["rule"] for each in before))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of programs that each define the goal")
    parser.add_argument("--goal", default="go", help="a predicate with no arguments (default: go)")
    parser.add_argument("--seconds", type=float, default=1.5, help="for one run of a program (default: 1.5)")
    parser.add_argument("--part", default="0/1", metavar="K/N", help="every Nth file, from the Kth on")
    parser.add_argument("--cache", type=Path, help="a folder that keeps SWI-Prolog's judgements for reuse")
    args = parser.parse_args()
    first, step = map(int, args.part.split("/"))
    planted, found, alarms = Counter[str](), Counter[str](), 0
    with TemporaryDirectory() as scratch:
        files = sorted(Path(shutil.copytree(args.folder, Path(scratch, "programs"))).glob("*.pl"))[
            first::step
        ]
        for file in files:
            cached = (args.cache or Path(scratch)) / f"{file.stem}.json"
            if not cached.exists():
                cached.parent.mkdir(parents=True, exist_ok=True)
                cached.write_text(json.dumps(kept_slips(file, args.goal, args.seconds)))
            before = findings(file)
            alarms += bool(before)
            for each in before:
                print(f"untouched: {each['path']}:{each['line']}: {each['message']}", flush=True)
            for kind, text in json.loads(cached.read_text()):
                planted[kind] += 1
                if is_found(file, text, before):
                    found[kind] += 1
                else:
                    print(f"missed: {file.name}: {kind}", flush=True)
    for kind, count in planted.most_common():
        print(f"{kind:<22} {found[kind]:4} of {count}")
    print(f"{'all slips':<22} {found.total():4} of {planted.total()}")
    print(f"untouched files with a finding: {alarms} of {len(files)}")


if __name__ == "__main__":
    main()

"""What SWI-Prolog does with the goals of a subject. Each goal starts from the program as it was loaded."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from support.residue import MARKED_CLPFD

from floundercheck.syntax.writer import write_atom

JUDGE = Path(__file__).with_suffix(".pl")
SECONDS_TO_LOAD = 15


@dataclass
class Seen:
    """What was seen of one goal. A shape is a word of `judge.pl` for how far a term is bound."""

    outcome: str = "unjudged"  # or the subject's fault; ends, without it; or endless
    fired: set = field(default_factory=set)  # the numbers of the points that lie on the way to an answer
    calls: set = field(default_factory=set)  # each is a predicate and its arguments' shapes
    exits: set = field(default_factory=set)  # each is a predicate, and the shapes before and after


def observe(subject, goals, *, watched=(), points=0):
    """Runs the goals. It records the calls of the `watched` predicates, and `audit_fired(1..points)`."""
    if not goals:
        return []
    named = (
        f"watched({n},{write_atom(p.module)},{write_atom(p.name)},{p.arity})" for n, p in enumerate(watched)
    )
    jobs = (f"job({write_atom(g.module)},{_string(g.text)},{subject.seconds})" for g in goals)
    with tempfile.TemporaryDirectory() as directory:
        scratch = Path(directory)
        # There library(clpfd) is found as the version that tells the program's variables from its own.
        marked = MARKED_CLPFD.read_text().replace("library(clpfd)", "library(clp/clpfd)")
        (scratch / "clpfd.pl").write_text(marked)
        libraries = map(write_atom, [*subject.libraries, directory])
        lists = (f"[{','.join(each)}]" for each in (libraries, named, jobs))
        (scratch / "jobs").write_text(
            "jobs({},{},{points},{},{fault}).".format(*lists, points=points, fault=subject.fault), "utf-8"
        )
        (scratch / "records").touch()
        loads = "".join(f":- load_files({write_atom(str(each))}, []).\n" for each in subject.files)
        (scratch / "loads.pl").write_text(loads, "utf-8")
        _run(subject, scratch, SECONDS_TO_LOAD + (2 * subject.seconds + 1) * len(goals))
        return _read((scratch / "records").read_text("utf-8"), len(goals), watched)


def _string(text):
    return json.dumps(text, ensure_ascii=False)


def _run(subject, scratch, seconds):
    swipl = os.environ.get("AUDIT_SWIPL") or shutil.which("swipl")
    command = [swipl, "-q", "-f", "none", "--stack-limit=256m", "-g", "audit_judge:main", "-t", "halt"]
    command += [JUDGE, "--", *(scratch / name for name in ("loads.pl", "jobs", "records"))]
    silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    environment = os.environ | {"LC_ALL": "C.UTF-8", "TMP": str(scratch)}
    folder = subject.files[0].parent
    with subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True, **silent) as process:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(seconds)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def _read(records, count, watched):
    found = [Seen() for _ in range(count)]
    seen = Seen()
    for line in records.splitlines():
        match line.split("\t"):
            case "job", number:
                seen = found[int(number) - 1]
            case "outcome", outcome:
                seen.outcome = outcome
            case "fired", point:
                seen.fired.add(int(point))
            case "call", number, before:
                seen.calls.add((watched[int(number)], tuple(before.split())))
            case "exit", number, before, after:
                seen.exits.add((watched[int(number)], tuple(before.split()), tuple(after.split())))
    return found

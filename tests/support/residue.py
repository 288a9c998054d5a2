"""What SWI-Prolog makes of goals. It runs many programs in one process."""

import json
import subprocess
import tempfile
from pathlib import Path

JUDGE = Path(__file__).with_suffix(".pl")
MARKED_CLPFD = JUDGE.with_name("marked_clpfd.pl")

TERMINATES = ("flounders", "clean", "fails", "raises")  # clean: there are answers, and none flounders
UNJUDGED = ("hangs", "crashes")  # SWI-Prolog itself did; the only other outcome is "endless"


def outcomes(swipl, programs, runs, *, errors=False):
    """The outcome of each run (module, goal, most inferences). `programs` has the text of each module.

    With `errors`, none is "flounders", and that of a search that ends in such an error is "instantiation".
    """
    with tempfile.TemporaryDirectory() as directory:
        loads = ["seek(errors)."] * errors
        for module, text in sorted(programs.items(), key=lambda item: _lambdas(item[1]) == "compiled"):
            path = Path(directory, f"{module}.pl")
            path.write_text(text.replace("library(clpfd)", json.dumps(str(MARKED_CLPFD))), encoding="utf-8")
            loads.append(f"load({json.dumps(str(path))}, {_lambdas(text)}).")
        commands = [f"run({module}, {json.dumps(goal)}, {limit})." for module, goal, limit in runs]
        found = []
        while len(found) < len(runs):
            found += _in_one_process(swipl, loads + commands[len(found) :])
    return dict(zip(runs, found, strict=False))


def _lambdas(text):
    return "compiled" if "library(yall)" in text or "library(clpfd)" in text else "interpreted"


def _in_one_process(swipl, commands):
    """The outcomes, up to the run that brings the process down."""
    command = [swipl, "-q", "-f", "none", "--stack-limit=64m", "-g", "residue:main", "-t", "halt", str(JUDGE)]
    script = "\n".join([*commands, ""]).encode()
    try:
        done = subprocess.run(command, input=script, capture_output=True, timeout=60)
    except subprocess.TimeoutExpired as expired:
        return [*(expired.stdout or b"").decode().split(), "hangs"]
    if done.returncode < 0 or (done.returncode and not done.stderr):  # it died, and gave no reason
        return [*done.stdout.decode().split(), "crashes"]
    assert done.returncode == 0 and b"ERROR" not in done.stderr, done.stderr.decode()[-2000:]
    return done.stdout.decode().split()

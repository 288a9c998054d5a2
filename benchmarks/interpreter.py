"""The interpreter's speed on naive reverse, as a ratio to that of SWI-Prolog in the same run."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

PROGRAM = """
join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

backwards([], []).
backwards([X|Xs], Ys) :- backwards(Xs, Zs), join(Zs, [X], Ys).

bench(Times) :- numlist(1, 30, List), ( between(1, Times, _), backwards(List, _), fail ; true ).
"""
INFERENCES = 496  # in one reversal of 30 elements
ROUNDS = 3


def our_speed(times: int = 400) -> float:
    run = Interpreter(load_text(PROGRAM)).run(read_term(f"bench({times})"), "user", steps=10**9)
    started = time.process_time()
    if len(list(run)) != 1:
        sys.exit(f"the benchmark did not succeed: {run.stopped}")
    return times * INFERENCES / (time.process_time() - started)


def swi_speed(swipl: str, times: int = 40_000) -> float:
    goal = f"statistics(cputime, A), bench({times}), statistics(cputime, B), T is B - A, write(T)"
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "bench.pl")
        path.write_text(PROGRAM)
        seconds = subprocess.check_output([swipl, "-q", "-g", goal, "-t", "halt", path], text=True)
    return times * INFERENCES / float(seconds)


def main() -> None:
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    rounds = [(our_speed(), swi_speed(swipl)) for _ in range(ROUNDS)]
    ours, theirs = (max(speeds) for speeds in zip(*rounds, strict=True))
    print(f"floundercheck  {ours:12,.0f} inferences a second")
    print(f"SWI-Prolog     {theirs:12,.0f} inferences a second")
    print(f"ratio          1/{theirs / ours:.0f}")


if __name__ == "__main__":
    main()

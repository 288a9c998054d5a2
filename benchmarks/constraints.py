"""The solver's time on two puzzles, as a ratio to that of SWI-Prolog's library(clpfd) in the same run."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term

PROGRAM = r"""
:- use_module(library(clpfd)).

queens(N, Qs) :- length(Qs, N), Qs ins 1..N, safe(Qs), labeling([ff], Qs).
safe([]).
safe([Q|Qs]) :- apart(Qs, Q, 1), safe(Qs).
apart([], _, _).
apart([R|Rs], Q, D) :- Q #\= R, abs(Q - R) #\= D, E is D + 1, apart(Rs, Q, E).

sudoku(Distinct, Rows) :-
    clues(Rows), append(Rows, Cells), Cells ins 1..9,
    transpose(Rows, Columns), bands(Rows, Boxes),
    maplist(Distinct, Rows), maplist(Distinct, Columns), maplist(Distinct, Boxes),
    labeling([ff], Cells).
bands([], []).
bands([R, S, T|Rows], Boxes) :- boxes(R, S, T, Boxes, Rest), bands(Rows, Rest).
boxes([], [], [], Rest, Rest).
boxes([A,B,C|R], [D,E,F|S], [G,H,I|T], [[A,B,C,D,E,F,G,H,I]|Boxes], Rest) :- boxes(R, S, T, Boxes, Rest).

clues([[_,5,4,_,6,_,1,_,_],
       [_,_,_,1,8,_,4,_,_],
       [_,8,9,_,_,_,_,7,_],
       [_,9,_,7,_,_,_,_,_],
       [_,_,7,8,9,5,_,_,2],
       [_,_,8,_,_,_,_,6,_],
       [_,_,3,_,_,1,8,_,4],
       [_,_,_,_,_,_,2,_,_],
       [_,_,_,_,7,3,_,_,_]]).
"""
# Each goal finds all solutions, and succeeds only if there are as many as there should be.
GOALS = {
    "8 queens": "findall(Q, queens(8, Q), All), length(All, 92)",
    "sudoku, all_distinct": "findall(R, sudoku(all_distinct, R), [_])",
    "sudoku, all_different": "findall(R, sudoku(all_different, R), [_])",
}
ROUNDS = 3


def our_seconds(goal: str) -> float:
    """Of a second run, so that reading tables does not count."""
    interpreter = Interpreter(load_text(PROGRAM))
    for _ in range(2):
        started = time.process_time()
        if len(list(run := interpreter.run(read_term(goal), "user", steps=10**9))) != 1:
            sys.exit(f"{goal} did not succeed: {run.stopped}")
    return time.process_time() - started


def swi_seconds(swipl: str, goal: str) -> float:
    """Of a second run, so that loading libraries does not count."""
    timed = f"\\+ \\+ ({goal}), statistics(cputime, A), {goal}, statistics(cputime, B), T is B - A, write(T)"
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "bench.pl")
        path.write_text(PROGRAM)
        return float(subprocess.check_output([swipl, "-q", "-g", timed, "-t", "halt", path], text=True))


def main() -> None:
    if (swipl := shutil.which("swipl")) is None:
        sys.exit("this benchmark needs swipl on the PATH")
    print(f"{'':22} floundercheck  SWI-Prolog  ratio")
    for name, goal in GOALS.items():
        rounds = [(our_seconds(goal), swi_seconds(swipl, goal)) for _ in range(ROUNDS)]
        ours, theirs = (min(times) for times in zip(*rounds, strict=True))
        print(f"{name:22} {ours:11.3f} s {theirs:9.3f} s {ours / theirs:6.2f}")


if __name__ == "__main__":
    main()

"""Checks that ten times the input takes at most 12 times the CPU time and memory, and fits in 1 GB.

Each shape of program is generated at two sizes. The status is 1 if any of them breaks these bounds.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from processes import Measure, measure

MAX_GROWTH = 12
ADDRESS_SPACE = 1 << 30
CLPFD = ":- use_module(library(clpfd)).\n"
# One stage of a pipeline, with `@` for its number, so that a program can have any number of them.
STAGE = """
stage@(Numbers, Total) :- sum@(Stream, 0, Total), copy@(Numbers, Stream).
copy@([], []).
copy@([X|Xs], [Y|Ys]) :- Y is X + @, copy@(Xs, Ys).
sum@(Stream, SoFar, Total) :- freeze(Stream, add@(Stream, SoFar, Total)).
add@([], Total, Total).
add@([X|Xs], SoFar, Total) :- when(ground(X-SoFar), Sum is SoFar + X), sum@(Xs, Sum, Total).
"""


def numbered(text: str, count: int, first: int = 0) -> str:
    """Repeats the text, each time with the next number in place of `@`."""
    return "".join(text.replace("@", str(number)) for number in range(first, first + count))


def clauses(count: int) -> list[str]:
    return [numbered(STAGE, count // 6)]


def files(count: int) -> list[str]:
    return [numbered(STAGE, 5, 5 * number) for number in range(count)]


def constraints(count: int) -> list[str]:
    names = ", ".join(f"X{number}" for number in range(count + 1))
    goals = "".join(f"    X{number} #\\= X{number + 1},\n" for number in range(count))
    return [f"{CLPFD}go :- Xs = [{names}], Xs ins 0..9,\n{goals}    label(Xs).\n"]


def findings(count: int) -> list[str]:
    return [numbered("p@ :- freeze(X, writeln(X-@)).\n", count)]


def tests(count: int) -> list[str]:
    test = "test(t@) :- X in 0..9, Y #= X + @, X #> 3, X #< 5.\n"
    return [f"{CLPFD}:- begin_tests(t).\n{numbered(test, count)}:- end_tests(t).\n"]


def directives(count: int) -> list[str]:
    return [":- dynamic k/1.\nw(X) :- dif(X, a), X = b.\n" + numbered(":- assertz(k(@)), w(_).\n", count)]


def calls(count: int) -> list[str]:
    chain = "".join(f"p{number}(X) :- p{number + 1}(X).\n" for number in range(count))
    start = ":- module(chain, [main/0, p0/1]).\nmain :- p0(_).\n"
    return [f"{start}{chain}p{count}(X) :- freeze(Y, writeln(X-Y)).\n"]


def delays(count: int) -> list[str]:
    chain = "".join(f"p{number}(X) :- freeze(X, true), p{number + 1}(X).\n" for number in range(count))
    return [f"main :- p0(_).\n{chain}p{count}(_).\n"]


def bits(count: int) -> list[str]:
    divisor = f"gcd(7**{count // 3}, 11**{count // 7})"
    loop = f"loop(X) :- G is {divisor}, ( G > 1 -> X = G ; loop(X) ).\n"
    return [f"main :- freeze(X, true), ( loop(X) ; true ).\n{loop}"]


class Shape(NamedTuple):
    """`sources` makes the files of a project of a given size. `status` is what the command must end in."""

    sources: Callable[[int], list[str]]
    size: int
    unit: str
    status: int = 0
    command: str = "lint"


SHAPES = {
    "infer": Shape(clauses, 12_000, "clauses", command="infer"),
    "clauses": Shape(clauses, 12_000, "clauses"),
    "files": Shape(files, 400, "files"),
    "constraints": Shape(constraints, 1_500, "constraints in one clause"),
    "findings": Shape(findings, 1_000, "findings", status=1),
    "tests": Shape(tests, 2_000, "tests that post constraints"),
    "directives": Shape(directives, 4_000, "directives that assert"),
    "calls": Shape(calls, 3_000, "calls in a chain to a fault", status=1),
    "delays": Shape(delays, 3_000, "calls in a chain, each with a delay", status=1),
    "bits": Shape(bits, 90_000, "bits in a loop of `gcd`"),
}


def at_two_sizes(shape: Shape, python: str, rounds: int) -> list[Measure]:
    """Runs the shape at a tenth of its size, and at its size."""
    with TemporaryDirectory() as scratch:
        commands = []
        for size in (shape.size // 10, shape.size):
            (folder := Path(scratch, str(size))).mkdir()
            paths = []
            for number, text in enumerate(shape.sources(size)):
                paths.append(folder / f"part{number}.pl")
                paths[-1].write_text(text)
            argv = ["-j", "1", "--format", "json", folder] if shape.command == "lint" else paths
            commands.append([python, "-P", "-m", "floundercheck", shape.command, *argv])
        return measure(commands, rounds, ADDRESS_SPACE)


def is_bounded(shape: Shape, rounds: int) -> bool:
    """Also prints a row."""
    tenth, whole = at_two_sizes(shape, sys.executable, rounds)
    time, memory = whole.cpu_seconds / tenth.cpu_seconds, whole.megabytes / tenth.megabytes
    is_good = max(time, memory) <= MAX_GROWTH and tenth.status == whole.status == shape.status
    work = f"{shape.command} on {shape.size:,} {shape.unit}"
    print(
        f"{work:<50} {whole.cpu_seconds:6.2f} s {whole.megabytes:5.0f} MB  status {whole.status}"
        f"  against a tenth: {time:4.1f} in time, {memory:4.1f} in memory{'' if is_good else '  FAILED'}",
        flush=True,
    )
    return is_good


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help=f"of {', '.join(SHAPES)} (default: all)")
    parser.add_argument("--rounds", type=int, default=1, help="the fastest of these counts (default: 1)")
    args = parser.parse_args()
    if unknown := set(args.shapes) - set(SHAPES):
        parser.error(f"no such shape: {', '.join(sorted(unknown))}")
    results = [is_bounded(SHAPES[name], args.rounds) for name in args.shapes or SHAPES]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()

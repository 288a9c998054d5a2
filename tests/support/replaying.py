"""The cases' header comments, and SWI-Prolog's own word on whether a goal flounders."""

import re
from pathlib import Path

from support.swi import run_swipl

CASES = Path(__file__).parents[1] / "cases"


def header(path, key):
    return re.search(rf"^% {key}: (.*)$", path.read_text(), re.MULTILINE)[1]


def broken_twin(path):
    old, new = header(path, "Broken").split(" => ")
    code = re.sub(r"(?m)^%.*$", "", path.read_text())
    assert old in code
    return code.replace(old, new)


def flounders_in_swi(swipl, path, goal):
    """Whether the goal, pasted at the top level after the file is loaded, has a floundered answer."""
    check = (
        "current_prolog_flag(argv, [Text]), term_to_atom(Goal, Text), "
        "(call_residue_vars(Goal, Vs), copy_term(Vs, _, [_|_]) -> halt(3) ; halt(4))"
    )
    done = run_swipl(swipl, [check], "-s", path, "--", goal, timeout=30)
    assert done.returncode in (3, 4), done.stderr
    return done.returncode == 3

"""The cases' header comments, and SWI-Prolog's own word on whether a goal flounders."""

import re
from pathlib import Path

from support.swi import run_swipl

CASES = Path(__file__).parents[1] / "cases"


# The examples say the same in words that users can follow.
IN_EXAMPLES = {
    "Mode": r"floundercheck: entry (.*)",
    "Sample": r"\?- (.*)\.",
    "Broken": r"To see it flounder, replace `(.*)` with `(.*)`\.",
}


def header(path, key):
    pattern = IN_EXAMPLES[key] if path.parent.name == "examples" else f"{key}: (.*)"
    return " => ".join(re.search(f"^% {pattern}$", path.read_text(), re.MULTILINE).groups())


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

"""A finding depends on the code that bears on it, and not on spelling, order or unrelated predicates."""

import random
import re
from pathlib import Path

import pytest

from floundercheck.program.load.loader import load

CASES = Path(__file__).parents[1] / "cases"
PROGRAMS = sorted(
    [
        *CASES.glob("faults/*.pl"),
        *CASES.glob("reports/*.pl"),
        CASES / "misleading/excused_by_unrelated_code.pl",
    ]
)
# Each is correct, and calls nothing of the program. `{name}` is the name of one of its predicates, as data.
UNRELATED = [
    "u_digit(X) :- X in 0..9, label([X]).",
    "u_look :- X in 0..9, fd_dom(X, D), print(D), X = 1.",
    "u_tag({name}(red)).\nu_tag({name}(a, b)).\nu_show :- u_tag({name}(_)), u_tag({name}(_, _)).",
    "u_from(N, L) :- freeze(L, ( L = [N|T], M is N + 1, u_from(M, T) )).",
    ":- dynamic u_seen/1.\nu_note(X) :- assertz(u_seen(X)).",
    "u_all(G, L) :- findall(X, call(G, X), L).",
    "u_read(File, T) :- open(File, read, S), read(S, T), close(S).",
]


def renamed(text, names):
    """Every predicate and variable gets another name. Quoted text and the words of PlDoc stay."""

    def new(word):
        if word[0] in names:
            return f"x{word[0][::-1].lower()}"
        return f"V{word[0][::-1]}" if word[0][0].isupper() else word[0]

    return re.sub(r"'[^'\n]*'|\"[^\"\n]*\"|\w+", new, text)


def reordered(lines, predicates, rng):
    """The numbered lines, with each predicate and what stands above it moved as a whole."""
    ends = sorted(each.clauses[-1].span.place.end_line for each in predicates)
    start = min(each.clauses[0].span.place.line for each in predicates) - 1
    parts = [lines[a:b] for a, b in zip([start, *ends], ends, strict=False)]
    rng.shuffle(parts)
    return [*lines[:start], *(line for part in parts for line in part), *lines[ends[-1] :]]


def findings(project, lines):
    """Each with the original number of its line."""
    found = project.lint_text("\n".join(text for _, text in lines), "--no-cache").json["findings"]
    return sorted(
        (lines[each["line"] - 1][0], each["rule"], each["severity"], each["evidence"]) for each in found
    )


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_renaming_reordering_and_adding_predicates_change_no_finding(project, path):
    rng, text = random.Random(path.stem), path.read_text(encoding="utf-8")
    predicates = [each for each in load([str(path)]).predicates if each.clauses]
    names = {each.name for each in predicates} - {"main"}
    lines = reordered(list(enumerate(renamed(text, names).splitlines(), 1)), predicates, rng)
    extra = [each for each in UNRELATED if "library(clpfd)" in text or " in " not in each]
    extra = [each for each in extra if "fd_domain" not in text or "freeze" not in each]  # GNU Prolog has none
    added = "\n".join(extra).format(name=renamed(predicates[-1].name, names))
    changed = [*lines, *((0, line) for line in added.splitlines())]
    assert findings(project, changed) == findings(project, list(enumerate(text.splitlines(), 1)))

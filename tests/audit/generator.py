"""Seeded programs for the audit, made from `grammar.txt`.

The grammar has one section for each feature of Prolog. A program takes the first section and a few others,
so that features meet. A line `NAME: a | b` adds choices for the hole `$NAME`. Holes that end in the same
digit get the same text. `$C` is a call of an earlier predicate, and `X#` a
variable of the choice's own. Lines named TEXT, MODULE and LIBRARY are not choices: all of them go into the
program, into a module that it loads, and into a library.
"""

import itertools
import random
import re
from pathlib import Path

from support.probes import probe_case
from support.random_programs import random_case

from audit.subjects import written_subject
from floundercheck.model.modes import read_mode

PREDICATES, GOALS, MODES, CALLS_EACH = 3, 30, 3, 5
_FILES = {"TEXT": "main.pl", "MODULE": "other.pl", "LIBRARY": "libs/helper.pl"}
# For each mark of a mode, terms that are in it.
_ARGUMENTS = {
    "+": ["1", "a", "[]", "[1]", "f(a)"],
    "?": ["_", "X", "X", "1", "[X]", "f(_)", "_+_"],
    "--": ["_"],
}


def _sections():
    sections = {}
    for line in Path(__file__).with_name("grammar.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("== "):
            section = sections[line[3:]] = []
        elif line and not line.startswith("#"):
            section.append(tuple(line.split(": ", 1)))
    return sections


SECTIONS = _sections()
FEATURES = list(SECTIONS)[1:]


class _Writer:
    def __init__(self, rng, features):
        self.rng, self.numbers, self.defined = rng, itertools.count(), 0
        self.choices, self.lines = {}, {name: [] for name in _FILES}
        for feature in ["always", *features]:
            for name, text in SECTIONS[feature]:
                if name in _FILES:
                    self.lines[name].append(text)
                else:
                    self.choices.setdefault(name, []).extend(text.split(" | "))

    def fill(self, template, depth=2):
        shared = {}

        def hole(found):
            name = found[1].rstrip("0123456789")
            if name == found[1]:
                return self.choose(name, depth)
            if found[1] not in shared:
                shared[found[1]] = self.choose(name, depth)
            return shared[found[1]]

        return re.sub(r"\$([A-Z]+\d?)", hole, re.sub(r"(?<=[A-Z])#", str(next(self.numbers)), template))

    def choose(self, name, depth):
        if name == "C":
            return self.fill(f"p{self.rng.randrange(self.defined)}($T, $T, $T)") if self.defined else "true"
        choices = [each for each in self.choices[name] if self.defined or "p0" not in each]
        ending = [each for each in choices if not re.search(rf"\$(G|{name})\d?\b", each)]
        is_recursive = len(ending) < len(choices) and name not in ("GOAL", "BODY")
        text = self.fill(self.rng.choice(choices if depth > 0 else ending or choices), depth - is_recursive)
        return f"({text})" if name in ("G", "P", "Q", "F") else text


def generated_subject(seed, fault="flounders"):
    """The subject for a seed. One in four comes from the generators of the differential tests."""
    if seed % 4 == 3:
        kind = seed // 4 % 4
        case = probe_case(seed) if kind == 3 else random_case(seed, constraints=kind == 1, guards=kind > 0)
        text = _with_needs(case.text, seed) if fault == "raises" else case.text
        return written_subject(f"seed {seed}", {"main.pl": text}, case.goals, case.modes, fault)
    rng = random.Random(seed)
    # Each feature leads in turn, so that a few seeds cover all of them.
    leading = FEATURES[(seed - seed // 4) % len(FEATURES)]
    features = list(dict.fromkeys([leading, *rng.sample(FEATURES, rng.choice([0, 1, 1, 2]))]))
    writer = _Writer(rng, features)
    texts = {name: [writer.fill(line) for line in lines] for name, lines in writer.lines.items()}
    texts["TEXT"] = [
        ":- module(main, []).",
        *sorted(texts["TEXT"], key=lambda line: "use_module" not in line),
    ]
    for number in range(PREDICATES):
        neck = writer.choose("NECK", 0)
        texts["TEXT"] += [
            writer.fill(f"p{number}($HEAD) {neck} $BODY.") for _ in range(rng.choice([1, 2, 2]))
        ]
        writer.defined += 1
    texts["TEXT"] += [writer.fill(f"t{number} :- $GOAL.") for number in range(GOALS)]
    files = {_FILES[name]: "\n".join([*lines, ""]) for name, lines in texts.items() if lines}
    modes = dict(_mode(rng, "equations" in features) for _ in range(MODES))
    # A query's own text is analysed apart from the program's.
    goals = [*(f"t{number}" for number in range(GOALS)), writer.fill("$GOAL"), writer.fill("$GOAL")]
    name = f"seed {seed} ({', '.join(features)})"
    if fault == "raises":
        files = {path: _with_needs(text, seed) for path, text in files.items()}
    return written_subject(name, files, goals, modes, fault)


def _with_needs(text, seed):
    """Most of the goals that only wait for a term become goals that need it. The other delays stay."""
    rng = random.Random(seed)

    def need(found):
        term = found[1] or found[2]
        needs = [f"functor({term}, _, _)", f"must_be(ground, {term})", f"must_be(nonvar, {term})"]
        return rng.choice([found[0], *needs])

    return re.sub(r"freeze\((\w+), true\)|dif\((\w+), b\)", need, text)


def _mode(rng, has_equations):
    """A mode with calls that are in it. An output is any term, unless an equation may solve for it."""
    name, marks = f"p{rng.randrange(PREDICATES)}", rng.choices(["+", "+", "-", "-", "?", "--"], k=3)
    terms = _ARGUMENTS | {"-": ["_", "1"] if has_equations else _ARGUMENTS["?"]}
    calls = [f"{name}({', '.join(rng.choice(terms[mark]) for mark in marks)})" for _ in range(CALLS_EACH)]
    return read_mode(f"{name}({', '.join(marks)})"), calls

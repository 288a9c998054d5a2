"""Holds `suggest --write` against SWI-Prolog, on random programs. For a large batch, from the folder `tests`:

    python -m support.suggestions --programs 1000 [--first SEED]

Each program chains a few relations on numbers and lists, with its goals in any order, and with delays that
are missing, too weak, too strong or right. It prints each fault, and the counts. `--show SEED` prints one.
"""

import argparse
import contextlib
import io
import itertools
import json
import random
import shutil
import sys
import tempfile
from pathlib import Path

from support.differential import Tally
from support.residue import outcomes

from floundercheck.cli.main import main as floundercheck

INFERENCES = 200_000
CALLS_EACH = 8
PROGRAMS_A_PROCESS = 50

# By the sorts that they relate. @ is the relation, $ one on numbers, # a number. Goals around && may swap.
RELATIONS = {
    "ii": [
        ["@(X, Y) :- Y is X + #."],
        ["@(X, Y) :- plus(X, #, Y)."],
        ["@(X, Y) :- ( nonvar(X) -> Y is X + 2 ; X is Y - 2 )."],
        ["@(X, Y) :- nonvar(X), !, Y is -X.", "@(X, Y) :- X is -Y."],
        ["@(X, Y) :- ( X > # -> Y = X ; Y = 0 )."],
        ["@(X, Y) :- X >= 0 && plus(X, #, Y)."],
        ["@(X, Y) :- ( X == # -> Y = 0 ; Y = X )."],
        ["@(X, Y) :- $(X, Z) && $(Z, Y)."],
    ],
    "ll": [
        ["@([], []).", "@([X|Xs], [Y|Ys]) :- $(X, Y) && @(Xs, Ys)."],
        ["@([], [#]).", "@([X|Xs], [X|Ys]) :- @(Xs, Ys)."],
        ["@([], []).", "@([X|Xs], Ys) :- join(Zs, [X], Ys) && @(Xs, Zs)."],
        [
            "@([], []).",
            "@([X|Xs], [Y|Ys]) :- $(X, Y) && @o(Xs, Ys).",
            "@o([], []).",
            "@o([X|Xs], [X|Ys]) :- @(Xs, Ys).",
        ],
        [
            "@(Xs, Ys) :- phrase(@g(Xs), Ys).",
            "@g([]) --> [].",
            "@g([X|Xs]) --> [X, Y], { $(X, Y) } && @g(Xs).",
        ],
        ["@([], []).", "@([X|Xs], Ys) :- ( X > # -> Ys = [X|Zs] ; Ys = Zs ) && @(Xs, Zs)."],
        ["@(Xs, Ys) :- append(Xs, [#], Ys)."],
    ],
    "li": [
        ["@([], 0).", "@([X|Xs], Y) :- Y is Z + X && @(Xs, Z)."],
        ["@([], 0).", "@([_|Xs], Y) :- Y > 0 && plus(Z, 1, Y) && @(Xs, Z)."],
        ["@(Xs, Y) :- sum_list(Xs, Y)."],
        ["@([X|_], Y) :- $(X, Y)."],
    ],
}
JOIN = ["join([], Ys, Ys).", "join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs)."]
SPECS = ["@(-, ?)", "@(?, -)", "@(-, -)", "@(-, -)"]
CONDITIONS = ["nonvar(A)", "ground(A)", "nonvar(B)", "(nonvar(A) ; nonvar(B))", "(ground(A) ; ground(B))"]


class Generated:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.module, self.style, self.count = f"chain{seed}", rng.choice(["block", "when", "plain"]), 0
        self.lines = [f":- module({self.module}, [])."]
        self.lines += [":- use_module(library(dialect/sicstus/block))."] * (self.style == "block")
        sorts = sorted(rng.choices("lli", k=rng.randint(2, 4)), reverse=True)
        goals = [
            f"{self._relation(a + b)}(V{n}, V{n + 1})" for n, (a, b) in enumerate(itertools.pairwise(sorts))
        ]
        self._add(f"top(V0, V{len(goals)}) :- {' && '.join(goals)}.")
        self.lines += JOIN * any("join(" in line for line in self.lines)
        self.text = "\n".join([*self.lines, ""])
        first, last = ([self._value(sort) for _ in range(CALLS_EACH)] for sort in (sorts[0], sorts[-1]))
        modes = {
            "top(+, -)": [f"top({each}, _)" for each in first],
            "top(-, +)": [f"top(_, {each})" for each in last],
        }
        self.modes = dict(
            rng.sample(sorted(modes.items()), 2) if rng.random() < 0.6 else [*modes.items()][:1]
        )

    def _relation(self, sorts):
        rng, self.count = self.rng, self.count + 1
        name = inner = f"r{self.count}"
        clauses = rng.choice(RELATIONS[sorts][: -1 if self.count > 4 else None])
        used = self._relation("ii") if any("$" in each for each in clauses) else ""
        if self.style == "block" and rng.random() < 0.5:
            self.lines.append(f":- block {rng.choice(SPECS).replace('@', name)}.")
        elif self.style == "when" and rng.random() < 0.5:
            inner = f"{name}w"
            self.lines.append(f"{name}(A, B) :- when({rng.choice(CONDITIONS)}, {inner}(A, B)).")
        number = str(rng.randint(0, 2))
        for clause in clauses:
            clause = clause.replace("@(", f"{inner}(", 1) if clause.startswith("@(") else clause
            self._add(clause.replace("@", name).replace("$", used).replace("#", number))
        return name

    def _add(self, clause):
        if "&&" in clause:
            neck = " --> " if "-->" in clause else " :- "
            head, body = clause[:-1].split(neck)
            goals = body.split(" && ")
            clause = (
                f"{head}{neck}{', '.join(goals if neck == ' --> ' else self.rng.sample(goals, len(goals)))}."
            )
        self.lines.append(clause)

    def _value(self, sort):
        numbers = [self.rng.randint(-1, 4) for _ in range(self.rng.randint(0, 4))]
        return self.rng.randint(-1, 6) if sort == "i" else numbers


def suggested(program, *, again):
    """The report of `suggest --write`, the text that it leaves, and perhaps the report of a second run."""
    modes = [word for mode in program.modes for word in ("--mode", mode)]
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, f"{program.module}.pl")
        path.write_text(program.text)

        def report(*flags):
            with contextlib.redirect_stdout(io.StringIO()) as output:
                status = floundercheck(["suggest", str(path), "--format", "json", *modes, *flags])
            assert status == 0, program.module
            return json.loads(output.getvalue())

        first = report("--write")
        return first, path.read_text(), report() if first["suggestions"] and again else None


def judge(swipl, seeds):
    programs, tally = [Generated(seed) for seed in seeds], Tally()
    results = {each.module: suggested(each, again=n % 5 == 0) for n, each in enumerate(programs)}
    runs = [(p.module, call, INFERENCES) for p in programs for calls in p.modes.values() for call in calls]
    before = outcomes(swipl, {p.module: p.text for p in programs}, runs)
    texts = {module: text for module, (_, text, _) in results.items()}
    after, errors = outcomes(swipl, texts, runs), outcomes(swipl, texts, runs, errors=True)
    for program in programs:
        first, _, second = results[program.module]
        tally.counts.update(["programs", *["programs that were changed"] * bool(first["suggestions"])])
        if second and second["suggestions"]:
            tally.faults.append(
                f"{program.module}: a second run suggests {second['suggestions'][0]['delay']}"
            )
        for mode in first["modes"]:
            own = [(program.module, call, INFERENCES) for call in program.modes[mode["mode"]]]
            flounders = any(after[run] == "flounders" for run in own)
            raises = any(errors[run] == "instantiation" for run in own)
            if (flounders and mode["verdict"] == "safe") or (raises and mode["instantiation"] == "safe"):
                tally.faults.append(f"{program.module}: {mode['mode']} is said to be proved, and is not")
            worked, works = (all(each[run] in ("clean", "fails") for run in own) for each in (before, after))
            if any(before[run] == "clean" and after[run] != "clean" for run in own):
                tally.remarks.append(f"{program.module}: a call in {mode['mode']} no longer works")
            is_refused = any(mode["mode"] in each["message"] for each in first["conflicts"])
            kind = "checked" if mode["verdict"] == mode["instantiation"] == "safe" else "sampled"
            kind = "said to be beyond any delay" if is_refused else kind
            if kind == "checked" and any(after[run] == "raises" for run in own):
                tally.faults.append(f"{program.module}: {mode['mode']} is checked, and raises another error")
            elif kind != "said to be beyond any delay" and not works:
                tally.remarks.append(f"{program.module}: {mode['mode']} is {kind}, and does not work")
            tally.counts.update(["modes", f"modes {kind}", *["modes that were mended"] * (works > worked)])
            tally.counts[f"modes {kind} that raise or flounder"] += flounders or raises
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--programs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--show", type=int, metavar="SEED")
    args = parser.parse_args()
    if args.show is not None:
        print(Generated(args.show).text, *Generated(args.show).modes, sep="\n% ")
        return 0
    seeds, total = range(args.first, args.first + args.programs), Tally()
    for start in range(0, len(seeds), PROGRAMS_A_PROCESS):
        tally = judge(shutil.which("swipl") or "swipl", seeds[start : start + PROGRAMS_A_PROCESS])
        for line in tally.faults + tally.remarks:
            print(line, flush=True)
        total.counts += tally.counts
        total.faults += tally.faults
    for name, count in sorted(total.counts.items()):
        print(f"{count:7} {name}")
    print(f"{len(total.faults)} faults")
    return int(bool(total.faults))


if __name__ == "__main__":
    sys.exit(main())

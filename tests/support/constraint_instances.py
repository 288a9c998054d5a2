"""Random small instances of each constraint, and what SWI-Prolog and the interpreter make of them.

For a large batch, from the folder `tests`:

    python -m support.constraint_instances --count 500 [--first SEED] [FAMILY ...]
"""

import argparse
import random
import shutil
import sys
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path
from typing import NamedTuple

from support.swi import run_swipl

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Var, split_list

NAMES = ["A", "B", "C", "D"]
BOX = range(-4, 6)  # solutions are compared inside it
RELATIONS = ["#=", "#=", "#\\=", "#<", "#>", "#=<", "#>="]
CONNECTIVES = ["#/\\", "#\\/", "#\\", "#==>", "#<==", "#<==>"]
HARMLESS = (None, "weaker", "narrower", "SWI errs")

# It prints the domains after each goal, and then its solutions, or else what became of it.
JUDGE = f"""
:- use_module(library(clpfd)).
judge :- read(Term), ( Term == end_of_file -> true ; judge(Term), judge ).
judge(Vs-Goal) :-
    catch(call_with_inference_limit(outcome(Vs, Goal, Outcome), 20_000_000, Result),
          error(E, _), raised(E, Outcome)),
    ( Result == inference_limit_exceeded -> writeln(slow) ; print(Outcome), nl ).
raised(Error, error(Name)) :- functor(Error, Name, _).
outcome(Vs, Goal, Domains-Solutions) :-
    findall(Ds, (once(Goal), maplist(fd_dom, Vs, Ds)), Domains),
    findall(Vs, (Goal, Vs ins {BOX[0]}..{BOX[-1]}, label(Vs)), Solutions).
"""


class Maker:
    """Writes goals on the variables `NAMES`. Each public method is a family."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def _number(self, low=-3, high=4):
        number = self.rng.randint(low, high)
        return f"({number})" if number < 0 else str(number)

    def _name(self):
        return self.rng.choice(NAMES)

    def _leaf(self, low=-3, high=4):
        return self._name() if self.rng.random() < 0.7 else self._number(low, high)

    def _list(self, length=None, low=0, high=4):
        """Mostly without a repeated variable."""
        names = self.rng.sample(NAMES, len(NAMES))
        length = length or self.rng.randint(1, 4)
        items = [
            names.pop() if names and self.rng.random() < 0.75 else self._number(low, high)
            for _ in range(length)
        ]
        return f"[{','.join(items)}]"

    def _numbers(self, length, low=-3, high=4):
        return f"[{','.join(self._number(low, high) for _ in range(length))}]"

    def _domain(self, finite=False):
        low = self.rng.randint(-3, 2)
        high = low + self.rng.randint(1, 4)
        kinds = [f"({low})..({high})"] * 5 + [f"({low})..({low + 1})\\/({high + 2})", "0..3", "1..4"]
        return self.rng.choice(kinds + [f"({low})..sup", f"inf..({high})", "inf..sup"] * (not finite))

    def _expression(self, operators, depth):
        if not depth or self.rng.random() < 0.25:
            return self._leaf()
        operator, left = self.rng.choice(operators), self._expression(operators, depth - 1)
        right = self._expression(operators, depth - 1)
        if operator == "scale":
            return f"({self._number()}*{left})"
        if operator in ("^", "<<", ">>"):
            return (
                f"({left} {operator} {self.rng.choice(['0', '1', '2', '3', f'abs({self._name()} mod 3)'])})"
            )
        if operator in ("abs", "neg", "\\"):
            return f"({operator.replace('neg', '-')}({left}))"
        return f"{operator}({left},{right})" if operator in ("min", "max") else f"({left} {operator} {right})"

    def _comparison(self, *operators):
        sides = (self._expression(["+", "-", *operators * 2], self.rng.randint(0, 2)) for _ in range(2))
        return f" {self.rng.choice(RELATIONS)} ".join(sides)

    def _formula(self, depth):
        roll = self.rng.random()
        if not depth or roll < 0.2:
            if roll < 0.05:
                return self._name()
            if roll > 0.9:
                return f"({self._name()} in {self._domain()})"
            return f"({self._comparison(self.rng.choice(['scale', 'scale', '*', '//', 'mod', 'abs']))})"
        if roll < 0.3:
            return f"(#\\ {self._formula(depth - 1)})"
        return self._connected(depth)

    def _connected(self, depth):
        return f"({self._formula(depth - 1)} {self.rng.choice(CONNECTIVES)} {self._formula(depth - 1)})"

    def _rows(self, width):
        return f"[{','.join(self._numbers(width, 0, 3) for _ in range(self.rng.randint(1, 7)))}]"

    def _goal(self, family):
        """Domains, constraints of the family, and a binding or two, in any order."""
        finite = self.rng.random() < 0.6
        parts = [f"{name} in {self._domain(finite)}" for name in NAMES]
        later = [getattr(self, family)() for _ in range(self.rng.choice([1, 1, 2]))]
        later += [f"{self._name()} = {self._leaf(0, 3)}" for _ in range(self.rng.choice([0, 0, 1, 2]))]
        parts += later
        if self.rng.random() < 0.3:
            self.rng.shuffle(parts)
        return ", ".join(parts)

    def linear(self):
        return self._comparison("scale", "neg")

    def products(self):
        return self._comparison("*")

    def quotients(self):
        return self._comparison("//", "div")

    def remainders(self):
        return self._comparison("mod", "rem")

    def powers(self):
        return self.rng.choice(
            [self._comparison("^"), f"{self._leaf(0, 3)} ^ abs({self._leaf()}) #= {self._leaf()}"]
        )

    def extremes(self):
        return self._comparison("min", "max", "abs")

    def bits(self):
        return self._comparison("<<", ">>", "/\\", "\\/", "xor", "\\")

    def distances(self):
        return f"abs({self._name()} - {self._name()}) {self.rng.choice(RELATIONS)} {self._number(0, 3)}"

    def reification(self):
        return self._connected(self.rng.choice([1, 1, 2]))

    def sum(self):
        return f"sum({self._list()}, {self.rng.choice(RELATIONS)}, {self._expression(['+', '*'], 1)})"

    def scalar_product(self):
        length = self.rng.randint(1, 4)
        lists = f"{self._numbers(length)}, {self._list(length)}"
        return f"scalar_product({lists}, {self.rng.choice(RELATIONS)}, {self._leaf()})"

    def all_different(self):
        return f"all_different({self._list(self.rng.randint(2, 5))})"

    def all_distinct(self):
        return f"all_distinct({self._list(self.rng.randint(2, 5))})"

    def element(self):
        return f"element({self._leaf(1, 3)}, {self._list()}, {self._leaf()})"

    def tuples_in(self):
        width = self.rng.randint(1, 3)
        constraint = f"tuples_in([{self._list(width)}], {self._rows(width)})"
        return self.rng.choice([constraint, constraint, f"{constraint} #<==> {self._name()}"])

    def circuit(self):
        return f"circuit({self._list(self.rng.randint(1, 5), 1, 4)})"

    def chain(self):
        return f"chain({self._list()}, {self.rng.choice(['#=', '#<', '#>', '#=<', '#>='])})"

    def lex_chain(self):
        width = self.rng.randint(1, 3)
        return f"lex_chain([{','.join(self._list(width) for _ in range(self.rng.randint(2, 3)))}])"

    def global_cardinality(self):
        keys = self.rng.sample(range(4), self.rng.randint(2, 4))
        counts = ",".join(f"{key}-{self.rng.choice(['_', '_', self._leaf(0, 2)])}" for key in keys)
        length = self.rng.randint(2, 3)
        costs = f"cost({self._name()}, [{','.join(self._numbers(len(keys), 0, 2) for _ in range(length))}])"
        options = self.rng.choice(["", "", ", [consistency(value)]", f", [{costs}]"])
        return f"global_cardinality({self._list(length, 0, 3)}, [{counts}]{options})"

    def serialized(self):
        length = self.rng.randint(2, 4)
        return f"serialized({self._list(length)}, {self._numbers(length, 0, 2)})"

    def cumulative(self):
        starts = self.rng.sample(NAMES, self.rng.randint(2, 3))
        sizes = ["1", "1", "2", "2", "3", self._name()]
        tasks = ",".join(
            f"task({s}, {self.rng.choice(sizes)}, _, {self.rng.choice(sizes)}, _)" for s in starts
        )
        return f"cumulative([{tasks}], [limit({self.rng.randint(2, 4)})])"

    def disjoint2(self):
        shapes = (
            f"r({self._leaf()},{self._leaf(0, 3)},{self._leaf()},{self._number(0, 3)})" for _ in range(2)
        )
        return f"disjoint2([{','.join(shapes)}])"

    def automaton(self):
        moves = self.rng.sample([(state, symbol) for state in "abc" for symbol in range(3)], 7)
        updates = self.rng.choice([[""], ["", ", [N+1]", ", [max(N, 1)]"]])
        arcs = ",".join(
            f"arc({s}, {n}, {self.rng.choice('abc')}{self.rng.choice(updates)})" for s, n in moves
        )
        automaton = f"{self._list(None, 0, 2)}, [source(a), sink(a), sink(c)], [{arcs}]"
        if len(updates) == 1:
            return f"automaton({automaton})"
        return f"automaton(_, _, {automaton}, [N], [0], [{self._name()}])"

    def zcompare(self):
        then = self.rng.choice(["true", "O = (<)", "O = (=)", "freeze(O, O \\== (>))"])
        return f"zcompare(O, {self._leaf()}, {self._leaf()}), {then}".replace(
            "O", f"O{self.rng.randrange(999)}"
        )

    def fd_sets(self):
        first, second, name = self._domain(), self._domain(True), self._name()
        combine = self.rng.choice(["union", "intersection", "subtract"])
        steps = f"range_to_fdset({first}, P@), range_to_fdset({second}, Q@), fdset_{combine}(P@, Q@, R@)"
        use = self.rng.choice(
            [
                f"{name} in_set R@",
                f"fdset_complement(R@, S@), fdset_del_element(S@, 1, T@), {name} in_set T@",
                f"fdset_add_element(R@, 1, S@), fdset_to_range(S@, T@), {name} in T@",
                f"fdset_parts(Q@, _, {name}, _)",
                f"fdset_to_list(Q@, L@), list_to_fdset(L@, S@), fdset_eq(S@, Q@), fdset_size(S@, {name})",
                f"(fdset_subset(Q@, P@) -> fdset_min(Q@, {name}) ; fdset_max(Q@, {name}))",
                f"fd_set({name}, S@), (fdset_disjoint(S@, Q@) -> {name} #> 0 ; {name} #< 2)",
                f"{name} in_set Q@ #<==> {self._name()}",
            ]
        )
        return f"{steps}, {use}".replace("@", str(self.rng.randrange(999)))

    def mixtures(self):
        """What one constraint removes, another may act on."""
        offset = f"{self._name()} #= {self._name()} + {self._number(-1, 2)}"
        parts = [offset, f"{self._name()} #\\= {self._number(0, 3)}"]
        kinds = [
            self.all_distinct,
            self.element,
            self.tuples_in,
            self.reification,
            self.distances,
            self.products,
        ]
        return ", ".join(self.rng.sample([*parts, self.rng.choice(kinds)()], 3))

    def labelling(self):
        """Every solution is listed in the order of the search."""
        kinds = [["leftmost"], ["up", "down"], ["step", "enum", "bisect"]]
        kinds.append([f"{self.rng.choice(['min', 'max'])}({self._expression(['+', '-', '*'], 1)})"])
        options = [self.rng.choice(kind) for kind in kinds if self.rng.random() < 0.6]
        options += self.rng.choices([[], ["up"], ["sideways"]], [8, 1, 1])[0]
        return (
            f"[A,B] ins 0..2, labeling([{','.join(options)}], {self.rng.choice(['[A,B,C,D]', self._list()])})"
        )

    def mistakes(self):
        """A constraint with an argument of the wrong kind."""
        wrong, name = self.rng.choice(["a", "1.5", "f(_)", "[1|_]", "_", "7"]), self._name()
        forms = [
            "N #= W",
            "N in W",
            "W in 1..2",
            "N in 1..W",
            "W ins 1..2",
            "[N,W] ins 1..2",
            "N #<==> W",
            "N = W",
        ]
        forms += [
            "all_different(W)",
            "all_distinct([N,W])",
            "sum([N], W, 1)",
            "sum(W, #=, N)",
            "element(N, W, 1)",
        ]
        forms += [
            "label(W)",
            "label([W])",
            "labeling(W, [1])",
            "tuples_in([[N]], W)",
            "chain([N,1], W)",
            "fd_dom(W, _)",
        ]
        return self.rng.choice(forms).replace("N", name).replace("W", wrong)


FAMILIES = [name for name in vars(Maker) if not name.startswith("_")]


def instances(family, seeds):
    return [Maker(f"{family} {seed}")._goal(family) for seed in seeds]


class Outcome(NamedTuple):
    error: str | None = None
    domains: list[set[int]] | None = None  # None if the goal fails
    solutions: list[list[int]] | None = None


@cache
def _program():
    program = load_text(JUDGE)
    return program.syntax("user"), Interpreter(program)


def _values(domain):
    """Those near the box, and one far off for each infinite end."""
    if isinstance(domain, int):
        return {domain}
    if domain.name == "\\/":
        return _values(domain.args[0]) | _values(domain.args[1])
    low, high = (
        end if isinstance(end, int) else {"inf": -(10**9), "sup": 10**9}[end.name] for end in domain.args
    )
    return {
        *range(max(low, -300), min(high, 300) + 1),
        *(end for end in (low, high) if abs(end) == 10**9 or low == high),
    }


def swi_outcomes(swipl, goals):
    """None for a goal on which SWI-Prolog takes too long."""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "judge.pl")
        path.write_text(JUDGE)
        questions = "".join(f"[{','.join(NAMES)}]-({goal}).\n" for goal in goals)
        finished = run_swipl(swipl, ["prompt(_, ''), judge"], path, stdin=questions, timeout=600)
    lines = finished.stdout.splitlines()
    assert len(lines) == len(goals), finished.stderr
    return [_read_outcome(read_term(line, _program()[0])) for line in lines]


def _read_outcome(term):
    if term.name != "-":
        return Outcome(error=term.args[0].name) if term.args else None
    domains, solutions = ([split_list(row)[0] for row in split_list(arg)[0]] for arg in term.args)
    return Outcome(None, list(map(_values, domains[0])) if domains else None, solutions)


def own_outcome(goal):
    """None if the interpreter gives up."""
    syntax, interpreter = _program()
    names = f"[{','.join(NAMES)}]"
    runs = [
        interpreter.run(read_term(f"Vs = {names}, {goal}{rest}", syntax), "user", steps=3_000_000)
        for rest in ("", f", Vs ins {BOX[0]}..{BOX[-1]}, label(Vs)")
    ]
    first, answers = next(iter(runs[0]), None), list(runs[1])
    if error := runs[0].exception or runs[1].exception:
        return Outcome(error=error.args[0].name)
    if runs[1].stopped and not runs[1].machine.solver.doubt:
        return None

    def values(answer):
        return split_list(answer.goal.args[0].args[0])[0]

    known = dict(first.domains) if first else {}
    whole = read_term("inf..sup", syntax)
    domains = first and [
        _values(known.get(each, whole) if isinstance(each, Var) else each) for each in values(first)
    ]
    return Outcome(None, domains, list(map(values, answers)))


def difference(own, real):
    """The gravest way in which two outcomes differ."""
    if own is None or real is None:
        return "gives up" if real else None
    if own.error or real.error:
        return None if own.error == real.error else "error"
    if own.solutions != real.solutions:
        return "solutions"
    if own.domains is None or real.domains is None:
        return None if own.domains == real.domains else "fails early" if real.domains else "weaker"
    pairs = list(zip(own.domains, real.domains, strict=True))
    if any(len(mine) == 1 < len(theirs) for mine, theirs in pairs):
        return "binds"
    if any(theirs - mine for mine, theirs in pairs):
        return "narrower"
    return None if own.domains == real.domains else "weaker"


def compare(swipl, goals):
    """Each goal, with the difference that it shows and SWI-Prolog's outcome."""
    found = []
    for goal, real in zip(goals, swi_outcomes(swipl, goals), strict=True):
        kind = difference(own := own_outcome(goal), real)
        found.append(
            (goal, "SWI errs" if kind == "solutions" and _errs(swipl, goal, own, real) else kind, real)
        )
    return found


def _errs(swipl, goal, own, real):
    """Whether SWI-Prolog sides with the interpreter when it is given each disputed solution first."""
    disputed = sorted({*map(tuple, own.solutions)} ^ {*map(tuple, real.solutions)})
    checks = swi_outcomes(swipl, [f"[{','.join(NAMES)}] = {list(values)}, {goal}" for values in disputed])
    return bool(disputed) and all(
        bool(check.solutions) == (list(values) in own.solutions)
        for values, check in zip(disputed, checks, strict=True)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("families", nargs="*", default=FAMILIES)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--weaker", action="store_true", help="list these goals too")
    args = parser.parse_args()
    faults = 0
    for family in args.families:
        found = compare(shutil.which("swipl"), instances(family, range(args.first, args.first + args.count)))
        for goal, kind, _ in found:
            if kind and (args.weaker or kind != "weaker"):
                print(f"  {kind}: {goal}")
            faults += kind not in HARMLESS
        print(family, dict(Counter(kind or "same" for _, kind, _ in found)), flush=True)
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())

"""The GNU Prolog dialect, judged by gprolog: its syntax, the solutions of its constraints, and verdicts."""

import random
import re
import subprocess
from collections import Counter

import pytest

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.operators import Operators
from floundercheck.syntax.reader import Syntax, read_term
from floundercheck.syntax.terms import split_list, variant_key
from floundercheck.verdict.checker import Checker

RELATIONS = ["#=", "#\\=", "#<", "#=<", "#>", "#>="]
CONNECTIVES = ["#/\\", "#\\/", "#==>", "#<=>", "#\\/\\", "#\\\\/", "#\\==>", "#\\<=>", "##"]
EXPRESSIONS = ["{}", "{}", "{} + {}", "{} - {}", "2 * {} - {}", "{} * {}", "({} - 1) * {}", "{} ** 2"]
EXPRESSIONS += ["{} // {}", "{} / {}", "{} rem {}", "min({} - 1, {})", "max({}, {})", "dist({}, {})"]
# V is a variable or a number, N a number, and F a comparison.
GLOBALS = [
    "fd_all_different([V, V, V])",
    "fd_domain(V, [N, N, -1])",
    "fd_domain([V, V], -1, N)",
    "fd_domain_bool(V)",
    "fd_element(V, [N, N, N], V)",
    "fd_element_var(V, [V, V], V)",
    "fd_atmost(1, [V, V, V], N)",
    "fd_atleast(1, [V, V, V], N)",
    "fd_exactly(2, [V, V, V], N)",
    "fd_relation([[N, N], [N, N], [N, N]], [V, V])",
    "fd_relationc([[N, N, N], [N, N, N]], [V, V])",
    "fd_cardinality([F, F, F], V)",
    "fd_cardinality(1, [F, F, F], 2)",
    "fd_at_least_one([F, F])",
    "fd_at_most_one([F, F])",
    "fd_only_one([F, F])",
    "fd_reified_in(V, 1, N, V)",
]
ENDINGS = [
    "fd_labeling([A, B, C])",
    "fd_labelingff([A, B])",
    "fd_labeling(A), fd_labeling([B, C], [value_method(max), backtracks(_)])",
    "fd_labeling(A)",
    "fd_minimize(fd_labeling([A, B, C]), A)",
    "( var(A) -> true ; fd_labeling([A, B, C]) )",
    "( nonvar(A) -> true ; fd_labeling([A, B, C]) )",
    "( generic_var(C) -> fd_labeling([A, B, C]) ; true )",
    "( A = [] -> fd_labeling([B, C]) ; fd_labeling(B) )",
    "A = 1, B = 2",
]


def constraint(rng):
    def value():
        return rng.choice("AABBCC0123")

    def expression():
        return rng.choice(EXPRESSIONS).format(*rng.sample("ABC12", 2))

    def comparison():
        return f"{expression()} {rng.choice(RELATIONS)}{rng.choice(['', '#'])} {value()}"

    def formula():
        left, right = comparison(), rng.choice([comparison(), rng.choice("ABC")])
        return rng.choice([f"({left}) {rng.choice(CONNECTIVES)} ({right})", f"#\\ ({left})"])

    parts = {"V": value, "N": lambda: rng.choice("0123"), "F": comparison}
    listed = re.sub(r"\b[VNF]\b", lambda found: parts[found[0]](), rng.choice(GLOBALS))
    return rng.choice([comparison(), formula(), listed, listed])


def judged(gprolog, folder, clauses, goal):
    """What `goal` writes with `say/1`, as terms."""
    text = f"say(T) :- write('=> '), write_canonical(T), nl.\n{clauses}\n:- initialization(({goal}, halt)).\n"
    (folder / "judged.pl").write_text(text)
    command = [gprolog, "--consult-file", folder / "judged.pl"]
    out = subprocess.run(command, input="", capture_output=True, text=True, timeout=60).stdout
    return [read_term(line[3:], Syntax("gnu")) for line in out.splitlines() if line.startswith("=> ")]


def test_the_operators(gprolog, tmp_path):
    theirs = judged(gprolog, tmp_path, "", "forall(current_op(P, T, N), say(op(P, T, N)))")
    theirs = {(priority, kind.name, name.name) for priority, kind, name in (each.args for each in theirs)}
    ours = set(Operators.standard("gnu"))
    assert theirs <= ours
    assert {each[:2] for each in ours - theirs} == {(1150, "fx")}  # declarations need no brackets here


@pytest.mark.parametrize("text", ["- 1", "a - - 1", "`ab`", '"ab"', "(a | b)", "/* /* */ a", "'[]'", "[a|b]"])
def test_the_notation(gprolog, tmp_path, text):
    (theirs,) = judged(gprolog, tmp_path, "", f"say({text})")
    assert variant_key(read_term(text, Syntax("gnu"))) == variant_key(theirs)


def test_each_constraint_has_the_same_solutions(gprolog, tmp_path):
    rng = random.Random(1)
    bounds = "A #=< 3, B #=< 3, C #=< 3"  # the lower bounds are the solver's own
    clauses = "".join(
        f"p({n}, [A, B, C]) :- {bounds}, {constraint(rng)}, fd_labeling([A, B, C]).\n" for n in range(300)
    )
    theirs = judged(gprolog, tmp_path, clauses, "forall(for(N, 0, 299), (findall(S, p(N, S), L), say(L)))")
    interpreter = Interpreter(load_text(clauses))
    for n, solutions in zip(range(300), theirs, strict=True):
        run = interpreter.run(read_term(f"p({n}, S)"), "user", steps=100_000)
        ours = [variant_key(answer.goal.args[1]) for answer in run]
        assert ours == [*map(variant_key, split_list(solutions)[0])], clauses.splitlines()[n]


def test_verdicts_agree(gprolog, tmp_path):
    """A goal flounders if an answer of it has a constrained variable left."""
    rng = random.Random(2)
    clauses = "".join(
        f"p{n}([A, B, C]) :- fd_domain([A, B], 0, 3), C #< 4, {constraint(rng)}, {rng.choice(ENDINGS)}.\n"
        for n in range(120)
    )
    call = "number_atom(N, Suffix), atom_concat(p, Suffix, P)"
    check = f"forall(for(N, 0, 119), ({call}, ( call(P, S), \\+ ground(S) -> say(flounders) ; say(safe) )))"
    checker, counts = Checker(load_text(clauses)), Counter()
    for n, real in zip(range(120), judged(gprolog, tmp_path, clauses, check), strict=True):
        verdict = checker.goal(read_term(f"p{n}(S)"), "user")
        assert verdict.kind in (real.name, "unknown"), clauses.splitlines()[n]
        counts[verdict.kind] += 1
    assert min(counts["safe"], counts["flounders"]) >= 30, counts

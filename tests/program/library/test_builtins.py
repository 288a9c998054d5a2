"""The table of built-ins, judged by SWI-Prolog. `builtins/judge.pl` does the judging."""

import json
import random
from functools import cache
from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.library.catalogue import COMMON_TABLES
from floundercheck.program.library.library import Library
from floundercheck.program.library.rows import rows_of
from floundercheck.program.library.tables import table
from floundercheck.program.library.traits import trait
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Var, match, substitute, variables
from floundercheck.syntax.writer import write_atom, write_term

HERE = Path(__file__).parent / "builtins"
TABLES = [table(name) for name in (*COMMON_TABLES, "grammars", "sequences", "clpfd")]


@cache
def rules():
    """The tables as the judge reads them: each signature is replaced by its rows, written with `~>`."""
    lines = [text for each in TABLES for texts in each.texts.values() for text in texts if text[:3] != ":: "]
    for each in TABLES:
        written = [signature for name in each.texts for signature in each.signatures(name).values()]
        for signature in (*written, *(each.signature(*key) for key in each.declarations.get("grounds", ()))):
            for row in rows_of(signature):
                lines.append(plain(Struct("~>", (Struct(signature.name, row.args), row.body))))
        lines += [declared("inert", key) for key in each.declarations.get("inert", ())]
    return "\n".join(lines + [declared("protected", key) for key in trait("iso")])


def declared(kind, key):
    return plain(Struct("declared", (Struct(kind), Struct(key[0], tuple(Var() for _ in range(key[1]))))))


def plain(term):
    return write_term(term, names={each: f"_V{n}" for n, each in enumerate(variables(term))}) + " ."


@pytest.fixture
def judge(swipl, tmp_path):
    """Runs a goal of the judge and gives the lines that it reports. `extra` rules come before the tables'."""

    def run(goal, extra=""):
        (tmp_path / "data.txt").write_text("f(X).\n")
        (tmp_path / "extra.pl").write_text(f"{extra}\n{rules()}\n")
        reads = ["read_table('extra.pl')", f"read_samples({write_atom(str(HERE / 'samples.pl'))})"]
        script = ", ".join([*reads, "set_random(seed(1))", goal])
        done = run_swipl(swipl, [script], HERE / "judge.pl", cwd=tmp_path, timeout=120)
        assert done.returncode == 0, done.stderr[-2000:]
        return done.stderr.splitlines()

    return run


def faults(lines):
    return [line for line in lines if line.startswith("fault")]


@pytest.mark.parametrize(
    ("check", "at_least"),
    [("rows", 10_000), ("definitions", 1_400), ("coverage", 600), ("declarations", 200)],
)
def test_the_tables_agree_with_swi_prolog(judge, check, at_least):
    lines = judge(check)
    print(*faults(lines), sep="\n")
    assert not faults(lines)
    assert lines.count("checked") >= at_least


@pytest.mark.parametrize(
    ("check", "name", "wrong"),
    [
        ("rows", "functor", "functor(T, _, _) ~> '$in'(ground, T)."),
        ("rows", "copy_term", "copy_term(_, _) ~> true."),
        ("rows", "all_different", "all_different(Xs) ~> '$in'(list, Xs)."),
        ("definitions", "member", "member(X, [_|Xs]) :- member(X, Xs), !."),
        ("coverage", "rational", "rational(_, _, _) :- true."),
        ("declarations", "once", "declared(inert, once(_))."),
    ],
)
def test_the_judge_catches_a_wrong_rule(judge, check, name, wrong):
    only = f"forall((clause(sample(G, _), true, Ref), \\+ functor(G, {name}, _)), erase(Ref))"
    assert any(f"{name}(" in line for line in faults(judge(f"{only}, {check}", wrong)))


def test_meta_arguments_are_those_that_swi_prolog_calls(judge):
    library = Library("swi")
    for name in ("clpfd", "dcg/basics", "dcg/high_order"):
        library.use(name)
    reported = [line.split()[1:] for line in judge("meta_arguments") if line.startswith("meta")]
    theirs = {(name, int(arity)): [n - 1 for n in json.loads(called)] for name, arity, called in reported}
    assert theirs["maplist", 2] == [0]
    assert {key: list(library[key].meta_arguments) for key in theirs} == theirs


def random_expression(rng, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice(["X", "Y", "Z", "X", "Y", "0", "1", "2", "(-1)"])
    form = rng.choice(["{}+{}", "{}-{}", "{}+{}", "{}*{}", "2*{}", "{}*0", "-({})", "abs({})", "max({},{})"])
    return "(" + form.format(random_expression(rng, depth - 1), random_expression(rng, depth - 1)) + ")"


def test_the_rows_of_equations_agree_with_swi_prolog(judge, tmp_path):
    rng = random.Random(1)
    program = load_text(":- use_module(library(clpfd)).")
    texts = [f"{random_expression(rng, 2)} #= {random_expression(rng, 2)}" for _ in range(250)]
    texts += ["B #<==> (X #= Y)", "(X #< 2 #\\/ Y #= 1) #<==> B", "A #<==> B", "X #= Y // Z", "X #= Y mod Z"]
    cases = []
    for text in texts:
        goal = read_term(text, program.syntax("user"))
        row = compile_goal(program, goal, "user", None).predicate.relation[0]
        body = substitute(row.body, match(Struct(goal.name, row.args), goal))
        cases.append(write_term(Struct("case", (goal, body))) + ".\n")
    (tmp_path / "cases.pl").write_text("".join(cases))
    lines = judge("cases('cases.pl')")
    assert faults(lines) == []
    assert lines.count("checked") >= 3_000

"""The tables of built-ins, judged by SWI-Prolog. `builtins/judge.pl` and its parts do the judging."""

import json
import os
import random
from functools import partial

import pytest
from support.signatures import judged, only, probed

from floundercheck.program.compile.compiler import compile_goal
from floundercheck.program.library.library import Library
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, match, substitute
from floundercheck.syntax.writer import write_term

SHARE = float(os.environ.get("FLOUNDERCHECK_SHARE", "0.2"))


@pytest.fixture
def judge(swipl, tmp_path):
    return partial(judged, swipl, tmp_path)


@pytest.fixture
def probe(swipl, tmp_path):
    return partial(probed, swipl, tmp_path)


def faults(lines):
    return [line for line in lines if line.startswith("fault")]


@pytest.mark.parametrize(
    ("check", "at_least"),
    [("definitions", 1_400), ("coverage", 600), ("declarations", 200)],
)
def test_the_tables_agree_with_swi_prolog(judge, check, at_least):
    lines = judge(check)
    print(*faults(lines), sep="\n")
    assert not faults(lines)
    assert lines.count("checked") >= at_least


def test_every_signature_has_a_sample_and_is_true(probe):
    lines = probe(f"probe_all({SHARE}), sampled")
    print(*faults(lines), sep="\n")
    assert not faults(lines)
    assert lines.count("checked") > 15_000
    assert sum(line.startswith("crashed") for line in lines) < 5


@pytest.mark.parametrize(
    ("name", "wrong", "fault"),
    [
        ("functor", ":: functor(ground, _, _).", "not of its type"),
        ("functor", ":: functor(T, _, A), gives(part(T, A)).", "the row excludes"),
        ("succ", ":: succ(+int, _).", "succeeds, though a need"),
        ("succ", ":: succ(?int, ?int).", "instantiation error"),
        ("atom_length", ":: atom_length(+atom, _).", "succeeds, though a type"),
        ("is", ":: is(?number, _).", "fails, and does not raise"),
        ("atom_length", ":: atom_length(_, --int).", "succeeds, though an argument"),
        ("copy_term", ":: copy_term(_, _).", "goals left"),
        ("all_different", ":: all_different(list).", "goals left"),
        ("nl", ":: nl(_), culprit_free.", "into the error"),
        ("arg", ":: arg(_, _, _), observer.", "an observer binds"),
        ("atom", ":: atom(atomic), type_test.", "a type test fails"),
        ("once", ":: once(_).", "spy is called"),
        ("nb_getval", ":: nb_getval(_, _).", "what is fetched"),
        ("nb_getval", ":: nb_setval(_, X), copies(X).", "what is stored"),
    ],
)
def test_the_probes_catch_a_wrong_signature(probe, name, wrong, fault):
    assert any(fault in line for line in faults(probe(f"{only(name)}, probe_all(1)", wrong)))


@pytest.mark.parametrize(
    ("check", "name", "wrong"),
    [
        ("definitions", "member", "member(X, [_|Xs]) :- member(X, Xs), !."),
        ("coverage", "size_abstract_term", "size_abstract_term(_, _, _)."),
        ("sampled", "size_abstract_term", ":: size_abstract_term(_, _, _)."),
        ("declarations", "once", "declared(inert, once(_))."),
    ],
)
def test_the_judge_catches_a_wrong_rule(judge, check, name, wrong):
    assert any(f"{name}(" in line for line in faults(judge(f"{only(name)}, {check}", wrong)))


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

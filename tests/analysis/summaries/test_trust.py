"""What a dynamic predicate is taken to give, against what SWI-Prolog finds in it."""

import random
import shutil
import subprocess

import pytest

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.terms import Struct

# Each may put something in the table T. `fill` is called with an unbound variable, a number and f(_).
FILLS = [
    "fill(X) :- assertz(T(X)).",
    "fill(X) :- must_be(integer, X), assertz(T(X)).",
    "fill(X) :- assertz(T(X)), must_be(integer, X).",
    "fill(X) :- ground(X), asserta(T(g(X)), _).",
    "fill(X) :- nonvar(X), assert(T(X)).",
    "fill(X) :- ( integer(X) -> Y = X ; true ), assertz(T(Y)).",
    "fill(X) :- ( integer(X) -> Y = X ; Y = 0 ), assertz(user:T(Y)).",
    "fill(X) :- \\+ \\+ X = 1, assertz(T(X)).",
    "fill(_) :- forall(between(1, 2, N), assertz(T(N))).",
    "fill(X) :- forall(member(N, [1, X]), assertz(T(N))).",
    "fill(X) :- maplist([N]>>assertz(T(N)), [1, X]).",
    "fill(X) :- X = 1, maplist([_]>>assertz(T(_)), [X]).",
    "fill(X) :- G = assertz(T(X)), ( X = 1, G ; ignore(G) ), fail.",
    "fill(X) :- freeze(Go, assertz(T(X))), Go = 1, X = 1.",
    "fill(X) :- freeze(X, assertz(T(X))), ( X = 1 ; X = f(_) ), fail.",
    "fill(X) :- catch((X = 1, throw(e)), e, assertz(T(X))).",
    "fill(X) :- setup_call_cleanup(true, (X = 1, fail), assertz(T(X))).",
    "fill(_) :- Y = f(1), setarg(1, Y, _), assertz(T(Y)).",
    "fill(_) :- Y = f(1), SPOIL(Y), assertz(T(Y)).\nSPOIL(Y) :- nb_setarg(1, Y, _).",
    "fill(X) :- assertz((T(Y) :- Y = X)).",
    "fill(_) :- assertz((T(1) :- true)).",
    "fill(X) :- retract(T(_)), assertz(T(X)).",
    "fill(_) :- retract(T(N)), M is N + 1, assertz(T(M)).",
    "fill(X) :- X #> 0, assertz(T(X)).",
    "fill(X) :- assertion(true), findall(X, true, L), assertz(T(L)).",
    "fill(X) :- F =.. [T, X], assertz(F).",
    "fill(X) :- maplist(assertz, [T(X)]).",
    "T(1).",
    "T([1|_]).",
    "T(X) :- between(1, 2, X).",
    "T(X) :- ( X = 1 ; true ).",
    ":- assertz(T(_)).",
    ":- X is 1, assertz(T(X)).",
]
READS = ["T(X)", "retract(T(X))", "clause(T(Y), _), X = Y", "clause(T(X), _), assertion(ground(X))"]
WAITS = ["freeze(X, true)", "when(ground(X), true)"]
HEADER = ":- use_module(library(clpfd)).\n:- set_prolog_flag(debug_on_error, false).\n"


def program_text(number, fills, read, wait):
    lines = [":- dynamic T/1, fill/1.", *fills, f"ask :- {read}, {wait}."]
    text = "\n".join(lines).replace("T", f"t{number}").replace("SPOIL", f"spoil{number}")
    return text.replace("fill", f"fill{number}").replace("ask", f"ask{number}") + "\n"


def proof_of(text, goal):
    return Prover(load_text(text), refine=False).prove(Question(Struct(goal), "user"))


@pytest.mark.skipif(not shutil.which("swipl"), reason="needs SWI-Prolog")
def test_no_goal_that_flounders_is_proved(tmp_path):
    rng = random.Random(1)
    chosen = [([fill], READS[0], wait) for fill in FILLS for wait in WAITS]
    chosen += [(rng.sample(FILLS, 2), rng.choice(READS), rng.choice(WAITS)) for _ in range(40)]
    texts = [program_text(number, *each) for number, each in enumerate(chosen)]
    driver = """
        try(N) :- atom_concat(fill, N, Fill), atom_concat(ask, N, Ask),
            forall(member(X, [_, 1, f(_)]), forall(catch(call(Fill, X), _, true), true)),
            ( catch(call_residue_vars(Ask, [_|_]), _, fail) -> writeln(N) ; true ).
    """
    (tmp_path / "a.pl").write_text(HEADER + "".join(texts) + driver)
    goal = f"forall(between(0, {len(texts) - 1}, N), try(N))"
    run = subprocess.run(
        ["swipl", "-q", "-g", goal, "-t", "halt", "a.pl"],
        cwd=tmp_path,
        capture_output=True,
        stdin=subprocess.DEVNULL,
        check=False,
    )
    floundering = set(map(int, run.stdout.split()))
    proved = {n for n, text in enumerate(texts) if proof_of(HEADER + text, f"ask{n}").safe}
    assert [texts[number] for number in proved & floundering] == []
    assert len(proved) > 25 and len(floundering) > 25


TABLE = ":- dynamic t/1.\nfill(X) :- must_be(integer, X), assertz(t(X)).\n"


def test_the_assumption_is_listed_only_where_it_is_needed():
    text = TABLE + "needs :- t(X), freeze(X, true).\nplain :- t(X), freeze(X, true), X = 1."
    (note,) = proof_of(text, "needs").assumptions
    assert "t/1 gets clauses only from" in note.message
    assert proof_of(text, "plain").assumptions == []


@pytest.mark.parametrize("text", [":- dynamic t/1.\n", ":- multifile t/1.\n" + TABLE])
def test_a_table_that_others_fill_may_hold_anything(text):
    assert not proof_of(text + "ask :- t(X), freeze(X, true).", "ask").safe


def test_a_goal_that_asserts_is_not_trusted():
    program = load_text(TABLE + "ask :- assertz(t(_)), t(X), freeze(X, true).")
    (clause,) = program.predicates.pop().clauses
    assert not Prover(program).prove(Question(clause.body, "user")).safe

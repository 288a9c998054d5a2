"""Work and memory grow no faster than the input. These tests count them; benchmarks/scaling.py times them."""

import gc
import weakref

import pytest
from support.running import shown

from floundercheck.analysis.proof.prover import SHARED_ANALYSES
from floundercheck.domain.space import Space
from floundercheck.execution.interpreter import startup
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.verdict.checker import Checker


@pytest.fixture
def spaces(monkeypatch):
    """A weak reference to each BDD manager that is made. `lint` seldom collects cycles, so nor does this."""
    made, start = [], Space.__init__

    def noting(space, *args):
        made.append(weakref.ref(space))
        start(space, *args)

    monkeypatch.setattr(Space, "__init__", noting)
    gc.disable()
    yield made
    gc.enable()


@pytest.mark.parametrize(
    ("body", "kind"),
    [("freeze(X, writeln(X))", "flounders"), ("X in 0..9, Y #= X + 1, X #> 3, X #< 5", "safe")],
)
def test_verdicts_keep_no_bdd_manager_alive(spaces, body, kind):
    count = 2 * SHARED_ANALYSES
    program = load_text(
        ":- use_module(library(clpfd)).\n" + "".join(f"p{n} :- {body}.\n" for n in range(count))
    )
    checker = Checker(program)
    verdicts = [checker.goal(read_term(f"p{n}", program.syntax("user")), "user") for n in range(count)]
    assert all(each.kind == kind and each.blame for each in verdicts)
    assert len(spaces) >= count
    assert sum(each() is not None for each in spaces) <= SHARED_ANALYSES


def test_each_directive_is_run_once_for_all_the_later_ones(monkeypatch):
    runs, solve = [], startup.solve
    monkeypatch.setattr(startup, "solve", lambda machine: runs.append(1) or solve(machine))
    count = "flag(k, N, N + 1)"
    program = load_text(f":- {count}.\n:- initialization({count}).\n" * 30)
    interpreter = Interpreter(program)
    answers = [shown(interpreter.run(each.body, "user", steps=1000)) for each in program.directives]
    seen = [n + later for n in range(30) for later in (0, 30)]
    assert [each[0].split(",")[1].strip() for each in answers] == list(map(str, seen))
    assert len(runs) <= 2 * len(program.directives)

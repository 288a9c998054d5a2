"""Each goal in goals.txt gives the same answers, waiting goals and error as in SWI-Prolog."""

from collections import Counter
from itertools import islice
from pathlib import Path

import pytest
from support.swi import run_swipl

from floundercheck.execution.interpreter.interpreter import PRIMITIVES, Interpreter
from floundercheck.program.library.library import Library
from floundercheck.program.load.loader import load
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, Var, has_functor, make_list, variables
from floundercheck.syntax.writer import write_term

HERE = Path(__file__).parent
PROGRAM = HERE / "sample_program.pl"
GOALS = [line for line in (HERE / "goals.txt").read_text().splitlines() if not line.startswith("%")]
ANSWERS = 6  # as in swi_answers.pl


def canonical(term):
    names: dict[Var, str] = {variable: f"V{number}" for number, variable in enumerate(variables(term))}
    return write_term(term, names=names)


@pytest.fixture(scope="module")
def expected(swipl):
    goals = "".join(f"{goal} .\n" for goal in GOALS)
    result = run_swipl(swipl, ["judge"], HERE / "swi_answers.pl", PROGRAM, stdin=goals, check=True)
    *reports, _ = result.stdout.replace("|: ", "").split("end\n")
    outcomes = [[canonical(read_term(line)) for line in report.splitlines()] for report in reports]
    return dict(zip(GOALS, outcomes, strict=True))


@pytest.fixture(scope="module")
def interpreter():
    return Interpreter(load([str(PROGRAM)], dialect="swi"))


def outcomes(run, limit=ANSWERS):
    found = []
    for answer in islice(run, limit):
        names = sorted({pending.goal.name for pending in answer.pending})
        found.append(Struct("answer", (answer.goal, make_list([Struct(name) for name in names]))))
    if (ball := run.exception) is not None:
        found.append(Struct("thrown", (ball.args[0] if has_functor(ball, "error", 2) else ball,)))
    assert run.stopped is None
    return [canonical(term) for term in found]


@pytest.mark.parametrize("goal", GOALS)
def test_goal(goal, interpreter, expected):
    plain, traced = (interpreter.run(read_term(goal), "user", steps=50_000, trace=t) for t in (False, True))
    assert outcomes(plain) == expected[goal]
    assert outcomes(traced) == expected[goal]
    assert traced.steps_used == plain.steps_used


@pytest.mark.parametrize("goal", GOALS)
def test_fair_search_finds_the_same_answers(goal, interpreter, expected):
    """The judge gives no more than its first answers, which a fair search may find among others."""
    run = interpreter.run(read_term(goal), "user", steps=400_000, fair=True)
    found, judged = Counter(outcomes(run, 5 * ANSWERS)), Counter(expected[goal])
    assert found == judged if run.complete else (judged.total() == ANSWERS and judged <= found)


def test_every_primitive_is_a_built_in_without_clauses():
    library = Library("swi")
    assert [key for key in PRIMITIVES if (library.lookup(*key) or library.for_runs(key)).clauses] == []

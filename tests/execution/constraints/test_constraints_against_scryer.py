"""What a run says beyond doubt of a first answer holds in Scryer Prolog, which has another solver."""

import random
from collections import Counter

from support.constraint_instances import NAMES, instances

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import split_list

PROGRAM = "".join(f":- use_module(library({name})).\n" for name in ("clpz", "dif", "freeze"))
FAMILIES = ["linear", "products", "extremes", "reification", "sum", "all_distinct", "element", "lex_chain"]
EACH = 5
ENDINGS = [
    "label([A, B, C, D])",
    "label([A, B])",
    "dif(A, B), label([B, C, D])",
    "freeze(A, B #> 0), label([A, C, D])",
    "\\+ (A #> B, label([A, B, C, D])), label([C])",
    "(A #> 1, label([A, B, C, D]) -> true ; label([B]))",
    "findall(A, label([A, B, C, D]), [_, A|_])",
    "#<(A, B, true), label([A, B, C, D])",
]


def sample():
    rng = random.Random(1)
    goals = [goal for family in FAMILIES for goal in instances(family, range(EACH))]
    return [f"Vs = [{', '.join(NAMES)}], Vs ins -1..3, {goal}, {rng.choice(ENDINGS)}" for goal in goals]


def summary(values):
    return values if all(isinstance(each, int) for each in values) else "flounders"


def test_first_answers_agree(scryer):
    program, goals = load_text(PROGRAM), sample()
    interpreter, counts = Interpreter(program), Counter()
    for goal, real in zip(goals, scryer.run(PROGRAM, goals), strict=True):
        run = interpreter.run(read_term(goal, program.syntax("user")), "user", steps=500_000)
        answer = next(iter(run), None)
        if (answer and answer.doubt) or run.stopped:
            continue
        own = (
            summary(split_list(answer.goal.args[0].args[1])[0])
            if answer
            else "error"
            if run.exception
            else "false"
        )
        assert own == (
            summary(split_list(real.bindings["Vs"])[0]) if real.status == "true" else real.status
        ), goal
        counts[own if isinstance(own, str) else "ground"] += 1
    assert (
        counts.total() >= 0.9 * len(goals)
        and min(counts[each] for each in ("ground", "flounders", "false")) >= 4
    ), counts

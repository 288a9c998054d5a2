"""The goals of each file in `programs/`, judged by SWI-Prolog.

A line `%?- Goal` must give the same answers, waiting goals and error in a run. After `%?!` it must too, but
may count as only one of several outcomes. After `%?~` it may give up, but what it finds must be right. No
proof may miss a goal that is left waiting. Each goal becomes the body of a clause, so that SWI-Prolog expands
it as it would in a program. A variable whose name starts with `_` is no part of the answer.
"""

import re
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pytest
from support.swi import run_swipl

from floundercheck.analysis.proof.prover import Prover, Question
from floundercheck.execution.interpreter.errors import is_rough
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import Struct, has_functor, make_list, struct, variables
from floundercheck.syntax.writer import write_term

HERE = Path(__file__).parent
JUDGE = HERE.parent / "execution" / "interpreter" / "swi_answers.pl"
ANSWERS = 6  # as in the judge


class Case(NamedTuple):
    text: str
    mark: str
    call: Struct
    expected: list[str]


def canonical(term):
    return write_term(term, names={variable: f"V{number}" for number, variable in enumerate(variables(term))})


@pytest.fixture(scope="module", params=sorted((HERE / "programs").glob("*.pl")), ids=lambda path: path.stem)
def judged(request, swipl, tmp_path_factory):
    text = request.param.read_text(encoding="utf-8")
    goals = re.findall(r"^%\?([-!~]) (.*)", text, re.MULTILINE)
    for number, (_, goal) in enumerate(goals):
        unquoted = re.sub(r"\"[^\"]*\"|'[^']*'", "", goal)
        named = ", ".join(dict.fromkeys(re.findall(r"\b[A-Z]\w*", unquoted)))
        text += f"case_{number}(Answer) :- Answer = [{named}], ({goal}).\n"
    path = tmp_path_factory.mktemp("programs") / request.param.name
    path.write_text(text, encoding="utf-8")
    calls = [f"case_{number}(_)" for number in range(len(goals))]
    # Each goal starts from the state in which loading left the program, as a run does.
    stdin = "".join(f"snapshot_of({call}).\n" for call in calls)
    done = run_swipl(swipl, ["judge"], JUDGE, HERE / "snapshot.pl", path, stdin=stdin, cwd=path.parent)
    *reports, _ = ("\n" + done.stdout.replace("|: ", "")).split("\nend")
    assert len(reports) == len(goals), done.stderr
    program = load([str(path)], dialect="swi")
    assert not program.diagnostics
    return program, [
        Case(goal, mark, read_term(call), [line for line in report.splitlines() if line])
        for (mark, goal), call, report in zip(goals, calls, reports, strict=True)
    ]


def disagreement(interpreter, case):
    run, ours = interpreter.run(case.call, "user", steps=50_000), []
    for answer in islice(run, ANSWERS):
        names = make_list([Struct(name) for name in sorted({each.goal.name for each in answer.pending})])
        ours.append(canonical(struct("answer", struct("snapshot_of", answer.goal), names)))
    theirs = [canonical(read_term(line)) for line in case.expected]
    if (ball := run.exception) is not None:
        ours.append(canonical(struct("thrown", ball.args[0] if has_functor(ball, "error", 2) else ball)))
        if is_rough(ball) and theirs and theirs[-1].startswith("thrown"):
            ours[-1] = theirs[-1]
    if run.stopped and case.mark == "~":
        agrees = set(ours) <= set(theirs)
    else:
        agrees = ours == theirs and (case.mark == "!" or not run.stopped)
    return None if agrees else f"{case.text}\n  SWI-Prolog: {theirs}\n  the run: {ours} {run.stopped or ''}"


def test_runs_give_the_answers_of_swi_prolog(judged):
    program, cases = judged
    interpreter = Interpreter(program)
    faults = [fault for case in cases if (fault := disagreement(interpreter, case))]
    assert not faults, "\n".join(faults)


def test_proofs_miss_no_waiting_goal(judged):
    program, cases = judged
    prover = Prover(program, None)
    floundering = [
        case
        for case in cases
        if any(line.startswith("answer") and not line.endswith(",[])") for line in case.expected)
    ]
    assert floundering
    proofs = {case.text: prover.prove(Question(case.call, "user", None)) for case in floundering}
    assert [text for text, proof in proofs.items() if proof.safe and proof.assumptions == proof.caveats] == []

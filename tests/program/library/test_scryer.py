"""The Scryer dialect and its table of built-ins, judged by Scryer Prolog."""

from pathlib import Path

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.terms import variant_key

LIBRARIES = "between charsio dcgs debug dif error format freeze iso_ext lambda lists reif si when"
PROGRAM = "".join(f":- use_module(library({name})).\n" for name in LIBRARIES.split())
PROGRAM += ':- dynamic(stored/1).\ngreeting(Name) --> "hello ", seq(Name).\n'
GOALS = Path(__file__).with_name("scryer_goals.txt").read_text().splitlines()


def our_outcome(program, text):
    run = Interpreter(program).run(read_term(text, program.syntax("user")), "user", steps=10_000)
    if answer := next(iter(run), None):
        return variant_key(answer.goal), bool(answer.pending)
    return run.stopped or ("false" if run.exception is None else "error")


def test_runs_agree_with_scryer(scryer):
    program = load_text(PROGRAM)
    assert (program.dialect.name, program.diagnostics) == ("scryer", [])
    judged = scryer.run(PROGRAM, [f"Goal = ({goal}), Goal" for goal in GOALS])
    theirs = [
        (variant_key(o.bindings["Goal"]), o.flounders) if o.status == "true" else o.status for o in judged
    ]
    ours = [our_outcome(program, goal) for goal in GOALS]
    assert [each for each in zip(GOALS, ours, theirs, strict=True) if each[1] != each[2]] == []

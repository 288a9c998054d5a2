"""Runs goals, given as text, in the interpreter."""

from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.program.load.loader import load_text
from floundercheck.syntax.reader import read_term
from floundercheck.syntax.writer import write_term


def start(text, goal, *, steps=20_000, dialect=None, **options):
    program = load_text(text, dialect=dialect)
    assert not program.diagnostics
    term = read_term(goal, program.syntax(program.main_module))
    return Interpreter(program).run(term, program.main_module, steps=steps, **options)


def finish(text, goal, **options):
    """The run, once it has ended, and its answers."""
    run = start(text, goal, **options)
    return run, list(run)


def shown(answers):
    return [write_term(answer.goal) for answer in answers]

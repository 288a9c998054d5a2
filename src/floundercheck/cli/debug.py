"""`floundercheck debug`."""

import argparse
import sys
from itertools import islice

from floundercheck.cli.options import exit_status, load_program
from floundercheck.cli.run import add_search_options, answer_limit, status_of_empty_search
from floundercheck.cli.status import FAILED
from floundercheck.execution.debugger import Debugger, Oracle, model_oracle
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.model.reading import read_model
from floundercheck.program.program import Program
from floundercheck.report import debug as report
from floundercheck.report.run import Ending, ending_json, ending_text
from floundercheck.report.terminal import print_error, print_json, print_lines
from floundercheck.syntax.places import InputError
from floundercheck.verdict.queries import read_goal

DEFAULT_LIMIT = 100

EXAMPLES = ("floundercheck debug reverse.pl --goal 'reverse(L, R)' --model reverse.model",)


def configure(parser: argparse.ArgumentParser) -> None:
    add_search_options(parser, DEFAULT_LIMIT)
    parser.add_argument(
        "--model", help="a model of the intended behaviour, to answer in your place (default: you are asked)"
    )


def run(args: argparse.Namespace) -> int:
    if args.model is None and "-" in args.files:
        raise InputError("replies are read from standard input, so the program has to be in a file")
    program = load_program(args)
    goal = read_goal(program, args.goal)
    operators = program.syntax(program.main_module).operators
    debugger = Debugger(_oracle(program, args))
    search = Interpreter(program).run(
        goal, program.main_module, steps=args.steps, fair=args.fair, proofs=True
    )
    answers = list(islice(search, answer_limit(args)))
    ending = Ending(search.complete, search.stopped, search.exception)
    try:
        bug = debugger.find_bug(answers)
    except EOFError:
        print_error("the replies ended before a diagnosis")
        if args.format == "json":
            print_json({"diagnosis": None, "message": "The replies ended before a diagnosis."})
        return FAILED
    if bug is None:
        message = report.no_bug_text(len(answers), debugger.truths.values())
        if args.format == "json":
            print_json({"diagnosis": None, "message": message, **ending_json(ending, operators)})
        else:
            print_lines([[message if ending.exhausted else f"{message} {ending_text(ending, operators)}"]])
    elif args.format == "json":
        print_json(report.diagnosis_json(*bug, operators))
    else:
        print_lines([*([] if args.model else [[]]), *report.diagnosis_lines(*bug, operators)])
    return exit_status(program, found=True) if bug else status_of_empty_search(program, ending)


def _oracle(program: Program, args: argparse.Namespace) -> Oracle:
    if args.model is not None:
        return model_oracle(read_model(args.model, program))
    stream = sys.stderr if args.format == "json" else sys.stdout
    return report.Dialogue(program.syntax(program.main_module).operators, stream)

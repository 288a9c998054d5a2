"""`floundercheck debug`: finds the clause or delay to blame for a floundered or wrong answer, or an error."""

import argparse
import sys
from functools import partial
from itertools import islice

from floundercheck.cli.options import exit_status, load_program
from floundercheck.cli.run import add_search_options, answer_limit, status_of_empty_search
from floundercheck.cli.status import FAILED
from floundercheck.execution import unfinished
from floundercheck.execution.debugger import Debugger, model_oracle
from floundercheck.execution.interpreter.interpreter import Interpreter
from floundercheck.model.reading import read_model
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
    model = None if args.model is None else read_model(args.model, program)
    dialogue = report.Dialogue(operators, sys.stderr if args.format == "json" else sys.stdout)
    debugger = Debugger(model_oracle(model) if model else dialogue)
    search = Interpreter(program).run(
        goal, program.main_module, steps=args.steps, fair=args.fair, proofs=True
    )
    answers = list(islice(search, answer_limit(args)))
    ending = Ending(search.complete, search.stopped, search.exception)
    try:
        bug = debugger.find_bug(each for each in answers if each.pending)
        is_unfinished = search.exception is not None or (search.stopped and search.stopped.reason == "steps")
        if bug is None and is_unfinished and not args.fair:
            calls = unfinished.unfinished_calls(program, goal, program.main_module, args.steps)
            oracle = unfinished.model_oracle(model) if model else partial(dialogue.about_unfinished, calls)
            if blame := unfinished.blame(calls, oracle):
                if args.format == "json":
                    print_json(
                        {**report.blame_json(calls, blame, operators), **ending_json(ending, operators)}
                    )
                else:
                    print_lines([] if model else [[]])
                    print_lines(
                        [[ending_text(ending, operators)], *report.blame_lines(calls, blame, operators)]
                    )
                return exit_status(program, found=True)
        bug = bug or debugger.find_bug(each for each in answers if not each.pending)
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

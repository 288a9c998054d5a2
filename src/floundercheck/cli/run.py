"""`floundercheck run`: runs a goal in our interpreter, and shows what each answer leaves waiting."""

import argparse
import sys
from collections.abc import Iterable
from itertools import islice

from floundercheck.cli.options import (
    add_format_option,
    add_program_options,
    add_steps_option,
    exit_status,
    load_program,
    natural,
)
from floundercheck.cli.status import FAILED
from floundercheck.execution.interpreter.interpreter import Interpreter, Run
from floundercheck.execution.interpreter.outcomes import Answer
from floundercheck.execution.stand_ins.search import StandInRun, StandInSearch
from floundercheck.execution.witness.f_instances import FlounderingSearch, Instance
from floundercheck.program.program import Program
from floundercheck.report import run as report
from floundercheck.report.terminal import note_json, print_error, print_json, print_lines
from floundercheck.verdict.queries import read_goal

DEFAULT_LIMIT = 10
DEFAULT_STEPS = 500_000

EXAMPLES = ("floundercheck run reverse.pl --goal 'append(X, [a], [a|Z])'",)


def configure(parser: argparse.ArgumentParser) -> None:
    add_search_options(parser, DEFAULT_LIMIT)
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument(
        "--floundering",
        action="store_true",
        help="list the instances of the goal that flounder, in place of its answers",
    )
    kinds.add_argument(
        "--stand-ins",
        action="store_true",
        help="go on with made-up results at files, streams, foreign calls and empty tables, and name them",
    )


def add_search_options(parser: argparse.ArgumentParser, limit: int) -> None:
    add_program_options(parser)
    parser.add_argument(
        "--goal", required=True, help="the goal, as at the top level in the first file's module"
    )
    parser.add_argument(
        "--limit",
        type=natural,
        default=limit,
        metavar="N",
        help=f"stop after N answers; 0 for no limit (default: {limit})",
    )
    parser.add_argument(
        "--fair", action="store_true", help="let no infinite branch hide an answer (default: depth first)"
    )
    add_steps_option(parser, DEFAULT_STEPS)
    add_format_option(parser)


def answer_limit(args: argparse.Namespace) -> int | None:
    return min(args.limit, sys.maxsize) or None


def run(args: argparse.Namespace) -> int:
    program = load_program(args)
    goal = read_goal(program, args.goal)
    operators = program.syntax(program.main_module).operators
    search: FlounderingSearch | Run
    made_up: StandInRun | None = None
    if args.floundering:
        search = FlounderingSearch(program, goal, args.steps)
    elif args.stand_ins:
        stand_ins = StandInSearch(program)
        choices = stand_ins.choose(goal, program.main_module, args.steps)
        made_up = stand_ins.run(goal, program.main_module, choices, steps=args.steps, fair=args.fair)
        search = made_up.run
    else:
        search = Interpreter(program).run(goal, program.main_module, steps=args.steps, fair=args.fair)
    answers: list[Answer | Instance] = []
    found: Iterable[Answer | Instance] = search
    for answer in islice(found, answer_limit(args)):
        answers.append(answer)
        if args.format == "text":
            print_lines(report.answer_lines(answer, operators))
    ending = report.Ending(search.complete, search.stopped, search.exception)
    used = made_up.stand_ins if made_up else []
    if made_up and used and made_up.run.has_ended:
        ending = ending._replace(with_stand_ins=True)
    if args.format == "json":
        content = {"answers": [report.answer_json(answer, operators) for answer in answers]}
        if isinstance(search, FlounderingSearch):
            content["approximations"] = [note_json(note) for note in search.approximations]
        if made_up:
            content["stand_ins"] = [report.stand_in_json(each, operators) for each in used]
        print_json(content | report.ending_json(ending, operators))
    elif isinstance(search, FlounderingSearch):
        print_lines(report.instances_summary(answers, search.approximations, ending, operators))
    else:
        print_lines(report.stand_in_lines(used, operators))
        print_lines(report.answers_summary(answers, ending, operators))
    if not answers:
        return status_of_empty_search(program, ending)
    return exit_status(program, found=any(map(report.flounders, answers)))


def status_of_empty_search(program: Program, ending: report.Ending) -> int:
    """The exit status of a search that found nothing.

    Giving up is a failure, but meeting `--limit` is not.
    """
    if ending.stopped is None and ending.exception is None:
        return exit_status(program)
    sys.stdout.flush()
    print_error("the search ended early, so it does not show that nothing is wrong")
    return FAILED

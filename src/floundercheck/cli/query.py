"""`floundercheck query`: whether goals or modes can flounder, or raise an instantiation error."""

import argparse
from functools import partial

from floundercheck.cli.options import (
    add_domain_option,
    add_format_option,
    add_program_options,
    add_steps_option,
    exit_status,
    load_program,
)
from floundercheck.report.progress import with_progress
from floundercheck.report.query import QueryReport
from floundercheck.report.terminal import print_json, print_lines
from floundercheck.syntax.places import InputError
from floundercheck.verdict.effort import DEFAULT_STEPS
from floundercheck.verdict.queries import Query, QueryKind, Result, answer_queries

_QUERIES: dict[QueryKind, str] = {
    "goal": "a goal, as at the top level in the first file's module; repeatable",
    "mode": "all calls in a mode, such as 'sum(+list, -)' or 'sum(+Numbers, -Sum)'; repeatable",
}

EXAMPLES = (
    "floundercheck query reverse.pl --goal 'reverse([a|T], R)'",
    "floundercheck query reverse.pl --mode 'reverse(+list, -)'",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_program_options(parser)
    for kind, meaning in _QUERIES.items():
        parser.add_argument(
            f"--{kind}",
            dest="queries",
            action="append",
            type=partial(Query, kind),
            metavar=kind.upper(),
            help=meaning,
        )
    add_domain_option(parser)
    add_steps_option(parser, None, DEFAULT_STEPS)
    parser.add_argument(
        "--confirm",
        action="store_true",
        help="replay witnesses in swipl, and let it decide goals that cannot be run here. "
        "This runs your code, with its directives and side effects",
    )
    parser.add_argument(
        "--strict", action="store_true", help="also fail if an instantiation error is not ruled out"
    )
    add_format_option(parser)


def run(args: argparse.Namespace) -> int:
    if not args.queries:
        raise InputError("nothing to check: give --goal GOAL or --mode MODE")
    program = load_program(args)
    report = QueryReport(program)
    results: list[Result] = []
    steps = DEFAULT_STEPS if args.steps is None else args.steps
    answers = answer_queries(program, args.queries, args.domain, steps, confirm=args.confirm)
    for result in with_progress(answers, len(args.queries), "Checking", hidden_between=True):
        if args.format == "text":
            print_lines([[], *report.lines(result)] if results else report.lines(result))
        results.append(result)
    if args.format == "json":
        print_json({"results": [report.json(result) for result in results]})
    return exit_status(program, found=any(result.fails(strict=args.strict) for result in results))

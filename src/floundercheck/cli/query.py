"""`floundercheck query`: whether goals or modes can flounder."""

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
from floundercheck.report.query import QueryReport
from floundercheck.report.terminal import print_json, print_lines
from floundercheck.syntax.places import InputError
from floundercheck.verdict.effort import DEFAULT_STEPS
from floundercheck.verdict.queries import Query, QueryKind, Result, answer_queries

_QUERIES: dict[QueryKind, str] = {
    "goal": "a goal, read in the first file's module; repeatable",
    "mode": "all calls in a mode, such as 'p(+list, -)'; repeatable",
}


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
    add_steps_option(parser, DEFAULT_STEPS)
    parser.add_argument(
        "--confirm",
        action="store_true",
        help="replay witnesses in swipl, and let it decide goals that cannot be run here. "
        "This runs your code, with its directives and side effects",
    )
    add_format_option(parser)


def run(args: argparse.Namespace) -> int:
    if not args.queries:
        raise InputError("nothing to check: give --goal GOAL or --mode MODE")
    program = load_program(args)
    report = QueryReport(program)
    results: list[Result] = []
    for result in answer_queries(program, args.queries, args.domain, args.steps, confirm=args.confirm):
        if args.format == "text":
            print_lines([[], *report.lines(result)] if results else report.lines(result))
        results.append(result)
    if args.format == "json":
        print_json({"results": [report.json(result) for result in results]})
    return exit_status(program, found=any(result.verdict.kind != "safe" for result in results))

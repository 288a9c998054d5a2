"""`floundercheck explain`: the page of a lint rule, or what is known of the variables at a line."""

import argparse
import os

from floundercheck.analysis.bdd.plans import Budget
from floundercheck.analysis.summaries.points import points_on
from floundercheck.cli.options import add_reading_options, exit_status, load_program
from floundercheck.cli.status import CLEAN
from floundercheck.lint.rules.registry import RULES
from floundercheck.lint.rules.unused_allow import unknown_rule
from floundercheck.report.points import point_lines
from floundercheck.report.rules import manual, rule_list, rule_page
from floundercheck.report.terminal import print_lines, print_markdown
from floundercheck.syntax.places import InputError

EXAMPLES = ("floundercheck explain never-woken", "floundercheck explain route.pl:12")


def configure(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument(
        "rule",
        nargs="?",
        metavar="RULE|FILE:LINE",
        help="the name of a rule, or a line of a program (default: list the rules)",
    )
    which.add_argument("--all", action="store_true", help="explain every rule")
    parser.add_argument(
        "--in",
        dest="program",
        metavar="FILE",
        help="the file that loads the line's file, so that its calls are seen too",
    )
    add_reading_options(parser)


def run(args: argparse.Namespace) -> int:
    path, _, line = (args.rule or "").rpartition(":")
    if path and line.isascii() and line.isdigit():
        return _explain_line(args, path, int(line))
    if args.all:
        print_markdown(manual())
    elif args.rule is None:
        print_lines(rule_list())
    elif args.rule in RULES:
        print_markdown(rule_page(RULES[args.rule]))
    elif os.path.isfile(args.rule):
        raise InputError(f"give a line of the file too, as in {args.rule}:12")
    else:
        raise InputError(unknown_rule(args.rule, RULES))
    return CLEAN


def _explain_line(args: argparse.Namespace, path: str, line: int) -> int:
    args.files = [args.program or path]
    program = load_program(args)
    sources = [each for each in program.sources if os.path.realpath(each.path) == os.path.realpath(path)]
    if not sources:
        raise InputError(f"{args.program} does not load {path}")
    if not 1 <= line <= len(sources[0].text.splitlines()):
        raise InputError(f"{path} has no line {line}")
    if points := points_on(program, sources[0], line, Budget().steps):
        print_lines(point_lines(points))
    else:
        print_lines([[f"{path}:{line}: no goal that can be reached starts on this line"]])
    return exit_status(program)

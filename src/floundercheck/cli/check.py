"""`floundercheck check`: whether a program agrees with a model."""

import argparse

from floundercheck.cli.options import (
    add_domain_option,
    add_format_option,
    add_program_options,
    add_steps_option,
    exit_status,
    load_program,
)
from floundercheck.model.outcomes import ModelStatus
from floundercheck.model.reading import read_model
from floundercheck.report.check import check_json, check_lines
from floundercheck.report.terminal import print_json, print_lines
from floundercheck.syntax.places import InputError
from floundercheck.verdict.contracts import check_with_runs
from floundercheck.verdict.counterexamples import DEFAULT_STEPS

EXAMPLES = ("floundercheck check reverse.pl --model reverse.model",)


def configure(parser: argparse.ArgumentParser) -> None:
    add_program_options(parser)
    parser.add_argument("--model", required=True, help="the file of claims; - is standard input")
    parser.add_argument(
        "--inductive", action="store_true", help="fail unless the claims are closed under every clause"
    )
    add_domain_option(parser, "those that the model names, or else pos and lists")
    add_steps_option(parser, DEFAULT_STEPS)
    add_format_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.model == "-" and "-" in args.files:
        raise InputError("the program and the model cannot both come from standard input")
    program = load_program(args)
    outcome = check_with_runs(program, read_model(args.model, program, args.domain), args.steps)
    passes = outcome.verdict is ModelStatus.MODEL or (
        outcome.verdict is ModelStatus.HOLDS and not args.inductive
    )
    if args.format == "json":
        print_json(check_json(outcome))
    else:
        print_lines(check_lines(outcome, passes=passes))
    return exit_status(program, found=not passes)

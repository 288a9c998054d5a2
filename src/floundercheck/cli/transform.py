"""`floundercheck transform`."""

import argparse

from floundercheck.cli.options import add_program_options, exit_status, load_program
from floundercheck.report.terminal import print_file
from floundercheck.report.transform import transformation_text
from floundercheck.transform.sf_and_f import Transformation


def configure(parser: argparse.ArgumentParser) -> None:
    add_program_options(parser)
    parser.add_argument(
        "--to",
        choices=["sf", "f"],
        required=True,
        help="sf: all answers, floundered or not; f: also the floundered ones on their own",
    )


def run(args: argparse.Namespace) -> int:
    program = load_program(args)
    print_file(transformation_text(Transformation(program), with_f=args.to == "f"))
    return exit_status(program)

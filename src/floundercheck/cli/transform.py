"""`floundercheck transform`: prints a program as SF(P), F(P) or E(P), or in a form that SWI-Prolog loads."""

import argparse
import sys

from floundercheck.cli.options import add_program_options, exit_status, load_program
from floundercheck.execution.swipl.rewriting import for_swi
from floundercheck.report.terminal import message_line, print_file, print_lines
from floundercheck.report.transform import transformation_text

EXAMPLES = (
    "floundercheck transform reverse.pl --to swi",
    "floundercheck transform reverse.pl --to f",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_program_options(parser)
    parser.add_argument(
        "--to",
        choices=["swi", "sf", "f", "e"],
        required=True,
        help="swi: with its delay declarations as when/2, so that SWI-Prolog loads it; "
        "sf: without delays, with a predicate p_sf for all the answers of p, floundered or not; "
        "f: also with p_f, for only the floundered ones; "
        "e: as sf, and with p_e for the arguments at the moment of an instantiation error",
    )


def run(args: argparse.Namespace) -> int:
    program = load_program(args)
    if args.to == "swi":
        text, left_out = for_swi(program, args.files)
        print_lines([message_line(place, "warning", message) for place, message in left_out], sys.stderr)
    else:
        text = transformation_text(program, args.to)
    print_file(text if text.isascii() else f":- encoding(utf8).\n\n{text}")
    return exit_status(program)
